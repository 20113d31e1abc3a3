"""A page turned level, and where each character of its reading stands on it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from ocr_core.arrays import Floats, Grey
from ocr_core.layout.geometry import Pyramid
from ocr_core.reading import Box, Line, Reading, Reliability
from ocr_core.recognition.row import BOX_HEIGHT

_CAPITAL = 20  # pixels
_MAX_PIXELS = 12_000_000


@dataclass(frozen=True)
class Character:
    text: str
    x: float  # of its middle
    baseline: float
    height: float  # of the line's capitals
    reliability: Reliability


class Straight:
    def __init__(self, reading: Reading, whole: bool = False, margin: float = 3) -> None:
        """Frame the `whole` page, or else its print with a margin of so many capital heights."""
        self._lines = reading.lines
        angle = np.radians(reading.skew_degrees or 0)
        turn = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
        heights = [_capital_height(np.array(line.box)) for line in reading.lines]
        zoom = min(2.0, _CAPITAL / max(1.0, float(np.median(heights)))) if heights else 1.0
        turn *= 1.0 if whole else zoom
        columns, rows = reading.picture_size or (1, 1)
        page = np.array([(0, 0), (columns, 0), (columns, rows), (0, rows)]) @ turn.T
        low, high = page.min(axis=0), page.max(axis=0)
        if heights and not whole:
            text = np.concatenate([line.box for line in reading.lines]) @ turn.T
            low = np.maximum(low, text.min(axis=0) - margin * _CAPITAL)
            high = np.minimum(high, text.max(axis=0) + margin * _CAPITAL)
        extent = np.maximum(high - low, 1)
        shrink = min(1.0, (_MAX_PIXELS / extent.prod()) ** 0.5, 30_000 / extent.max())
        self._matrix = np.column_stack([turn, -low]) * shrink
        self.width, self.height = (max(1, round(side)) for side in extent * shrink)

    def picture(self, original: Grey) -> Grey:
        return Pyramid(original).warp(self._matrix, self.width, self.height, bed=255)

    def corners(self, box: Box) -> Floats:
        corners: Floats = np.array(box) @ self._matrix[:, :2].T + self._matrix[:, 2]
        return corners

    def lines(self) -> Iterator[list[Character]]:
        return map(self._characters, self._lines)

    def _characters(self, line: Line) -> list[Character]:
        corners = self.corners(line.box)
        height = _capital_height(corners)
        start, end = (corners[0] + corners[3]) / 2, (corners[1] + corners[2]) / 2
        shares = np.array(line.character_places)
        # The recogniser places a character only to within half of one, so each word is evened out.
        for word in re.finditer(r"\S{3,}", line.text):
            within, steps = shares[word.start() : word.end()], np.arange(len(word[0]))
            within[:] = np.polyval(np.polyfit(steps, within, 1), steps)
        places = start + np.outer(shares, end - start)
        return [
            Character(text, x, y + height / 2, height, reliability)
            for text, (x, y), reliability in zip(
                line.text, places.tolist(), line.character_reliabilities, strict=True
            )
        ]


def line_picture(original: Grey, corners: Floats, capital: float = 30) -> Grey:
    """Cut out one line, level, with room at its ends for what the recogniser may have missed."""
    run, height = corners[1] - corners[0], max(1.0, _capital_height(corners))
    length = max(1.0, float(np.hypot(*run)))
    turn = np.array([run, (-run[1], run[0])]) / length * capital / height
    size = min(round((length / height + 3) * capital), 4_000), round(2.1 * capital)
    shift = np.array(size) / 2 - turn @ corners.mean(axis=0)
    return Pyramid(original).warp(np.column_stack([turn, shift]), *size)


def words(line: list[Character]) -> list[list[Character]]:
    return [list(run) for is_space, run in groupby(line, lambda c: c.text == " ") if not is_space]


def _capital_height(corners: Floats) -> float:
    return float(np.hypot(*(corners[3] - corners[0]))) / BOX_HEIGHT
