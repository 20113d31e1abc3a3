"""Batches for the plate model, which also reads single fields, and receipts' logos."""

from collections.abc import Callable, Iterator
from pathlib import Path

import cv2
import numpy as np

from ocr_core.arrays import Floats, Grey, Integers
from ocr_core.recognition import strips
from training.datasets import real
from training.datasets.page import LabelledPage
from training.networks.line_batches import (
    STRIP_WIDTH,
    Crop,
    Sample,
    aged,
    batches_of,
    jittered,
    real_sources,
    samples_of,
)
from training.synth import ageing, crops, wear
from training.synth.chance import Chance
from training.synth.fonts import FontCatalogue, catalogue
from training.synth.plates import plate_snippet
from training.synth.snippets import snippet

# How many of each go with 40 plates.
_FIELDS: dict[Callable[[Chance, FontCatalogue], crops.Cropped], int] = {
    crops.words: 200,
    crops.figures: 80,
    crops.character: 700,
    crops.counter: 450,
    crops.date_code: 1600,
    crops.solid_date_code: 300,
    crops.wordmark: 400,
}
_REAL_DIGITS, _REAL_LINES, _REAL_FIGURES, _SLIPS = 200, 300, 1500, 70
_SHRUNK = 0.2


def _whole(picture: Grey, text: str, chance: Chance) -> Crop:
    """Frame a field's picture in one of the ways in which it is read."""
    stretch = chance.spread(0.8, 1.25)
    least = 7 * len(text) / (picture.shape[1] * strips.HEIGHT / picture.shape[0] * 0.75)
    pixels = strips.whole(picture, chance.uniform(0.72, 1.08), max(stretch, least))
    if pixels.shape[1] > STRIP_WIDTH:
        pixels = cv2.resize(pixels, (STRIP_WIDTH, strips.HEIGHT), interpolation=cv2.INTER_AREA)
    return Crop(pixels, text)


def _rephotographed(picture: Grey, chance: Chance) -> Grey:
    rows, columns = picture.shape
    view = cv2.getRotationMatrix2D((columns / 2, rows / 2), chance.gauss(0, 3), 1)
    view[0, :2] = view[0, :2] + (chance.gauss(0, 0.08), chance.gauss(0, 0.05))
    view[:, 2] = chance.arrays.normal(0.5, 0.04, 2) * (columns, rows)
    view[:, 2] -= view[:, :2] @ (columns / 2, rows / 2)
    moved = cv2.warpAffine(picture, view, (columns, rows), borderMode=cv2.BORDER_REPLICATE)
    light = (moved.astype(np.float32) / 255) ** chance.spread(0.6, 1.7)
    light = 1 - light if chance.happens(0.3) else light
    if chance.happens(0.4):
        light = wear.photograph(light, chance, rows * 0.5)
    return wear.digitise(light, chance, chance.uniform(0, 12) * float(light.std()))


def simulated_crops(chance: Chance, fonts: FontCatalogue) -> list[Crop]:
    plates = [plate_snippet(chance, fonts, rows=5) for _ in range(40)]
    pages = [LabelledPage(plate.page.picture, plate.page.labels + plate.runs) for plate in plates]
    pages += [snippet(chance, fonts, rows=7) for _ in range(6)]
    # Labels outnumber values on a plate, and matter less.
    lines = samples_of(pages)
    lines += [line for line in lines if any(map(str.isdigit, line[1].text))]
    fields = [make(chance, fonts) for make, count in _FIELDS.items() for _ in range(count)]
    return [jittered(line, chance, lean=0.3) for line in lines] + [
        _whole(picture, text, chance) for picture, text in fields if text
    ]


def _figures(lines: list[Sample]) -> list[Sample]:
    """Return the lines that are largely digits."""
    return [one for one in lines if 5 * sum(map(str.isdigit, one[1].text)) >= 2 * len(one[1].text)]


class PlateBatches:
    def __init__(self, data: Path, harvest: Path) -> None:
        self._real = [
            (chosen, round(count * share))
            for samples, share in real_sources(data, harvest)
            for chosen, count in ((samples, _REAL_LINES), (_figures(samples), _REAL_FIGURES))
            if chosen
        ]
        self._digits = real.digits(data / "meter-digits", left_out=False)

    def __call__(self, chance: Chance) -> Iterator[tuple[Floats, Floats, Integers]]:
        while True:
            drawn = simulated_crops(chance, catalogue())
            for picture, text in chance.choices(self._digits, k=_REAL_DIGITS):
                drawn.append(_whole(_rephotographed(picture, chance), text, chance))
            slips = samples_of([snippet(chance, catalogue(), rows=7) for _ in range(_SLIPS)])
            figures = (jittered(line, chance) for line in _figures(slips) * 2)
            drawn += [aged(crop, chance, _SHRUNK, ageing.shrunk) for crop in figures]
            for samples, count in self._real:
                for sample in chance.choices(samples, k=count):
                    crop = aged(jittered(sample, chance), chance, how=ageing.any_way)
                    pixels = 255 - crop.pixels if chance.happens(0.15) else crop.pixels
                    drawn.append(Crop(pixels, crop.text, crop.any_case))
            yield from batches_of(drawn, chance)
