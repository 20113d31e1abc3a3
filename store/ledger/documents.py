"""A document's present state: a planner's decision if there is one, else its latest reading."""

from functools import cache
from typing import Any

from sqlalchemy import (
    JSON,
    Connection,
    Row,
    Select,
    bindparam,
    func,
    insert,
    select,
    type_coerce,
    update,
)

from ocr_core.reading import Reading, Status
from ocr_core.reasons import Reason
from store.cases import queue
from store.ledger.events import watch_document
from store.ledger.partitions import PartitionGroup, mark_stale
from store.ledger.tables import cases, decisions, documents, readings
from store.purchases.marks import mark_purchase, standing_of
from store.purchases.tables import purchases
from store.reconciliation.keys import file_under_keys, may_be_ticket
from store.search import index

Document = Row[Any]  # one row of `present()`


@cache
def present() -> Select[Any]:
    content = type_coerce(func.coalesce(decisions.c.content, readings.c.content), JSON)
    return (
        select(
            documents,
            readings.c.version,
            readings.c.options,
            readings.c.read_at,
            content.label("content"),
            decisions.c.planner.label("decided_by"),
            decisions.c.decided_at,
            purchases.c.duplicate_of,
        )
        .join(readings, readings.c.number == documents.c.reading)
        .outerjoin(decisions, decisions.c.number == documents.c.decision)
        .outerjoin(purchases, purchases.c.document_id == documents.c.document_id)
    )


_ONE = present().where(documents.c.document_id == bindparam("id"))
_ADD = insert(documents).returning(documents)
# Reconciliation closes the cases of deliveries and gaps itself.
_OWN_CASES = (
    select(cases.c.case_id)
    .filter_by(document_id=bindparam("id"), closed_at=None)
    .where(cases.c.topic.not_in([queue.Topic.RECONCILIATION, queue.Topic.GAP]))
)
_SET = update(documents).where(documents.c.document_id == bindparam("id"))


def document(ledger: Connection, document_id: str) -> Document:
    return ledger.execute(_ONE, {"id": document_id}).one()


def is_erased(row: Document) -> bool:
    """Whether the document was forgotten. Its empty row stays, and is never written to again."""
    return not row.source


def present_values(content: dict[str, Any]) -> dict[str, str]:
    """Return a stored reading's values, with the volume that its totalisers may have proved."""
    values = {name: field["value"] for name, field in content["fields"].items()}
    return values | ({"volume": content["proved_volume"]} if content["proved_volume"] else {})


def _needs_a_planner(row: Row[Any], status: Status) -> bool:
    return status in (Status.REVIEW, Status.REFUSED) and not row.is_retired


def add(
    ledger: Connection, reading: Reading, content: dict[str, Any], values: dict[str, Any]
) -> None:
    """Insert a document, and open its case if it needs one. `content` is its reading as stored."""
    own = {
        "page": reading.page,
        "source": reading.source,
        "kind": reading.kind,
        "date": present_values(content).get("date"),
        "status": reading.status,
        "reasons": queue.stored(reading.reasons),
    }
    row = ledger.execute(_ADD, own | values).one()
    if reading.status is Status.ACCEPTED:
        watch_document(ledger, row.document_id, is_new=True)
    mark_stale(ledger, PartitionGroup.DOCUMENTS, row.number)
    index.note_document(ledger, row.document_id)
    if _needs_a_planner(row, reading.status):
        case = queue.Case.about(queue.Topic.READING, row.document_id, content, reading.reasons)
        queue.open_case(ledger, case)
    mark_purchase(ledger, row)
    if may_be_ticket(row, reading):
        file_under_keys(ledger, row, reading)


def change(ledger: Connection, document_id: str, **values: Any) -> None:
    """Update a document's reading, decision or retirement, and all that depends on those."""
    watch_document(ledger, document_id)
    if values:
        ledger.execute(_SET, {"id": document_id, **values})
    row = document(ledger, document_id)
    mark_purchase(ledger, row)
    reading = Reading.from_dict(row.content | {"lines": []})  # they are many, and play no part
    day = present_values(row.content).get("date")
    ledger.execute(_SET, {"id": document_id, "kind": reading.kind, "date": day})
    mark_stale(ledger, PartitionGroup.DOCUMENTS, row.number)
    index.note_document(ledger, document_id)
    set_standing(ledger, row, reading.status, reading.reasons)
    file_under_keys(ledger, row, reading)
    if row.is_retired or reading.status is not Status.ACCEPTED:
        queue.close_case(ledger, queue.case_id(queue.Topic.AUDIT, document_id))
    for case_id in ledger.scalars(_OWN_CASES, {"id": document_id}).all() if row.is_retired else ():
        queue.close_case(ledger, case_id)


def set_standing(
    ledger: Connection,
    row: Document,
    status: Status,
    reasons: tuple[Reason, ...],
    is_covered: bool = False,
) -> None:
    """Set a document's status, and open or close its case, unless a delivery's case covers it."""
    status, reasons, is_covered = standing_of(ledger, row, status, reasons, is_covered)
    if (row.status, row.reasons) != (status, stored := queue.stored(reasons)):
        watch_document(ledger, row.document_id)
        ledger.execute(_SET, {"id": row.document_id, "status": status, "reasons": stored})
        mark_stale(ledger, PartitionGroup.DOCUMENTS, row.number)
        index.note_document(ledger, row.document_id)
    topic = queue.Topic.READING
    if _needs_a_planner(row, status) and not is_covered:
        queue.open_case(ledger, queue.Case.about(topic, row.document_id, row.content, reasons))
    else:
        queue.close_case(ledger, queue.case_id(topic, row.document_id))
