"""Erasing what documents left outside their own rows: events, reports, logs and free pages."""

import os
import re
from collections.abc import Collection

from sqlalchemy import Connection, select, update
from sqlalchemy.exc import OperationalError

from schemas.arrow import DATA_SETS
from store.ledger.database import Ledger, StorageError
from store.ledger.events import EventType
from store.ledger.partitions import PartitionGroup, mark_stale
from store.ledger.tables import events
from store.search import index
from store.storage import write_atomically
from store.workspace import Workspace

_EVENTS_AT_ONCE = 20_000
_REPORTED = re.compile(r'<tr\b[^>]*\bdata-document="([^"]*)".*?</tr>', re.S)
_FAULT = re.compile(r"^(?=\d{4}-\d\d-\d\d \d\d:\d\d:\d\d UTC )", re.M)


def erase_events(ledger: Ledger, ids: Collection[str]) -> None:
    """Empty the events about these documents. A bill's keep their figures."""
    last = 0
    while True:
        with ledger.reading() as connection:
            query = select(events).where(events.c.number > last).order_by(events.c.number)
            if not (rows := connection.execute(query.limit(_EVENTS_AT_ONCE)).all()):
                return
        last = rows[-1].number
        if about := [row for row in rows if row.content.get("document_id") in ids]:
            with ledger.writing() as connection:
                for row in about:
                    _erase_event(connection, row.number, row.type, row.content)


def _erase_event(ledger: Connection, number: int, kind: str, content: dict[str, object]) -> None:
    this = update(events).filter_by(number=number)
    if kind == EventType.BILLED:
        ledger.execute(this.values(content=content | {"document_id": None, "message": ""}))
        mark_stale(ledger, PartitionGroup.EVENTS, number)
    else:
        ledger.execute(this.values(type=EventType.ERASED, content={}))


def erase_from_reports(workspace: Workspace, ids: Collection[str]) -> None:
    for path in workspace.reports.glob("*.html"):
        page = path.read_text("utf-8", "replace")
        without = _REPORTED.sub(lambda row: "" if row[1] in ids else row[0], page)
        if without != page:
            written = path.stat()
            write_atomically(path, without.encode())
            os.utime(path, ns=(written.st_atime_ns, written.st_mtime_ns))  # it tells the latest


def erase_faults(workspace: Workspace, sources: Collection[str]) -> None:
    if workspace.fault_log.exists():
        faults = _FAULT.split(workspace.fault_log.read_text("utf-8", "replace"))
        named = [f"{source!r}, page" for source in sources]
        others = [one for one in faults if not any(name in one for name in named)]
        if others != faults:
            write_atomically(workspace.fault_log, "".join(others).encode())


def erase_partial_results(workspace: Workspace) -> None:
    """Delete what an export left when it was killed."""
    with workspace.lock("export"):
        for data_set in DATA_SETS:
            for name in workspace.results.names(data_set):
                if name.endswith(".partial"):
                    workspace.results.delete(f"{data_set}/{name}")


def compact(ledger: Ledger, rebuild: bool) -> None:
    """Have the database give up what was deleted. SQLite's file is written anew if `rebuild`."""
    with ledger.writing() as connection:
        index.compact(connection)
    steps = ["VACUUM"] * (ledger.is_shared or rebuild)
    steps += ["PRAGMA wal_checkpoint(TRUNCATE)"] * (not ledger.is_shared)
    try:
        with ledger.engine.connect() as connection:
            if ledger.is_shared:  # SQLite's connections begin no transaction by themselves
                connection.execution_options(isolation_level="AUTOCOMMIT")
            for step in steps:
                connection.exec_driver_sql(step)
    except OperationalError as error:
        cause = f"what was erased cannot be cleared from its files ({error.orig})"
        remedy = "It needs free space of its own size. Then run it again."
        raise StorageError(ledger.name, cause, remedy) from error
