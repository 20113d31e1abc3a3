"""Batches for the fast networks, which learn to give what the full ones give.

From labels alone they would learn more slowly, and the recognisers would not agree on their steps.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ocr_core.arrays import Floats
from ocr_core.recognition.model import FAST_CAPITAL_HEIGHT, load_model
from training.datasets.harvest import AMERICAN, SCANS, harvested_pages
from training.networks.charset import widened
from training.networks.line_batches import FOR_DISTILLATION, LineBatches, backs_from
from training.networks.tile_batches import TileBatches
from training.synth.chance import Chance


class RecogniserDistillation:
    def __init__(self, data: Path, harvest: Path, model: Path) -> None:
        self._lines = LineBatches(data, harvest, FOR_DISTILLATION)
        self._teacher = load_model(model).recogniser.full

    def __call__(self, chance: Chance) -> Iterator[tuple[Floats, Floats]]:
        for pixels, *_ in self._lines(chance):
            logits = np.stack([self._teacher(strip[..., 0]) for strip in pixels])
            yield pixels, widened(logits, is_logits=True)


class DetectorDistillation:
    """Batches for the fast detector. With a teacher, partly labelled scans serve too."""

    def __init__(self, data: Path, harvest: Path, model: Path) -> None:
        scans = harvested_pages(data, harvest, SCANS + AMERICAN) if harvest.exists() else []
        backs = backs_from(data, harvest)
        self._tiles = TileBatches(
            data, False, scans, FAST_CAPITAL_HEIGHT, backs, real_tiles=320, shown_through=0.4
        )
        self._teacher = load_model(model).detector.network

    def __call__(self, chance: Chance) -> Iterator[tuple[Floats, Floats, Floats]]:
        # The teacher is spared show-through and ageing, so the student learns to see past them.
        for pixels, fronts, targets in self._tiles.with_fronts(chance):
            yield pixels, np.stack([self._teacher(front) for front in fronts]), targets
