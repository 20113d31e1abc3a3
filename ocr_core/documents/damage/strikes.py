"""A figure that is struck through."""

import cv2
import numpy as np

from ocr_core.arrays import Grey
from ocr_core.documents.damage.patch import Frame, ink_of

_PIXELS = 16  # to a capital's height
_CAPITALS = slice(_PIXELS, 2 * _PIXELS)  # the rows of a patch in which they stand
_SHORTEST = 1.8  # capital heights; in a shorter figure, its own strokes would do
_UNBROKEN = 0.55  # of the print's strength, all along the line
_LONG, _BY_CHANCE = 4.0, 0.8  # a few digits that touch can pass for a fainter line
_BLOTTED = 0.7  # with this share of a figure's box in ink, no line can be made out
_SCRIBBLED, _TURNS = 0.75, 4  # how much of a figure one mark spans, and how often it crosses
_IN_PRINT = 0.15  # the share of columns with ink at a digit's head and foot, at least
_RIM = 0.75  # capital heights from a figure's middle, clear of its digits


def is_struck(figure: Frame) -> bool:
    """Whether an unbroken line runs through the figure, about as dark as its print."""
    if figure.length < _SHORTEST:
        return False
    (ink, strength), inset = _ink(figure), _PIXELS // 3
    if (ink[_CAPITALS] > strength / 2).mean() > _BLOTTED:
        return False
    wavering = cv2.dilate(ink, np.ones((3, 1), np.uint8))
    xs = np.arange(inset, ink.shape[1] - inset)
    # Through the middle, and not along the feet or the heads, where digits may touch.
    levels = len(ink) // 2 + np.linspace(-0.25, 0.25, 5) * _PIXELS
    tilts = np.linspace(-0.9, 0.9, 15) * _PIXELS
    ys = levels[:, None, None] + tilts[:, None] * np.linspace(-1, 1, len(xs))
    lines = np.sort(wavering[np.rint(ys).astype(int), xs], axis=-1)
    least = np.interp(figure.length, (_SHORTEST, _LONG), (_BY_CHANCE, _UNBROKEN))
    return bool(float(lines[..., len(xs) // 25].max()) >= least * strength)


def is_scribbled_over(figure: Frame) -> bool:
    """Whether one mark runs up and down along the figure. Digits that touch look the same."""
    ink, strength = _ink(figure)
    _, marks, extents, _ = cv2.connectedComponentsWithStats((ink > strength / 2).astype(np.uint8))
    widths = extents[1:, cv2.CC_STAT_WIDTH]
    return any(
        np.count_nonzero(np.diff(marks[len(ink) // 2] == mark + 1)) >= 2 * _TURNS
        for mark in np.flatnonzero(widths > _SCRIBBLED * ink.shape[1])
    )


def holds_print(figure: Frame) -> bool:
    """Whether ink stands both high and low in it, so that it is more than a line to write on."""
    ink, strength = _ink(figure)
    is_inked, third = ink[_CAPITALS] > strength / 2, _PIXELS // 3
    return bool((is_inked[:third].any(axis=0) & is_inked[-third:].any(axis=0)).mean() > _IN_PRINT)


def _ink(figure: Frame) -> tuple[Grey, float]:
    """Return the ink of the figure and of a capital's height above and below, and its strength."""
    patch = figure.patch((0, figure.length), (-1.5, 1.5), _PIXELS)
    ink = ink_of(255 - patch if _is_white_on_black(patch) else patch, _PIXELS + 1)
    return ink, max(float(np.quantile(ink[_CAPITALS], 0.85)), 20.0)


def _is_white_on_black(patch: Grey) -> bool:
    """Whether it is mostly dark among the digits, and dark just above and below them too."""
    middle, reach = len(patch) // 2, round(_RIM * _PIXELS)
    band = patch[middle - reach : middle + reach + 1]
    is_dark = band < np.quantile(band, (0.05, 0.95)).mean()
    shares = is_dark.mean(axis=1)
    return bool(min(shares.mean(), shares[:3].max(), shares[-3:].max()) > 0.5)
