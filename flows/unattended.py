"""What `slipread serve` keeps doing: picking up scans, and reconciling each night."""

import json
import urllib.request
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, date, datetime
from itertools import chain
from threading import Event

from flows.fan_out import ProgressListener
from flows.ingest import run_ingest
from flows.reconcile import hand_over_batches, reconcile
from flows.runtime import Prefect
from ocr_core.errors import RefusedError, SlipreadError
from ocr_core.reading import Reading
from store.export import parquet
from store.intake import backlog
from store.intake.arrivals import take_in_groups
from store.intake.watching import Watcher
from store.reconciliation import nights
from store.workspace import Workspace

_FILES_A_POLL = 40
_PAUSE_AFTER_FAILURE = 15


def _explained(error: Exception) -> str:
    return str(error) if isinstance(error, SlipreadError) else f"{type(error).__name__}: {error}"


class Unattended:
    def __init__(
        self,
        workspace: Workspace,
        prefect: Prefect,
        workers: int,
        scheduler: str | None,
        log: Callable[[str], None],
    ) -> None:
        self._workspace, self._prefect, self._log = workspace, prefect, log
        self._pool = workers, scheduler
        self._watcher, self._owes_export = Watcher(workspace, log), False

    def run(self, stop: Event) -> None:
        """Poll and reconcile until `stop` is set. Whatever fails is tried again."""
        pause = 0.0
        while not stop.wait(pause):
            pause = self._workspace.settings.watch.poll_seconds
            # A night goes after the backlog, whose tickets it would otherwise report missing.
            if not self._attempt(lambda: self._pick_up(stop)):
                pause = max(pause, _PAUSE_AFTER_FAILURE)
            elif self._watcher.is_behind:
                pause = 0
                continue
            if not stop.is_set() and not self._watcher.is_starting:
                self._attempt(self._night)

    def _attempt(self, work: Callable[[], None]) -> bool:
        try:
            work()
        except Exception as error:
            self._log(f"failed, and will try again: {_explained(error)}")
            return False
        return True

    def _pick_up(self, stop: Event) -> None:
        workspace, counts = self._workspace, Counter[str]()

        def count(readings: list[Reading]) -> None:
            counts.update(reading.status for reading in readings)
            for failed in (reading for reading in readings if reading.traceback):
                self._log(f"slipread failed on {failed.source}; see {workspace.fault_log}")

        with self._watcher.settled(_FILES_A_POLL) as files:
            self._owes_export |= bool(files)
            for arrival in chain.from_iterable(take_in_groups(workspace, files)):
                if isinstance(arrival.outcome, RefusedError):
                    self._log(f"refused {arrival.outcome}")
        if backlog.unread_count(workspace):  # an empty poll starts no flow run
            self._owes_export = True
            self._prefect.wait()
            listener = ProgressListener(count, stop)
            with workspace.exclusively(self._log):
                run_ingest(workspace, workspace.options(), *self._pool, listener)
        if self._owes_export:
            parquet.export(workspace)
            self._owes_export = False
        if counts:
            self._log(", ".join(f"{pages} {status}" for status, pages in counts.items()))

    def _night(self) -> None:
        workspace = self._workspace
        if not (days := nights.due(workspace, datetime.now(UTC))):
            return
        try:
            self._prefect.wait()
            locations = workspace.resolved(workspace.settings.night.entries)
            with workspace.exclusively(self._log):
                _, summary = reconcile(str(workspace.folder), locations, days[-1])
            if workspace.settings.night.batches:
                for written in hand_over_batches(str(workspace.folder)):
                    self._log(str(written))
        except Exception as error:
            self._log(f"the night of {days[-1]} failed: {_explained(error)}")
            if nights.record_failure(workspace, days[-1], _explained(error)):
                self._call_webhook(days[-1], _explained(error))
            return
        nights.record(workspace, days, summary)
        self._log(f"night of {days[-1]}: {summary.share_confirmed} confirmed; {summary.report}")

    def _call_webhook(self, day: date, error: str) -> None:
        if address := self._workspace.settings.night.webhook:
            text = f"slipread: the reconciliation of {day} failed. {error}"
            body = {"event": "night_failed", "day": str(day), "error": error, "text": text}
            headers = {"Content-Type": "application/json"}
            request = urllib.request.Request(address, json.dumps(body).encode(), headers)
            with suppress(OSError, ValueError), urllib.request.urlopen(request, timeout=20):
                return
            self._log("the webhook did not take the message")
