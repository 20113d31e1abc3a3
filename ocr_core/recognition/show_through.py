"""Print on the back of thin paper, which shows on the front: faint, mirrored and so illegible.

The detector follows it and joins it to the front's rows, so dropping its segments is not enough.
It is erased from the picture, for a second attempt.
"""

from collections.abc import Sequence
from statistics import median

import cv2
import numpy as np

from ocr_core.arrays import Floats, Grey
from ocr_core.layout.deskew import Upright
from ocr_core.layout.geometry import TextSegment
from ocr_core.layout.segment import Layout
from ocr_core.recognition import strips
from ocr_core.recognition.row import Row

_DOUBTFUL = 0.85  # a row's mean confidence
_LEAST_ROWS, _SAMPLED = 3, 8  # of the front's print
_PIECE = 3  # in capital heights; a segment may run from the front's print into the back's
_LEAST_PIECES = 5
_FAINT = 0.5  # of the depth of the front's ink
_STRICTNESS = 12
_PAPER_REACH = 9  # in quarters of a capital's height


def without_show_through(layout: Layout, rows: Sequence[Row]) -> Grey | None:
    """Return the page's picture with its faint, illegible print erased, or None if it has none."""
    read = {segment for row in rows if row.legibility > _DOUBTFUL for segment in row.segments}
    doubted = [one for row in layout.rows for one in row if one not in read and _pieces(one)]
    if len(rows) < _LEAST_ROWS or sum(map(_pieces, doubted)) < _LEAST_PIECES:
        return None
    best = sorted(rows, key=_clear_print, reverse=True)[:_SAMPLED]
    page, front = layout.page, [max(row.segments, key=_pieces) for row in best]
    limit = _FAINT * median(_depths(page, segment).max() for segment in front)
    if sum((_depths(page, segment) < limit).sum() for segment in doubted) < _LEAST_PIECES:
        return None
    height = median(segment.moved(page.inverse).height for segment in front)
    return _erased(page.original.picture, limit, height)


def is_cleaner(rows: Sequence[Row], before: Sequence[Row]) -> bool:
    """Whether erasing has left more print in clear rows. Single letters read well mirrored too."""
    return sum(map(_clear_print, rows)) > sum(map(_clear_print, before))


def _clear_print(row: Row) -> float:
    """Return a row's length, which counts for little if anything in the row is doubtful."""
    return len(row.text) * row.legibility**_STRICTNESS


def _pieces(segment: TextSegment) -> int:
    return int(segment.length / segment.height / _PIECE)


def _depths(page: Upright, segment: TextSegment) -> Floats:
    """Return the share of the paper's light that the strokes take, in each piece of a segment."""
    crop, count = strips.cut(page.original, segment.moved(page.inverse)), max(1, _pieces(segment))
    edge = (strips.HEIGHT - strips.CAPITAL_HEIGHT) // 2
    pieces = crop[edge:-edge, : crop.shape[1] // count * count].T.reshape(count, -1)
    ranks = [pieces.shape[1] // 40, pieces.shape[1] * 4 // 5]
    ink, paper = np.partition(pieces, ranks)[:, ranks].T
    return np.asarray(1 - ink / np.maximum(paper, 1))


def _erased(picture: Grey, depth: float, capital_height: float) -> Grey:
    """Replace by paper all but the ink that is deeper than this, and the soft edges of that."""
    stride, square = max(1, round(capital_height / 4)), np.ones((_PAPER_REACH,) * 2, np.uint8)
    coarse = cv2.morphologyEx(picture[::stride, ::stride], cv2.MORPH_CLOSE, square)
    paper = cv2.resize(cv2.blur(coarse, (3, 3)), picture.shape[::-1])
    deep = cv2.compare(picture, cv2.convertScaleAbs(paper, alpha=1 - depth), cv2.CMP_LT)
    edge = 2 * max(1, round(capital_height / 18)) + 1
    return cv2.copyTo(picture, cv2.dilate(deep, np.ones((edge, edge), np.uint8)), paper)
