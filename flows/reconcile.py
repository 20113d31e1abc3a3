"""The reconcile flow: take in drivers' entries, pair them with tickets, and report."""

from pathlib import Path

from prefect import flow

from store.entries import EntryIntake
from store.reconciliation.report import Summary
from store.workspace import Workspace
from tasks.reconciling import pair_and_report, take_in_entries
from tasks.results import export


@flow(name="slipread-reconcile", persist_result=False)
def reconcile(
    folder: str, entries: list[str], locale: str | None = None
) -> tuple[EntryIntake, Summary]:
    workspace = Workspace(Path(folder))
    intake = take_in_entries(workspace, entries, locale)
    summary = pair_and_report(workspace, [str(refusal) for refusal in intake.refusals])
    export(workspace)
    return intake, summary
