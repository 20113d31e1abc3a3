"""The steps from a reprocess's filters to batches."""

from store.intake.backlog import Batch
from store.ledger import rereading
from store.workspace import Workspace
from tasks import Parcel, step


@step
def choose_pages(
    workspace: Workspace, request: rereading.Request, dry_run: bool
) -> Parcel[tuple[list[str], bool]]:
    return Parcel(rereading.plan(workspace, request, dry_run))


@step
def plan_rereading(
    workspace: Workspace, document_ids: Parcel[list[str]], locale: str | None, workers: int
) -> Parcel[list[Batch]]:
    return Parcel(rereading.batches_of(workspace, document_ids.content, locale, workers))
