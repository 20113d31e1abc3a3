"""Hand batches to the workers, here or on a cluster, and collect their readings in order."""

from collections import deque
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from dataclasses import dataclass, field
from threading import Event
from typing import Any

from prefect.futures import PrefectFuture
from prefect.task_runners import TaskRunner, ThreadPoolTaskRunner

from ocr_core.errors import UsageError
from ocr_core.reading import Reading
from ocr_core.version import reader_version
from store.intake.backlog import Batch
from tasks.reading import Parcel, read_batch

_CONNECT_SECONDS = 15


@dataclass(frozen=True)
class ProgressListener:
    """A flow's progress callback and stop signal.

    It is no parameter, since Prefect stores those.
    """

    on_progress: Callable[[list[Any]], None] = lambda _: None
    stop: Event = field(default_factory=Event)
    make_way: Callable[[], None] = lambda: None  # ends any reading that went on while Prefect woke


progress_listener: ContextVar[ProgressListener] = ContextVar("audience")


def current_listener() -> ProgressListener:
    """Return the listener. Flows cannot name the context variable: Dask could not pickle it."""
    return progress_listener.get(ProgressListener())


def runner_for(workers: int, scheduler: str | None) -> tuple[TaskRunner[Any], int]:
    """Return the task runner and the number of batches that it runs at once."""
    if not scheduler:
        return ThreadPoolTaskRunner(max_workers=workers), workers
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


def read_all(
    batches: list[Batch], workers: int, record: Callable[[Batch, list[Reading]], Any]
) -> None:
    """Read every batch, record it, and pass what `record` returns to the progress callback."""
    listener = current_listener()
    for batch, readings in _readings(deque(batches), 2 * workers, listener.stop):
        listener.on_progress(record(batch, readings))


def _readings(
    waiting: deque[Batch], window: int, stop: Event
) -> Iterator[tuple[Batch, list[Reading]]]:
    running: deque[tuple[Batch, PrefectFuture[Parcel[list[Reading]]]]] = deque()
    while running or (waiting and not stop.is_set()):
        while waiting and len(running) < window and not stop.is_set():
            batch = waiting.popleft()
            running.append((batch, read_batch.submit(Parcel(batch), reader_version(batch.options))))
        if running:
            batch, future = running.popleft()
            yield batch, future.result().emptied()
