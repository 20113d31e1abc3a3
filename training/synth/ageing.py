"""What befalls a line after it was printed, applied to its crop: real lines can be aged too."""

import cv2
import numpy as np

from ocr_core.arrays import Floats, Grey
from ocr_core.recognition.strips import CAPITAL_HEIGHT, MARGIN, STEP
from training.synth import emphasis, wear
from training.synth.chance import Chance


def _ink_and_paper(crop: Grey) -> tuple[Floats, float]:
    paper = float(crop.max()) + 1
    return 1 - crop.astype(np.float32) / paper, paper


def worn(crop: Grey, chance: Chance) -> Grey:
    ink, paper = _ink_and_paper(crop)
    ink = ink ** chance.spread(0.6, 1.8)
    if chance.happens(0.4):
        ink *= 1 - chance.uniform(0.3, 0.8) * chance.field(ink.shape, chance.spread(2, 40))
    if chance.happens(0.2):
        ink[:, chance.arrays.random(ink.shape[1]) < 0.03] *= 0.2
    if chance.happens(0.15):
        wear.speckle(ink, chance, float(ink.max()), CAPITAL_HEIGHT)
    if chance.happens(0.3):
        ink = cv2.GaussianBlur(ink, (0, 0), chance.uniform(0.5, 1.1))
    light = (1 - ink * chance.uniform(0.5, 1)) * paper / 255
    return wear.digitise(light, chance, chance.uniform(0, 8) * float(ink.max()))


def faded(crop: Grey, chance: Chance) -> Grey:
    """A pump's cold print head: thin, grainy strokes, with bands that it has hardly marked."""
    ink, paper = _ink_and_paper(crop)
    strength = float(ink.max()) + 1e-3
    heat = 1 - chance.uniform(0.2, 0.6) * chance.field(ink.shape, chance.uniform(1.5, 3))
    heat *= 1 - chance.uniform(0, 0.6) * chance.field((1, ink.shape[1]), chance.spread(2, 30)) ** 2
    heat *= 1 - chance.uniform(0, 0.4) * chance.field((len(ink), 1), chance.spread(2, 8)) ** 2
    ink = np.maximum(ink * heat / strength - chance.uniform(0.05, 0.2), 0)
    if chance.happens(0.4):  # a scanner that whitens the paper and darkens the rest
        return wear.digitise(1 - np.minimum(ink * chance.uniform(2, 4), 1), chance, 0)
    light = (1 - ink * chance.uniform(0.2, 0.7)) * paper / 255
    return wear.digitise(light, chance, chance.uniform(0, 2.5))


def shrunk(crop: Grey, chance: Chance) -> Grey:
    """A picture made small for the web: capitals of a few pixels, sharpened and compressed."""
    share = chance.uniform(5.5, 11) / CAPITAL_HEIGHT
    if chance.happens(0.25):  # out of focus or shaken before it was made small
        crop = cv2.GaussianBlur(
            crop, (0, 0), chance.uniform(0.5, 1.4), sigmaY=chance.uniform(0.5, 1.4)
        )
    size = max(2, round(crop.shape[1] * share)), round(len(crop) * share)
    small = cv2.resize(crop, size, interpolation=cv2.INTER_AREA) / np.float32(255)
    if chance.happens(0.4):
        small += chance.uniform(0.3, 1) * (small - cv2.GaussianBlur(small, (0, 0), 1))
    picture = wear.digitise(small, chance, chance.uniform(0, 12) * float(small.std()))
    return cv2.resize(picture, crop.shape[::-1])


def any_way(crop: Grey, chance: Chance) -> Grey:
    return chance.choices((worn, faded, shrunk), (4, 2, 4))[0](crop, chance)


def emphasised(crop: Grey, chance: Chance) -> Grey:
    ink, paper = _ink_and_paper(crop)
    ink, edge = np.maximum(ink - np.quantile(ink, 0.4), 0), MARGIN * CAPITAL_HEIGHT
    extent = emphasis.Extent(edge, ink.shape[1] - edge, (len(ink) - 1) / 2, CAPITAL_HEIGHT)
    if chance.happens(0.4):
        emphasis.by_a_pen(ink, extent, chance)
    else:
        emphasis.by_the_till(ink, [extent], chance)
    return wear.digitise((1 - cv2.GaussianBlur(ink, (0, 0), 0.5)) * paper / 255, chance, 1)


def lengthened(crop: Grey, chance: Chance) -> Grey:
    """Add bare paper at one end, as where the detector has followed show-through."""
    extra = STEP * chance.randint(3, 24)
    tone = np.quantile(crop[:, ::STEP], 0.75)
    sides = chance.choice(((extra, 0), (0, extra)))
    return np.pad(crop, ((0, 0), sides), constant_values=tone)
