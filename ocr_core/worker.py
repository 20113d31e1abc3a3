"""The process at the other end of `ocr_core.apart`. It ends when its input does."""

import os
import pickle
import sys

from ocr_core.batch import Batch, engine_for
from ocr_core.errors import SlipreadError
from ocr_core.job import Job
from ocr_core.load import page_count
from ocr_core.options import Options
from ocr_core.process import dedicate

_MOST_PIXELS = 100_000_000


class _Work:
    count = staticmethod(page_count)

    def greet(self) -> None:
        dedicate()

    def load(self, jobs: list[Job], options: Options) -> list[Job]:
        self._engine, self._batch = engine_for(options), Batch(jobs, _MOST_PIXELS)
        return self._batch.left_over

    def apply(self, stage: str) -> None:
        self._batch.apply(getattr(self._engine, stage))

    def finish(self, *stages: str) -> object:
        for stage in stages:
            self.apply(stage)
        batch, self._batch = self._batch, Batch([])
        return batch.readings()


def main() -> None:
    answers, work = os.fdopen(os.dup(1), "wb"), _Work()
    os.dup2(2, 1)  # a library that prints must not garble an answer
    try:
        while True:
            name, arguments = pickle.load(sys.stdin.buffer)
            try:
                answer = getattr(work, name)(*arguments)
            except SlipreadError as error:
                answer = error
            pickle.dump(answer, answers)
            answers.flush()
    except (EOFError, ConnectionError, pickle.UnpicklingError):
        os._exit(0)  # closing a broken pipe would only complain


if __name__ == "__main__":
    main()
