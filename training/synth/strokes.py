"""Digits of even stroke, as on punches, engravers and counter wheels, in shapes that fonts lack.

Each line of `strokes.txt` is a digit and its strokes, parted by `|`, as points on a grid 9 wide
and 20 high. A point with `~` is a rounded corner.
"""

from collections import defaultdict
from functools import cache
from pathlib import Path

import cv2
import numpy as np

from ocr_core.arrays import Floats
from training.synth.chance import Chance
from training.synth.fonts import Face, Glyph

_Stroke = list[tuple[Floats, bool]]
_SUBPIXEL_BITS = 3


@cache
def _shapes() -> dict[str, list[list[_Stroke]]]:
    def point(code: str) -> tuple[Floats, bool]:
        return np.array(code.rstrip("~").split(","), float), code.endswith("~")

    shapes = defaultdict(list)
    for line in Path(__file__).with_name("strokes.txt").read_text().splitlines():
        shapes[line[0]].append([list(map(point, part.split())) for part in line[1:].split("|")])
    return shapes


def _rounded(stroke: _Stroke, radius: float) -> Floats:
    path = []
    along = np.linspace(0, 1, 7)[:, None]
    for index, (corner, is_round) in enumerate(stroke):
        if not is_round:
            path.append(corner[None])
            continue
        arms = (stroke[index + side][0] - corner for side in (-1, 1))
        start, end = (corner + arm * min(0.5, radius / np.hypot(*arm)) for arm in arms)
        path.append((1 - along) ** 2 * start + 2 * along * (1 - along) * corner + along**2 * end)
    return np.concatenate(path)


class StrokeFace:
    """One choice of shapes, weight and roundness. All but the digits come from another face."""

    def __init__(self, chance: Chance, letters: Face) -> None:
        self.capital_height = letters.capital_height
        self._letters, self._chance = letters, chance
        self._weight = max(2, round(self.capital_height * chance.uniform(0.05, 0.15)))
        self._radius, self._width = chance.spread(2, 12), chance.uniform(0.85, 1.4)
        self._digits: dict[str, Glyph] = {}

    def glyph(self, character: str) -> Glyph | None:
        if character not in _shapes():
            return self._letters.glyph(character)
        if character not in self._digits:
            self._digits[character] = self._draw(self._chance.choice(_shapes()[character]))
        return self._digits[character]

    def _draw(self, strokes: list[_Stroke]) -> Glyph:
        scale = (self.capital_height - self._weight - 1) / 20 * np.array([self._width, 1])
        canvas = np.zeros((self.capital_height, round(10 * scale[0]) + self._weight + 2), np.uint8)
        for stroke in strokes:
            path = _rounded(stroke, self._radius) * scale + self._weight / 2
            points = (path * 2**_SUBPIXEL_BITS).astype(np.int32)
            cv2.polylines(canvas, [points], False, 255, self._weight, cv2.LINE_AA, _SUBPIXEL_BITS)
        return Glyph(canvas, 0, -self.capital_height, canvas.shape[1] + 0.08 * self.capital_height)
