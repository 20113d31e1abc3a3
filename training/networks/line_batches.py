"""Batches for the line recogniser: crops laid side by side in strips, as they are when reading."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import cv2
import numpy as np

from ocr_core.arrays import Floats, Grey, Integers
from ocr_core.layout.geometry import Pyramid, TextSegment
from ocr_core.recognition import strips
from ocr_core.recognition.crops import GAP
from training.datasets import real
from training.datasets.harvest import (
    AMERICAN,
    SCANS,
    harvested_backs,
    harvested_pages,
    transcribed_pages,
)
from training.datasets.page import Label, LabelledPage
from training.networks.charset import ALPHABET
from training.synth import ageing
from training.synth.chance import Chance
from training.synth.fonts import catalogue
from training.synth.show_through import Backs, advertisement
from training.synth.snippets import snippet

STRIP_WIDTH = 640
STRIPS = 16
STEPS = STRIP_WIDTH // strips.STEP
_SHOWN_THROUGH, _GHOSTS = 0.12, 0.03  # shares of the crops
_EMPHASISED = 0.06  # of the real ones
_SIMULATED_BACKS = 300
_FIGURE = re.compile(r"\d[.,/-]\d\d")

Sample = tuple[Pyramid, Label]


@dataclass(frozen=True, eq=False)
class Crop:
    pixels: Grey
    text: str
    any_case: bool = False


def samples_of(pages: list[LabelledPage]) -> list[Sample]:
    return [
        (pyramid, label)
        for page in pages
        for pyramid in [Pyramid(page.picture)]
        for label in page.labels
        # SROIE writes asterisks for what its annotators could not read.
        if ALPHABET.covers(label.text) and not (label.any_case and "***" in label.text)
    ]


def real_sources(
    data: Path, harvest: Path, disputed_too: bool = False
) -> list[tuple[list[Sample], float]]:
    """Return each source of real lines, and how many to draw for each simulated one."""
    sources = [
        (real.boxed_pages(data / "sroie", False, any_case=True), 0.25),
        (real.boxed_pages(data / "cord-photos", False, any_case=False), 0.025),
    ]
    if harvest.exists():
        sources += [
            (harvested_pages(data, harvest, SCANS, disputed_too), 0.2),
            (harvested_pages(data, harvest, AMERICAN, disputed_too), 0.16),
        ]
    sources.append((transcribed_pages(data), 0.14))
    return [(_rich_in_figures(samples_of(pages)), share) for pages, share in sources if pages]


def _rich_in_figures(samples: list[Sample]) -> list[Sample]:
    """Take amounts and dates twice: no word tells what their doubtful digit is."""
    return samples + [sample for sample in samples if _FIGURE.search(sample[1].text)]


def backs_from(data: Path, harvest: Path) -> Backs:
    """Return the real backs, which are few, among simulated ones in any font."""
    chance, real_backs = Chance("backs"), harvested_backs(data, harvest)
    simulated = [advertisement(chance, catalogue()) for _ in range(_SIMULATED_BACKS)]
    return Backs(simulated + real_backs * (len(simulated) // max(2 * len(real_backs), 1)))


@dataclass(frozen=True)
class Mix:
    pins: int = 48  # the weight of dot-matrix print among simulated lines
    real_weight: float = 1.0
    aged_share: float = 0.7  # real lines are few and seen often, so these are worn a little more
    disputed_too: bool = False
    stretch: float = 1.0  # around which the crops' widths vary


ALL_PRINT = Mix()
# The fast recogniser is for receipts, and with a teacher it needs no labels.
FOR_DISTILLATION = Mix(pins=12, real_weight=1.6, disputed_too=True)
# After harsh wear it doubts clear print too much, and that is all that it is trusted with.
# Such print has width to spare, and a narrower crop is read sooner.
CLEAR_PRINT = Mix(pins=12, real_weight=2.0, aged_share=0.2, stretch=0.8)


class LineBatches:
    def __init__(self, data: Path, harvest: Path, mix: Mix = ALL_PRINT) -> None:
        self._real, self._mix = real_sources(data, harvest, mix.disputed_too), mix
        self._backs = backs_from(data, harvest)

    def __call__(self, chance: Chance) -> Iterator[tuple[Floats, Floats, Integers]]:
        cut = partial(jittered, chance=chance, stretch=self._mix.stretch)
        while True:
            simulated = samples_of(
                [snippet(chance, catalogue(), 7, pins=self._mix.pins) for _ in range(120)]
            )
            # Simulating costs more than cutting, so each line is cut twice.
            crops = [cut(sample) for sample in simulated * 2]
            for samples, share in self._real:
                drawn = chance.choices(
                    samples, k=round(len(simulated) * 2 * share * self._mix.real_weight)
                )
                lines = (aged(cut(one), chance, _EMPHASISED, ageing.emphasised) for one in drawn)
                crops += [aged(one, chance, self._mix.aged_share, ageing.any_way) for one in lines]
            crops = [
                _over(self._backs, crop, chance) if chance.happens(_SHOWN_THROUGH) else crop
                for crop in crops
            ]
            crops += [_ghost(self._backs, chance) for _ in range(round(_GHOSTS * len(crops)))]
            yield from batches_of(crops, chance)


def batches_of(crops: list[Crop], chance: Chance) -> Iterator[tuple[Floats, Floats, Integers]]:
    chance.shuffle(crops)
    # TensorFlow's CTC loss refuses a strip without a label.
    rows = [row for row in _pack(crops) if any(crop.text for crop in row)]
    chance.shuffle(rows)
    for start in range(0, len(rows) - STRIPS + 1, STRIPS):
        yield _batch(rows[start : start + STRIPS])


def jittered(sample: Sample, chance: Chance, lean: float = 0.2, stretch: float = 1.0) -> Crop:
    """Crop a line with about as much error as the detector makes."""
    pyramid, label = sample
    height, (start, end) = label.segment.height, label.segment.centre_line[[0, -1]]
    count = 2 if label.segment.length < 6 * height else 4
    centre_line = (
        label.segment.centre_line
        if len(label.segment.centre_line) > 2
        else np.linspace(start, end, count)
    )
    wobble = 0.05 * min(1.0, label.segment.length / height / 2)
    drift = chance.arrays.normal(chance.gauss(0, 0.06), wobble, len(centre_line)) * height
    segment = TextSegment(centre_line + np.outer(drift, (0, 1)), height * chance.spread(0.84, 1.2))
    width = (segment.length / segment.height + 2) * strips.CAPITAL_HEIGHT
    least = 7 * len(label.text) / width  # CTC needs room for repeated characters
    stretch = max(stretch * chance.spread(0.8, 1.25), least)
    # The detector takes in specks beside a line; only where nothing else is printed can we.
    roomy = label.has_room and chance.happens(0.3)
    pixels = strips.cut(pyramid, segment, stretch, chance.uniform(0.2, 1.5 if roomy else 0.8))
    if pixels.shape[1] > STRIP_WIDTH:
        pixels = cv2.resize(pixels, (STRIP_WIDTH, strips.HEIGHT), interpolation=cv2.INTER_AREA)
    if chance.happens(0.15):
        slant = chance.uniform(-lean, lean)
        shear = np.array([[1, slant, -slant * strips.HEIGHT / 2], [0, 1, 0]])
        pixels = cv2.warpAffine(pixels, shear, pixels.shape[::-1], borderMode=cv2.BORDER_REPLICATE)
    return Crop(pixels, label.text, label.any_case)


def aged(
    crop: Crop,
    chance: Chance,
    share: float = Mix.aged_share,
    how: Callable[[Grey, Chance], Grey] = ageing.worn,
) -> Crop:
    return crop if chance.happens(1 - share) else replace(crop, pixels=how(crop.pixels, chance))


def _over(backs: Backs, crop: Crop, chance: Chance) -> Crop:
    longer = ageing.lengthened(crop.pixels, chance) if chance.happens(0.3) else crop.pixels
    pixels = longer if longer.shape[1] <= STRIP_WIDTH else crop.pixels
    return replace(crop, pixels=backs.under(pixels, strips.CAPITAL_HEIGHT, chance))


def _ghost(backs: Backs, chance: Chance) -> Crop:
    """Return show-through that the detector took for a line. Nothing is to be read in it."""
    shape = strips.HEIGHT, strips.STEP * round(chance.spread(8, 60))
    return Crop(backs.alone(shape, strips.CAPITAL_HEIGHT, chance), "")


def _pack(crops: list[Crop]) -> list[list[Crop]]:
    """Pack crops into strips, by first fit among the last few."""
    rows: list[list[Crop]] = []
    room: list[int] = []
    for crop in crops:
        width = crop.pixels.shape[1]
        fits = (index for index in range(max(0, len(rows) - 60), len(rows)) if room[index] >= width)
        index = next(fits, len(rows))
        if index == len(rows):
            rows.append([])
            room.append(STRIP_WIDTH)
        rows[index].append(crop)
        room[index] -= width + GAP
    return rows


def _batch(rows: list[list[Crop]]) -> tuple[Floats, Floats, Integers]:
    """Return pixels, the steps at which either case is right, and classes padded with blanks."""
    pixels = np.zeros((len(rows), strips.HEIGHT, STRIP_WIDTH, 1), np.float32)
    any_case = np.zeros((len(rows), STEPS, 1), np.float32)
    classes = np.zeros((len(rows), STEPS), np.int32)
    for index, row in enumerate(rows):
        left = 0
        for crop in row:
            right = left + crop.pixels.shape[1]
            pixels[index, :, left:right, 0] = strips.standardise(crop.pixels)
            any_case[index, left // strips.STEP : right // strips.STEP] = crop.any_case
            left = right + GAP
        encoded = ALPHABET.encode(" ".join(crop.text for crop in row if crop.text))[:STEPS]
        classes[index, : len(encoded)] = encoded
    return pixels, any_case, classes
