"""Which files in the watched sources are finished and new.

Sources are polled, since shares send no change events.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from ocr_core.errors import RefusedError, UsageError
from schemas.locations import is_mailbox, is_remote
from store.intake.choices import Choices
from store.intake.listing import list_slips
from store.intake.sources import SourceFile
from store.intake.unchanged import UnchangedFiles
from store.ledger.database import StorageError
from store.storage import AccessDeniedError
from store.workspace import Workspace

_EMPTY_SECONDS = 60  # a scanner may make its file long before it fills it
_RETRY_SECONDS = 60
# A server that fails is left alone for a while, since each try may hold up the other sources.
_OUTAGE_SECONDS = 15
_LOGIN_SECONDS = 300  # and mail servers lock an account after some wrong passwords


@dataclass(slots=True)
class _Seen:
    fingerprint: str
    due: float | None  # None once it has been taken in


class Watcher:
    def __init__(self, workspace: Workspace, log: Callable[[str], None]) -> None:
        self._workspace, self._log = workspace, log
        self._seen: dict[str, _Seen] = {}
        self._troubles: dict[str, set[str]] = {}
        self._paused_until: dict[str, float] = {}
        self._first_poll: float | None = None
        self.is_behind = False  # the last poll left settled files for the next
        self.is_starting = True  # what lay there at the start has not had time to settle

    @contextmanager
    def settled(
        self, most: int, clock: Callable[[], float] = time.monotonic
    ) -> Iterator[list[SourceFile]]:
        """Yield the files to take in. One that the caller could not read comes again later."""
        began, settle = clock(), self._workspace.settings.watch.settle_seconds
        files = {f.name: f for place in self._workspace.watched for f in self._list(place, clock)}
        seen, changed = {}, {}
        for name, file in files.items():
            with suppress(RefusedError):  # it has gone again
                known, fingerprint = self._seen.get(name), file.fingerprint
                if not known or known.fingerprint != fingerprint:
                    due = clock() + (settle if file.size else max(settle, _EMPTY_SECONDS))
                    known, changed[name] = _Seen(fingerprint, due), fingerprint
                seen[name] = known
        for name in self._taken_among(changed):
            seen[name].due = None
        ready = [name for name, one in seen.items() if one.due is not None and one.due <= clock()]
        self._seen, self._first_poll = seen, self._first_poll or clock()
        self.is_behind, self.is_starting = len(ready) > most, began < self._first_poll + settle
        # The newest first, so that an archive being copied in does not hold up today's scans.
        chosen = sorted(ready, key=lambda name: -(seen[name].due or 0))[:most]
        try:
            yield [files[name] for name in chosen]
        except AccessDeniedError:
            self._put_off(chosen, clock())  # or they would be chosen ahead of the rest for ever
            raise
        self._put_off(chosen, clock())

    def _put_off(self, names: list[str], now: float) -> None:
        """Be done with the files that were taken in, and set a time for the others."""
        taken = self._taken_among({name: self._seen[name].fingerprint for name in names})
        for name in names:
            self._seen[name].due = None if name in taken else now + _RETRY_SECONDS

    def _taken_among(self, fingerprints: dict[str, str]) -> set[str]:
        if not fingerprints:
            return set()
        return UnchangedFiles(self._workspace, Choices()).among(fingerprints)

    def _list(self, location: str, clock: Callable[[], float]) -> list[SourceFile]:
        if clock() < self._paused_until.get(location, 0):
            return []
        try:
            listing = list_slips(self._workspace, [location])
            files, troubles = listing.files, set(map(str, listing.errors))
        except UsageError as error:
            files, troubles = [], {str(error)}
            if is_remote(location):
                is_login = is_mailbox(location) and not isinstance(error, StorageError)
                pause = _LOGIN_SECONDS if is_login else _OUTAGE_SECONDS
                self._paused_until[location] = clock() + pause
        for trouble in troubles - self._troubles.get(location, set()):
            self._log(trouble)
        self._troubles[location] = troubles
        return files
