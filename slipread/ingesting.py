"""Take files in and read them, with a progress bar and a summary."""

from argparse import Namespace
from collections.abc import Iterator
from contextlib import ExitStack
from threading import Lock

from rich.progress import Progress

from flows.head_start import head_start
from flows.runtime import Prefect
from ocr_core.errors import RefusedError
from ocr_core.reading import Kind, Reading, Status
from ocr_core.reasons import ReasonCode
from ocr_core.workers.pool import warm_up
from slipread.running import check_cluster
from slipread.terminal import Tally, console, counted, progress_bar, say, warn, warn_of_some
from store.cases import queue
from store.export import parquet
from store.intake import backlog
from store.intake.arrivals import Taken, take_in_groups
from store.intake.sources import Listing, absolute, is_slip, list_sources
from store.workspace import Workspace

_ENOUGH_TO_BEGIN = 32  # pages; the others are taken in while the first are read


class _Run(Tally):
    def __init__(self) -> None:
        super().__init__()
        self.known = 0
        self.refusals: list[str] = []
        self._turn = Lock()

    def add(self, reading: Reading) -> None:
        with self._turn:
            super().add(reading)
        if reading.status is Status.REFUSED:
            self.refusals.append(f"refused {reading.source}: {reading.reasons[0].message}")


def ingest(arguments: Namespace) -> int:
    workspace, done = Workspace(arguments.workspace), _Run()
    kind = None if arguments.kind == "auto" else Kind(arguments.kind)
    options = workspace.options(kind, arguments.locale)
    check_cluster(arguments.scheduler)
    listing = list_sources(
        list(map(absolute, arguments.sources)), is_slip, workspace.managed_locations
    )
    with workspace.exclusively(warn), progress_bar() as bars, Prefect(workspace.folder) as prefect:
        groups = _take_in(workspace, listing, done, bars)
        for _ in groups:
            if backlog.unread_count(workspace) >= _ENOUGH_TO_BEGIN:
                break
        if pages := backlog.unread_count(workspace):
            bar = bars.add_task("Starting", total=pages)

            def on_progress(readings: list[Reading]) -> None:
                for reading in readings:
                    done.add(reading)
                bars.update(bar, advance=len(readings), description="Reading pages")

            def recount() -> None:
                bars.update(bar, total=bars.tasks[-1].completed + backlog.unread_count(workspace))

            def make_way() -> None:
                early.close()
                recount()

            prefect.wake()
            warm_up(here := 0 if arguments.scheduler else min(arguments.workers, pages))
            with ExitStack() as early:
                all_are_in = early.enter_context(head_start(workspace, options, here, on_progress))
                for count, _ in enumerate(groups, 1):
                    if count.bit_count() == 1:  # ever more seldom, since a count takes ever longer
                        recount()
                all_are_in.set()
                recount()
                from flows.fan_out import ProgressListener
                from flows.ingest import run_ingest

                prefect.wait()
                listener = ProgressListener(on_progress, make_way=make_way)
                run_ingest(workspace, options, arguments.workers, arguments.scheduler, listener)
        parquet.export(workspace, restore=True)
    _summarise(workspace, listing, done)
    return done.exit_code


def _take_in(workspace: Workspace, listing: Listing, done: _Run, bars: Progress) -> Iterator[None]:
    """Take the listed files in, yielding after each group that has a new one."""
    for error in listing.errors:
        done.add(Reading.refused(error.subject, error.advice))
    bar = bars.add_task("Taking in files", total=len(listing.files))
    for group in take_in_groups(workspace, listing.files):
        for arrival in group:
            done.known += arrival.outcome is Taken.KNOWN
            if isinstance(arrival.outcome, RefusedError):
                done.add(Reading.refused(arrival.source, arrival.outcome.advice))
        bars.advance(bar, len(group))
        if any(arrival.outcome is Taken.NEW for arrival in group):
            yield
    bars.remove_task(bar)


def _summarise(workspace: Workspace, listing: Listing, done: _Run) -> None:
    warn_of_some(done.refusals, "the queue")
    done.report_faults(workspace.fault_log)
    out = console()
    out.print(done.summary())
    if done.known:
        files = counted(done.known, "file was", "files were")
        say(out, f"{files} known already, and added nothing.")
    if others := listing.passed_over:
        files = counted(len(others), "file that is no picture", "files that are no pictures")
        say(out, f"Passed over {files}, such as {others[0]}")
    if unsettled := done.reasons[ReasonCode.AMBIGUOUS_DATE]:
        dates = counted(unsettled, "date")
        say(out, f"{dates} could have the day or the month first. To settle that, run:")
        say(out, "  slipread reprocess --status review --locale en_GB   (or your own locale)")
    with workspace.ledger.reading() as ledger:
        waiting = queue.open_count(ledger)
    say(out, f"Results: {workspace.results.address()}")
    say(
        out, f"Queue:   {counted(waiting, 'open case')}" + "; see `slipread review`" * bool(waiting)
    )
