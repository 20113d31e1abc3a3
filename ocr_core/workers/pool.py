"""A pool of worker processes, so that a file that crashes or hangs one harms no other.

Pixels stay in the worker from stage to stage. Only names go in, and readings come out.
"""

import atexit
import os
import pickle
import socket
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from ocr_core.errors import RefusedError, SlipreadError
from ocr_core.options import Options
from ocr_core.reading import Reading
from ocr_core.stage import Stage
from ocr_core.workers.job import Job

PAGE_TIMEOUT = 120.0  # seconds for one page in one stage

_START_SECONDS = 300
_LONGEST_WAIT = 1e7  # seconds; a timer cannot be set to just any number
_BUFFER = 1 << 18  # bytes; a thread must win the interpreter back after each read
_STEPS_FOR_NEIGHBOURS = 3  # a page may have the pages around it read, to see if it runs on
_CAUSE = "the reader crashed, hung or ran out of memory on this file"
_REMEDY = "Save or scan it again."
_idle: list["Worker"] = []


class WorkerLostError(Exception):
    pass


class Worker:
    def __init__(self) -> None:
        # Unlike a pipe, a socket can limit every wait.
        self._socket, theirs = socket.socketpair()
        with theirs:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", "ocr_core.workers.worker"],
                stdin=theirs.fileno(),
                stdout=theirs.fileno(),
                env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
                start_new_session=True,  # Ctrl-C is for the command, which then ends its workers
            )
        self._answers = self._socket.makefile("rb", _BUFFER)
        self._has_answered = False
        self.wait_at_most(_START_SECONDS)

    def wake(self) -> None:
        if not self._has_answered or self._process.poll() is not None:
            self.ask("greet")
            self._has_answered = True

    def wait_at_most(self, seconds: float, steps: int = 1) -> None:
        """Set the timeout of each step.

        The worker enforces it; the socket's is for a frozen worker.
        """
        self._timeout = min(seconds, _LONGEST_WAIT)
        self._socket.settimeout(min(seconds * steps, _LONGEST_WAIT))

    def ask(self, name: str, *arguments: object) -> Any:
        try:
            self._socket.sendall(pickle.dumps((name, arguments, self._timeout)))
            answer = pickle.load(self._answers)
        except (OSError, EOFError, pickle.UnpicklingError) as error:
            raise WorkerLostError from error
        if isinstance(answer, SlipreadError):
            raise answer
        return answer

    def end(self) -> None:
        self._process.kill()
        self._process.wait()
        self._answers.close()
        self._socket.close()


def warm_up(count: int) -> None:
    """Start workers now, so that they are awake when they are needed."""
    _idle.extend(Worker() for _ in range(count - len(_idle)))


@atexit.register
def end_workers() -> None:
    """End the idle workers."""
    while _idle:
        _idle.pop().end()


def _awake() -> Worker:
    for _ in range(len(_idle) + 3):
        try:
            worker = _idle.pop()
        except IndexError:
            worker = Worker()
        try:
            worker.wake()
            return worker
        except WorkerLostError:
            worker.end()
    # No file is to blame for this, so none may be set aside.
    raise RuntimeError("the worker process does not start")


@contextmanager
def _borrowed(timeout: float, steps: int) -> Iterator[Worker]:
    worker = _awake()
    worker.wait_at_most(timeout, steps)
    try:
        yield worker
    except SlipreadError:
        _idle.append(worker)
        raise
    except BaseException:
        worker.end()
        raise
    _idle.append(worker)


def count_pages(
    files: list[tuple[Path, str]], timeout: float = PAGE_TIMEOUT
) -> list[int | RefusedError]:
    """Count the pages of each path and source. If a worker is lost, each file is retried alone."""

    def attempt(some: list[tuple[Path, str]]) -> list[int | RefusedError]:
        with suppress(WorkerLostError), _borrowed(timeout, len(some)) as worker:
            return list(worker.ask("count", some))
        return []

    counts = attempt(files) if files else []
    for path, source in files[len(counts) :]:
        counts += attempt([(path, source)]) or [RefusedError(source, _CAUSE, _REMEDY)]
    return counts


def read_in_worker(
    jobs: list[Job],
    options: Options,
    timeout: float = PAGE_TIMEOUT,
    stages: Callable[[Worker], None] | None = None,
) -> list[Reading]:
    """Return the documents of each page, in order. If a worker is lost, each page is retried alone.

    A worker holds only so many pixels, so `stages` may be called for several parts in turn.
    """
    readings: list[Reading] = []

    def attempt(left: list[Job]) -> list[Job]:
        """Read these jobs, and return those that are still unread."""
        steps = (len(Stage) + _STEPS_FOR_NEIGHBOURS) * max(1, sum(len(job.pages) for job in left))
        with suppress(WorkerLostError), _borrowed(timeout, steps) as worker:
            while left:
                rest = worker.ask("load", left, options)
                if stages:
                    stages(worker)
                readings.extend(worker.ask("finish"))
                left = rest
        return left

    for job in attempt(jobs):
        advice = RefusedError(job.source, _CAUSE, _REMEDY).advice
        for page in job.pages:
            tries = [replace(job, pages=(page,), is_alone=True)]
            if job.pages != (1,):  # the last try leaves out its neighbours, which may be to blame
                tries.insert(0, replace(job, pages=(page,)))
            if all(attempt([one]) for one in tries):
                readings.append(Reading.refused(job.source, advice, page))
    return readings
