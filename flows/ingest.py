"""The ingest flow: read the pages that the ledger has taken in and not yet read."""

from pathlib import Path

from prefect import flow

from flows.fan_out import (
    ProgressListener,
    current_listener,
    progress_listener,
    read_all,
    runner_for,
)
from ocr_core.options import Options
from ocr_core.reading import Kind, Reading
from store.export import parquet
from store.intake import backlog
from store.ledger.recorder import Recorder
from store.workspace import Workspace
from tasks.results import export


def run_ingest(
    workspace: Workspace,
    options: Options,
    workers: int,
    scheduler: str | None,
    listener: ProgressListener,
) -> None:
    """Read the backlog in flow runs of bounded size, so that memory stays flat."""
    progress_listener.set(listener)
    runner, workers = runner_for(workers, scheduler)
    while backlog.unread_count(workspace) and not listener.stop.is_set():
        ingest.with_options(task_runner=runner)(
            str(workspace.folder), options.kind, options.locale, workers
        )


@flow(name="slipread-ingest", persist_result=False)
def ingest(
    folder: str, kind: Kind | None = None, locale: str | None = None, workers: int = 1
) -> None:
    workspace = Workspace(Path(folder))
    current_listener().make_way()
    work = backlog.unread(workspace, backlog.FILES_A_RUN)
    batches = backlog.batches(workspace, work, workspace.options(kind, locale), workers)
    recorder, part = Recorder(workspace), parquet.latest_partition(workspace)

    def record(batch: backlog.Batch, readings: list[Reading]) -> list[Reading]:
        nonlocal part
        recorder.record(batch, readings)
        # A full part is written at once, while the workers still have work.
        if (latest := parquet.latest_partition(workspace)) != part:
            export(workspace)
            part = latest
        return readings

    read_all(batches, workers, record)
    export(workspace)
