"""Run the line recogniser over a page's rows."""

import re
from statistics import median

import numpy as np

from ocr_core.layout.deskew import Upright
from ocr_core.layout.geometry import Pyramid, TextSegment
from ocr_core.layout.segment import Layout
from ocr_core.recognition.recogniser import Effort, Recogniser
from ocr_core.recognition.row import Row, View
from ocr_core.recognition.views import row_of, views_of, voted_view

_CROWDED = 0.52  # characters a step, above which narrow print is read again stretched
# Times the usual height. A till doubles its letters' height and not their width, so such print is
# read again stretched too, if it is unclear.
_TALL = 1.35
_WIDER = 1.5
_NOISE_BELOW, _SPECK_BELOW, _CLEAR = 0.5, 0.6, 0.85  # mean certainties
_SHOWS_THROUGH = 0.42  # of the usual contrast
_THIN = 0.7  # of that: the crop of a lone colon or 1 is mostly paper
# The networks pass over a rule of dashes, but read one of asterisks, which mask card numbers too.
_RULE = re.compile(r"[-*= ]+")


def read_segments(
    picture: Pyramid,
    segments: list[TextSegment],
    recogniser: Recogniser,
    effort: Effort = Effort.ROUTINE,
) -> list[Row | None]:
    """Recognise text segments whose places are known, each as a row of its own."""
    page = Upright(picture, np.eye(2, 3), picture.picture.shape[1::-1])
    views = views_of(page, segments, recogniser, [1.0] * len(segments), effort)
    if effort is Effort.EXHAUSTIVE:
        views = [voted_view(page, segment, recogniser) for segment in segments]
    return [
        row_of(page, [p], [view], [1.0], recogniser)
        for p, view in zip(segments, views, strict=True)
    ]


def classify(layout: Layout, recogniser: Recogniser, effort: Effort) -> list[Row]:
    """Recognise each row of the layout, leaving out the segments that are no print."""
    segments = [segment for row in layout.rows for segment in row]
    if effort is Effort.EXHAUSTIVE:
        views = [voted_view(layout.page, segment, recogniser) for segment in segments]
    else:
        views = views_of(layout.page, segments, recogniser, [1.0] * len(segments), effort)
    stretches = [1.0] * len(segments)
    is_paper = effort is not Effort.EXHAUSTIVE
    tall = _TALL * median(segment.height for segment in segments) if segments else 0
    crowded = {i for i, view in enumerate(views) if is_paper and _is_crowded(view, recogniser)}
    narrow = [
        index
        for index, (segment, view) in enumerate(zip(segments, views, strict=True))
        if index in crowded
        or (is_paper and segment.height > tall and view.path.mean_certainty < _CLEAR)
    ]
    wider = views_of(layout.page, [segments[i] for i in narrow], recogniser, [_WIDER] * len(narrow))
    for index, view in zip(narrow, wider, strict=True):
        if index in crowded or view.path.mean_certainty > max(
            views[index].path.mean_certainty, _CLEAR
        ):
            views[index], stretches[index] = view, _WIDER
    noise = _noise(views, is_paper)
    rows, start = [], 0
    for members in layout.rows:
        end = start + len(members)
        kept = [index for index in range(start, end) if not noise[index]]
        row = row_of(
            layout.page,
            [segments[i] for i in kept],
            [views[i] for i in kept],
            [stretches[i] for i in kept],
            recogniser,
        )
        rows += [row] if row and not (is_paper and _RULE.fullmatch(row.text)) else []
        start = end
    return rows


def _is_crowded(view: View, recogniser: Recogniser) -> bool:
    path, most = view.path, _CROWDED / (recogniser.fast_stretch if view.is_fast else 1)
    return bool(
        path.classes.size > 2
        and path.classes.size - 1 > most * (path.steps[-1] - path.steps[0])
        and path.certainties.min() < 0.98
    )


def _noise(views: list[View], is_paper: bool) -> list[bool]:
    """Flag the segments that are dirt, a logo, a barcode, or show-through from the back."""
    certainties = [view.path.certainties for view in views]
    means = [view.path.mean_certainty for view in views]
    clear = [view.contrast for view, mean in zip(views, means, strict=True) if mean > _CLEAR]
    faint = _SHOWS_THROUGH * median(clear) if is_paper and len(clear) > 4 else 0.0
    return [
        mean < (_NOISE_BELOW if values.size > 2 else _SPECK_BELOW)
        or (view.contrast < faint and mean < _CLEAR)
        or (view.contrast < _THIN * faint and values.size <= 2)
        for view, mean, values in zip(views, means, certainties, strict=True)
    ]
