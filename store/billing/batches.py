"""Numbered batches of what is new, corrected or withdrawn since the one before.

A batch is fixed in the ledger, then written, then counted as handed over. After a crash between
those steps it is written again under the same number, unless its file is found to have arrived.
"""

import hashlib
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, Row, delete, insert, select, update

from ocr_core.errors import UsageError
from store.billing import bills
from store.billing.batch_files import BatchRow, writer_for
from store.billing.bills import Bill, Change, change_between, latest_batch
from store.ledger import tables
from store.ledger.database import StorageError, now, upsert
from store.ledger.tables import batch_rows, batches
from store.reconciliation.record import reconcile
from store.storage import is_local, read_at, write_at
from store.workspace import Workspace

_PENDING = select(tables.bills).where(tables.bills.c.is_pending).order_by(tables.bills.c.key)


@dataclass(frozen=True)
class Written:
    """A file of deliveries that has been written."""

    address: str
    batch: int | None
    changes: Counter[Change | None]

    def __str__(self) -> str:
        counts = (f"{self.changes[one]:,} {one}" for one in Change if self.changes[one])
        return f"Batch {self.batch}: {', '.join(counts)}, in {self.address}"


def hand_over(workspace: Workspace, address_of: Callable[[int], str]) -> list[Written]:
    """Write the next batch, if there is one, to the address that its number gives.

    The list begins with an interrupted batch that turned out to have arrived elsewhere.
    """
    with workspace.lock("handover"):
        reconcile(workspace, entries_are_in=False)
        with workspace.ledger.reading() as ledger:
            unfinished = ledger.execute(select(batches).filter_by(written_at=None)).first()
        if not unfinished:
            return _write_next(workspace, address_of)
        number, address = unfinished.number, address_of(unfinished.number)
        # At the same address it is written again, or the next batch would replace it unread.
        if unfinished.address != address and _has_arrived(unfinished.address, unfinished.sha256):
            return [
                _finish(workspace, number, unfinished.address),
                *_write_next(workspace, address_of),
            ]
        return [_write(workspace, number, address, is_first_try=False)]


def _write_next(workspace: Workspace, address_of: Callable[[int], str]) -> list[Written]:
    with workspace.ledger.writing() as ledger:
        # Withdrawals come first, since a new row may have the same ticket id.
        pending = sorted(ledger.execute(_PENDING), key=lambda row: row.content is not None)
        if not pending:
            return []
        number = (latest_batch(ledger) or 0) + 1
        ledger.execute(insert(batches).values(number=number, made_at=now()))
        rows = [
            {"batch": number, "position": n, "key": r.key, "bill": r.content, "previous": r.handed}
            for n, r in enumerate(pending, 1)
        ]
        ledger.execute(insert(batch_rows), rows)
    return [_write(workspace, number, address_of(number), is_first_try=True)]


def _write(workspace: Workspace, number: int, address: str, is_first_try: bool) -> Written:
    with workspace.ledger.reading() as ledger:
        content = writer_for(address)(_changes(_rows(ledger, number)), number)
    sha256 = hashlib.sha256(content).hexdigest()
    with workspace.ledger.writing() as ledger:
        this = update(batches).filter_by(number=number)
        ledger.execute(this.values(address=address, sha256=sha256))
    try:
        write_at(address, content)
    except StorageError:
        # Nobody has seen it, so it may take in later changes. S3 may fail and still have it.
        if is_first_try and is_local(address) and not _has_arrived(address, sha256):
            with workspace.ledger.writing() as ledger:
                ledger.execute(delete(batch_rows).filter_by(batch=number))
                ledger.execute(delete(batches).filter_by(number=number))
        raise
    return _finish(workspace, number, address)


def _has_arrived(address: str | None, sha256: str | None) -> bool:
    content = read_at(address) if address else None
    return content is not None and hashlib.sha256(content).hexdigest() == sha256


def _finish(workspace: Workspace, number: int, address: str) -> Written:
    """Note that invoicing has a batch. A bill that changed meanwhile stays pending."""
    with workspace.ledger.writing() as ledger:
        rows = _rows(ledger, number)
        present = bills.rows_by(ledger, tables.bills.c.key, (row.key for row in rows))
        handed = []
        for row in rows:
            is_pending = bool(change_between(Bill.of(row.bill), Bill.of(present[row.key].content)))
            told = {"handed": row.bill, "batch": number, "is_pending": is_pending}
            handed.append(present[row.key]._asdict() | told)
        upsert(ledger, tables.bills, handed)
        ledger.execute(update(batches).filter_by(number=number).values(written_at=now()))
    return _written(address, number, _changes(rows))


def _rows(ledger: Connection, number: int) -> list[Row[Any]]:
    query = select(batch_rows).filter_by(batch=number).order_by(batch_rows.c.position)
    return list(ledger.execute(query))


def _changes(rows: Iterable[Row[Any]]) -> list[BatchRow]:
    pairs = ((Bill.of(row.previous), Bill.of(row.bill)) for row in rows)
    return [BatchRow(change_between(before, after), before, after) for before, after in pairs]


def _written(address: str, number: int | None, rows: list[BatchRow]) -> Written:
    return Written(address, number, Counter(row.change for row in rows))


def write_again(workspace: Workspace, number: int, address: str) -> Written:
    """Write a batch's rows as they were. That finishes one whose first writing was interrupted."""
    with workspace.lock("handover"):
        with workspace.ledger.reading() as ledger:
            latest = latest_batch(ledger)
            if number > (latest or 0):
                remedy = f"The latest is {latest}." if latest else "Make the first with --new."
                raise UsageError(f"batch {number}", "there is no such batch", remedy)
            is_finished = ledger.scalar(select(batches.c.written_at).filter_by(number=number))
            rows = _changes(_rows(ledger, number))
        if not is_finished:
            return _write(workspace, number, address, is_first_try=False)
    return write_rows(address, rows, number)


def write_all(workspace: Workspace, address: str) -> Written:
    """Write all that is billed now, to look at. It is no batch, and hands nothing over."""
    reconcile(workspace, entries_are_in=False)
    query = select(tables.bills.c.content).where(tables.bills.c.content.is_not(None))
    with workspace.ledger.reading() as ledger:
        billed = ledger.scalars(query.order_by(tables.bills.c.key))
        rows = [BatchRow(None, None, Bill.of(content)) for content in billed]
    return write_rows(address, rows)


def write_rows(address: str, rows: list[BatchRow], number: int | None = None) -> Written:
    write_at(address, writer_for(address)(rows, number))
    return _written(address, number, rows)


def drop_batches(workspace: Workspace) -> list[Written]:
    """Leave the night's batch where the settings say, after one that was interrupted."""
    night = workspace.settings.night
    if not night.batches:
        return []
    folder = workspace.resolved((night.batches,))[0].rstrip("/")

    def address_of(number: int) -> str:
        return f"{folder}/deliveries-{number:06}.{night.batch_format}"

    return [*hand_over(workspace, address_of), *hand_over(workspace, address_of)]
