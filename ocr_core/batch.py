"""Pages read together, where one that fails never stops the rest."""

import logging
import threading
from collections.abc import Callable, Iterable

from ocr_core.engine import Engine, Page
from ocr_core.errors import RefusedError
from ocr_core.files import read_bytes
from ocr_core.job import Job
from ocr_core.load import PictureFile
from ocr_core.options import Options
from ocr_core.reading import FAULT, Reading, Reason, Status
from ocr_core.vision.strips import Pyramid

_log = logging.getLogger(__name__)
_log.addHandler(logging.NullHandler())
_threads = threading.local()


def engine_for(options: Options) -> Engine:
    """This thread's own engine, loaded once."""
    engine: Engine | None = getattr(_threads, "engine", None)
    if engine is None or engine.options != options:
        engine = _threads.engine = Engine(options)
    return engine


class Batch:
    def __init__(self, jobs: Iterable[Job]) -> None:
        self._slots: list[Page | Reading] = []
        for job in jobs:
            try:
                with PictureFile(read_bytes(job.path, job.source), job.source) as file:
                    self._slots += [_loaded(file, job.source, number) for number in job.pages]
            except RefusedError as error:
                self._slots += [Reading.refused(job.source, error.advice, n) for n in job.pages]

    def apply(self, stage: Callable[[Page], Page | Reading]) -> "Batch":
        self._slots = [_safely(stage, s) if isinstance(s, Page) else s for s in self._slots]
        return self

    def pages(self) -> list[Page]:
        return [slot for slot in self._slots if isinstance(slot, Page)]

    def readings(self) -> list[Reading]:
        """One for each page of each job, in order, once the last stage has been applied."""
        return [slot for slot in self._slots if isinstance(slot, Reading)]


def read_job(job: Job, options: Options) -> list[Reading]:
    engine, batch = engine_for(options), Batch([job])
    for stage in (engine.deskew, engine.segment, engine.classify, engine.template):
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
