"""Whether a page shows all of its own text, and no print beside that.

Both are told from the page as it is drawn, with and without the text. So it does not matter how
text is hidden: by its mode or its colour, by clipping, or under something else.
"""

import cv2
import numpy as np

from ocr_core.arrays import Grey
from ocr_core.load.own_text import Glyph

_LEAST_CONTRAST = 32  # grey levels
_LEAST_INK = 0.1  # of a glyph's box
_SMALLEST_EM = 7  # pixels
_LEAST_OVERLAP = 0.5  # of the smaller box
_MOST_STRAY_MARKS = 24  # a logo has about as many letters
_MARKS_OF_A_WORD = 3
_LOWEST_MARK, _TALLEST_MARK = 5, 60  # pixels
_SLIMMEST_MARK = 8  # height over width; beyond it lie rules and bars
_CODE_GAP, _SMALLEST_CODE = 9, 50  # pixels


def are_all_shown(glyphs: list[Glyph], drawn: Grey, without_them: Grey) -> bool:
    boxes = np.array([(g.left, g.top, g.right, g.bottom) for g in glyphs])
    corners = np.hstack([np.floor(boxes[:, :2]), np.ceil(boxes[:, 2:])]).astype(int)
    if min(glyph.size for glyph in glyphs) < _SMALLEST_EM or not np.isfinite(boxes).all():
        return False
    if corners.min() < 0 or (corners[:, 2:] > drawn.shape[::-1]).any():
        return False
    ink = cv2.threshold(cv2.absdiff(drawn, without_them), _LEAST_CONTRAST, 1, cv2.THRESH_BINARY)[1]
    sums = cv2.integral(ink)
    left, top, right, bottom = corners.T
    inked = sums[bottom, right] - sums[top, right] - sums[bottom, left] + sums[top, left]
    areas = np.maximum((right - left) * (bottom - top), 1)
    return bool((inked >= _LEAST_INK * areas).all()) and not _any_overprinted(glyphs)


def _any_overprinted(glyphs: list[Glyph]) -> bool:
    """Whether two glyphs share a place, so that the ink of one could pass for the other's."""
    solid = np.array([(g.left, g.top, g.right, g.bottom) for g in glyphs if g.text.isalnum()])
    if not len(solid):
        return False
    solid = solid[solid[:, 0].argsort()]
    areas = (solid[:, 2:] - solid[:, :2]).prod(axis=1)
    # Each box is compared with those that begin before it ends.
    reach = solid[:, 0].searchsorted(solid[:, 2]) - np.arange(len(solid))
    for step in range(1, int(reach.max())):
        first = np.flatnonzero(reach > step)
        one, other = solid[first], solid[first + step]
        sides = np.minimum(one[:, 2:], other[:, 2:]) - np.maximum(one[:, :2], other[:, :2])
        smaller = np.minimum(areas[first], areas[first + step])
        if (sides.clip(0).prod(axis=1) > _LEAST_OVERLAP * smaller).any():
            return True
    return False


def has_print(background: Grey, glyphs: list[Glyph]) -> bool:
    """Whether a page that is drawn without its text still has print, as a scan or outlines."""
    darkest, lightest, *_ = cv2.minMaxLoc(background)
    if lightest - darkest < _LEAST_CONTRAST:
        return False
    # Closing fills in strokes and leaves wide shapes, so the difference is the strokes.
    strokes = cv2.morphologyEx(background, cv2.MORPH_BLACKHAT, np.ones((9, 9), np.uint8))
    ink = cv2.threshold(strokes, _LEAST_CONTRAST, 1, cv2.THRESH_BINARY)[1]
    marks = _marks(ink)
    if len(marks) > _MOST_STRAY_MARKS:
        for left, top, width, height in _square_codes((background < 128).astype(np.uint8)):
            ink[top : top + height, left : left + width] = 0
        marks = _marks(ink)
    return len(marks) > _MOST_STRAY_MARKS or _continue_a_line(marks, glyphs)


def _marks(ink: Grey) -> list[tuple[int, int]]:
    """Return the foot and the height of each shape that has the size of a letter."""
    outlines, _ = cv2.findContours(ink, cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)
    # A hole's outline runs the other way round.
    shapes = (cv2.boundingRect(one) for one in outlines if cv2.contourArea(one, True) <= 0)
    return [
        (top + height, height)
        for _, top, width, height in shapes
        if _LOWEST_MARK <= height <= _TALLEST_MARK and height < _SLIMMEST_MARK * width
    ]


def _continue_a_line(marks: list[tuple[int, int]], glyphs: list[Glyph]) -> bool:
    """Whether some marks stand on a line of text at its size, like an amount that is a picture."""
    return any(
        sum(abs(foot - baseline) < size / 5 and size / 2 < height < size for foot, height in marks)
        >= _MARKS_OF_A_WORD
        for baseline, size in {(glyph.baseline, glyph.size) for glyph in glyphs}
    )


def _square_codes(dark: Grey) -> list[tuple[int, ...]]:
    """Return the boxes of QR codes and their like: squares that are about half black."""
    merged = cv2.morphologyEx(dark, cv2.MORPH_CLOSE, np.ones((_CODE_GAP, _CODE_GAP), np.uint8))
    outlines, _ = cv2.findContours(merged, cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)
    return [
        (left, top, width, height)
        for left, top, width, height in map(cv2.boundingRect, outlines)
        if width >= _SMALLEST_CODE
        and abs(width - height) < 0.05 * width
        and 0.4 < dark[top : top + height, left : left + width].mean() < 0.6
    ]
