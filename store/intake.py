"""Taking files in: each is hashed, kept, and noted in the ledger until its pages are read."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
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
from store.workspace import Workspace, local_originals, original_name

# A group shares its transactions, and one errand of a reader.
_FILES_A_GROUP, _BYTES_A_GROUP = 32, 16 << 20
_SIGHTED = select(sightings.c.sha256).filter_by(source=bindparam("name"), stamp=bindparam("as_of"))
_KNOWN = select(files.c.sha256).filter_by(sha256=bindparam("hash"))
_ADD = insert(files)
_RENAMED = select(documents.c.document_id).where(
    documents.c.sha256 == bindparam("hash"), documents.c.source != bindparam("name")
)


class Taken(Enum):
    NEW = auto()
    KNOWN = auto()


@dataclass
class Arrival:
    """A file on its way in. The outcome is final once its group has been handed out."""

    source: str
    outcome: Taken | RefusedError = Taken.NEW
    stamp: str = ""
    sha256: str = ""  # empty unless it was read
    pages: int | None = None  # only of a new picture


def is_unchanged(workspace: Workspace, name: str, stamp: str) -> bool:
    with workspace.ledger.reading() as ledger:
        return _was_sighted(ledger, name, stamp)


def take_in(workspace: Workspace, file: SourceFile) -> Taken:
    """A file that cannot be opened is recorded as refused before its error is raised."""
    [[arrival]] = take_in_groups(workspace, [file])
    if isinstance(arrival.outcome, RefusedError):
        raise arrival.outcome
    return arrival.outcome


def take_in_groups(workspace: Workspace, listed: Sequence[SourceFile]) -> Iterator[list[Arrival]]:
    """Each group is in the ledger by the time that it is given."""
    for start in range(0, len(listed), _FILES_A_GROUP):
        some = listed[start : start + _FILES_A_GROUP]
        with workspace.ledger.reading() as ledger:
            arrivals = [_looked_at(ledger, file) for file in some]
        group, contents = [], dict[str, bytes]()
        for file, arrival in zip(some, arrivals, strict=True):
            group.append(arrival)
            if arrival.outcome is Taken.NEW:
                _fetch(file, arrival, contents)
            if arrival is arrivals[-1] or sum(map(len, contents.values())) >= _BYTES_A_GROUP:
                if contents:
                    new = _keep(workspace, [one for one in group if one.sha256], contents)
                    _count_pages(workspace, new, contents)
                _note(workspace, group)
                yield group
                group, contents = [], {}


def _was_sighted(ledger: Connection, name: str, stamp: str) -> bool:
    return ledger.scalar(_SIGHTED, {"name": name, "as_of": stamp}) is not None


def _is_known(ledger: Connection, sha256: str) -> bool:
    return ledger.scalar(_KNOWN, {"hash": sha256}) is not None


def _looked_at(ledger: Connection, file: SourceFile) -> Arrival:
    try:
        is_same = _was_sighted(ledger, file.name, stamp := file.stamp)
    except RefusedError as error:
        return Arrival(file.name, error)
    return Arrival(file.name, Taken.KNOWN if is_same else Taken.NEW, stamp)


def _fetch(file: SourceFile, arrival: Arrival, contents: dict[str, bytes]) -> None:
    try:
        content = file.read()
    except RefusedError as error:
        arrival.outcome = error
    else:
        arrival.sha256 = hashlib.sha256(content).hexdigest()
        contents[arrival.sha256] = content


def _keep(
    workspace: Workspace, fetched: list[Arrival], contents: dict[str, bytes]
) -> list[Arrival]:
    """Among the originals. Gives the pictures that the ledger does not know."""
    with workspace.ledger.reading() as ledger:
        known = {sha256 for sha256 in contents if _is_known(ledger, sha256)}
    pictures = []
    for arrival in fetched:
        if arrival.source.endswith(RECORD_SUFFIX):
            arrival.outcome = _keep_check(workspace, arrival, contents[arrival.sha256])
        else:
            arrival.outcome = Taken.KNOWN if arrival.sha256 in known else Taken.NEW
            pictures.append(arrival)
    for sha256 in {arrival.sha256 for arrival in pictures}:
        if sha256 not in known or not workspace.originals.has(original_name(sha256)):
            workspace.originals.write(original_name(sha256), contents[sha256])
    return [arrival for arrival in pictures if arrival.outcome is Taken.NEW]


def _count_pages(workspace: Workspace, new: list[Arrival], contents: dict[str, bytes]) -> None:
    sources = {arrival.sha256: arrival.source for arrival in new}
    with local_originals(workspace.originals, sources, contents) as paths:
        named = [(paths[sha256], source) for sha256, source in sources.items()]
        counts = dict(
            zip(sources, count_pages(named, workspace.settings.page_seconds), strict=True)
        )
    for arrival in new:
        if isinstance(count := counts[arrival.sha256], RefusedError):
            arrival.outcome = RefusedError(arrival.source, count.cause, count.remedy)
        else:
            arrival.pages = count


def _keep_check(workspace: Workspace, arrival: Arrival, content: bytes) -> Taken | RefusedError:
    try:
        is_news = take_in_check(
            workspace.ledger, workspace.settings.accept, arrival.source, content
        )
    except RefusedError as error:
        return error
    workspace.originals.write(original_name(arrival.sha256), content)
    return Taken.NEW if is_news else Taken.KNOWN


def _note(workspace: Workspace, group: list[Arrival]) -> None:
    if not (changed := [one for one in group if one.sha256 or one.outcome is not Taken.KNOWN]):
        return
    with workspace.ledger.writing() as ledger:
        for arrival in changed:
            if arrival.sha256:  # otherwise it is tried again next time
                row = {"source": arrival.source, "sha256": arrival.sha256, "stamp": arrival.stamp}
                upsert(ledger, sightings, [row])
            if isinstance(error := arrival.outcome, RefusedError):
                is_new = additions.add_refusal(ledger, arrival.source, arrival.sha256, error.advice)
                arrival.outcome = error if is_new or not arrival.sha256 else Taken.KNOWN
            else:
                _note_file(ledger, arrival)
        catch_up(ledger, workspace.settings.accept)


def _note_file(ledger: Connection, arrival: Arrival) -> None:
    source, sha256 = arrival.source, arrival.sha256
    if arrival.pages is not None:
        if _is_known(ledger, sha256):  # from earlier in the group, or from another process
            arrival.outcome = Taken.KNOWN
        else:
            row = {"sha256": sha256, "source": source, "pages": arrival.pages, "is_read": False}
            ledger.execute(_ADD, row | {"taken_at": now()})
    additions.retire_refusals(ledger, source, but_for=sha256)
    # A new name may be the id of an entry.
    for document_id in ledger.scalars(_RENAMED, {"hash": sha256, "name": source}).all():
        change(ledger, document_id)
