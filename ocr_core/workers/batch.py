"""Pages read together, where one that fails never stops the rest."""

import logging
import math
import threading
from collections.abc import Callable, Iterable
from dataclasses import replace

from ocr_core.errors import RefusedError
from ocr_core.load.files import read_bytes
from ocr_core.load.pictures import PictureFile
from ocr_core.options import Options
from ocr_core.pipeline import Page, Pipeline
from ocr_core.reading import FAULT, Reading, Reason, Status
from ocr_core.recognition.strips import Pyramid
from ocr_core.workers.job import Job

_log = logging.getLogger(__name__)
_log.addHandler(logging.NullHandler())
_threads = threading.local()


def pipeline_for(options: Options) -> Pipeline:
    """This thread's own engine, loaded once."""
    pipeline: Pipeline | None = getattr(_threads, "engine", None)
    if pipeline is None or pipeline.options != options:
        pipeline = _threads.pipeline = Pipeline(options)
    return pipeline


class LoadedBatch:
    def __init__(
        self,
        jobs: Iterable[Job],
        most_pixels: float = math.inf,
        after_step: Callable[[], None] = lambda: None,
    ) -> None:
        """Once it has that many pixels, the other pages are left over.

        A step is the loading of one page, or one stage of it.
        """
        self._slots: list[Page | Reading] = []
        self._room, self._after_step = most_pixels, after_step
        self.left_over = [replace(job, pages=left) for job in jobs if (left := self._load(job))]

    def _load(self, job: Job) -> tuple[int, ...]:
        left = job.pages
        if self._room <= 0:
            return left
        try:
            with PictureFile(read_bytes(job.path, job.source), job.source) as file:
                while left and self._room > 0:
                    self._slots.append(slot := _loaded(file, job.source, left[0]))
                    self._room -= slot.original.picture.size if isinstance(slot, Page) else 0
                    left = left[1:]
                    self._after_step()
        except RefusedError as error:
            self._slots += [Reading.refused(job.source, error.advice, n) for n in left]
            return ()
        return left

    def apply(self, stage: Callable[[Page], Page | Reading]) -> "LoadedBatch":
        for at, slot in enumerate(self._slots):
            if isinstance(slot, Page):
                self._slots[at] = _safely(stage, slot)
                self._after_step()
        return self

    def pages(self) -> list[Page]:
        return [slot for slot in self._slots if isinstance(slot, Page)]

    def readings(self) -> list[Reading]:
        """One for each page of each job, in order, once the last stage has been applied."""
        return [slot for slot in self._slots if isinstance(slot, Reading)]


def read_job(job: Job, options: Options) -> list[Reading]:
    pipeline, batch = pipeline_for(options), LoadedBatch([job])
    for stage in (pipeline.deskew, pipeline.segment, pipeline.classify, pipeline.template):
        batch.apply(stage)
    return batch.readings()


def _loaded(file: PictureFile, source: str, number: int) -> Page | Reading:
    try:
        return Page(source, number, Pyramid(file.page(number)))
    except RefusedError as error:
        return Reading.refused(source, error.advice, number if file.page_count > 1 else None)


def _safely(stage: Callable[[Page], Page | Reading], page: Page) -> Page | Reading:
    try:
        return stage(page)
    except Exception as error:
        _log.exception("page %d of %s", page.number, page.source)
        message = f"slipread failed on this page ({type(error).__name__}). Please report it."
        return Reading(page.source, page.number, None, Status.REVIEW, (Reason(FAULT, message),))
