"""Opening the ledger, and bringing an earlier release's up to date."""

from datetime import UTC, datetime
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.util import CommandError
from sqlalchemy import URL, Connection, Engine, create_engine, event
from sqlalchemy.exc import DatabaseError
from sqlalchemy.pool import NullPool

from ocr_core.errors import UsageError


def now() -> datetime:
    """UTC without a zone, as the ledger keeps it."""
    return datetime.now(UTC).replace(tzinfo=None)


def open_ledger(path: Path) -> Engine:
    engine = create_engine(
        URL.create("sqlite", database=str(path)),
        poolclass=NullPool,
        connect_args={"timeout": 60, "isolation_level": None},
    )

    # Python's driver would otherwise leave a migration's DDL outside the transaction.
    @event.listens_for(engine, "begin")
    def begin(connection: Connection) -> None:
        connection.exec_driver_sql("BEGIN")

    config = Config()
    scripts = str(Path(__file__).with_name("migrations"))
    config.set_main_option("script_location", scripts.replace("%", "%%"))
    try:
        with engine.begin() as connection:
            config.attributes["connection"] = connection
            command.upgrade(config, "head")
    except CommandError as error:
        cause = "the ledger was written by a later slipread"
        raise UsageError(str(path), cause, "Upgrade slipread.") from error
    except DatabaseError as error:
        cause = f"the ledger cannot be opened ({error.orig})"
        raise UsageError(
            str(path), cause, "Check the disk, or restore it from a backup."
        ) from error
    return engine
