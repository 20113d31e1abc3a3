"""Finding documents by ids that come from outside, and giving them as JSON."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from sqlalchemy import Connection, Row, select

from ocr_core.reading import Kind, Status
from store.intake import origins
from store.intake.tables import file_tags
from store.ledger.database import chunks
from store.ledger.documents import Document, is_erased, present
from store.ledger.tables import conclusions, documents, files, scan_keys, sightings
from store.purchases.tables import purchases
from store.search.index import is_delivery

_LIVE = present().where(~documents.c.is_retired)
_IN_FILE = (documents.c.page, documents.c.number)
_PAGES_AROUND, _COPIES_SHOWN, _TAGS_OFFERED = 3, 20, 200


def as_json(ledger: Connection, rows: Sequence[Document]) -> list[dict[str, Any]]:
    """Return documents as `read --json` prints them, with their ids, standings and origins."""
    hashes = [row.sha256 for row in rows]
    tagged, came_in = origins.tags_of(ledger, hashes), origins.origins_of(ledger, hashes)
    return [
        {
            "document_id": row.document_id,
            **dict.fromkeys(("part", "pages", "region")),  # which earlier readings lack
            **row.content,
            "status": row.status,
            "reasons": [reason["message"] for reason in row.reasons],
            "reason_codes": [reason["code"] for reason in row.reasons],
            **_only_given(
                **asdict(came_in.get(row.sha256, origins.Origin())),
                tags=[f"{key}={value}" for key, value in tagged.get(row.sha256, ())],
                duplicate_of=row.duplicate_of,
            ),
        }
        for row in rows
    ]


def _only_given(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value}


def find_document(ledger: Connection, document_id: str) -> Document | None:
    if not document_id.isprintable():  # PostgreSQL would fail on a NUL
        return None
    return next(iter(find_documents(ledger, [document_id])), None)


def find_documents(ledger: Connection, ids: Sequence[str]) -> list[Document]:
    """Return the documents that exist, in the order of their ids here."""
    queries = (present().where(documents.c.document_id.in_(some)) for some in chunks(ids))
    rows = {row.document_id: row for query in queries for row in ledger.execute(query)}
    return [rows[one] for one in ids if one in rows and not is_erased(rows[one])]


def documents_near(ledger: Connection, row: Document) -> list[Document]:
    """Return the other documents on the pages around this one's."""
    if not row.page:
        return []
    near = documents.c.page.between(row.page - _PAGES_AROUND, row.page + _PAGES_AROUND)
    others = _LIVE.where(documents.c.sha256 == row.sha256, near, documents.c.number != row.number)
    return list(ledger.execute(others.order_by(*_IN_FILE).limit(30)))


def copies_of(ledger: Connection, document_id: str) -> list[Document]:
    """Return some of the second copies for which this document counts."""
    own = select(purchases.c.document_id).filter_by(duplicate_of=document_id)
    ids = ledger.scalars(own.order_by(purchases.c.arrival).limit(_COPIES_SHOWN)).all()
    return find_documents(ledger, ids)


def find_delivery(ledger: Connection, number: int) -> Row[Any] | None:
    row = ledger.execute(select(conclusions).filter_by(number=number)).first()
    return row if row and is_delivery(row.case_id) else None


def delivery_of(ledger: Connection, document_id: str) -> Row[Any] | None:
    """Return the conclusion of the delivery of which this document is a scan."""
    keys = select(scan_keys.c.key).filter_by(document_id=document_id)
    for row in ledger.execute(select(conclusions).where(conclusions.c.anchor.in_(keys))):
        scans = (row.content.get("document_id"), *row.content.get("other_scans", ()))
        if is_delivery(row.case_id) and document_id in scans:
            return row
    return None


def tags(ledger: Connection) -> list[str]:
    """Return some of the tags in use, as `key=value`, to be offered."""
    some = select(file_tags.c.key, file_tags.c.value).distinct().limit(_TAGS_OFFERED)
    return sorted(f"{key}={value}" for key, value in ledger.execute(some))


def documents_after(
    ledger: Connection, number: int, most: int, kind: Kind | None, status: Status | None
) -> list[Document]:
    query = _LIVE.where(documents.c.number > number).order_by(documents.c.number).limit(most)
    wanted = ((documents.c.kind, kind), (documents.c.status, status))
    return list(ledger.execute(query.where(*(of == value for of, value in wanted if value))))


def documents_of_file(ledger: Connection, sha256: str) -> list[Document] | None:
    """Return a file's documents, none until it is read whole, or None if it is unknown.

    Those of an archive or a mail are its members'.
    """
    if not (
        sha256.isalnum() and ledger.scalar(select(sightings.c.source).filter_by(sha256=sha256))
    ):
        return None
    hashes = origins.members_of(ledger, sha256) or [sha256]
    if is_unread(ledger, hashes):
        return []
    of_one = (_LIVE.where(documents.c.sha256 == one).order_by(*_IN_FILE) for one in hashes)
    return [row for query in of_one for row in ledger.execute(query)]


def is_unread(ledger: Connection, hashes: Sequence[str]) -> bool:
    """Whether any of these files has pages that wait to be read."""
    unread = select(files.c.sha256).filter_by(is_read=False)
    return any(ledger.scalar(unread.where(files.c.sha256.in_(some))) for some in chunks(hashes))


def refusal_of(ledger: Connection, sha256: str) -> str | None:
    """Return why a file could not be opened, if it could not."""
    refused = select(documents.c.reasons).filter_by(sha256=sha256, page=None, status=Status.REFUSED)
    reasons = ledger.scalar(refused)
    return str(reasons[0]["message"]) if reasons else None
