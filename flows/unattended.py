"""What `slipread serve` keeps doing: picking up scans, and making up missed nights."""

from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime
from threading import Event

from prefect import tags
from prefect.exceptions import Abort

from flows.caller import Caller, log
from flows.deployments import Deployments
from flows.ingest import ingest
from flows.night import described, report_failure
from flows.reconcile import reconcile
from flows.run import PICKUP_LOCK
from flows.runtime import Prefect
from store.intake import backlog
from store.intake.sources import Listing, SourceFile
from store.intake.watching import Watcher
from store.reconciliation import nights
from store.workspace import Workspace
from tasks.reading import PagesFailedError

_FILES_A_POLL = 40
_PAUSE_AFTER_FAILURE = 15


class _Pickup(Caller):
    """It gives the ingest flow only those files of the sources that have settled."""

    def __init__(self, files: list[SourceFile], stop: Event) -> None:
        super().__init__(stop)
        self._files = files

    def listed(self, workspace: Workspace, sources: list[str]) -> Listing:
        return Listing(self._files)


class Unattended:
    def __init__(
        self,
        workspace: Workspace,
        prefect: Prefect,
        deployments: Deployments,
        workers: int,
        scheduler: str | None,
    ) -> None:
        self._workspace, self._prefect, self._deployments = workspace, prefect, deployments
        self._workers, self._scheduler = workers, scheduler
        self._watcher, self._owes_run = Watcher(workspace, log), False

    def run(self, stop: Event) -> None:
        """Poll until `stop` is set. Whatever fails is tried again."""
        pause, failures = 0.0, 0
        while not stop.wait(pause):
            pause = self._workspace.settings.watch.poll_seconds
            failures = 0 if self._attempt(lambda: self._catch_up(stop)) else failures + 1
            if failures > 1:  # one may be a single source's, which must not hold up the others
                pause = max(pause, _PAUSE_AFTER_FAILURE)
            if not stop.is_set() and not self._watcher.is_starting:
                self._attempt(self._make_up_nights)

    def _attempt(self, work: Callable[[], None]) -> bool:
        try:
            work()
        except (Exception, Abort) as error:
            log(f"failed, and will try again: {described(self._prefect.explained(error))}")
            return False
        return True

    def _catch_up(self, stop: Event) -> None:
        """Read what waits in the sources, before a night that would report its tickets missing."""
        watcher, poll_seconds = self._watcher, self._workspace.settings.watch.poll_seconds
        with self._workspace.lock(PICKUP_LOCK):
            while not stop.is_set():
                self._prefect.wait()
                if not (is_busy := self._is_busy()):
                    self._pick_up(stop)
                if not (watcher.is_behind or watcher.is_starting):
                    return
                stop.wait(poll_seconds if is_busy or not watcher.is_behind else 0)

    def _is_busy(self) -> bool:
        """Whether another run is on. To wait for its lock would leave a stop unheard."""

        def give_up() -> None:
            raise BlockingIOError

        with suppress(BlockingIOError), self._workspace.lock("run", give_up):
            return False
        return True

    def _pick_up(self, stop: Event) -> None:
        workspace = self._workspace
        with self._watcher.settled(_FILES_A_POLL) as files:
            self._owes_run |= bool(files or backlog.unread_count(workspace))
            if self._owes_run:  # an empty poll starts no flow run
                with _Pickup(files, stop).listening(), tags("watched"), suppress(PagesFailedError):
                    ingest(
                        list(workspace.watched),
                        workspace=str(workspace.folder),
                        workers=self._workers,
                        scheduler=self._scheduler,
                    )
                self._owes_run = False

    def _make_up_nights(self) -> None:
        """Run a night that was missed, or that failed a while ago. Prefect does neither."""
        workspace, moment = self._workspace, datetime.now(UTC)
        if not (days := nights.due(workspace, moment)) or self._is_busy():
            return
        try:
            self._prefect.wait()
            time = nights.time_of(workspace.settings.night, days[-1])
            # The schedule's run may have ended while Prefect was asked.
            if not self._deployments.sees_to_night(time, moment) and nights.due(workspace, moment):
                with tags("made-up"):
                    reconcile(night=True, workspace=str(workspace.folder))
        except Exception as error:
            if nights.due(workspace, moment):  # it failed before the flow could record that
                report_failure(workspace, days[-1], described(self._prefect.explained(error)))
