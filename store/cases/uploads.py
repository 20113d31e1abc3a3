"""The files that planners have sent through the desk, and what became of each."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import Connection, insert, select

from store.cases.tables import uploads
from store.intake.tables import forgotten_files
from store.ledger import lookup
from store.ledger.database import now
from store.ledger.documents import Document, present
from store.ledger.tables import documents


@dataclass(frozen=True)
class Upload:
    source: str
    sent_at: datetime
    was_known: bool
    is_erased: bool  # by `slipread forget`, so it was not taken in again
    is_waiting: bool  # to be read
    documents: list[Document]


def note(ledger: Connection, planner: str, files: Iterable[tuple[str, str, bool]]) -> None:
    """Note files, each as its source, its hash, and whether it was known already."""
    names, common = ("source", "sha256", "was_known"), {"planner": planner, "sent_at": now()}
    ledger.execute(insert(uploads), [dict(zip(names, one, strict=True)) | common for one in files])


def latest(ledger: Connection, planner: str, most: int) -> list[Upload]:
    own = select(uploads).filter_by(planner=planner).order_by(uploads.c.number.desc())
    found = []
    for row in ledger.execute(own.limit(most)).all():
        # A file that cannot be opened has a refusal under each of its names.
        refusals = present().where(documents.c.source == row.source, documents.c.page.is_(None))
        rows = list(ledger.execute(refusals)) or lookup.documents_of_file(ledger, row.sha256)
        is_erased = ledger.scalar(select(forgotten_files.c.at).filter_by(sha256=row.sha256))
        is_waiting = lookup.is_unread(ledger, [row.sha256])
        found.append(
            Upload(row.source, row.sent_at, row.was_known, bool(is_erased), is_waiting, rows or [])
        )
    return found
