"""One task a batch, with the four stages as its sub-tasks. Pixels stay in the worker process."""

from collections.abc import Callable
from contextlib import suppress
from typing import Generic, Protocol, TypeVar

from ocr_core.errors import UsageError
from ocr_core.reading import Reading
from ocr_core.stage import Stage
from ocr_core.version import reader_version
from ocr_core.workers.pool import Worker
from store.intake.backlog import Batch
from tasks import Parcel, step

T_co = TypeVar("T_co", covariant=True)


class PagesFailedError(Exception):
    """Fails a task or a run in Prefect. The other pages have gone on, and these are queued."""


class _Loaded:
    """The pages that a worker holds."""

    def __init__(self, worker: Worker) -> None:
        self._worker, self._failed = worker, 0

    def advance(self, stage: Stage) -> None:
        before, self._failed = self._failed, self._worker.ask("advance", stage)
        if self._failed > before:
            raise PagesFailedError(f"Pages that failed: {self._failed - before}. The rest go on.")


@step
def deskew(pages: _Loaded) -> None:
    pages.advance(Stage.DESKEW)  # it also answers for pages that could not be loaded


@step
def segment(pages: _Loaded) -> None:
    pages.advance(Stage.SEGMENT)


@step
def classify(pages: _Loaded) -> None:
    pages.advance(Stage.CLASSIFY)


@step
def template(pages: _Loaded) -> None:
    pages.advance(Stage.TEMPLATE)


def _as_tasks(worker: Worker) -> None:
    pages = _Loaded(worker)
    for stage in (deskew, segment, classify, template):
        with suppress(PagesFailedError):
            stage(pages)


@step
def read_batch(parcel: Parcel[Batch], version: str) -> Parcel[list[Reading]]:
    batch = parcel.content
    if (own := reader_version(batch.options)) != version:
        cause = f"it has slipread {own}, and the flow has {version}"
        raise UsageError("a worker", cause, "Install the same version everywhere.")
    return Parcel(batch.read(_as_tasks))


class _Records(Protocol[T_co]):
    def record(self, batch: Batch, readings: list[Reading], /) -> T_co: ...


class Recording(Generic[T_co]):
    """A recorder that is made anew after a failure: it may have learnt what was rolled back."""

    def __init__(self, make: Callable[[], _Records[T_co]]) -> None:
        self._make = make
        self._recorder: _Records[T_co] | None = None

    def record(self, batch: Batch, readings: list[Reading]) -> T_co:
        recorder, self._recorder = self._recorder or self._make(), None
        recorded = recorder.record(batch, readings)
        self._recorder = recorder
        return recorded


@step
def record_batch(
    recording: Recording[T_co], read: Parcel[tuple[Batch, list[Reading]]]
) -> Parcel[T_co]:
    recorded = recording.record(*read.content)
    read.emptied()
    return Parcel(recorded)
