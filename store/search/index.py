"""Keeping the index abreast of the ledger, in the transaction that changes it."""

from enum import StrEnum
from typing import Any

from sqlalchemy import Connection, Row, bindparam, delete, func, insert, select, update

from ocr_core.reading import Status
from store.cases import queue
from store.intake import origins
from store.ledger.database import before_commit
from store.ledger.tables import conclusions, decisions, documents, readings
from store.search.tables import search_entries, unindexed
from store.search.terms import day_facets, facet, terms_of

DELIVERY = "delivery"  # a kind to search for, beside those of documents
_DELIVERY_PREFIX = queue.case_id(queue.Topic.RECONCILIATION, "")

_DOCUMENT = (
    select(documents, readings.c.content, decisions.c.content.label("decided"))
    .join(readings, readings.c.number == documents.c.reading)
    .outerjoin(decisions, decisions.c.number == documents.c.decision)
    .where(documents.c.document_id == bindparam("id"), ~documents.c.is_retired)
)
_CONCLUSION = select(conclusions).where(conclusions.c.case_id == bindparam("id"))
_SHA256 = select(documents.c.sha256).where(documents.c.document_id == bindparam("id"))
_THIS = search_entries.c.key == bindparam("id")
_ADD, _SET = insert(search_entries), update(search_entries).where(_THIS)
_DROP = delete(search_entries).where(_THIS)


class Standing(StrEnum):
    """The statuses that planners search by."""

    ACCEPTED = "accepted"
    OPEN = "open"
    REJECTED = "rejected"
    SKIPPED = "skipped"
    REFUSED = "refused"  # it waits for a planner, so it is found as open too


def standing_of_document(status: str, reasons: list[dict[str, str]]) -> Standing:
    if any(reason["code"] == queue.CaseReason.REJECTED for reason in reasons):
        return Standing.REJECTED
    return Standing.OPEN if status == Status.REVIEW else Standing(status)


def standing_of_delivery(row: Row[Any]) -> Standing:
    if row.content.get("billed_volume") is not None:
        return Standing.ACCEPTED
    return Standing.OPEN if row.tally == row.content["outcome"] else Standing.REJECTED


def is_delivery(key: str) -> bool:
    return key.startswith(_DELIVERY_PREFIX)


def note_document(ledger: Connection, document_id: str) -> None:
    """Index the document as it stands at the commit. If it is gone or retired, it leaves."""
    before_commit(ledger, (search_entries.name, document_id), lambda: _renew(ledger, document_id))


def note_delivery(ledger: Connection, case_id: str) -> None:
    """Index the delivery as it stands at the commit. A gap's conclusion is left out."""
    if is_delivery(case_id):
        before_commit(ledger, (search_entries.name, case_id), lambda: _renew(ledger, case_id))


def catch_up(ledger: Connection, most: int) -> int:
    """Index some of what the ledger held before it had an index, and return how many."""
    oldest = select(unindexed.c.key).order_by(unindexed.c.number).limit(most)
    keys = ledger.scalars(oldest).all()
    for key in keys:
        _renew(ledger, key)
    ledger.execute(delete(unindexed).where(unindexed.c.key.in_(keys)))
    return len(keys)


def unindexed_count(ledger: Connection) -> int:
    return ledger.execute(select(func.count()).select_from(unindexed)).scalar_one()


def compact(ledger: Connection) -> None:
    """Drop the terms of removed entries, which FTS5 otherwise keeps until its next merge."""
    if ledger.dialect.name == "sqlite":
        ledger.exec_driver_sql("INSERT INTO search_fts(search_fts) VALUES ('optimize')")


def _renew(ledger: Connection, key: str) -> None:
    terms = (_delivery_terms if is_delivery(key) else _document_terms)(ledger, key)
    text = " ".join(sorted(terms))
    if not terms:
        ledger.execute(_DROP, {"id": key})
    elif not ledger.execute(_SET, {"id": key, "terms": text}).rowcount:
        ledger.execute(_ADD, {"key": key, "terms": text})


def _document_terms(ledger: Connection, document_id: str) -> set[str]:
    if not (row := ledger.execute(_DOCUMENT, {"id": document_id}).first()):
        return set()
    content, standing = row.decided or row.content, standing_of_document(row.status, row.reasons)
    words = (
        queue.words_of(content),
        content["proved_volume"] or "",
        *(f"{item['name']} {item['amount']}" for item in content["items"]),
        *(reason["message"] for reason in row.reasons if standing is Standing.REJECTED),
    )
    return {
        *terms_of("\n".join(words)),
        *_file_terms(ledger, row.sha256),
        row.sha256,
        document_id.partition("-")[0],
        facet("id", document_id),
        facet("kind", row.kind),
        facet("status", standing),
        facet("status", Standing.OPEN if standing is Standing.REFUSED else standing),
        facet("counted", row.status != Status.SKIPPED),
        facet("decided", row.decision is not None),
        *day_facets("read", row.added_at.isoformat()),
        *(day_facets("date", row.date) if row.date else ()),
    } - {""}


def _delivery_terms(ledger: Connection, case_id: str) -> set[str]:
    if not (row := ledger.execute(_CONCLUSION, {"id": case_id}).first()):
        return set()
    said = row.content.get
    names = ("ticket_id", "driver", "truck", "entered_volume", "ticket_volume", "billed_volume")
    sha256 = said("document_id") and ledger.scalar(_SHA256, {"id": said("document_id")})
    return {
        *terms_of("\n".join(filter(None, map(said, (*names, "unit"))))),
        *(_file_terms(ledger, sha256) if sha256 else ()),
        facet("kind", DELIVERY),
        facet("status", standing_of_delivery(row)),
        facet("outcome", row.tally),
        *(day_facets("date", said("date")) if said("date") else ()),
    }


def _file_terms(ledger: Connection, sha256: str) -> set[str]:
    """Return the terms of a file's tags, and of the mail that it came in."""
    tags = origins.tags_of(ledger, [sha256]).get(sha256, [])
    mail = origins.origins_of(ledger, [sha256]).get(sha256, origins.Origin())
    words = filter(None, (mail.sender, mail.subject, *(value for _, value in tags)))
    return terms_of("\n".join(words)) | {facet("tag", *tag) for tag in tags}
