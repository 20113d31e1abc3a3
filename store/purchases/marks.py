"""What the ledger's documents need to know of purchases."""

from collections.abc import Iterable
from typing import Any

from sqlalchemy import Connection, Row, bindparam, func, select

from ocr_core.reading import Kind, Status
from ocr_core.reasons import Reason
from store.cases.queue import CaseReason
from store.ledger.database import upsert
from store.purchases.tables import changed_receipts, purchases

COPY = Reason(
    CaseReason.DUPLICATE_RECEIPT, "It is a second copy of a purchase, which counts only once."
)
SUSPECT = Reason(
    CaseReason.POSSIBLE_DUPLICATE,
    "It may be a second copy of another receipt. It does not count until a planner has seen both.",
)
_STANDING = select(purchases.c.duplicate_of, purchases.c.is_suspect, purchases.c.is_settled).where(
    purchases.c.document_id == bindparam("id")
)


def mark_changed(ledger: Connection, document_ids: Iterable[str]) -> None:
    rows = [{"document_id": one, "is_backlog": False} for one in set(document_ids)]
    upsert(ledger, changed_receipts, rows)


def mark_purchase(ledger: Connection, row: Row[Any]) -> None:
    """Note that a document is new or has changed, if it is or was a receipt."""
    content = getattr(row, "content", None)
    if Kind.RECEIPT in (row.kind, content and content["kind"]):
        mark_changed(ledger, [row.document_id])


def copy_count(ledger: Connection) -> int:
    return ledger.execute(select(func.count()).where(purchases.c.duplicate_of > "")).scalar_one()


def standing_of(
    ledger: Connection, row: Row[Any], status: Status, reasons: tuple[Reason, ...], is_covered: bool
) -> tuple[Status, tuple[Reason, ...], bool]:
    """Return a document's status and reasons once its copies and its payment have had their say.

    The last value is whether another case than its own already shows it to a planner.
    """
    may_be_purchase = row.content["kind"] == Kind.RECEIPT and not row.is_retired
    if may_be_purchase and status in (Status.ACCEPTED, Status.REVIEW):
        known = ledger.execute(_STANDING, {"id": row.document_id}).first()
        if known and known.duplicate_of:
            return Status.SKIPPED, (COPY,), is_covered
        if known and known.is_suspect:
            return Status.REVIEW, (SUSPECT, *reasons), True
        if known and known.is_settled:
            return Status.ACCEPTED, (), is_covered
    return status, reasons, is_covered
