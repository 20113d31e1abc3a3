"""The ingest flow: from sources to Parquet."""

from collections.abc import Iterator
from contextlib import closing
from functools import partial
from typing import Any

from prefect import State, flow
from pydantic import PositiveInt

from flows.fan_out import Workers
from flows.run import Run, ending, whole_run
from ocr_core.errors import RefusedError
from ocr_core.reading import Kind, Status
from store.export import parquet
from store.intake import backlog
from store.intake.arrivals import Arrival, Taken
from store.intake.choices import Choices
from store.ledger.database import StorageError
from store.ledger.recorder import Recorder
from tasks import Parcel
from tasks.intake import Intake, finish_erasing, list_sources, plan_batches, take_in
from tasks.reading import Recording
from tasks.results import count_copies, export

_COUNTED_AS = {status: status.value for status in Status} | {Status.REVIEW: "for review"}


@flow(name="slipread-ingest", persist_result=False)
def ingest(
    sources: list[str],
    kind: Kind | None = None,
    locale: str | None = None,
    tags: list[str] | None = None,
    workspace: str = "workspace",
    workers: PositiveInt | None = None,
    scheduler: str | None = None,
) -> State[Any]:
    """Take in the sources' files, read every page that waits, and write the results.

    Args:
        sources: Files, folders, s3:// or imaps:// addresses. A relative path is in the workspace.
        kind: What every page is. Without it, each page's kind is told from the page.
        locale: Such as de_DE. It settles dates and numbers that could be either.
        tags: Each as KEY=VALUE.
        workspace: The workspace's folder.
        workers: How many pages are read at once. Without it, one for each core.
        scheduler: The address of a Dask cluster to read on.
    """
    with whole_run(workspace, may_be_new=True) as run:
        choices, pool = Choices.given(kind, locale, tags or []), Workers(workers, scheduler)
        run.counts.update(dict.fromkeys(_COUNTED_AS.values(), 0))
        finish_erasing(run.workspace)
        outages: list[StorageError] = []
        batches = _batches(run, _intake(run, sources, choices), pool.count, outages)
        copies_before = count_copies(run.workspace)
        faults = _read(run, pool, batches)
        if (copies := count_copies(run.workspace) - copies_before) > 0:
            run.counts["found to be second copies"] = copies
            run.caller.on_copies(copies)
        export(run.workspace, restore=True)
        if outages:
            raise outages[0]
        return ending(run, faults)


def _intake(run: Run, sources: list[str], choices: Choices) -> Intake:
    def count(arrivals: list[Arrival]) -> None:
        for arrival in arrivals:
            run.counts[Status.REFUSED.value] += isinstance(arrival.outcome, RefusedError)
            run.counts["files known already"] += arrival.outcome is Taken.KNOWN
            run.counts["files passed over"] += len(arrival.passed_over)
        run.caller.on_taken(arrivals)

    locations = run.workspace.resolved(tuple(sources))
    listing = list_sources(partial(run.caller.listed, run.workspace, locations)).emptied()
    run.counts[Status.REFUSED.value] += len(listing.errors)
    run.counts["files passed over"] += len(listing.passed_over)
    run.caller.on_listed(listing)
    return Intake(run.workspace, listing.files, choices, count)


def _batches(
    run: Run, intake: Intake, workers: int, outages: list[StorageError]
) -> Iterator[backlog.Batch]:
    """Yield the backlog's batches, and take more files in before each.

    A source that stays out of reach is added to `outages`, so that what is in can still be read.
    """
    begun, planned = Parcel(set[str]()), iter(list[backlog.Batch]())
    while True:
        if not (intake.is_over or outages):
            try:
                run.caller.on_backlog(take_in(run.workspace, intake))
            except StorageError as error:
                outages.append(error)
        all_are_in = intake.is_over or bool(outages)
        if not (batch := next(planned, None)):
            planned = iter(plan_batches(run.workspace, begun, workers, all_are_in).emptied())
            batch = next(planned, None)
        if batch:
            yield batch
        elif all_are_in:
            return


def _read(run: Run, pool: Workers, batches: Iterator[backlog.Batch]) -> int:
    """Read and record the batches, and return on how many pages slipread itself failed."""
    workspace, faults = run.workspace, 0
    recording, part = Recording(lambda: Recorder(workspace)), parquet.latest_partition(workspace)
    with closing(pool.read(batches, recording, run.should_stop)) as recorded:
        for readings in recorded:
            run.counts.update(_COUNTED_AS[reading.status] for reading in readings)
            faults += sum(bool(reading.traceback) for reading in readings)
            run.caller.on_read(readings)
            # A full part is written at once, while the workers still have work.
            if (latest := parquet.latest_partition(workspace)) != part:
                export(workspace)
                part = latest
    return faults
