"""`slipread ingest`: the main job."""

from argparse import Namespace

from rich.progress import Progress

from flows.runtime import prefect_running
from ocr_core.batch import engine_for
from ocr_core.errors import RefusedError
from ocr_core.options import Options
from ocr_core.reading import Kind, Reading, Status
from slipread.terminal import Tally, console, counted, progress_bar, say, warn, warn_of_some
from store import queue
from store.intake import Taken, take_in
from store.recorder import unread_jobs
from store.results import publish
from store.sources import Listing, absolute, is_picture, list_sources
from store.workspace import Workspace


class _Run(Tally):
    def __init__(self) -> None:
        super().__init__()
        self.known = 0
        self.refusals: list[str] = []

    def add(self, reading: Reading) -> None:
        super().add(reading)
        if reading.status is Status.REFUSED:
            self.refusals.append(f"refused {reading.source}: {reading.reasons[0].message}")


def run(arguments: Namespace) -> int:
    places = list(map(absolute, arguments.sources))
    listing = list_sources(places, is_picture, Workspace.own_folders(arguments.workspace))
    workspace = Workspace(arguments.workspace)
    kind = None if arguments.kind == "auto" else Kind(arguments.kind)
    options = workspace.settings.options(workspace.templates, kind, arguments.locale)
    engine_for(options)  # a faulty template or locale is refused before any work
    done = _Run()
    with workspace.exclusively(warn):
        try:
            with progress_bar() as progress:
                _take_in(workspace, listing, done, progress)
                _read(workspace, options, arguments.workers, done, progress)
        finally:
            publish(workspace)
    _summarise(workspace, listing, done)
    return done.exit_code


def _take_in(workspace: Workspace, listing: Listing, done: _Run, progress: Progress) -> None:
    for error in listing.errors:
        done.add(Reading.refused(error.subject, error.advice))
    bar = progress.add_task("Taking in files", total=len(listing.files))
    for file in listing.files:
        try:
            done.known += take_in(workspace, file) is Taken.KNOWN
        except RefusedError as error:
            done.add(Reading.refused(file.name, error.advice))
        progress.advance(bar)
    progress.remove_task(bar)


def _read(
    workspace: Workspace, options: Options, workers: int, done: _Run, progress: Progress
) -> None:
    pages = sum(len(job.pages) for job in unread_jobs(workspace))
    if not pages:
        return
    bar = progress.add_task("Starting", total=pages)

    def heard(readings: list[Reading]) -> None:
        for reading in readings:
            done.add(reading)
        progress.update(bar, advance=len(readings), description="Reading pages")

    with prefect_running(workspace.folder / ".prefect"):
        from flows.ingest import run_ingest

        run_ingest(workspace, options, workers, heard)


def _summarise(workspace: Workspace, listing: Listing, done: _Run) -> None:
    warn_of_some(done.refusals, "the queue")
    out = console()
    out.print(done.summary())
    if done.known:
        say(
            out,
            f"{counted(done.known, 'file was', 'files were')} known already, and added nothing.",
        )
    if listing.passed_over:
        others = counted(
            len(listing.passed_over), "file that is no picture", "files that are no pictures"
        )
        say(out, f"Passed over {others}, such as {listing.passed_over[0]}")
    if unsettled := done.reasons["ambiguous_date"]:
        dates = counted(unsettled, "date")
        say(out, f"{dates} could have the day or the month first. A locale would settle that.")
    with workspace.ledger.begin() as ledger:
        waiting = queue.open_count(ledger)
    say(out, f"Results: {workspace.results}")
    say(out, f"Queue:   {workspace.results / 'queue'} ({counted(waiting, 'open case')})")
