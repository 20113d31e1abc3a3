"""Reading in processes of their own, so that a file that crashes or hangs one harms no other.

Pixels stay in that process from stage to stage. Only names go in, and readings come out.
"""

import atexit
import os
import pickle
import selectors
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from ocr_core.errors import RefusedError, SlipreadError
from ocr_core.job import Job
from ocr_core.options import Options
from ocr_core.reading import Reading

STAGES = ("deskew", "segment", "classify", "template")
PATIENCE = 120.0  # seconds

_START_SECONDS = 300
_CAUSE = "the reader crashed, hung or ran out of memory on this file"
_REMEDY = "Save or scan it again."
_idle: list["Reader"] = []


class ReaderLostError(Exception):
    pass


class Reader:
    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "ocr_core.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
            start_new_session=True,  # Ctrl-C is for the command, which then ends its readers
        )
        self.patience: float = _START_SECONDS

    def ask(self, name: str, *arguments: object) -> Any:
        process = self._process
        assert process.stdin
        assert process.stdout
        try:
            pickle.dump((name, arguments), process.stdin)
            process.stdin.flush()
            with selectors.DefaultSelector() as waiting:
                waiting.register(process.stdout, selectors.EVENT_READ)
                if not waiting.select(self.patience):
                    raise ReaderLostError
            answer = pickle.load(process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError) as error:
            raise ReaderLostError from error
        if isinstance(answer, SlipreadError):
            raise answer
        return answer

    def end(self) -> None:
        self._process.kill()
        with suppress(OSError, ValueError):
            self._process.communicate()


def warm_up(count: int) -> None:
    """Start readers now, so that they are awake when they are needed."""
    _idle.extend(Reader() for _ in range(count - len(_idle)))


@atexit.register
def end_readers() -> None:
    while _idle:
        _idle.pop().end()


def _awake() -> Reader:
    for _ in range(len(_idle) + 3):
        try:
            reader = _idle.pop()
        except IndexError:
            reader = Reader()
        try:
            reader.ask("greet")
            return reader
        except ReaderLostError:
            reader.end()
    # No file is to blame for this, so none may be set aside.
    raise RuntimeError("the reader process does not start")


@contextmanager
def _borrowed(patience: float) -> Iterator[Reader]:
    reader = _awake()
    reader.patience = patience
    try:
        yield reader
    except SlipreadError:
        _idle.append(reader)
        raise
    except BaseException:
        reader.end()
        raise
    _idle.append(reader)


def count_pages(path: Path, source: str, patience: float = PATIENCE) -> int:
    for _ in range(2):
        with suppress(ReaderLostError), _borrowed(patience) as reader:
            return int(reader.ask("count", path, source))
    raise RefusedError(source, _CAUSE, _REMEDY)


def all_stages(reader: Reader) -> None:
    for stage in STAGES:
        reader.ask("apply", stage)


def read_apart(
    jobs: list[Job],
    options: Options,
    patience: float = PATIENCE,
    stages: Callable[[Reader], None] = all_stages,
) -> list[Reading]:
    """One reading for each page, in order. After a loss, each page is tried once more, alone."""

    def attempt(some: list[Job]) -> list[Reading] | None:
        with suppress(ReaderLostError), _borrowed(patience) as reader:
            reader.ask("load", some, options)
            stages(reader)
            return list(reader.ask("finish"))
        return None

    def alone(job: Job, page: int) -> list[Reading]:
        advice = RefusedError(job.source, _CAUSE, _REMEDY).advice
        return attempt([replace(job, pages=(page,))]) or [Reading.refused(job.source, advice, page)]

    return attempt(jobs) or [one for job in jobs for page in job.pages for one in alone(job, page)]
