"""The receipts of a period, or with some tags."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any

from sqlalchemy import Connection

from ocr_core.errors import UsageError
from ocr_core.reading import Kind, Status
from store.export.provenance import provenance_of
from store.intake.origins import Tag
from store.ledger.documents import Document, present
from store.ledger.tables import documents

_AT_ONCE = 500


@dataclass(frozen=True)
class Selection:
    since: date | None = None
    until: date | None = None
    tags: tuple[Tag, ...] = ()  # a receipt must have them all

    def __post_init__(self) -> None:
        if self.since and self.until and self.since > self.until:
            cause = "the period ends before it begins"
            raise UsageError(f"{self.since} to {self.until}", cause, "Swap the two dates.")


EVERYTHING = Selection()


def selected(ledger: Connection, wanted: Selection) -> Iterator[tuple[Document, dict[str, Any]]]:
    """Yield receipts with their provenance, and waiting pages that may be such receipts."""
    is_waiting = documents.c.status.in_((Status.REVIEW, Status.REFUSED))
    may_be = (documents.c.kind == Kind.RECEIPT) | (documents.c.kind.is_(None) & is_waiting)
    query = present().where(may_be, ~documents.c.is_retired).order_by(documents.c.number)
    is_undated = documents.c.date.is_(None) & is_waiting
    if wanted.since:
        query = query.where((documents.c.date >= str(wanted.since)) | is_undated)
    if wanted.until:
        query = query.where((documents.c.date <= str(wanted.until)) | is_undated)
    last = 0
    while rows := ledger.execute(query.where(documents.c.number > last).limit(_AT_ONCE)).all():
        provenance, last = provenance_of(ledger, rows), rows[-1].number
        for row in rows:
            own = provenance[row.document_id]
            if all(value in own["claims"].get(key, ()) for key, value in wanted.tags):
                yield row, own
