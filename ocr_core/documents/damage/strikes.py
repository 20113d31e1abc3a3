"""A figure that is struck through."""

import cv2
import numpy as np

from ocr_core.arrays import Grey
from ocr_core.documents.damage.patch import Frame, ink_of

_PIXELS = 16  # to a capital's height
_SHORTEST = 1.8  # capital heights; in a shorter figure, its own strokes would do
_UNBROKEN = 0.55  # of the print's strength, all along the line
_LONG, _BY_CHANCE = 4.0, 0.8  # a few digits that touch can pass for a fainter line
_BLOTTED = 0.7  # with this share of a figure's box in ink, no line can be made out
_RIM = 0.62  # capital heights from a figure's middle, just clear of its digits


def is_struck(figure: Frame) -> bool:
    """Whether an unbroken line runs through the figure, about as dark as its print."""
    if figure.length < _SHORTEST:
        return False
    patch = figure.patch((0, figure.length), (-1.5, 1.5), _PIXELS)
    ink = ink_of(255 - patch if _is_white_on_black(patch) else patch, _PIXELS + 1)
    middle, inset = 3 * _PIXELS // 2, _PIXELS // 3
    printed = ink[middle - _PIXELS // 2 : middle + _PIXELS // 2]
    strength = max(float(np.quantile(printed, 0.85)), 20.0)
    if (printed > strength / 2).mean() > _BLOTTED:
        return False
    wavering = cv2.dilate(ink, np.ones((3, 1), np.uint8))
    xs = np.arange(inset, ink.shape[1] - inset)
    # Through the middle, and not along the feet or the heads, where digits may touch.
    levels = middle + np.linspace(-0.25, 0.25, 5) * _PIXELS
    tilts = np.linspace(-0.9, 0.9, 15) * _PIXELS
    ys = levels[:, None, None] + tilts[:, None] * np.linspace(-1, 1, len(xs))
    lines = np.sort(wavering[np.rint(ys).astype(int), xs], axis=-1)
    least = np.interp(figure.length, (_SHORTEST, _LONG), (_BY_CHANCE, _UNBROKEN))
    return bool(float(lines[..., len(xs) // 25].max()) >= least * strength)


def _is_white_on_black(patch: Grey) -> bool:
    """Whether it is mostly dark among the digits, and dark just above and below them too."""
    middle, reach = len(patch) // 2, round(_RIM * _PIXELS)
    band = patch[middle - reach : middle + reach + 1]
    is_dark = band < np.quantile(band, (0.05, 0.95)).mean()
    return bool(min(is_dark.mean(), is_dark[0].mean(), is_dark[-1].mean()) > 0.5)
