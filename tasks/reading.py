"""One task a batch, with the four stages as its sub-tasks. Pixels stay in the worker process."""

from typing import Generic, TypeVar

from ocr_core.errors import UsageError
from ocr_core.reading import Reading
from ocr_core.stage import Stage
from ocr_core.version import reader_version
from ocr_core.workers.pool import Worker
from store.intake.backlog import Batch
from tasks import step

T = TypeVar("T")


class Parcel(Generic[T]):
    """A wrapper that Prefect and Dask do not look into.

    Prefect keeps results, so it can be emptied.
    """

    def __init__(self, content: T) -> None:
        self.content = content

    def emptied(self) -> T:
        content = self.content
        del self.content
        return content


@step
def deskew(worker: Worker) -> None:
    worker.ask("advance", Stage.DESKEW)


@step
def segment(worker: Worker) -> None:
    worker.ask("advance", Stage.SEGMENT)


@step
def classify(worker: Worker) -> None:
    worker.ask("advance", Stage.CLASSIFY)


@step
def template(worker: Worker) -> None:
    worker.ask("advance", Stage.TEMPLATE)


def _as_tasks(worker: Worker) -> None:
    for stage in (deskew, segment, classify, template):
        stage(worker)


@step
def read_batch(parcel: Parcel[Batch], version: str) -> Parcel[list[Reading]]:
    batch = parcel.content
    if (own := reader_version(batch.options)) != version:
        cause = f"it has slipread {own}, and the flow has {version}"
        raise UsageError("a worker", cause, "Install the same version everywhere.")
    return Parcel(batch.read(_as_tasks))
