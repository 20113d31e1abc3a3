"""Taking files in: each is hashed, kept, and noted in the ledger until its pages are read."""

import hashlib
from enum import Enum, auto

from sqlalchemy import Connection, delete, exists, insert, select

from ocr_core.batch import page_count
from ocr_core.errors import RefusedError
from store import documents
from store.ledger import now
from store.sources import SourceFile
from store.tables import files, sightings
from store.workspace import Workspace, write_atomically


class Taken(Enum):
    NEW = auto()
    KNOWN = auto()


def take_in(workspace: Workspace, file: SourceFile) -> Taken:
    """A file that cannot be opened is recorded as refused before its error is raised."""
    sha256 = stamp = ""
    try:
        stamp = file.stamp
        with workspace.ledger.begin() as ledger:
            same = (sightings.c.source == file.name) & (sightings.c.stamp == stamp)
            if ledger.scalar(select(exists().where(same))):
                return Taken.KNOWN
        content = file.read()
        sha256 = hashlib.sha256(content).hexdigest()
        return _keep(workspace, file.name, stamp, sha256, content)
    except RefusedError as error:
        with workspace.ledger.begin() as ledger:
            is_new = documents.record_refusal(ledger, file.name, sha256, error.advice)
            if sha256:  # otherwise it is tried again next time
                _sighted(ledger, file.name, sha256, stamp)
        if is_new or not sha256:
            raise
        return Taken.KNOWN


def _keep(workspace: Workspace, source: str, stamp: str, sha256: str, content: bytes) -> Taken:
    original = workspace.original(sha256)
    if not original.exists():
        write_atomically(original, content)
    with workspace.ledger.begin() as ledger:
        known = ledger.scalar(select(exists().where(files.c.sha256 == sha256)))
        if not known:
            pages = page_count(original, source)
            row = {"sha256": sha256, "source": source, "pages": pages, "is_read": False}
            ledger.execute(insert(files).values(**row, taken_at=now()))
        documents.retire_refusals(ledger, source, but_for=sha256)
        _sighted(ledger, source, sha256, stamp)
    return Taken.KNOWN if known else Taken.NEW


def _sighted(ledger: Connection, source: str, sha256: str, stamp: str) -> None:
    ledger.execute(
        delete(sightings).where(sightings.c.source == source, sightings.c.sha256 == sha256)
    )
    ledger.execute(insert(sightings).values(source=source, sha256=sha256, stamp=stamp))
