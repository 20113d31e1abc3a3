"""The documents that stand at a page, and planners' arrangements of pages."""

from sqlalchemy import Connection, select

from ocr_core.arrangement import Arrangement
from ocr_core.reasons import ReasonCode
from store.ledger.additions import document_id_of, page_of
from store.ledger.documents import Document, present
from store.ledger.tables import arrangements, documents


def documents_on(ledger: Connection, sha256: str, page: int) -> dict[str, Document]:
    """Return a page's documents by their ids, in the order of their parts, retired ones too."""
    first = document_id_of(sha256, page)
    own = (documents.c.document_id == first) | documents.c.document_id.startswith(f"{first}.")
    query = present().where(documents.c.sha256 == sha256, own).order_by(documents.c.number)
    return {row.document_id: row for row in ledger.execute(query)}


def is_continued(content: dict[str, object]) -> bool:
    return content["reason_codes"] == [ReasonCode.CONTINUED]


def head_of(ledger: Connection, row: Document) -> Document:
    """Return the document that a page continues, or else the one given."""
    page = page_of(row.document_id)
    for earlier in range(page - 1, 0, -1) if is_continued(row.content) else ():
        for found in documents_on(ledger, row.sha256, earlier).values():
            if page in (found.content.get("pages") or ()):
                return found
    return row


def arrangements_of(ledger: Connection, sha256: str) -> dict[int, Arrangement]:
    """Return what planners have last said about a file's pages, by page."""
    query = select(arrangements).filter_by(sha256=sha256, undone_at=None)
    rows = ledger.execute(query.order_by(arrangements.c.number))
    return {row.page: Arrangement.from_dict(row.content) for row in rows}
