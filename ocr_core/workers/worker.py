"""The process at the other end of `ocr_core.workers.pool`. It ends when its input does."""

import os
import pickle
import signal
import sys
from pathlib import Path

from ocr_core.errors import RefusedError, SlipreadError
from ocr_core.load.pictures import page_count
from ocr_core.options import Options
from ocr_core.reading import Reading
from ocr_core.stage import Stage
from ocr_core.workers.batch import LoadedBatch, pipeline_for
from ocr_core.workers.job import Job
from ocr_core.workers.neighbours import Neighbours
from ocr_core.workers.process import dedicate

_MOST_PIXELS = 100_000_000


class _Work:
    def __init__(self) -> None:
        self._timeout, self._neighbours = 0.0, Neighbours()

    def allow(self, seconds: float) -> None:
        """Set the timeout of each step; 0 for none. The alarm ends the process, even within C."""
        self._timeout = seconds
        self._next_step()

    def _next_step(self) -> None:
        signal.setitimer(signal.ITIMER_REAL, self._timeout)

    def greet(self) -> None:
        dedicate()

    def count(self, files: list[tuple[Path, str]]) -> list[int | RefusedError]:
        counts: list[int | RefusedError] = []
        for path, source in files:
            counts.append(page_count(path, source))
            self._next_step()
        return counts

    def load(self, jobs: list[Job], options: Options) -> list[Job]:
        self._batch = LoadedBatch(
            pipeline_for(options), jobs, _MOST_PIXELS, self._next_step, self._neighbours
        )
        return self._batch.left_over

    def advance(self, stage: Stage) -> int:
        """Run a stage, and return how many pages have failed so far."""
        return self._batch.advance(stage).failures

    def finish(self) -> list[Reading]:
        """Run the stages that are left, one by one, and free the pixels."""
        for stage in Stage:
            self._batch.advance(stage)
        readings = self._batch.readings()
        del self._batch
        return readings


def main() -> None:
    answers, work = os.fdopen(os.dup(1), "wb"), _Work()
    os.dup2(2, 1)  # a library that prints must not garble an answer
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    try:
        while True:
            name, arguments, timeout = pickle.load(sys.stdin.buffer)
            work.allow(timeout)
            try:
                answer = getattr(work, name)(*arguments)
            except SlipreadError as error:
                answer = error
            work.allow(0)
            pickle.dump(answer, answers)
            answers.flush()
    except (EOFError, ConnectionError, pickle.UnpicklingError):
        os._exit(0)  # closing a broken pipe would only complain


if __name__ == "__main__":
    main()
