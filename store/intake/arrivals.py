"""Taking files in: each is hashed, kept, and noted in the ledger until its pages are read."""

import hashlib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from ocr_core.device.outbox import RECORD_SUFFIX
from ocr_core.errors import RefusedError
from ocr_core.load.containers.unpacking import holds_nothing, is_container, unpack
from ocr_core.workers.job import in_runs
from ocr_core.workers.pool import count_pages
from store.intake import register, sightings
from store.intake.arrival import Arrival, Taken
from store.intake.choices import Choices, SourceRules
from store.intake.device_checks import take_in_check
from store.intake.origins import Origin
from store.intake.sources import SourceFile
from store.intake.unchanged import UnchangedFiles
from store.ledger.database import StorageError
from store.storage import AccessDeniedError
from store.workspace import Workspace, local_originals, original_name

__all__ = ["Arrival", "Taken", "take_in", "take_in_groups", "take_in_whole"]

# A group shares its transactions, its queries, and one errand of a worker.
_FILES_A_GROUP, _BYTES_A_GROUP = 32, 16 << 20
_DENIALS_IN_A_ROW = 50  # then the credentials are at fault, and not some objects' permissions
_NO_CHOICES = Choices()

Fetched = tuple[Arrival, bytes | None]  # with its content, if that is to be kept


def take_in(workspace: Workspace, file: SourceFile) -> Taken:
    """Take one file in. If nothing of it can be opened, that is recorded and its error raised."""
    outcomes = [arrival.outcome for arrival in take_in_whole(workspace, file)]
    for outcome in (Taken.NEW, Taken.KNOWN, Taken.FORGOTTEN):
        if outcome in outcomes:
            return outcome
    raise next(error for error in outcomes if isinstance(error, RefusedError))


def take_in_whole(workspace: Workspace, file: SourceFile) -> list[Arrival]:
    """Take one file in, and return it, or else each of its members."""
    arrivals = [arrival for group in take_in_groups(workspace, [file]) for arrival in group]
    slips = [arrival for arrival in arrivals if arrival.outcome is not Taken.OPENED]
    return slips or [replace(arrivals[0], outcome=holds_nothing(file.name))]


def take_in_groups(
    workspace: Workspace, listed: Sequence[SourceFile], given: Choices = _NO_CHOICES
) -> Iterator[list[Arrival]]:
    """Take files in by groups, and yield each group once it is in the ledger.

    If a source fails, StorageError is raised after the group in hand, and no file is blamed.
    """
    fetched, failure = _fetched(workspace, listed, given), None
    while not failure:
        group, contents = [], dict[str, bytes]()
        try:
            for arrival, content in fetched:
                group.append(arrival)
                if content is not None:
                    contents[arrival.sha256] = content
                size = sum(map(len, contents.values()))
                if len(group) == _FILES_A_GROUP or size >= _BYTES_A_GROUP:
                    break
        except StorageError as error:
            failure = error
        if not group:
            break
        if contents:
            _count_pages(workspace, _keep(workspace, group, contents), contents)
        register.note(workspace, group, given)
        yield group
    if failure:
        raise failure


def _fetched(
    workspace: Workspace, listed: Sequence[SourceFile], given: Choices
) -> Iterator[Fetched]:
    """Yield the files and their members. One that is denied does not hold up the others."""
    rules, unchanged_files = SourceRules(workspace), UnchangedFiles(workspace, given)
    denial, in_a_row = None, 0
    for some in in_runs(listed, _FILES_A_GROUP):
        fingerprints = {}
        for file in some:
            with suppress(RefusedError):
                fingerprints[file.name] = file.fingerprint
        unchanged = unchanged_files.among(fingerprints)
        for file in some:
            if file.name in unchanged:
                yield Arrival(file.name, Taken.KNOWN), None
                continue
            try:
                fingerprint, content = file.fingerprint, file.read()
            except RefusedError as error:
                yield Arrival(file.name, error), None
            except AccessDeniedError as error:
                denial, in_a_row = denial or error, in_a_row + 1
                if in_a_row == _DENIALS_IN_A_ROW:
                    raise
            else:
                in_a_row = 0
                yield from _opened(file.name, fingerprint, content, rules)
    if denial:
        raise denial


def _opened(name: str, fingerprint: str, content: bytes, rules: SourceRules) -> Iterator[Fetched]:
    """Yield a picture, or a container's members and then the container, which is not kept.

    The container comes last so that it counts as seen only once all its members are in.
    """
    sha256 = hashlib.sha256(content).hexdigest()
    whole = Arrival(name, Taken.NEW, fingerprint, sha256, choices=rules.choices_for(name))
    if not is_container(content):
        yield whole, content
        return
    try:
        unpacked = unpack(content, name, (RECORD_SUFFIX,))
    except RefusedError as error:
        yield replace(whole, outcome=error), content
        return
    for member in unpacked.members:
        arrival = Arrival(
            member.source,
            member.refusal or Taken.NEW,
            fingerprint,
            hashlib.sha256(member.content).hexdigest(),
            choices=rules.choices_for(name, member.source),
            origin=Origin(member.container, member.sender, member.subject),
            container_sha256=sha256,
        )
        yield arrival, member.content
    whole.outcome, whole.passed_over = Taken.OPENED, tuple(unpacked.passed_over)
    whole.is_sound_container = all(member.source != name for member in unpacked.members)
    yield whole, None


def _keep(workspace: Workspace, group: list[Arrival], contents: dict[str, bytes]) -> list[Arrival]:
    """Store the files among the originals, and return the pictures that are new."""
    with workspace.ledger.reading() as ledger:
        known = register.known_among(ledger, contents)
        forgotten = sightings.forgotten_among(ledger, contents)
    pictures, written = [], set()
    for arrival in group:
        if (sha256 := arrival.sha256) not in contents or arrival.outcome is Taken.OPENED:
            continue
        if sha256 in forgotten:
            arrival.outcome = Taken.FORGOTTEN
            continue
        name = original_name(sha256)
        if sha256 not in written and (sha256 not in known or not workspace.originals.has(name)):
            workspace.originals.write(name, contents[sha256])
        written.add(sha256)
        if arrival.outcome is not Taken.NEW:
            continue
        if arrival.source.endswith(RECORD_SUFFIX):
            arrival.outcome = _take_in_check(workspace, arrival, contents[sha256])
        elif sha256 in known:
            arrival.outcome = Taken.KNOWN
        else:
            pictures.append(arrival)
    return pictures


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


def _take_in_check(workspace: Workspace, arrival: Arrival, content: bytes) -> Taken | RefusedError:
    try:
        is_news = take_in_check(
            workspace.ledger, workspace.settings.accept, arrival.source, content
        )
    except RefusedError as error:
        return error
    return Taken.NEW if is_news else Taken.KNOWN
