"""Taking files in and waking Prefect need one core. The others begin on a long backlog."""

from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from threading import Event, Lock

from ocr_core.apart import end_readers
from ocr_core.options import Options
from ocr_core.reading import Reading
from store import backlog
from store.recorder import Recorder
from store.workspace import Workspace

_WORTH_IT_FROM = 32  # files
_PAGES = 4  # in a batch; few, since the flow must wait for the last of them
_FILES_A_ROUND = 64  # for each reader
_PAUSE_SECONDS = 0.2


@contextmanager
def head_start(
    workspace: Workspace, options: Options, workers: int, hear: Callable[[list[Reading]], None]
) -> Iterator[Event]:
    """On half of the files that wait, in rounds as more come. Leaving waits for those in hand.

    Taking in mostly waits for the disk, so one more reader works until the given event is set.
    """
    all_are_in = Event()
    if workers < 2:
        yield all_are_in
        return
    is_awake, turn, recorder = Event(), Lock(), cache(lambda: Recorder(workspace))
    recorded: list[Future[None]] = []

    def rounds() -> Iterator[backlog.Batch | None]:
        begun = set[str]()
        while True:
            waiting = backlog.unread(workspace, 2 * _FILES_A_ROUND * workers)
            work = [some for some in waiting if some.sha256 not in begun]
            if len(work) < _WORTH_IT_FROM:
                is_awake.wait(_PAUSE_SECONDS)
                yield None
                continue
            half = work[: len(work) // 2]
            begun.update(some.sha256 for some in half)
            yield from backlog.batches(workspace, half, options, workers, _PAGES)

    def record(batch: backlog.Batch, readings: list[Reading]) -> None:
        hear(recorder().record(batch, readings))

    def read(until: Event) -> None:
        while not until.is_set():
            with turn:
                batch = next(batches)
            if batch:
                # Beside the imports, recording is slow to get the interpreter. No reader waits.
                recorded.append(clerk.submit(record, batch, batch.read()))

    batches = rounds()
    with ThreadPoolExecutor(1) as clerk, ThreadPoolExecutor(workers) as threads:
        reading = threads.map(read, [is_awake] * (workers - 1) + [all_are_in])
        try:
            yield all_are_in
        finally:
            all_are_in.set()
            is_awake.set()
    end_readers(but_for=workers)
    list(reading)
    for future in recorded:
        future.result()
