"""The reprocess flow: read documents again with the present model and templates."""

from collections.abc import Iterator
from contextlib import closing
from datetime import date
from typing import Any

from prefect import State, flow
from pydantic import PositiveInt

from flows.fan_out import Workers
from flows.run import Run, ending, whole_run
from ocr_core.reading import Kind, Status
from store.intake.backlog import FILES_A_RUN, Batch
from store.ledger.rereading import Request, Rereader
from tasks import Parcel
from tasks.reading import Recording
from tasks.rereading import choose_pages, plan_rereading
from tasks.results import export


@flow(name="slipread-reprocess", persist_result=False)
def reprocess(
    since: date | None = None,
    until: date | None = None,
    kind: Kind | None = None,
    status: Status | None = None,
    outdated: bool = False,
    locale: str | None = None,
    dry_run: bool = False,
    workspace: str = "workspace",
    workers: PositiveInt | None = None,
    scheduler: str | None = None,
) -> State[Any]:
    """Read the chosen documents again, and queue those whose accepted values change.

    Args:
        since: Only slips dated on or after this day.
        until: Only slips dated on or before this day.
        kind: Only this kind.
        status: Only this status.
        outdated: Only what another program, model or templates read.
        locale: Such as de_DE, in place of the one that each was read with.
        dry_run: Only count what would change.
        workspace: The workspace's folder.
        workers: How many pages are read at once. Without it, one for each core.
        scheduler: The address of a Dask cluster to read on.
    """
    with whole_run(workspace) as run:
        run.workspace.options(None, locale)  # a faulty template or locale is refused first
        request, pool = (
            Request(since, until, kind, status, outdated, locale),
            Workers(workers, scheduler),
        )
        document_ids, is_resumed = choose_pages(run.workspace, request, dry_run).emptied()
        run.caller.on_backlog(len(document_ids), is_resumed)
        faults = _reread(run, pool, _batches(run, document_ids, locale, pool.count), dry_run)
        if not dry_run:
            export(run.workspace, restore=True)
        return ending(run, faults)


def _batches(
    run: Run, document_ids: list[str], locale: str | None, workers: int
) -> Iterator[Batch]:
    for start in range(0, len(document_ids), FILES_A_RUN):
        some = Parcel(document_ids[start : start + FILES_A_RUN])
        yield from plan_rereading(run.workspace, some, locale, workers).emptied()


def _reread(run: Run, pool: Workers, batches: Iterator[Batch], dry_run: bool) -> int:
    """Read and compare the batches, and return on how many pages slipread itself failed."""
    changed, queued = ("would change", "would be queued") if dry_run else ("changed", "queued")
    run.counts.update(dict.fromkeys(["read again", changed, queued], 0))
    recording, faults = Recording(lambda: Rereader(run.workspace, dry_run)), 0
    with closing(pool.read(batches, recording, run.should_stop)) as recorded:
        for differences in recorded:
            run.counts["read again"] += len(differences)
            for one in differences:
                run.counts[changed] += bool(one.changes)
                run.counts[queued] += one.is_queued
                run.counts["left as they were, after a failure"] += bool(one.failed)
                faults += bool(one.failed and one.failed.traceback)
            run.caller.on_reread(differences)
    return faults
