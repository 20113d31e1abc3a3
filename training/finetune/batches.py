"""Batches that mix a workspace's lines with simulated ones, against forgetting other print."""

from collections.abc import Iterator

from ocr_core.arrays import Floats, Integers
from ocr_core.recognition.model_files import PLATES
from training.datasets.page import LabelledPage
from training.networks.line_batches import aged, batches_of, jittered, samples_of
from training.networks.plate_batches import simulated_crops
from training.synth.chance import Chance
from training.synth.fonts import catalogue
from training.synth.plates import plate_snippet
from training.synth.snippets import snippet

_OWN_SHARE = 0.4  # of the characters


def simulated_pages(part: str, count: int) -> list[LabelledPage]:
    """Return pages to measure on: the same each time, in left-out fonts if installed."""
    chance, fonts = Chance("measuring"), catalogue(left_out=True)
    if part == PLATES:
        return [plate_snippet(chance, fonts, rows=4).page for _ in range(count // 2)]
    return [snippet(chance, fonts, rows=7) for _ in range(count)]


class FineTuningBatches:
    def __init__(self, lines: list[LabelledPage], part: str) -> None:
        self._own, self._part = samples_of(lines), part

    def __call__(self, chance: Chance) -> Iterator[tuple[Floats, Floats, Integers]]:
        while True:
            if self._part == PLATES:
                crops = simulated_crops(chance, catalogue())
            else:
                simulated = samples_of([snippet(chance, catalogue(), rows=7) for _ in range(50)])
                crops = [jittered(sample, chance) for sample in simulated]
            room = sum(len(crop.text) for crop in crops) * _OWN_SHARE / (1 - _OWN_SHARE)
            while self._own and room > 0:
                crops.append(aged(jittered(chance.choice(self._own), chance), chance))
                room -= len(crops[-1].text)
            yield from batches_of(crops, chance)
