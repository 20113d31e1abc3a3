"""The pages of one file in their order, of which several may make one document.

What a page gives depends on the file alone, never on which other pages are asked for with it. So
workers can share a file out: each looks at the neighbours of its own pages as far as it must.
"""

from collections.abc import Callable, Iterator, Mapping
from functools import cache, lru_cache
from itertools import islice, takewhile

from ocr_core.arrangement import AS_FOUND, Arrangement
from ocr_core.documents import joining
from ocr_core.documents.landmarks import Paper
from ocr_core.page import Page
from ocr_core.pipeline import Pipeline
from ocr_core.reading import Kind, Reading, Status

_MOST_OPEN = 8  # pages that only their sum ties together


class PageSequence:
    def __init__(
        self,
        pipeline: Pipeline,
        papers_on: Callable[[int], list[Paper]],
        page_count: int,
        arrangements: Mapping[int, Arrangement] | None = None,
    ) -> None:
        """`papers_on` reads a page by its number, and gives nothing if it cannot be read."""
        self._pipeline, self._papers_on, self._count = pipeline, papers_on, page_count
        self._arrangements = arrangements or {}
        self._first_of_sum = cache(self._find_first_of_sum)

    def readings(self, number: int) -> list[Reading]:
        """Return the documents that stand at this page."""
        if not self._is_joinable(number):
            return [paper.reading for paper in self._papers_on(number)]
        if before := self._continued_page(number):
            return [joining.as_continued(self._paper(number).reading, before)]
        run = [number]
        while (after := self._front(run[-1], 1)) and self._continued_page(after):
            run.append(after)
        reading = self._as_one(run) if run[1:] else self._paper(number).reading
        if self._arrangements.get(run[-1] + 1, AS_FOUND).continues is False:
            return [reading]
        return [joining.doubt_if_unfinished(reading, self._paper(run[-1]), self._count - run[-1])]

    def _paper(self, number: int) -> Paper:
        return self._papers_on(number)[0]

    def _told(self, number: int) -> bool | None:
        return self._arrangements.get(number, AS_FOUND).continues

    def _is_joinable(self, number: int) -> bool:
        if len(papers := self._papers_on(number)) != 1:
            return False
        is_told = self._told(number) or self._told(number + 1)
        return bool(is_told) or papers[0].reading.kind is Kind.RECEIPT

    def _front(self, number: int, step: int) -> int | None:
        """Return the next or the previous page that could be joined, across one blank or back."""
        for near in (number + step, number + 2 * step):
            if not 1 <= near <= self._count:
                break
            if self._is_joinable(near):
                return near
            if [paper.reading.status for paper in self._papers_on(near)] != [Status.SKIPPED]:
                break
        return None

    def _fronts(self, number: int, step: int) -> Iterator[int]:
        while near := self._front(number, step):
            yield (number := near)

    def _continued_page(self, number: int) -> int | None:
        """Return the page that this one continues, if there is one."""
        paper, told = self._paper(number), self._told(number)
        if told is False or not (told or joining.may_continue(paper)):
            return None
        if not (before := self._front(number, -1)):
            return None
        if told or joining.continues(self._paper(before), paper):
            return before
        if not joining.is_open(self._paper(before)):
            return None
        ahead = islice(self._fronts(before, 1), _MOST_OPEN)
        last = next((one for one in ahead if not joining.is_open(self._paper(one))), None)
        return before if last and self._first_of_sum(last) <= before else None

    def _find_first_of_sum(self, last: int) -> int:
        """Return the page from which items add up to the total on this one."""
        behind = islice(self._fronts(last, -1), _MOST_OPEN)
        run = [last]
        for number in takewhile(lambda one: joining.is_open(self._paper(one)), behind):
            is_parted = self._told(run[0]) is False or joining.is_whole(self._paper(run[0]))
            if is_parted or joining.are_apart(self._paper(number), self._paper(run[0])):
                break
            run.insert(0, number)
        for start in range(len(run) - 1):
            whole = self._as_one(run[start:])
            later = sum(len(self._paper(one).reading.items) for one in run[start + 1 :])
            if whole.items_add_up and len(whole.items) > later:
                return run[start]
        return last

    def _as_one(self, numbers: list[int]) -> Reading:
        papers = [self._paper(number) for number in numbers]
        return joining.as_one(self._pipeline.finish(joining.stacked(papers)).reading, papers)


def read_pages(pipeline: Pipeline, start: Callable[[int], Page], count: int) -> list[Reading]:
    """Return the documents of a whole file, holding only a few pages' pixels at a time."""
    papers_on = lru_cache(2 * _MOST_OPEN + 4)(lambda number: pipeline.papers(start(number)))
    sequence = PageSequence(pipeline, papers_on, count)
    return [reading for number in range(1, count + 1) for reading in sequence.readings(number)]
