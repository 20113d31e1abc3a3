"""The pages at the end of a batch, kept so that the next batch need not read them again."""

from ocr_core.arrangement import AS_FOUND
from ocr_core.documents.landmarks import Paper
from ocr_core.pipeline import Pipeline
from ocr_core.workers.job import Job

_KEPT = 3  # a last page, its back and the next front


class Neighbours:
    def __init__(self) -> None:
        self._pages: dict[object, list[Paper]] = {}

    def get(self, pipeline: Pipeline, job: Job, number: int) -> list[Paper]:
        return self._pages.get(_key(pipeline, job, number), []) if self._pages else []

    def keep(self, pipeline: Pipeline, job: Job, number: int, papers: list[Paper]) -> None:
        self._pages[_key(pipeline, job, number)] = papers
        self._pages = dict(list(self._pages.items())[-_KEPT:])


def _key(pipeline: Pipeline, job: Job, number: int) -> object:
    try:
        changed = job.path.stat().st_mtime_ns
    except OSError:
        return object()
    return pipeline, job.path, changed, job.source, number, job.arrangements.get(number, AS_FOUND)
