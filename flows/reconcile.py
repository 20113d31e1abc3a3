"""The night's flows: reconcile drivers' entries with tickets, and hand a batch to invoicing."""

from datetime import date
from pathlib import Path

from prefect import flow

from store.billing.batches import Written
from store.reconciliation.entries import EntryIntake
from store.reconciliation.report import Summary
from store.workspace import Workspace
from tasks.reconciling import pair, report, take_in_entries
from tasks.results import export, hand_over


@flow(name="slipread-reconcile", persist_result=False)
def reconcile(
    folder: str, entries: list[str], day: date, locale: str | None = None
) -> tuple[EntryIntake, Summary]:
    workspace = Workspace(Path(folder))
    intake = take_in_entries(workspace, entries, locale)
    pair(workspace)
    export(workspace, restore=True)
    return intake, report(workspace, day, intake)


@flow(name="slipread-hand-over", persist_result=False)
def hand_over_batches(folder: str) -> list[Written]:
    return hand_over(Workspace(Path(folder)))
