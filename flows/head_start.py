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

_WORTH_IT_FROM = 64  # files


@contextmanager
def head_start(
    workspace: Workspace, options: Options, workers: int, hear: Callable[[list[Reading]], None]
) -> Iterator[None]:
    """On half of the files at most. Leaving waits for the batches in hand."""
    work = backlog.unread(workspace, backlog.FILES_A_RUN) if workers > 1 else []
    if len(work) < _WORTH_IT_FROM:
        yield
        return
    recorder, is_awake, turn = Recorder(workspace), Event(), Lock()

    def read(batch: backlog.Batch) -> None:
        if not is_awake.is_set():
            readings = batch.read()
            with turn:
                hear(recorder.record(batch, readings))

    # Small batches, since the flow must wait for the last of them.
    batches = backlog.batches(workspace, work[: len(work) // 2], options, workers, most_pages=4)
    with ThreadPoolExecutor(workers - 1) as threads:
        begun = [threads.submit(read, batch) for batch in batches]
        try:
            yield
        finally:
            is_awake.set()
    for one in begun:
        one.result()
