"""Print that lies beside a ticket's form, where reading the meter's section does not look."""

import cv2
import numpy as np

from ocr_core.layout.deskew import deskew
from ocr_core.layout.form import Form
from ocr_core.layout.geometry import Pyramid
from ocr_core.layout.print_cells import PrintCells
from ocr_core.layout.textmap import Detector

_CAPITALS_A_BAR = 40  # about
_FAINTEST = 10  # grey levels
_DENSE = 0.08  # the share of marked pixels, above the usual
_LEAST_SQUARES = 12  # each two capitals wide


def cells_around(form: Form, original: Pyramid, detector: Detector) -> PrintCells | None:
    """Return cells for the print outside the form and for the form's outline, if there is any."""
    height = form.bars[1].length / _CAPITALS_A_BAR
    if not _has_marks_outside(form, original, height):
        return None
    if not (found := deskew(original, detector).print_cells):
        return None
    first, last = form.bars[0].ends, form.bars[-1].ends
    edges = (first, last, (first[0], last[0]), (first[1], last[1]))
    outline = np.concatenate([np.linspace(start, end, 6 * _CAPITALS_A_BAR) for start, end in edges])
    return PrintCells(
        np.concatenate([found.places, outline]),
        np.concatenate([found.heights, np.full(len(outline), height)]),
        np.concatenate([found.lengths, np.full(len(outline), 0.35)]),
        np.concatenate([found.axes, np.tile(found.axes.mean(axis=0), (len(outline), 1))]),
    )


def _has_marks_outside(form: Form, original: Pyramid, height: float) -> bool:
    """Test cheaply for print, which is dense over some rows. Specks, edges and lines are not."""
    small, factor = original.level(height / 3)
    size = max(1, round(height / factor))
    if min(small.shape) < 4 * size:
        return False
    marks = cv2.morphologyEx(small, cv2.MORPH_BLACKHAT, np.ones((size | 1, size | 1), np.uint8))
    marked = (marks > _FAINTEST).astype(np.float32)
    cv2.fillConvexPoly(marked, np.rint(form.paper / factor).astype(np.int32), 0)
    shares = cv2.resize(marked, None, fx=0.5 / size, fy=0.5 / size, interpolation=cv2.INTER_AREA)
    is_dense = (shares > float(np.median(shares)) + _DENSE).astype(np.uint8)
    return cv2.countNonZero(cv2.erode(is_dense, np.ones((2, 2), np.uint8))) >= _LEAST_SQUARES
