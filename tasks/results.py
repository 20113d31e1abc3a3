"""Tasks that write what users see."""

from store.billing import batches
from store.export import parquet
from store.purchases import marks
from store.workspace import Workspace
from tasks import step


@step
def export(workspace: Workspace, restore: bool = False) -> None:
    parquet.export(workspace, restore)


@step
def count_copies(workspace: Workspace) -> int:
    with workspace.ledger.reading() as ledger:
        return marks.copy_count(ledger)


@step
def hand_over(workspace: Workspace) -> list[batches.Written]:
    return batches.drop_batches(workspace)
