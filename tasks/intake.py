"""The steps from sources to batches."""

from collections.abc import Callable, Iterator

from store.forgetting import run as forgetting
from store.intake import backlog
from store.intake.arrivals import Arrival, take_in_groups
from store.intake.choices import Choices
from store.intake.sources import Listing, SourceFile
from store.workspace import Workspace
from tasks import Parcel, step

_FILES_A_TASK = 256  # they are taken in while the workers read the batches that they have


class Intake:
    """Files on their way in. After a failure, it goes on with those that are left."""

    def __init__(
        self,
        workspace: Workspace,
        files: list[SourceFile],
        choices: Choices,
        on_taken: Callable[[list[Arrival]], None],
    ) -> None:
        self._workspace, self._choices, self._on_taken = workspace, choices, on_taken
        self._left = {file.name: file for file in files}
        self._groups: Iterator[list[Arrival]] | None = None
        self.is_over = False

    def take_some(self) -> None:
        groups, self._groups, taken = self._groups, None, 0
        groups = groups or take_in_groups(self._workspace, [*self._left.values()], self._choices)
        for group in groups:
            for arrival in group:
                self._left.pop(arrival.source, None)
            self._on_taken(group)
            if (taken := taken + len(group)) >= _FILES_A_TASK:
                self._groups = groups
                return
        self.is_over = True


@step
def finish_erasing(workspace: Workspace) -> None:
    """Complete a `forget` that was killed, before anything new is taken in."""
    forgetting.finish(workspace)


@step
def list_sources(lister: Callable[[], Listing]) -> Parcel[Listing]:
    return Parcel(lister())


@step
def take_in(workspace: Workspace, intake: Intake) -> int:
    """Take some more files in, and return how many pages wait."""
    intake.take_some()
    return backlog.unread_count(workspace)


@step
def plan_batches(
    workspace: Workspace, begun: Parcel[set[str]], workers: int, are_last: bool
) -> Parcel[list[backlog.Batch]]:
    """Pack files that wait into batches, and note their hashes as begun."""
    waiting = backlog.unread(workspace, backlog.FILES_A_RUN + len(begun.content))
    work = [some for some in waiting if some.sha256 not in begun.content]
    are_last &= len(work) < backlog.FILES_A_RUN
    batches = backlog.batches(workspace, work, workspace.options(), workers, taper=are_last)
    begun.content = {some.sha256 for some in waiting}
    return Parcel(batches)
