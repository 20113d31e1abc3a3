"""The reprocess flow: read documents again with the present model and templates."""

from pathlib import Path

from prefect import flow

from flows.fan_out import ProgressListener, progress_listener, read_all, runner_for
from store.intake.backlog import FILES_A_RUN
from store.ledger.rereading import Rereader, batches_of
from store.workspace import Workspace
from tasks.results import export


def run_reprocess(
    workspace: Workspace,
    document_ids: list[str],
    locale: str | None,
    dry_run: bool,
    workers: int,
    scheduler: str | None,
    listener: ProgressListener,
) -> None:
    progress_listener.set(listener)
    runner, workers = runner_for(workers, scheduler)
    for start in range(0, len(document_ids), FILES_A_RUN):
        some = document_ids[start : start + FILES_A_RUN]
        reprocess.with_options(task_runner=runner)(
            str(workspace.folder), some, locale, dry_run, workers
        )


@flow(name="slipread-reprocess", persist_result=False)
def reprocess(
    folder: str, document_ids: list[str], locale: str | None, dry_run: bool, workers: int
) -> None:
    workspace = Workspace(Path(folder))
    batches = batches_of(workspace, document_ids, locale, workers)
    read_all(batches, workers, Rereader(workspace, dry_run).record)
    if not dry_run:
        export(workspace)
