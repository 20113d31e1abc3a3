"""Whether a page that has been read, or some of its print, may be upside down."""

from itertools import compress

import cv2
import numpy as np

from ocr_core.arrays import Floats
from ocr_core.layout.deskew import Upright
from ocr_core.layout.geometry import TextSegment
from ocr_core.layout.segment import Layout
from ocr_core.recognition import strips
from ocr_core.recognition.crops import read_crops
from ocr_core.recognition.ctc import best_paths
from ocr_core.recognition.recogniser import Effort, Recogniser
from ocr_core.recognition.row import Row

_ILLEGIBLE, _PLAINLY_UPRIGHT = 0.25, 0.8  # shares of the print that read well
_SAMPLED = 4  # segments
_A_WORD, _LONG = 3, 12  # sure characters; capital heights
_LEAD = 10  # sure characters by which the first segment alone may settle the way up


def may_be_upside_down(
    rows: list[Row], layout: Layout, recogniser: Recogniser, effort: Effort
) -> bool:
    share = _legible_share(rows, layout)
    is_unsure = not layout.page.sure_of_direction or share < _PLAINLY_UPRIGHT
    return share < _ILLEGIBLE or (is_unsure and _reads_better_turned(rows, recogniser, effort))


def _legible_share(rows: list[Row], layout: Layout) -> float:
    read = sum(
        sum(segment.length for segment in row.segments) * row.legible_count / len(row.text)
        for row in rows
    )
    return float(read / max(1.0, sum(segment.length for row in layout.rows for segment in row)))


def _reads_better_turned(rows: list[Row], recogniser: Recogniser, effort: Effort) -> bool:
    """Compare the few longest segments both ways up, which is far cheaper than the whole page."""
    # A rule of stars or dashes says nothing of the way up.
    worded = [row for row in rows if 2 * sum(map(str.isalnum, row.text)) > len(row.text)] or rows
    segments = [one for row in worded for one in row.segments]
    segments.sort(key=lambda one: -one.length / one.height)
    upright = turned = 0.0
    for some in (segments[:1], segments[1:_SAMPLED]):
        sure = _both_ways(some, rows[0].page, recogniser, effort)
        upright, turned = upright + sure[:, 0].sum(), turned + sure[:, 1].sum()
        if upright > 2 * turned + _LEAD:
            break
    return bool(turned > 0.9 * upright)


def upside_down_segments(
    layout: Layout, doubtful: list[TextSegment], recogniser: Recogniser
) -> list[TextSegment]:
    """Return the segments that read better turned, if a sample of the doubtful ones has several.

    Much upside-down print reads as something, so doubt alone does not show it.
    """

    def turned(segments: list[TextSegment]) -> list[TextSegment]:
        sure = _both_ways(segments, layout.page, recogniser, Effort.ROUTINE)
        is_better = (sure[:, 1] > 1.15 * sure[:, 0] + 1) & (sure[:, 1] > _A_WORD)
        return list(compress(segments, is_better))

    sample = sorted(doubtful, key=lambda one: -min(one.length / one.height, _LONG))[: 2 * _SAMPLED]
    if len(turned(sample)) < _SAMPLED // 2:
        return []
    return turned([one for row in layout.rows for one in row])


def _both_ways(
    segments: list[TextSegment], page: Upright, recogniser: Recogniser, effort: Effort
) -> Floats:
    """Return how many sure characters each segment has as it is, and turned over."""
    network, stretch = recogniser.first_network(effort)
    crops = [strips.cut(page.original, one.moved(page.inverse), stretch) for one in segments]
    ways = [way for crop in crops for way in (crop, cv2.rotate(crop, cv2.ROTATE_180))]
    sure = [(path.certainties**4).sum() for path in best_paths(read_crops(ways, network))]
    return np.array(sure).reshape(-1, 2)
