"""Taking files in: each is hashed, kept, and noted in the ledger until its pages are read."""

import hashlib
from enum import Enum, auto

from sqlalchemy import Connection, bindparam, insert, select

from ocr_core.apart import count_pages
from ocr_core.errors import RefusedError
from ocr_core.outbox import RECORD_SUFFIX
from store import additions
from store.device_checks import take_in_check
from store.documents import change
from store.ledger import now, upsert
from store.reconciliation.record import catch_up
from store.sources import SourceFile
from store.tables import documents, files, sightings
from store.workspace import Workspace, original_name

_SIGHTED = select(sightings.c.sha256).filter_by(source=bindparam("name"), stamp=bindparam("as_of"))
_KNOWN = select(files.c.sha256).filter_by(sha256=bindparam("hash"))
_RENAMED = select(documents.c.document_id).where(
    documents.c.sha256 == bindparam("hash"), documents.c.source != bindparam("name")
)


class Taken(Enum):
    NEW = auto()
    KNOWN = auto()


def is_unchanged(workspace: Workspace, name: str, stamp: str) -> bool:
    with workspace.ledger.reading() as ledger:
        return ledger.scalar(_SIGHTED, {"name": name, "as_of": stamp}) is not None


def take_in(workspace: Workspace, file: SourceFile) -> Taken:
    """A file that cannot be opened is recorded as refused before its error is raised."""
    sha256 = stamp = ""
    try:
        if is_unchanged(workspace, file.name, stamp := file.stamp):
            return Taken.KNOWN
        content = file.read()
        sha256 = hashlib.sha256(content).hexdigest()
        if file.name.endswith(RECORD_SUFFIX):
            return _keep_check(workspace, file.name, stamp, sha256, content)
        return _keep(workspace, file.name, stamp, sha256, content)
    except RefusedError as error:
        with workspace.ledger.writing() as ledger:
            is_new = additions.add_refusal(ledger, file.name, sha256, error.advice)
            if sha256:  # otherwise it is tried again next time
                upsert(ledger, sightings, [{"source": file.name, "sha256": sha256, "stamp": stamp}])
        if is_new or not sha256:
            raise
        return Taken.KNOWN


def _keep_check(
    workspace: Workspace, source: str, stamp: str, sha256: str, content: bytes
) -> Taken:
    is_news = take_in_check(workspace.ledger, workspace.settings.accept, source, content)
    workspace.originals.write(original_name(sha256), content)
    with workspace.ledger.writing() as ledger:
        _sighted(workspace, ledger, source, stamp, sha256)
    return Taken.NEW if is_news else Taken.KNOWN


def _sighted(
    workspace: Workspace, ledger: Connection, source: str, stamp: str, sha256: str
) -> None:
    additions.retire_refusals(ledger, source, but_for=sha256)
    upsert(ledger, sightings, [{"source": source, "sha256": sha256, "stamp": stamp}])
    # A new name may be the id of an entry.
    for document_id in ledger.scalars(_RENAMED, {"hash": sha256, "name": source}).all():
        change(ledger, document_id)
    catch_up(ledger, workspace.settings.accept)


def _is_known(ledger: Connection, sha256: str) -> bool:
    return ledger.scalar(_KNOWN, {"hash": sha256}) is not None


def _keep(workspace: Workspace, source: str, stamp: str, sha256: str, content: bytes) -> Taken:
    with workspace.ledger.reading() as ledger:
        known, pages = _is_known(ledger, sha256), 0
    if not known or not workspace.originals.has(original_name(sha256)):
        workspace.originals.write(original_name(sha256), content)
    if not known:
        with workspace.originals.local(original_name(sha256), content) as original:
            pages = count_pages(original, source, workspace.settings.page_seconds)
    with workspace.ledger.writing() as ledger:
        if not (known := _is_known(ledger, sha256)):
            row = {"sha256": sha256, "source": source, "pages": pages, "is_read": False}
            ledger.execute(insert(files), row | {"taken_at": now()})
        _sighted(workspace, ledger, source, stamp, sha256)
    return Taken.KNOWN if known else Taken.NEW
