"""The ingest flow: read every page that the ledger has taken in and not yet read."""

from collections import deque
from collections.abc import Callable
from concurrent.futures import BrokenExecutor
from contextvars import ContextVar
from pathlib import Path
from typing import Any

from prefect import flow
from prefect.futures import PrefectFuture
from prefect.task_runners import ProcessPoolTaskRunner, TaskRunner, ThreadPoolTaskRunner
from prefect.utilities.annotations import opaque

from ocr_core.batch import PAGES_A_BATCH, Job
from ocr_core.options import Options
from ocr_core.reading import Kind, Reading
from store.recorder import Recorder, unread_jobs
from store.workspace import Workspace
from tasks.reading import read_batch
from tasks.results import export

Listener = Callable[[list[Reading]], None]

# Below this many pages, threads finish before processes would have started.
_PROCESSES_FROM = 40
_CRASHED = "The reader crashed on this file, or ran out of memory. Save or scan it again."
_listener: ContextVar[Listener] = ContextVar("listener", default=lambda _: None)


def run_ingest(workspace: Workspace, options: Options, workers: int, listener: Listener) -> None:
    """A killed worker fails every pending task, so what is left is run again; then warily."""
    _listener.set(listener)
    crashes = 0
    while jobs := unread_jobs(workspace):
        wary = crashes >= 2
        runner: TaskRunner[Any] = ThreadPoolTaskRunner(max_workers=workers)
        if crashes or (workers > 1 and sum(len(job.pages) for job in jobs) >= _PROCESSES_FROM):
            runner = ProcessPoolTaskRunner(max_workers=1 if wary else workers)
        try:
            ingest.with_options(task_runner=runner)(
                str(workspace.folder), options.kind, options.locale, workers, wary
            )
        except BrokenExecutor:
            crashes += 1


@flow(name="slipread-ingest", persist_result=False)
def ingest(
    folder: str,
    kind: Kind | None = None,
    locale: str | None = None,
    workers: int = 1,
    wary: bool = False,
) -> None:
    """`wary` reads one job at a time, so that a crash can be laid at one file's door."""
    workspace = Workspace(Path(folder))
    options = workspace.settings.options(workspace.templates, kind, locale)
    recorder = Recorder(workspace, options)
    waiting = deque(_batches(unread_jobs(workspace), 1 if wary else PAGES_A_BATCH, workers))
    running: deque[tuple[list[Job], PrefectFuture[list[Reading]]]] = deque()

    def finish(jobs: list[Job], readings: list[Reading]) -> None:
        recorder.record(jobs, readings)
        _listener.get()(readings)

    while waiting or running:
        while waiting and len(running) < (1 if wary else 3 * workers):
            jobs = waiting.popleft()
            running.append((jobs, read_batch.submit(opaque(jobs), options)))  # type: ignore[call-overload]
        jobs, future = running.popleft()
        try:
            finish(jobs, future.result())
        except BrokenExecutor:
            if wary:
                finish(
                    jobs, [Reading.refused(j.source, _CRASHED, n) for j in jobs for n in j.pages]
                )
            raise
    export(workspace)


def _batches(jobs: list[Job], largest: int, workers: int) -> list[list[Job]]:
    """Smaller than the largest where that is needed to give every worker some."""
    size = max(1, min(largest, sum(len(job.pages) for job in jobs) // (2 * workers)))
    batches: list[list[Job]] = []
    for job in jobs:
        if not batches or sum(len(other.pages) for other in (*batches[-1], job)) > size:
            batches.append([])
        batches[-1].append(job)
    return batches
