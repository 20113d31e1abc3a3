"""Pages read together, where one that fails never stops the rest."""

import math
import threading
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import groupby

from ocr_core.arrangement import AS_FOUND, Arrangement
from ocr_core.documents.landmarks import Paper
from ocr_core.errors import RefusedError
from ocr_core.load.files import read_bytes
from ocr_core.load.pictures import PictureFile
from ocr_core.options import Options
from ocr_core.page import Page
from ocr_core.pipeline import Pipeline
from ocr_core.reading import Kind, Reading
from ocr_core.recognition.typeset import typeset_rows
from ocr_core.sequence import PageSequence
from ocr_core.stage import Stage
from ocr_core.workers.job import Job
from ocr_core.workers.neighbours import Neighbours

_threads = threading.local()


def pipeline_for(options: Options) -> Pipeline:
    """Return this thread's pipeline, which is loaded once for the same options."""
    pipeline: Pipeline | None = getattr(_threads, "pipeline", None)
    if pipeline is None or pipeline.options != options:
        pipeline = _threads.pipeline = Pipeline(options)
    return pipeline


@dataclass
class _Slot:
    job: Job
    number: int
    page_count: int
    state: Page | list[Paper] | Reading  # on its way, read, or given up


class LoadedBatch:
    def __init__(
        self,
        pipeline: Pipeline,
        jobs: Iterable[Job],
        most_pixels: float = math.inf,
        after_step: Callable[[], None] = lambda: None,
        neighbours: Neighbours | None = None,
    ) -> None:
        """Load pages until they have `most_pixels`; the others are `left_over`.

        `after_step` is called after each page is loaded, and after each of its stages.
        `neighbours` may come from the batch before, which has perhaps looked at these pages.
        """
        self._slots: list[_Slot] = []
        self._pipeline, self._room, self._after_step = pipeline, most_pixels, after_step
        self._neighbours = neighbours or Neighbours()
        self.left_over = [replace(job, pages=left) for job in jobs if (left := self._load(job))]

    def _load(self, job: Job) -> tuple[int, ...]:
        left = job.pages
        if self._room <= 0:
            return left
        try:
            with PictureFile(read_bytes(job.path, job.source), job.source) as file:
                while left and self._room > 0:
                    known = self._neighbours.get(self._pipeline, job, left[0])
                    state = known or self._loaded(file, job, left[0])
                    self._slots.append(_Slot(job, left[0], file.page_count, state))
                    self._room -= state.original.picture.size if isinstance(state, Page) else 0
                    left = left[1:]
                    self._after_step()
        except RefusedError as error:
            self._slots += [
                _Slot(job, n, n, Reading.refused(job.source, error.advice, n)) for n in left
            ]
            return ()
        return left

    def _loaded(self, file: PictureFile, job: Job, number: int) -> Page | Reading:
        try:
            arrangement = job.arrangements.get(number, AS_FOUND)
            return start_page(self._pipeline, file, job.source, number, arrangement)
        except RefusedError as error:
            page = number if file.page_count > 1 else None
            return Reading.refused(job.source, error.advice, page)
        except Exception as error:
            return Reading.failed(job.source, number, error)

    def advance(self, through: Stage) -> "LoadedBatch":
        """Take every page through this stage. One that fails becomes a reading that says so."""
        for slot in self._slots:
            if isinstance(page := slot.state, Page):
                try:
                    is_last = through is Stage.TEMPLATE
                    pipeline = self._pipeline
                    slot.state = (
                        pipeline.papers(page) if is_last else pipeline.advance(page, through)
                    )
                except Exception as error:
                    slot.state = Reading.failed(page.source, page.number, error)
                self._after_step()
        return self

    @property
    def failures(self) -> int:
        """How many pages have been refused, or have failed, so far."""
        return sum(isinstance(slot.state, Reading) for slot in self._slots)

    def papers(self) -> list[Paper]:
        return [one for slot in self._slots if isinstance(slot.state, list) for one in slot.state]

    def readings(self) -> list[Reading]:
        """Return the documents on each page of each job, in order, once all stages have run."""
        found: list[Reading] = []
        for _, group in groupby(self._slots, lambda slot: (slot.job.path, slot.job.source)):
            slots = list(group)
            sequence = self._sequence(slots)
            for slot in slots:
                try:
                    state = slot.state
                    found += (
                        [state] if isinstance(state, Reading) else sequence.readings(slot.number)
                    )
                except Exception as error:
                    found.append(Reading.failed(slot.job.source, slot.number, error))
                self._after_step()
            if slots[-1].number < slots[-1].page_count and isinstance(slots[-1].state, list):
                self._neighbours.keep(
                    self._pipeline, slots[-1].job, slots[-1].number, slots[-1].state
                )
        return found

    def _sequence(self, slots: list[_Slot]) -> PageSequence:
        job = slots[0].job
        known = {one.number: one.state if isinstance(one.state, list) else [] for one in slots}

        def papers_on(number: int) -> list[Paper]:
            if number not in known:
                known[number] = [] if job.is_alone else self._neighbour(job, number)
            return known[number]

        return PageSequence(self._pipeline, papers_on, slots[0].page_count, job.arrangements)

    def _neighbour(self, job: Job, number: int) -> list[Paper]:
        """Read a page outside the batch. If it fails, the batch that it belongs to reports that."""
        if not (papers := self._neighbours.get(self._pipeline, job, number)):
            other = LoadedBatch(self._pipeline, [replace(job, pages=(number,))])
            papers = other.advance(Stage.TEMPLATE).papers()
            self._neighbours.keep(self._pipeline, job, number, papers)
            self._after_step()
        return papers


def read_job(job: Job, options: Options, neighbours: Neighbours | None = None) -> list[Reading]:
    batch = LoadedBatch(pipeline_for(options), [job], neighbours=neighbours)
    return batch.advance(Stage.TEMPLATE).readings()


def start_page(
    pipeline: Pipeline,
    file: PictureFile,
    source: str,
    number: int,
    arrangement: Arrangement = AS_FOUND,
) -> Page:
    """Load a page. If a PDF's own text can be trusted, only the template stage is left to do."""
    may_be_typeset = not arrangement.is_cut and pipeline.options.kind is not Kind.LINE
    text = file.own_text(number) if may_be_typeset else None
    if not text or not (found := typeset_rows(text, pipeline.model.recogniser)):
        return pipeline.start(file.page(number), source, number, arrangement)
    page, (layout, rows) = pipeline.start(text.picture, source, number, arrangement), found
    return replace(
        page,
        upright=layout.page,
        layout=layout,
        rows=tuple(rows),
        is_typeset=True,
        next_stage=Stage.TEMPLATE,
    )
