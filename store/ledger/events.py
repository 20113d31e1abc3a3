"""The ordered record of what was accepted, queued, decided and billed.

An event is written in the transaction that causes it, and writers take turns. So numbers become
visible in rising order, and a reader that resumes from its last one misses none.
"""

from datetime import UTC
from enum import StrEnum
from typing import Any

from sqlalchemy import Connection, bindparam, insert, select

from ocr_core.reading import Status
from store.ledger.database import before_commit, now
from store.ledger.partitions import PartitionGroup, mark_stale
from store.ledger.tables import cases, documents, events

_ADD = insert(events).returning(events.c.number)
_ACCEPTED = select(
    *(documents.c[name] for name in ("reading", "decision", "source", "page", "kind", "sha256"))
).filter_by(document_id=bindparam("id"), status=Status.ACCEPTED, is_retired=False)
_OPEN = select(
    *(cases.c[name] for name in ("code", "topic", "document_id", "ticket_id", "reasons"))
).filter_by(case_id=bindparam("id"), closed_at=None)


class EventType(StrEnum):
    ACCEPTED = "accepted"
    QUEUED = "queued"
    DECIDED = "decided"
    BILLED = "billed"
    DUPLICATE = "duplicate"
    FORGOTTEN = "forgotten"
    ERASED = "erased"  # in the place of an event about a document that was forgotten


def publish(ledger: Connection, kind: EventType, /, **content: Any) -> None:
    number = ledger.execute(_ADD, {"type": kind, "at": now(), "content": content}).scalar_one()
    if kind is EventType.BILLED:
        mark_stale(ledger, PartitionGroup.EVENTS, number)


def watch_document(ledger: Connection, document_id: str, is_new: bool = False) -> None:
    """Publish `accepted` at the commit if the document is then newly so. Call before a change.

    A ticket that its entry contradicts is accepted only for part of a transaction.
    """
    before = None if is_new else ledger.execute(_ACCEPTED, {"id": document_id}).first()

    def compare() -> None:
        row = ledger.execute(_ACCEPTED, {"id": document_id}).first()
        if row and row != before:
            about = {"source": row.source, "page": row.page, "kind": row.kind}
            publish(
                ledger, EventType.ACCEPTED, document_id=document_id, file_id=row.sha256, **about
            )

    before_commit(ledger, (EventType.ACCEPTED, document_id), compare)


def watch_case(ledger: Connection, case_id: str, is_new: bool = False) -> None:
    """Publish `queued` at the commit if the case is then newly open, or open for a new reason."""
    before = None if is_new else ledger.scalar(_OPEN, {"id": case_id})

    def compare() -> None:
        row = ledger.execute(_OPEN, {"id": case_id}).first()
        if row and row.code != before:
            publish(
                ledger,
                EventType.QUEUED,
                case_id=case_id,
                topic=row.topic,
                document_id=row.document_id,
                ticket_id=row.ticket_id,
                reasons=[reason["message"] for reason in row.reasons],
                reason_codes=[reason["code"] for reason in row.reasons],
            )

    before_commit(ledger, (EventType.QUEUED, case_id), compare)


def events_after(ledger: Connection, number: int, most: int) -> list[dict[str, Any]]:
    """Return the next events in order, as the feed and the webhook give them."""
    query = select(events).where(events.c.number > number).order_by(events.c.number).limit(most)
    return [
        {"number": row.number, "type": row.type, "at": row.at.replace(tzinfo=UTC).isoformat()}
        | row.content
        for row in ledger.execute(query)
    ]
