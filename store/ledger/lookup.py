"""Finding documents by ids that come from outside, and giving them as JSON."""

from typing import Any

from sqlalchemy import Connection, select

from ocr_core.reading import Kind, Status
from store.ledger.documents import Document, present
from store.ledger.tables import documents, files, sightings

_LIVE = present().where(~documents.c.is_retired)


def as_json(row: Document) -> dict[str, Any]:
    """Return a document as `read --json` prints it, with its id and its present standing."""
    return {
        "document_id": row.document_id,
        **row.content,
        "status": row.status,
        "reasons": [reason["message"] for reason in row.reasons],
        "reason_codes": [reason["code"] for reason in row.reasons],
    }


def find_document(ledger: Connection, document_id: str) -> Document | None:
    if not document_id.isprintable():  # PostgreSQL would fail on a NUL
        return None
    return ledger.execute(present().where(documents.c.document_id == document_id)).first()


def documents_after(
    ledger: Connection, number: int, most: int, kind: Kind | None, status: Status | None
) -> list[Document]:
    query = _LIVE.where(documents.c.number > number).order_by(documents.c.number).limit(most)
    wanted = ((documents.c.kind, kind), (documents.c.status, status))
    return list(ledger.execute(query.where(*(of == value for of, value in wanted if value))))


def documents_of_file(ledger: Connection, sha256: str) -> list[Document] | None:
    """Return a file's documents, none until it is read whole, or None if it is unknown."""
    if not (
        sha256.isalnum() and ledger.scalar(select(sightings.c.source).filter_by(sha256=sha256))
    ):
        return None
    if ledger.scalar(select(files.c.sha256).filter_by(sha256=sha256, is_read=False)):
        return []
    query = _LIVE.where(documents.c.sha256 == sha256)
    return list(ledger.execute(query.order_by(documents.c.page, documents.c.number)))


def refusal_of(ledger: Connection, sha256: str) -> str | None:
    """Return why a file could not be opened, if it could not."""
    refused = select(documents.c.reasons).filter_by(sha256=sha256, page=None, status=Status.REFUSED)
    reasons = ledger.scalar(refused)
    return str(reasons[0]["message"]) if reasons else None
