"""Batches for the fast networks, which learn to give what the full ones give.

From labels alone they would learn more slowly, and the recognisers would not agree on their steps.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ocr_core.arrays import Floats
from ocr_core.recognition.model import FAST_CAPITAL_HEIGHT, load_model
from training.datasets.harvest import harvested_pages
from training.networks.line_batches import FOR_DISTILLATION, LineBatches
from training.networks.tile_batches import TileBatches
from training.synth.chance import Chance


class RecogniserDistillation:
    def __init__(self, data: Path, harvest: Path, model: Path) -> None:
        self._lines = LineBatches(data, harvest, FOR_DISTILLATION)
        self._teacher = load_model(model).recogniser.full

    def __call__(self, chance: Chance) -> Iterator[tuple[Floats, Floats]]:
        for pixels, *_ in self._lines(chance):
            yield pixels, np.stack([self._teacher(strip[..., 0]) for strip in pixels])


class DetectorDistillation:
    """Batches for the fast detector. With a teacher, partly labelled scans serve too."""

    def __init__(self, data: Path, harvest: Path, model: Path) -> None:
        scans = harvested_pages(data / "unlabelled" / "images", harvest) if harvest.exists() else []
        self._tiles = TileBatches(data, scans=scans, upright_height=FAST_CAPITAL_HEIGHT)
        self._teacher = load_model(model).detector.network

    def __call__(self, chance: Chance) -> Iterator[tuple[Floats, Floats]]:
        for pixels, _ in self._tiles(chance):
            yield pixels, np.stack([self._teacher(tile[..., 0]) for tile in pixels])
