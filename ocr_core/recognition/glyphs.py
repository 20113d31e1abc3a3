"""How like a doubtful digit is to those that the same printer set clearly on the same page."""

from collections.abc import Sequence
from itertools import islice
from math import log

import cv2
import numpy as np

from ocr_core.arrays import Floats
from ocr_core.recognition.row import Row

_CLEAR = 0.9
_SAME_SIZE = 0.15  # the logarithm of two heights' ratio
_MOST_EXAMPLES = 16
# In pixels, where a capital is 18 high: half of what is compared, and how far it may be shifted.
_HEIGHT, _HALF_TALL, _HALF_WIDE, _SHIFTS = 18, 11, (5, 9), (4, 3)
_NOISE = 0.02  # by which two prints of one glyph fall short of a full correlation


class Glyphs:
    def __init__(self, rows: Sequence[Row]) -> None:
        self._rows = rows
        self._known: dict[tuple[Row, int, str], float | None] = {}

    def preference(self, row: Row, at: int, digit: str, rival: str) -> float:
        """Return how much nearer a character is to this digit than to its rival; 0 if unknown."""
        own, other = (self._unlikeness(row, at, one) for one in (digit, rival))
        return 0.0 if own is None or other is None else other - own

    def _unlikeness(self, row: Row, at: int, digit: str) -> float | None:
        """Return the logarithm of a character's distance from this digit, if the page has one."""
        if (key := (row, at, digit)) not in self._known:
            self._known[key] = self._measured(*key)
        return self._known[key]

    def _measured(self, row: Row, at: int, digit: str) -> float | None:
        height = _height_at(row, at)
        clear = (
            (other, place)
            for other in sorted(self._rows, key=lambda one: abs(one.y - row.y))
            for place, character in enumerate(other.text)
            if character == digit
            and other.confidences[place] > _CLEAR
            and (other, place) != (row, at)
            and abs(log(_height_at(other, place) / height)) < _SAME_SIZE
        )
        if not (examples := list(islice(clear, _MOST_EXAMPLES))):
            return None
        pitch = np.median(np.diff(row.xs[max(0, at - 3) : at + 4])) if len(row.xs) > 1 else height
        wide = int(np.clip(round(pitch / height * _HEIGHT / 2), *_HALF_WIDE))
        own = _patch(row, at, height, wide, _HALF_TALL)
        around = (
            _patch(*one, height, wide + _SHIFTS[0], _HALF_TALL + _SHIFTS[1]) for one in examples
        )
        alike = [cv2.matchTemplate(patch, own, cv2.TM_CCOEFF_NORMED).max() for patch in around]
        return log(1 + _NOISE - float(np.mean(alike)))


def _height_at(row: Row, at: int) -> float:
    x = row.xs[at]
    nearest = min(
        row.segments, key=lambda s: max(s.centre_line[0, 0] - x, x - s.centre_line[-1, 0])
    )
    return nearest.height


def _patch(row: Row, at: int, height: float, half_wide: int, half_tall: int) -> Floats:
    matrix, x = row.page.matrix.copy(), row.xs[at]
    matrix[:, 2] -= x, np.interp(x, *row.centre_line.T)
    matrix *= _HEIGHT / height
    matrix[:, 2] += half_wide, half_tall
    return row.page.original.warp(matrix, 2 * half_wide + 1, 2 * half_tall + 1).astype(np.float32)
