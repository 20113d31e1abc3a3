"""Opening the ledger, and bringing an earlier release's up to date."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from functools import cache
from itertools import islice
from pathlib import Path
from typing import Any

from alembic import command
from alembic.config import Config
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from alembic.util import CommandError
from sqlalchemy import (
    URL,
    Connection,
    Insert,
    Table,
    create_engine,
    event,
    func,
    inspect,
    make_url,
    select,
)
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.exc import DatabaseError, IntegrityError, ProgrammingError

from ocr_core.errors import UsageError
from store.ledger import json_codec
from store.ledger.columns import metadata
from store.ledger.tables import conclusions, sightings

_WRITING = 7_541_001  # PostgreSQL's name for the lock that writers take
_CHUNK = 500  # values in one IN
_ENGINE: dict[str, Any] = {
    "max_overflow": 50,
    "hide_parameters": True,  # errors reach Prefect's database, which must hold no slip's text
    "json_serializer": json_codec.dumps,
    "json_deserializer": json_codec.loads,
}


class StorageError(UsageError):
    """The ledger, the originals or the results cannot be reached. No file is to blame."""


def now() -> datetime:
    """Return the time in UTC without a zone, as the ledger keeps it."""
    return datetime.now(UTC).replace(tzinfo=None)


def chunks(values: Iterable[str]) -> Iterator[list[str]]:
    remaining = iter(values)
    return iter(lambda: list(islice(remaining, _CHUNK)), [])


def before_commit(ledger: Connection, key: Hashable, work: Callable[[], None]) -> None:
    """Run `work` at the end of this writing transaction, unless some is queued under that key."""
    ledger.info["before_commit"].setdefault(key, work)


def upsert(ledger: Connection, table: Table, rows: list[dict[str, Any]]) -> None:
    """Insert the rows, or replace those with the same primary key."""
    if rows:
        ledger.execute(_upserting(ledger.dialect.name, table), rows)


@cache
def _upserting(dialect: str, table: Table) -> Insert:
    added = (postgresql if dialect == "postgresql" else sqlite).insert(table)
    others = {c.name: added.excluded[c.name] for c in table.c if not c.primary_key}
    statement: Insert = added.on_conflict_do_update(index_elements=table.primary_key, set_=others)
    return statement


class Ledger:
    """The database. Writers take turns, a short transaction each, and readers never wait."""

    def __init__(self, place: Path | str) -> None:
        self.is_shared = isinstance(place, str)
        if isinstance(place, str):
            url = make_url(place).set(drivername="postgresql+psycopg")
            self.name = make_url(place).render_as_string(hide_password=True)
            try:
                self.engine = create_engine(url, pool_pre_ping=True, **_ENGINE)
            except ImportError as error:
                remedy = "In the checkout, run: pip install '.[cluster]'"
                raise UsageError(self.name, "PostgreSQL's driver is missing", remedy) from error
        else:
            self.name = str(place)
            # Python's driver would otherwise leave a migration's DDL outside the transaction.
            arguments = {"timeout": 120, "isolation_level": None}
            url = URL.create("sqlite", database=self.name)
            self.engine = create_engine(url, connect_args=arguments, **_ENGINE)
            event.listen(self.engine, "connect", _configure_sqlite)
        self._migrate()

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """Open a transaction that sees one consistent state."""
        with self._explaining(), self.engine.begin() as ledger:
            shared = "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ"
            ledger.exec_driver_sql(shared if self.is_shared else "BEGIN")
            yield ledger

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        with self._explaining(), self.engine.begin() as ledger:
            if self.is_shared:
                ledger.execute(select(func.pg_advisory_xact_lock(_WRITING)))
            else:
                ledger.exec_driver_sql("BEGIN IMMEDIATE")
            ledger.info["before_commit"] = {}
            yield ledger
            for work in ledger.info.pop("before_commit").values():
                work()

    @contextmanager
    def session(self) -> Iterator[Connection]:
        """Open a connection outside any transaction, to be held for long."""
        with self._explaining(), self.engine.connect() as connection:
            yield connection.execution_options(isolation_level="AUTOCOMMIT")

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        try:
            yield
        except (IntegrityError, ProgrammingError):
            raise
        except DatabaseError as error:
            cause = f"the ledger cannot be used ({str(error.orig).splitlines()[0].rstrip('.')})"
            remedy = "Check the free space and the database, then run it again."
            raise StorageError(self.name, cause, remedy) from error

    def _migrate(self) -> None:
        config = Config()
        scripts = str(Path(__file__).with_name("migrations"))
        config.set_main_option("script_location", scripts.replace("%", "%%"))
        # One that is up to date is only read, so that opening it waits for no writer.
        with self.reading() as connection:
            self._check_ownership(connection)
            revisions = MigrationContext.configure(connection).get_current_heads()
        if list(revisions) == ScriptDirectory.from_config(config).get_heads():
            return
        try:
            with self.writing() as connection:
                config.attributes["connection"] = connection
                command.upgrade(config, "head")
        except CommandError as error:
            cause = "the ledger was written by a later slipread"
            raise UsageError(self.name, cause, "Upgrade slipread.") from error

    def _check_ownership(self, connection: Connection) -> None:
        """Refuse a database in which another program has tables under the ledger's names."""
        found = set(inspect(connection).get_table_names())
        is_a_ledger = {sightings.name, conclusions.name} <= found
        if not is_a_ledger and (taken := sorted(found & {"alembic_version", *metadata.tables})):
            cause = f"this is another program's database, with its own table {taken[0]}"
            remedy = "Give slipread a database of its own, as `ledger` under [storage]."
            raise UsageError(self.name, cause, remedy)


def _configure_sqlite(connection: Any, _: object) -> None:
    connection.execute("PRAGMA journal_mode = WAL")
    connection.execute("PRAGMA secure_delete = ON")  # what is forgotten must not stay in free pages
