"""Documents in the ledger: recording what was read, and each one's present standing."""

import hashlib
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, exists, func, insert, select, update

from ocr_core.reading import Reading, Reason, Status
from store import queue
from store.ledger import now
from store.tables import documents, files, readings, stale_parts

PART_SIZE = 2_000
_ID_LENGTH = 24


@dataclass(frozen=True)
class Provenance:
    """What a reading was made with."""

    version: str
    options: dict[str, Any]


@dataclass(frozen=True)
class Unread:
    sha256: str
    source: str
    pages: list[int]


def unread(ledger: Connection) -> list[Unread]:
    """Pages that were taken in and have no document yet, such as an interrupted run leaves."""
    found = []
    for file in ledger.execute(
        select(files).where(~files.c.is_read).order_by(files.c.taken_at)
    ).all():
        done = set(
            ledger.scalars(select(documents.c.document_id).where(documents.c.sha256 == file.sha256))
        )
        pages = [n for n in range(1, file.pages + 1) if _document_id(file.sha256, n) not in done]
        found.append(Unread(file.sha256, file.source, pages))
    return found


def present_values(content: dict[str, Any]) -> dict[str, str]:
    """A stored reading's fields. Totalisers may prove a volume that its own row cannot."""
    values = {name: field["value"] for name, field in content["fields"].items()}
    return values | ({"volume": content["proved_volume"]} if content["proved_volume"] else {})


def _document_id(sha256: str, page: int) -> str:
    return f"{sha256[:_ID_LENGTH]}-{page}"


def record(
    ledger: Connection,
    sha256: str,
    page: int,
    reading: Reading,
    made: Provenance,
    audit_share: float,
) -> None:
    document_id = _document_id(sha256, page)
    _add(ledger, document_id, sha256, reading, made)
    # By content, so that the same pages are sampled on every machine and in every run.
    draw = int(hashlib.sha256(document_id.encode()).hexdigest()[:8], 16) / 16**8
    if reading.status is Status.ACCEPTED and draw < audit_share:
        reason = Reason("audit", "This page was accepted, and drawn at random for a check.")
        queue.open_case(ledger, queue.Case(queue.Topic.AUDIT, document_id, (reason,), document_id))
    count = select(func.count()).where(
        documents.c.document_id.between(f"{sha256[:_ID_LENGTH]}-", f"{sha256[:_ID_LENGTH]}.")
    )
    ledger.execute(
        update(files)
        .where(files.c.sha256 == sha256)
        .values(is_read=files.c.pages <= count.scalar_subquery())
    )


def record_refusal(ledger: Connection, source: str, sha256: str, advice: str) -> bool:
    """Whether it is new. The name is part of its id, since all empty files have one content."""
    document_id = _document_id(hashlib.sha256(f"{sha256}/{source}".encode()).hexdigest(), 0)
    this = documents.c.document_id == document_id
    was_retired = ledger.scalar(select(documents.c.is_retired).where(this))
    reading = Reading.refused(source, advice)
    retire_refusals(ledger, source, but_for=sha256)
    if was_retired is None:
        _add(ledger, document_id, sha256, reading, Provenance("", {}))
    elif was_retired:
        ledger.execute(update(documents).where(this).values(is_retired=False))
        _changed(ledger, document_id, reading.status, reading.reasons)
    return was_retired is not False


def retire_refusals(ledger: Connection, source: str, but_for: str) -> None:
    """A broken file has been replaced, as when a scanner finishes writing it."""
    replaced = (
        (documents.c.source == source)
        & (documents.c.sha256 != but_for)
        & documents.c.page.is_(None)
        & ~documents.c.is_retired
    )
    for document_id in ledger.scalars(select(documents.c.document_id).where(replaced)).all():
        _changed(ledger, document_id, Status.SKIPPED, ())
    ledger.execute(update(documents).where(replaced).values(is_retired=True))


def set_standing(
    ledger: Connection, document_id: str, status: Status, reasons: tuple[Reason, ...]
) -> None:
    """Change what `documents/` says of it. The reading itself is kept as it was."""
    this = documents.c.document_id == document_id
    known = ledger.execute(select(documents.c.status, documents.c.reasons).where(this)).one()
    if tuple(known) != (status, stored := queue.stored(reasons)):
        ledger.execute(update(documents).where(this).values(status=status, reasons=stored))
        _mark_stale(ledger, document_id)


def _add(
    ledger: Connection, document_id: str, sha256: str, reading: Reading, made: Provenance
) -> None:
    number = ledger.scalar(
        insert(readings)
        .values(
            document_id=document_id,
            version=made.version,
            options=made.options,
            content=reading.to_dict(),
            read_at=now(),
        )
        .returning(readings.c.number)
    )
    ledger.execute(
        insert(documents).values(
            document_id=document_id,
            sha256=sha256,
            page=reading.page,
            source=reading.source,
            kind=reading.kind,
            status=reading.status,
            reasons=queue.stored(reading.reasons),
            reading=number,
            is_retired=False,
        )
    )
    _changed(ledger, document_id, reading.status, reading.reasons)


def _changed(
    ledger: Connection, document_id: str, status: Status, reasons: tuple[Reason, ...]
) -> None:
    case = queue.Case(queue.Topic.READING, document_id, reasons, document_id)
    if status in (Status.REVIEW, Status.REFUSED):
        queue.open_case(ledger, case)
    else:
        queue.close_case(ledger, case.case_id)
    _mark_stale(ledger, document_id)


def _mark_stale(ledger: Connection, document_id: str) -> None:
    number = ledger.execute(
        select(documents.c.number).where(documents.c.document_id == document_id)
    ).scalar_one()
    part = number // PART_SIZE
    if not ledger.scalar(select(exists().where(stale_parts.c.part == part))):
        ledger.execute(insert(stale_parts).values(part=part))
