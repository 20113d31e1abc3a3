"""Whether a picture has nothing like print on it, told from its texture and with no network.

Print has edges in every direction, over a stretch of paper. A fold, a scanner's line or the paper's
edge has one direction, and dust or a punched hole is small. In doubt, the answer is no.
"""

import cv2
import numpy as np

from ocr_core.arrays import Grey
from ocr_core.layout.geometry import Pyramid

_PIXELS = 300_000
_CELL = 8  # pixels; on A4 about a line of print
_FAINTEST = 0.06  # the weaker direction's squared slope, in grey levels a pixel
_ABOVE_GRAIN, _COARSEST_GRAIN = 2.5, 0.5  # times the paper's own; and that at most
_A_WORD = 5  # cells
_A_STROKE, _PRINTED = 30, 0.02  # grey levels between neighbours; the share of such pixels
_FEWEST_CELLS = 12  # across the picture, to tell its grain


def is_bare(original: Pyramid) -> bool:
    shrink = max(1.0, (original.picture.size / _PIXELS) ** 0.5)
    rows, columns = (int(side / shrink) // _CELL for side in original.picture.shape)
    level = original.level(shrink)[0]
    if min(rows, columns) < _FEWEST_CELLS or _is_plainly_printed(level):
        return False
    small = cv2.resize(level, (columns * _CELL, rows * _CELL))
    smooth = cv2.GaussianBlur(small.astype(np.float32), (3, 3), 0)
    across, down = (cv2.Scharr(smooth, cv2.CV_32F, x, 1 - x, scale=1 / 32) for x in (1, 0))
    xx, yy, xy = (
        cv2.resize(product, (columns, rows), interpolation=cv2.INTER_AREA)
        for product in (across * across, down * down, across * down)
    )
    # The smaller eigenvalue of the structure tensor, less what a strong edge's roughness gives.
    weaker = (xx + yy) / 2 - np.sqrt((xx - yy) ** 2 / 4 + xy**2) - 0.03 * (xx + yy)
    grain = float(np.median(weaker))
    if grain > _COARSEST_GRAIN:
        return False
    is_marked = (weaker > _FAINTEST + _ABOVE_GRAIN * max(grain, 0)).astype(np.uint8)
    patches = cv2.connectedComponentsWithStats(is_marked)[2][1:]
    return bool((patches[:, [cv2.CC_STAT_WIDTH, cv2.CC_STAT_HEIGHT]] < _A_WORD).all())


def _is_plainly_printed(picture: Grey) -> bool:
    """Spare most pages the full test."""
    some = picture[::_CELL]
    return bool((cv2.absdiff(some[:, 2:], some[:, :-2]) > _A_STROKE).mean() > _PRINTED)
