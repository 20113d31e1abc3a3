"""Pages read together, where one that fails never stops the rest."""

import math
import threading
from collections.abc import Callable, Iterable
from dataclasses import replace

from ocr_core.errors import RefusedError
from ocr_core.load.files import read_bytes
from ocr_core.load.pictures import PictureFile
from ocr_core.options import Options
from ocr_core.page import Page
from ocr_core.pipeline import Pipeline
from ocr_core.reading import Reading
from ocr_core.stage import Stage
from ocr_core.workers.job import Job

_threads = threading.local()


def pipeline_for(options: Options) -> Pipeline:
    """Return this thread's pipeline, which is loaded once for the same options."""
    pipeline: Pipeline | None = getattr(_threads, "engine", None)
    if pipeline is None or pipeline.options != options:
        pipeline = _threads.pipeline = Pipeline(options)
    return pipeline


class LoadedBatch:
    def __init__(
        self,
        pipeline: Pipeline,
        jobs: Iterable[Job],
        most_pixels: float = math.inf,
        after_step: Callable[[], None] = lambda: None,
    ) -> None:
        """Load pages until they have `most_pixels`; the others are `left_over`.

        `after_step` is called after each page is loaded, and after each of its stages.
        """
        self._slots: list[Page | Reading] = []
        self._pipeline, self._room, self._after_step = pipeline, most_pixels, after_step
        self.left_over = [replace(job, pages=left) for job in jobs if (left := self._load(job))]

    def _load(self, job: Job) -> tuple[int, ...]:
        left = job.pages
        if self._room <= 0:
            return left
        try:
            with PictureFile(read_bytes(job.path, job.source), job.source) as file:
                while left and self._room > 0:
                    self._slots.append(slot := self._loaded(file, job.source, left[0]))
                    self._room -= slot.original.picture.size if isinstance(slot, Page) else 0
                    left = left[1:]
                    self._after_step()
        except RefusedError as error:
            self._slots += [Reading.refused(job.source, error.advice, n) for n in left]
            return ()
        return left

    def _loaded(self, file: PictureFile, source: str, number: int) -> Page | Reading:
        try:
            return self._pipeline.start(file.page(number), source, number)
        except RefusedError as error:
            return Reading.refused(source, error.advice, number if file.page_count > 1 else None)

    def advance(self, through: Stage) -> "LoadedBatch":
        """Take every page through this stage. One that fails becomes a reading that says so."""
        for at, slot in enumerate(self._slots):
            if isinstance(slot, Page):
                try:
                    self._slots[at] = self._pipeline.advance(slot, through)
                except Exception as error:
                    self._slots[at] = Reading.failed(slot.source, slot.number, error)
                self._after_step()
        return self

    def pages(self) -> list[Page]:
        return [slot for slot in self._slots if isinstance(slot, Page)]

    def readings(self) -> list[Reading]:
        """Return a reading for each page of each job, in order, once all stages have run."""
        return [slot for slot in self._slots if isinstance(slot, Reading)]


def read_job(job: Job, options: Options) -> list[Reading]:
    return LoadedBatch(pipeline_for(options), [job]).advance(Stage.TEMPLATE).readings()
