"""`slipread ingest`: the main job."""

import os
from argparse import Namespace

from rich.progress import Progress

from flows.runtime import Prefect
from ocr_core.errors import RefusedError
from ocr_core.reading import Kind, Reading, Status
from ocr_core.reasons import ReasonCode
from schemas.locations import is_remote
from slipread.following import Terminal
from slipread.running import check_cluster
from slipread.terminal import Tally, console, counted, progress_bar, say, warn_of_some
from store.cases import queue
from store.intake.arrivals import Arrival, Taken
from store.intake.choices import Choices
from store.intake.sources import Listing, absolute, is_slip, list_sources
from store.workspace import Workspace


class _Ingesting(Terminal):
    def __init__(self, bars: Progress) -> None:
        super().__init__(bars, "Reading pages")
        self.tally, self.known, self.copies = Tally(), 0, 0
        self.refusals: list[str] = []
        self.passed_over: list[str] = []

    def on_listed(self, listing: Listing) -> None:
        self.passed_over += listing.passed_over
        for error in listing.errors:
            self._add(Reading.refused(error.subject, error.advice))

    def on_taken(self, arrivals: list[Arrival]) -> None:
        for arrival in arrivals:
            self.known += arrival.outcome is Taken.KNOWN
            self.passed_over += arrival.passed_over
            if isinstance(arrival.outcome, RefusedError):
                self._add(Reading.refused(arrival.source, arrival.outcome.advice))

    def on_backlog(self, pages: int, is_resumed: bool = False) -> None:
        total = self.bars.tasks[-1].completed + pages
        self.bars.update(self.bar, total=total, visible=bool(total))

    def on_read(self, readings: list[Reading]) -> None:
        for reading in readings:
            self._add(reading)
        self.bars.advance(self.bar, sum((reading.part or 1) == 1 for reading in readings))

    def on_copies(self, count: int) -> None:
        self.copies = count

    def _add(self, reading: Reading) -> None:
        self.tally.add(reading)
        if reading.status is Status.REFUSED:
            self.refusals.append(f"refused {reading.source}: {reading.reasons[0].message}")


def run(arguments: Namespace) -> int:
    workspace, sources = Workspace(arguments.workspace), list(map(absolute, arguments.sources))
    kind = None if arguments.kind == "auto" else Kind(arguments.kind)
    locale, scheduler = arguments.locale, arguments.scheduler
    tags = [f"{key}={value}" for key, value in arguments.tags]
    # A wrong call is refused before Prefect starts, and before a workspace is made.
    workspace.options(kind, locale)
    Choices.given(kind, locale, tags)
    check_cluster(scheduler)
    if not any(is_remote(source) or os.path.exists(source) for source in sources):
        list_sources(sources, is_slip)
    with progress_bar() as bars, Prefect(workspace.folder) as prefect:
        done = _Ingesting(bars)
        from flows.ingest import ingest

        with done.following(prefect):
            ingest(sources, kind, locale, tags, str(workspace.folder), arguments.workers, scheduler)
    _summarise(workspace, done)
    return done.tally.exit_code


def _summarise(workspace: Workspace, done: _Ingesting) -> None:
    warn_of_some(done.refusals, "the queue")
    done.tally.report_faults(workspace.fault_log)
    out = console()
    out.print(done.tally.summary())
    if done.copies:
        copies = counted(done.copies, "is a second copy", "are second copies")
        say(out, f"{copies}, and so skipped: each purchase counts once.")
    if done.known:
        files = counted(done.known, "file was", "files were")
        say(out, f"{files} known already, and added nothing.")
    if others := done.passed_over:
        files = counted(len(others), "file that is no picture", "files that are no pictures")
        say(out, f"Passed over {files}, such as {others[0]}")
    if unsettled := done.tally.reasons[ReasonCode.AMBIGUOUS_DATE]:
        dates = counted(unsettled, "date")
        say(out, f"{dates} could have the day or the month first. To settle that, run:")
        say(out, "  slipread reprocess --status review --locale en_GB   (or your own locale)")
    with workspace.ledger.reading() as ledger:
        waiting = queue.open_count(ledger)
    say(out, f"Results: {workspace.results.address()}")
    say(
        out, f"Queue:   {counted(waiting, 'open case')}" + "; see `slipread review`" * bool(waiting)
    )
