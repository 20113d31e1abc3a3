"""Several papers on one page, each of which becomes a document of its own."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ocr_core.arrangement import Arrangement
from ocr_core.arrays import Floats
from ocr_core.documents.landmarks import Paper
from ocr_core.layout.geometry import Pyramid
from ocr_core.layout.regions import as_box, corners_of, cut_out
from ocr_core.page import Page

Finish = Callable[[Page], Paper]  # takes a page through the stages


def separate(whole: Paper, finish: Finish) -> list[Paper]:
    return [whole]


def as_arranged(page: Page, finish: Finish) -> list[Paper]:
    """Read the papers that a planner has marked, turned as they said."""
    width = page.original.picture.shape[1]
    scale = width / (page.arrangement.picture_size or (width,))[0]
    outlines = [scale * np.array(box, float) for box in page.arrangement.boxes]
    papers = [
        _read_region(page, outline, finish)
        for outline in outlines or [corners_of(page.original.picture)]
    ]
    return _numbered(papers)


def _read_region(page: Page, outline: Floats, finish: Finish) -> Paper:
    """Read what lies within an outline as a page by itself, with its boxes on the whole page."""
    picture, told = page.original.picture, page.arrangement
    cutout = cut_out(picture, outline).turned(told.quarter_turns or 0)
    inner = Arrangement(
        quarter_turns=None if told.quarter_turns is None else 0,
        is_document=told.is_document or bool(told.boxes),
    )
    paper = finish(Page(page.source, page.number, Pyramid(cutout.picture), page.kind, inner))
    paper = paper.placed(cutout, picture.shape[::-1])
    skew = paper.reading.skew_degrees
    if skew is not None:
        skew = (skew + 90 * (told.quarter_turns or 0) + 180) % 360 - 180
    return replace(paper, reading=replace(paper.reading, region=as_box(outline), skew_degrees=skew))


def _numbered(papers: list[Paper]) -> list[Paper]:
    if len(papers) == 1:
        return papers
    return [replace(p, reading=replace(p.reading, part=n)) for n, p in enumerate(papers, 1)]
