"""Taking files in: each is hashed, kept, and noted in the ledger until its pages are read."""

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto

from sqlalchemy import Connection, bindparam, insert, select

from ocr_core.device.outbox import RECORD_SUFFIX
from ocr_core.errors import RefusedError
from ocr_core.workers.job import in_runs
from ocr_core.workers.pool import count_pages
from store.intake.device_checks import take_in_check
from store.intake.sources import SourceFile
from store.ledger import additions
from store.ledger.database import now, upsert
from store.ledger.documents import change
from store.ledger.tables import documents, files, sightings
from store.reconciliation.record import catch_up
from store.workspace import Workspace, local_originals, original_name

# A group shares its transactions, its queries, and one errand of a worker.
_FILES_A_GROUP, _BYTES_A_GROUP = 32, 16 << 20
_SIGHTED = select(sightings.c.source, sightings.c.stamp).where(
    sightings.c.source.in_(bindparam("names"))
)
_KNOWN = select(files.c.sha256).where(files.c.sha256.in_(bindparam("hashes")))
_ADD = insert(files)
_DOCUMENTS = select(documents.c.document_id, documents.c.sha256, documents.c.source).where(
    documents.c.sha256.in_(bindparam("hashes"))
)


class Taken(Enum):
    NEW = auto()
    KNOWN = auto()


@dataclass
class Arrival:
    """A file on its way in. The outcome is final once its group has been handed out."""

    source: str
    outcome: Taken | RefusedError = Taken.NEW
    fingerprint: str = ""
    sha256: str = ""  # empty unless it was read
    pages: int | None = None  # only of a new picture


def is_unchanged(workspace: Workspace, name: str, fingerprint: str) -> bool:
    with workspace.ledger.reading() as ledger:
        return (name, fingerprint) in _sighted(ledger, [name])


def take_in(workspace: Workspace, file: SourceFile) -> Taken:
    """Take one file in. One that cannot be opened is recorded as refused, and its error raised."""
    [[arrival]] = take_in_groups(workspace, [file])
    if isinstance(arrival.outcome, RefusedError):
        raise arrival.outcome
    return arrival.outcome


def take_in_groups(workspace: Workspace, listed: Sequence[SourceFile]) -> Iterator[list[Arrival]]:
    """Take files in by groups, and yield each group once it is in the ledger."""
    for some in in_runs(listed, _FILES_A_GROUP):
        with workspace.ledger.reading() as ledger:
            sighted = _sighted(ledger, [file.name for file in some])
        arrivals = [_looked_at(file, sighted) for file in some]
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


def _sighted(ledger: Connection, names: list[str]) -> set[tuple[str, str]]:
    """Return each name with every fingerprint that it has had."""
    return {(name, fingerprint) for name, fingerprint in ledger.execute(_SIGHTED, {"names": names})}


def _known(ledger: Connection, hashes: Iterable[str]) -> set[str]:
    return set(ledger.scalars(_KNOWN, {"hashes": list(hashes)}))


def _looked_at(file: SourceFile, sighted: set[tuple[str, str]]) -> Arrival:
    try:
        fingerprint = file.fingerprint
    except RefusedError as error:
        return Arrival(file.name, error)
    return Arrival(
        file.name, Taken.KNOWN if (file.name, fingerprint) in sighted else Taken.NEW, fingerprint
    )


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
    """Store the files among the originals, and return the pictures that are new."""
    with workspace.ledger.reading() as ledger:
        known = _known(ledger, contents)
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
    # A file that could not be read is not sighted, so it is tried again next time.
    fingerprints = {(one.source, one.sha256): one.fingerprint for one in changed if one.sha256}
    rows = [
        {"source": key[0], "sha256": key[1], "stamp": fingerprint}
        for key, fingerprint in fingerprints.items()
    ]
    sound = [one for one in changed if not isinstance(one.outcome, RefusedError)]
    with workspace.ledger.writing() as ledger:
        upsert(ledger, sightings, rows)
        for arrival in changed:
            if isinstance(error := arrival.outcome, RefusedError):
                is_new = additions.add_refusal(ledger, arrival.source, arrival.sha256, error.advice)
                arrival.outcome = error if is_new or not arrival.sha256 else Taken.KNOWN
        _add_files(ledger, [one for one in sound if one.pages is not None])
        additions.retire_refusals(ledger, {one.source: one.sha256 for one in changed})
        _follow_new_names(ledger, sound)
        catch_up(ledger, workspace.settings.accept)


def _add_files(ledger: Connection, pictures: list[Arrival]) -> None:
    known, rows = _known(ledger, (one.sha256 for one in pictures)), []
    for one in pictures:
        if one.sha256 in known:  # from earlier in the group, or from another process
            one.outcome = Taken.KNOWN
        else:
            known.add(one.sha256)
            row = {"sha256": one.sha256, "source": one.source, "pages": one.pages}
            rows.append(row | {"is_read": False, "taken_at": now()})
    if rows:
        ledger.execute(_ADD, rows)


def _follow_new_names(ledger: Connection, arrivals: list[Arrival]) -> None:
    """Reconcile again the documents whose file has a new name, which may be an entry's id."""
    for row in ledger.execute(_DOCUMENTS, {"hashes": [one.sha256 for one in arrivals]}).all():
        if any(one.sha256 == row.sha256 and one.source != row.source for one in arrivals):
            change(ledger, row.document_id)
