"""Batches for the quick reader, which learns the full reader's probabilities step by step.

From the text alone it would learn more slowly, and put its characters at other steps.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ocr_core.arrays import Floats
from ocr_core.vision.model import load_model
from training.line_batches import LineBatches
from training.synth.chance import Chance


class Imitation:
    def __init__(self, data: Path, harvest: Path, model: Path) -> None:
        self._lines, self._teacher = LineBatches(data, harvest), load_model(model).reader

    def __call__(self, chance: Chance) -> Iterator[tuple[Floats, Floats]]:
        for pixels, *_ in self._lines(chance):
            yield pixels, np.stack([self._teacher(strip[..., 0]) for strip in pixels])
