"""Tasks that write what users see."""

from store.results import publish
from store.workspace import Workspace
from tasks import step


@step
def export(workspace: Workspace) -> None:
    publish(workspace)
