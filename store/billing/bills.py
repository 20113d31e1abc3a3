"""Each delivery's bill, beside what invoicing was last told of it.

Only `renew` changes what is billed, and it records every change as an event.
"""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import asdict, dataclass
from decimal import Decimal
from enum import StrEnum
from functools import partial
from typing import Any

from sqlalchemy import Connection, Row, func, select

from store.ledger.database import before_commit, chunks, upsert
from store.ledger.events import EventType, publish
from store.ledger.tables import batches, bills, conclusions, documents, scan_keys


class Change(StrEnum):
    NEW = "new"
    CORRECTED = "corrected"
    WITHDRAWN = "withdrawn"


@dataclass(frozen=True)
class Bill:
    ticket_id: str | None
    volume: str
    unit: str | None
    document_id: str | None
    other_columns: dict[str, str]

    @classmethod
    def of(cls, stored: Mapping[str, Any] | None) -> "Bill | None":
        return cls(**stored) if stored else None

    @property
    def quantity(self) -> tuple[Decimal, str]:
        return Decimal(self.volume), self.unit or "L"


@dataclass(frozen=True)
class Billing:
    """What reconciliation found for one delivery: its bill if it has one, and why."""

    case_id: str
    bill: Bill | None
    decided_by: str | None
    message: str


def change_between(before: Bill | None, after: Bill | None) -> Change | None:
    """Return what invoicing must be told. Another scan or a further column alone is no news."""
    if not (before and after):
        return Change.NEW if after else Change.WITHDRAWN if before else None
    shared = before.other_columns.keys() & after.other_columns.keys()
    is_same = before.quantity == after.quantity and all(
        before.other_columns[heading] == after.other_columns[heading] for heading in shared
    )
    return None if is_same else Change.CORRECTED


def rows_by(ledger: Connection, column: Any, values: Iterable[str]) -> dict[str, Row[Any]]:
    queries = (select(bills).where(column.in_(chunk)) for chunk in chunks(values))
    return {row.key: row for query in queries for row in ledger.execute(query)}


def renew(ledger: Connection, case_ids: Collection[str], found: Mapping[str, Billing]) -> None:
    """Store the bills of the deliveries `found`, by key, and withdraw these cases' other bills."""
    known = rows_by(ledger, bills.c.case_id, case_ids) | rows_by(ledger, bills.c.key, found)
    gone = {
        key: Billing(row.case_id, None, None, "The delivery is no longer known under this id.")
        for key, row in known.items()
        if key not in found
    }
    latest_document = ledger.scalar(select(func.max(documents.c.number))) or 0
    changed = []
    for key, billing in {**gone, **found}.items():
        row, content = known.get(key), billing.bill and asdict(billing.bill)
        if (row.case_id, row.content) == (billing.case_id, content) if row else not content:
            continue
        first = {"key": key, "first_billed_after": latest_document, "handed": None, "batch": None}
        values: dict[str, Any] = row._asdict() if row else first
        is_pending = bool(change_between(Bill.of(values["handed"]), billing.bill))
        changed.append(
            values | {"case_id": billing.case_id, "content": content, "is_pending": is_pending}
        )
        _record(ledger, key, Bill.of(row.content) if row else None, billing)
    upsert(ledger, bills, changed)


def _record(ledger: Connection, key: str, before: Bill | None, billing: Billing) -> None:
    """Publish the change at the commit, after the events that led to it."""
    bill = billing.bill
    change = change_between(before, bill)
    if (about := bill or before) and (
        change or (before and before.document_id != about.document_id)
    ):
        event = partial(
            publish,
            ledger,
            EventType.BILLED,
            change=change or Change.CORRECTED,
            ticket_id=about.ticket_id,
            billed_volume=bill and bill.volume,
            unit=about.unit,
            previous_volume=before and before.volume,
            document_id=about.document_id,
            decided_by=billing.decided_by,
            message=billing.message,
        )
        before_commit(ledger, event, event)


@dataclass(frozen=True)
class HandedOver:
    """A bill as invoicing has it, and what the next batch will do to it."""

    batch: int
    bill: Bill
    owed: Change | None


def handed_over(ledger: Connection, case_id: str, document_id: str | None) -> dict[str, HandedOver]:
    """Return, by key, what invoicing has of the deliveries that a case or its page is about."""
    about = bills.c.case_id == case_id
    if document_id:
        tied = select(scan_keys.c.key).filter_by(document_id=document_id)
        anchored = select(conclusions.c.case_id).where(conclusions.c.anchor.in_(tied))
        about |= bills.c.case_id.in_(anchored)
    return {
        row.key: HandedOver(row.batch, bill, change_between(bill, Bill.of(row.content)))
        for row in ledger.execute(select(bills).where(about))
        if (bill := Bill.of(row.handed))
        and (row.case_id == case_id or document_id in _documents_of(row))
    }


def _documents_of(row: Row[Any]) -> set[str | None]:
    return {stored["document_id"] for stored in (row.handed, row.content) if stored}


def differs_from_handed(ledger: Connection, keys: Iterable[str]) -> bool:
    return any(row.is_pending for row in rows_by(ledger, bills.c.key, keys).values())


def pending_count(ledger: Connection) -> int:
    return ledger.execute(select(func.count()).where(bills.c.is_pending)).scalar_one()


def latest_batch(ledger: Connection) -> int | None:
    number: int | None = ledger.scalar(select(func.max(batches.c.number)))
    return number
