"""Text segments, and the image pyramid from which they are sampled."""

import math
from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from ocr_core.arrays import Floats, Grey


@dataclass(frozen=True, eq=False)
class TextSegment:
    """A run of text: its centre line, in reading order, and the height of its capitals."""

    centre_line: Floats
    height: float

    @cached_property
    def length(self) -> float:
        return math.dist(self.centre_line[-1].tolist(), self.centre_line[0].tolist())

    def between(self, left: float, right: float) -> "TextSegment | None":
        xs, ys = self.centre_line.T
        left, right = max(left, xs[0]), min(right, xs[-1])
        kept = np.concatenate([[left], xs[(xs > left) & (xs < right)], [right]])
        centre_line = np.column_stack([kept, np.interp(kept, xs, ys)])
        return TextSegment(centre_line, self.height) if left < right else None

    def moved(self, matrix: Floats) -> "TextSegment":
        """Return the segment under a 2x3 affine map."""
        centre_line = cv2.transform(self.centre_line[None], matrix)[0]
        return TextSegment(centre_line, self.height * _scale_of(matrix))


def _scale_of(matrix: Floats) -> float:
    (a, b, _), (c, d, _) = matrix.tolist()
    return math.sqrt(abs(a * d - b * c))


class Pyramid:
    """A picture and its halvings, made on demand, so that shrinking does not alias."""

    def __init__(self, picture: Grey) -> None:
        self._levels = [picture]

    @property
    def picture(self) -> Grey:
        return self._levels[0]

    def level(self, shrink: float) -> tuple[Grey, int]:
        """Return the level to sample when shrinking this many times, and its own factor."""
        index = 0
        while shrink / 2**index > 1.7 and min(self._levels[index].shape) >= 4:
            index += 1
            if index == len(self._levels):
                last = self._levels[-1]
                even = last[: last.shape[0] // 2 * 2, : last.shape[1] // 2 * 2]
                self._levels.append(
                    cv2.resize(even, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)
                )
        return self._levels[index], 2**index

    def warp(self, matrix: Floats, width: int, height: int, bed: int | None = None) -> Grey:
        """Return the picture under a 2x3 affine map, padded with `bed` or with its edge."""
        level, factor = self.level(1 / _scale_of(matrix))
        centre = (factor - 1) / 2
        from_level = matrix @ np.array([[factor, 0, centre], [0, factor, centre], [0, 0, 1]])
        border = cv2.BORDER_REPLICATE if bed is None else cv2.BORDER_CONSTANT
        return cv2.warpAffine(
            level, from_level, (width, height), borderMode=border, borderValue=(bed or 0,)
        )
