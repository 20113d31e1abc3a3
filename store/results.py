"""Bring `results/` up to date with the ledger."""

from store import parquet
from store.reconciliation.record import is_due, reconcile
from store.workspace import Workspace


def publish(workspace: Workspace) -> None:
    """New tickets meet the entries first, so that none is shown as accepted against its entry."""
    if is_due(workspace):
        reconcile(workspace)
    parquet.export(workspace)
