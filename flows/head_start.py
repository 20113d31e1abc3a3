"""Workers begin on a long backlog while files are taken in and Prefect wakes."""

from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from threading import Event, Lock

from ocr_core.options import Options
from ocr_core.reading import Reading
from ocr_core.workers.pool import end_workers
from store.intake import backlog
from store.ledger.recorder import Recorder
from store.workspace import Workspace

_WORTH_IT_FROM = 32  # files
_PAGES = 4  # in a batch; few, since the flow must wait for the last of them
_FILES_A_ROUND = 64  # for each worker
_PAUSE_SECONDS = 0.2
_BRIEF_SECONDS = 1.5  # an intake that ends by then is not worth a worker of its own


@contextmanager
def head_start(
    workspace: Workspace,
    options: Options,
    workers: int,
    on_progress: Callable[[list[Reading]], None],
) -> Iterator[Event]:
    """Read half of the waiting files, in rounds as more come, for the length of the block.

    The caller sets the yielded event once all files are in. Leaving waits for batches in hand.
    """
    all_are_in = Event()
    if workers < 2:
        yield all_are_in
        return
    is_over, turn, recorder = Event(), Lock(), cache(lambda: Recorder(workspace))
    recorded: list[Future[None]] = []

    def rounds() -> Iterator[backlog.Batch]:
        begun = set[str]()
        while True:
            no_more_come = all_are_in.is_set()
            waiting = backlog.unread(workspace, 2 * _FILES_A_ROUND * workers)
            work = [some for some in waiting if some.sha256 not in begun]
            if len(work) >= _WORTH_IT_FROM:
                half = work[: len(work) // 2]
                begun.update(some.sha256 for some in half)
                yield from backlog.batches(workspace, half, options, workers, _PAGES)
            elif no_more_come or is_over.is_set():
                return
            else:
                all_are_in.wait(_PAUSE_SECONDS)

    def record(batch: backlog.Batch, readings: list[Reading]) -> None:
        try:
            on_progress(recorder().record(batch, readings))
        except Exception:
            is_over.set()  # what is read now would be lost
            raise

    def read(number: int) -> None:
        if number == 0:  # its worker counts the pages of the files that come in
            all_are_in.wait(_BRIEF_SECONDS)
        while not is_over.is_set():
            with turn:
                if not (batch := next(batches, None)):
                    return
            # Beside the imports, recording is slow to get the interpreter. No worker waits.
            recorded.append(clerk.submit(record, batch, batch.read()))

    batches = rounds()
    with ThreadPoolExecutor(1) as clerk, ThreadPoolExecutor(workers) as threads:
        reading = threads.map(read, range(workers))
        try:
            yield all_are_in
        finally:
            is_over.set()
            all_are_in.set()
    end_workers(but_for=workers)
    list(reading)
    for future in recorded:
        future.result()
