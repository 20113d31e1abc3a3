"""The digits of a seven-segment display."""

import cv2
import numpy as np

from training.synth.chance import Chance
from training.synth.fonts import Glyph

# Segments are lettered clockwise from the top; g is the middle one.
_ENDS = dict(
    zip("abcdefg", "0010 1011 1112 0212 0102 0001 0111".split(), strict=True),
)
_LIT = (
    "abcdef bc abdeg abcdg bcfg acdfg acdefg|acdefg|cdefg abc|abc|abcf abcdefg abcdfg|abcdfg|abcfg"
)


class SegmentFace:
    capital_height = 40

    def __init__(self, chance: Chance) -> None:
        self._lit = [chance.choice(forms.split("|")) for forms in _LIT.split()]
        self._weight, self._gap = chance.randint(2, 5), chance.uniform(0.05, 0.2)
        self._lean = chance.choice((0, chance.uniform(0, 0.2)))
        self._ghost = round(chance.uniform(0, 35)) * chance.happens(0.3)  # unlit ones may show

    def glyph(self, character: str) -> Glyph | None:
        if not character.isdecimal():
            return None
        canvas, reach = np.zeros((40, 32), np.uint8), (39 - self._weight) / 2
        for name, code in _ENDS.items():
            ends = np.array(list(code), float).reshape(2, 2) * (18, reach) + self._weight / 2 + 1
            ends += np.outer((1, -1), ends[1] - ends[0]) * self._gap
            ends[:, 0] += (40 - ends[:, 1]) * self._lean
            shade = 255 if name in self._lit[int(character)] else self._ghost
            stroke = np.zeros_like(canvas)
            cv2.polylines(stroke, [ends.astype(np.int32)], False, shade, self._weight, cv2.LINE_AA)
            canvas = np.maximum(canvas, stroke)
        return Glyph(canvas[:, : 25 + round(35 * self._lean)], 0, -40, 29)
