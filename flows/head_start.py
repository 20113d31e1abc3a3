"""Taking files in and waking Prefect need one core. The others begin on a long backlog."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from threading import Event, Lock

from ocr_core.options import Options
from ocr_core.reading import Reading
from store import backlog
from store.recorder import Recorder
from store.workspace import Workspace

_WORTH_IT_FROM = 32  # files
_PAGES = 4  # in a batch; few, since the flow must wait for the last of them


@contextmanager
def head_start(
    workspace: Workspace, options: Options, workers: int, hear: Callable[[list[Reading]], None]
) -> Iterator[None]:
    """On half of the files that wait, in rounds as more come. Leaving waits for those in hand."""
    recorder, is_awake, turn = Recorder(workspace), Event(), Lock()

    def read(batch: backlog.Batch) -> None:
        if not is_awake.is_set():
            readings = batch.read()
            with turn:
                hear(recorder.record(batch, readings))

    def read_in_rounds() -> None:
        while workers > 1 and not is_awake.is_set():
            work = backlog.unread(workspace, backlog.FILES_A_RUN)
            if len(work) < _WORTH_IT_FROM:
                return
            half = backlog.batches(workspace, work[: len(work) // 2], options, workers, _PAGES)
            with ThreadPoolExecutor(workers - 1) as threads:
                list(threads.map(read, half))

    with ThreadPoolExecutor(1) as aside:
        rounds = aside.submit(read_in_rounds)
        try:
            yield
        finally:
            is_awake.set()
    rounds.result()
