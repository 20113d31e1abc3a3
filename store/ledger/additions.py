"""New documents and readings. Recording the same page twice adds nothing."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, bindparam, func, insert, select, update

from ocr_core.reading import Reading, Status
from ocr_core.reasons import Reason
from store.cases import queue
from store.forgetting import returns
from store.ledger.database import now
from store.ledger.documents import add, change
from store.ledger.tables import documents, files, readings

_ID_LENGTH = 24
IS_FIRST_PART = ~documents.c.document_id.contains(".")  # or a whole page: each page has one
_VERSIONS, _MOST_PARTS = 3, 8
# Built once: SQLAlchemy takes longer to build a statement than SQLite to run it.
_NUMBER = select(documents.c.number).where(documents.c.document_id == bindparam("id"))
_FILE = select(files).where(files.c.sha256 == bindparam("hash"))
_SOURCE = _FILE.with_only_columns(files.c.source).correlate(None)
_PAGES_READ = select(func.count()).where(
    documents.c.sha256 == bindparam("hash"),
    documents.c.document_id.startswith(bindparam("start")),
    IS_FIRST_PART,
)
_NOTE_IF_READ = (
    update(files)
    .where(files.c.sha256 == bindparam("hash"))
    .values(is_read=files.c.pages <= _PAGES_READ.scalar_subquery())
)
_REFUSED = select(documents.c.document_id, documents.c.source, documents.c.sha256).where(
    documents.c.source.in_(bindparam("sources")),
    documents.c.status == Status.REFUSED,
    ~documents.c.is_retired,
)
_ADD_READING = insert(readings).returning(readings.c.number)
_SAME_NAME = (
    select(readings.c.content, files.c.pages, documents.c.document_id, documents.c.decision)
    .join(documents, documents.c.document_id == readings.c.document_id)
    .join(files, files.c.sha256 == documents.c.sha256)
    .where(documents.c.source == _SOURCE.scalar_subquery(), documents.c.page == bindparam("page"))
    .where(~documents.c.is_retired)
    .order_by(readings.c.number.desc())
    .limit(_VERSIONS * _MOST_PARTS)
)


@dataclass(frozen=True)
class Provenance:
    """What a reading was made with."""

    version: str
    options: dict[str, Any]


def document_id_of(sha256: str, page: int, part: int | None = None) -> str:
    """Return a document's id. A page's first part has the id that the whole page would have."""
    return f"{sha256[:_ID_LENGTH]}-{page}" + (f".{part}" if part and part > 1 else "")


def page_of(document_id: str) -> int:
    """Return a document's page, or 0 for a file that could not be opened at all."""
    return int(document_id.rpartition("-")[2].partition(".")[0])


def by_page(found: Iterable[Reading]) -> list[list[Reading]]:
    """Group the readings of some pages, in which a page's parts follow each other."""
    pages: list[list[Reading]] = []
    for reading in found:
        if (reading.part or 1) == 1:
            pages.append([])
        pages[-1].append(reading)
    return pages


def add_reading(
    ledger: Connection, document_id: str, content: dict[str, Any], made: Provenance
) -> int:
    row = {"document_id": document_id, "content": content, "read_at": now(), **vars(made)}
    return int(ledger.execute(_ADD_READING, row).scalar_one())


def add_page(
    ledger: Connection, sha256: str, page: int, reading: Reading, made: Provenance
) -> str | None:
    """Record a reading of a page or a part of it, and return its document's id if that is new."""
    document_id = document_id_of(sha256, page, reading.part)
    if ledger.scalar(_NUMBER, {"id": document_id}):
        return None
    if is_erased := returns.was_erased(ledger, reading.to_dict()):
        reading = Reading("", page, None, Status.SKIPPED)
    is_repeat = is_erased or _was_read_before_it_grew(ledger, sha256, page, reading)
    add_document(ledger, document_id, sha256, reading, made, is_repeat)
    ledger.execute(_NOTE_IF_READ, {"hash": sha256, "start": sha256[:_ID_LENGTH]})
    if is_erased:
        returns.drop_if_all_erased(ledger, sha256)
    return None if is_repeat else document_id


def _was_read_before_it_grew(ledger: Connection, sha256: str, page: int, reading: Reading) -> bool:
    """Whether this page was read from a shorter file that a scanner has since added pages to."""
    earlier = ledger.execute(_SAME_NAME, {"hash": sha256, "page": page}).all()
    if not earlier or reading.status is Status.REFUSED:
        return False
    file = ledger.execute(_FILE, {"hash": sha256}).one()
    lines = returns.as_scanned(reading.to_dict())
    same = [
        row
        for row in earlier
        if returns.as_scanned(row.content) == lines and (lines or row.pages < file.pages)
    ]
    # The added pages may continue it. Then the longer document stands, unless a planner has spoken.
    shorter = [
        row
        for row in same
        if len(row.content.get("pages") or ()) < len(reading.pages) and not row.decision
    ]
    for row in shorter:
        change(ledger, row.document_id, is_retired=True)
    return len(same) > len(shorter)


def draw_for_audit(ledger: Connection, document_id: str, reading: Reading, share: float) -> None:
    """Queue a share of accepted pages, drawn by id so that every run draws the same ones."""
    draw = int(hashlib.sha256(document_id.encode()).hexdigest()[:8], 16) / 16**8
    if reading.status is Status.ACCEPTED and draw < share:
        reasons = (
            Reason(
                queue.CaseReason.AUDIT, "This page was accepted, and drawn at random for a check."
            ),
        )
        case = queue.Case.about(queue.Topic.AUDIT, document_id, reading.to_dict(), reasons)
        queue.open_case(ledger, case)


def add_refusal(ledger: Connection, source: str, sha256: str, advice: str) -> bool:
    """Whether it is new. The name is part of its id, since all empty files have one content."""
    document_id = document_id_of(hashlib.sha256(f"{sha256}/{source}".encode()).hexdigest(), 0)
    this = documents.c.document_id == document_id
    was_retired = ledger.scalar(select(documents.c.is_retired).where(this))
    retire_refusals(ledger, {source: sha256})
    if was_retired is None:
        add_document(
            ledger, document_id, sha256, Reading.refused(source, advice), Provenance("", {})
        )
    elif was_retired:
        change(ledger, document_id, is_retired=False)
    return was_retired is not False


def retire_refusals(ledger: Connection, hashes: dict[str, str]) -> None:
    """Retire the refusals of names that now have other contents, as when a scan is finished."""
    for row in ledger.execute(_REFUSED, {"sources": list(hashes)}).all():
        if row.sha256 != hashes[row.source]:
            change(ledger, row.document_id, is_retired=True)


def add_document(
    ledger: Connection,
    document_id: str,
    sha256: str,
    reading: Reading,
    made: Provenance,
    is_retired: bool = False,
) -> None:
    content = reading.to_dict()
    number = add_reading(ledger, document_id, content, made)
    own = {"document_id": document_id, "sha256": sha256, "is_retired": is_retired}
    add(ledger, reading, content, own | {"reading": number, "added_at": now()})
