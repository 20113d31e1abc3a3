"""Which files in the watched sources are finished and new.

Sources are polled, since shares send no change events.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from ocr_core.errors import RefusedError, UsageError
from store.intake.arrivals import is_unchanged
from store.intake.sources import Listing, SourceFile, is_slip, list_sources
from store.workspace import Workspace

_EMPTY_SECONDS = 60  # a scanner may make its file long before it fills it
_RETRY_SECONDS = 60
_IN_TRANSIT = (".part", ".partial", ".filepart", ".crdownload", ".tmp")


@dataclass(slots=True)
class _Seen:
    fingerprint: str
    due: float | None  # None once it has been taken in


class Watcher:
    def __init__(self, workspace: Workspace, log: Callable[[str], None]) -> None:
        self._workspace, self._log = workspace, log
        self._seen: dict[str, _Seen] = {}
        self._troubles: set[str] = set()
        self._first_poll: float | None = None
        self.is_behind = False  # the last poll left settled files for the next
        self.is_starting = True  # what lay there at the start has not had time to settle

    @contextmanager
    def settled(
        self, most: int, clock: Callable[[], float] = time.monotonic
    ) -> Iterator[list[SourceFile]]:
        """Yield the files to take in. One that the caller could not read comes again later."""
        began, settle = clock(), self._workspace.settings.watch.settle_seconds
        files = [file for file in self._list().files if not file.name.lower().endswith(_IN_TRANSIT)]
        seen, ready = {}, []
        for file in files:
            with suppress(RefusedError):  # it has gone again
                known, fingerprint = self._seen.get(file.name), file.fingerprint
                if not known or known.fingerprint != fingerprint:
                    due = clock() + (settle if file.size else max(settle, _EMPTY_SECONDS))
                    is_taken = is_unchanged(self._workspace, file.name, fingerprint)
                    known = _Seen(fingerprint, None if is_taken else due)
                seen[file.name] = known
                ready += [file] * (known.due is not None and known.due <= clock())
        self._seen, self._first_poll = seen, self._first_poll or clock()
        self.is_behind, self.is_starting = len(ready) > most, began < self._first_poll + settle
        # The newest first, so that an archive being copied in does not hold up today's scans.
        chosen = sorted(ready, key=lambda file: -(seen[file.name].due or 0))[:most]
        yield chosen
        for file in chosen:
            is_taken = is_unchanged(self._workspace, file.name, seen[file.name].fingerprint)
            seen[file.name].due = None if is_taken else clock() + _RETRY_SECONDS

    def _list(self) -> Listing:
        locations = self._workspace.resolved(self._workspace.settings.watch.sources)
        try:
            listing = list_sources(locations, is_slip, self._workspace.managed_locations)
            troubles = set(map(str, listing.errors))
        except UsageError as error:
            listing, troubles = Listing(), {str(error)}
        for trouble in troubles - self._troubles:
            self._log(trouble)
        self._troubles = troubles
        return listing
