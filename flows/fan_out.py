"""Hand batches to the workers, here or on a cluster, and record their readings in order."""

from collections import deque
from collections.abc import Callable, Generator, Iterator
from typing import Any, TypeVar

from prefect.futures import PrefectFuture
from prefect.task_runners import TaskRunner, ThreadPoolTaskRunner

from ocr_core.errors import UsageError
from ocr_core.reading import Reading
from ocr_core.version import reader_version
from ocr_core.workers.cores import usable_cores
from store.intake.backlog import Batch
from tasks import Parcel
from tasks.reading import Recording, read_batch, record_batch

T = TypeVar("T")
_CONNECT_SECONDS = 15


class Workers:
    """This machine's workers, or those of the Dask cluster at `scheduler`."""

    def __init__(self, count: int | None, scheduler: str | None) -> None:
        self.count = count or usable_cores()
        self._runner: TaskRunner[Any] = ThreadPoolTaskRunner(max_workers=self.count)
        if scheduler:
            self._runner, self.count = _cluster_at(scheduler)

    def read(
        self, batches: Iterator[Batch], recording: Recording[T], should_stop: Callable[[], bool]
    ) -> Generator[T, None, None]:
        """Read and record batches until told to stop, and yield what recording each one gives."""
        running: deque[tuple[Batch, PrefectFuture[Parcel[list[Reading]]]]] = deque()

        def record_oldest() -> T:
            batch, future = running.popleft()
            return record_batch(recording, Parcel((batch, future.result().emptied()))).emptied()

        with self._runner as runner:
            while not should_stop() and (batch := next(batches, None)):
                parameters = {"parcel": Parcel(batch), "version": reader_version(batch.options)}
                running.append((batch, runner.submit(read_batch, parameters)))
                if len(running) == 2 * self.count:  # each worker has its next batch ready
                    yield record_oldest()
            while running:
                yield record_oldest()


def _cluster_at(scheduler: str) -> tuple[TaskRunner[Any], int]:
    """Return the task runner and the number of batches that it runs at once."""
    try:
        from distributed import Client
        from prefect_dask import DaskTaskRunner
    except ImportError as error:
        remedy = "In the checkout, run: pip install '.[cluster]'"
        raise UsageError("--scheduler", "Dask is not installed", remedy) from error
    try:
        with Client(scheduler, timeout=_CONNECT_SECONDS) as client:
            client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
            threads = sum(client.nthreads().values())
    except (OSError, ValueError, TimeoutError) as error:
        cause = "no Dask scheduler with workers answers there"
        raise UsageError(scheduler, cause, "Check the address, and start them.") from error
    return DaskTaskRunner(address=scheduler), threads
