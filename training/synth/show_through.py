"""Print on the back of thin paper, as it shows on the front: mirrored, blurred and faint."""

from collections.abc import Sequence
from dataclasses import replace

import cv2
import numpy as np

from ocr_core.arrays import Floats, Grey
from ocr_core.layout.geometry import Pyramid
from training.datasets.page import LabelledPage
from training.synth.chance import Chance
from training.synth.fonts import FontCatalogue
from training.synth.printers import smooth_printer
from training.synth.sheet import InkSheet
from training.synth.wording import Wording

_SIDE = 640


def advertisement(chance: Chance, fonts: FontCatalogue) -> LabelledPage:
    """Simulate what a roll's back is printed with: headlines, small print, panels and a logo."""
    sheet, wording, top = InkSheet(_SIDE, _SIDE), Wording(chance), 10.0
    while top < _SIDE - 30:
        size = chance.spread(14, 50) if chance.happens(0.3) else chance.uniform(11, 16)
        printer, first = smooth_printer(chance, fonts, size), round(top)
        for _ in range(1 if size > 16 else chance.randint(2, 7)):
            text = " ".join(wording.prose() for _ in range(chance.randint(1, 3)))
            sheet.place(printer.print(text, chance), chance.uniform(0, 60), top + size)
            top += size * chance.uniform(1.5, 2)
        if chance.happens(0.12):
            sheet.ink[first : round(top) + 5] = 1 - sheet.ink[first : round(top) + 5]
        top += chance.spread(4, 70)
    if chance.happens(0.3):
        side = chance.randint(60, 200)
        logo = (chance.field((side, side), side / 4) > 0.5).astype(np.float32)
        sheet.stamp(logo, chance.randrange(_SIDE), chance.randrange(_SIDE))
    labels = [
        replace(label, segment=part)
        for label in sheet.labels
        if (part := label.segment.between(0, _SIDE))
    ]
    return LabelledPage(np.asarray(255 - 255 * sheet.ink).astype(np.uint8), labels)


class Backs:
    """Pages to lay under others. Their labels say only where their print is, and how large."""

    def __init__(self, pages: Sequence[LabelledPage]) -> None:
        self._pages = [(Pyramid(page.picture), page.labels) for page in pages if page.labels]

    def ink(
        self, shape: tuple[int, ...], capital_height: float, chance: Chance, degrees: float = 0
    ) -> Floats:
        """Return a patch of some back, from 0 to 1, for a front with capitals of this height."""
        pyramid, labels = chance.choice(self._pages)
        focus = chance.choice(labels).segment
        usual = float(np.median([label.segment.height for label in labels]))
        start, end = focus.centre_line[[0, -1]]
        height = capital_height * chance.spread(0.6, 1.5) * max(1.0, focus.height / usual) ** 0.7
        turn = chance.choices((0, 180, 90), (6, 3, 1))[0] + chance.gauss(0, 1) - degrees
        matrix: Floats = cv2.getRotationMatrix2D((0, 0), turn, height / focus.height)
        matrix[0] *= -1
        middle = np.array(shape[::-1]) / 2 + chance.arrays.normal(0, 0.6 * height, 2)
        matrix[:, 2] = middle - matrix[:, :2] @ (start + (end - start) * chance.random())
        patch = pyramid.warp(matrix, shape[1], shape[0], bed=255).astype(np.float32)
        ink = np.maximum(np.quantile(patch[::3, ::3], 0.85) - patch, 0).astype(np.float32)
        ink = cv2.GaussianBlur(ink, (0, 0), capital_height * chance.uniform(0.025, 0.09))
        fibres = 1 - chance.uniform(0, 0.5) * chance.field(shape, max(1.5, capital_height / 6))
        return np.asarray(ink * fibres / (float(ink.max()) + 10))

    def under(self, front: Grey, capital_height: float, chance: Chance, degrees: float = 0) -> Grey:
        """Return the front with a back showing through, well fainter than its own print."""
        dark, paper = np.quantile(front[::2, ::2], (0.01, 0.8))
        strength = chance.uniform(0.08, 0.5) * max(1 - dark / (paper + 1), 0.1)
        ink = self.ink(front.shape, capital_height, chance, degrees)
        if not degrees and chance.happens(0.2):  # a watermark, which is not mirrored
            ink = ink[:, ::-1] * 0.6
        return np.asarray(front * (1 - strength * ink)).astype(np.uint8)

    def alone(self, shape: tuple[int, ...], capital_height: float, chance: Chance) -> Grey:
        """Return paper on which nothing is printed but its back."""
        light = 1 - chance.spread(0.06, 0.4) * self.ink(shape, capital_height, chance)
        grain = chance.arrays.normal(0, chance.uniform(0, 2.5), shape)
        return np.asarray(light * chance.uniform(170, 255) + grain).clip(0, 255).astype(np.uint8)
