"""A figure that is struck through."""

import cv2
import numpy as np
from numpy.typing import NDArray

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
    return _has_line(*_ink(figure), figure.length)


def is_crossed_out(place: Frame, is_legible: bool) -> bool:
    """Whether print stands at this place, and is struck through or, if illegible, scribbled out."""
    ink, strength = _ink(place)
    is_inked = ink > strength / 2
    return _holds_print(is_inked) and (
        _has_line(ink, strength, place.length) or (not is_legible and _has_scribble(is_inked))
    )


def _has_line(ink: Grey, strength: float, length: float) -> bool:
    if length < _SHORTEST or (ink[_CAPITALS] > strength / 2).mean() > _BLOTTED:
        return False
    inset = _PIXELS // 3
    wavering = cv2.dilate(ink, np.ones((3, 1), np.uint8))
    xs = np.arange(inset, ink.shape[1] - inset)
    # Through the middle, and not along the feet or the heads, where digits may touch.
    levels = len(ink) // 2 + np.linspace(-0.25, 0.25, 5) * _PIXELS
    tilts = np.linspace(-0.9, 0.9, 15) * _PIXELS
    ys = levels[:, None, None] + tilts[:, None] * np.linspace(-1, 1, len(xs))
    lines = np.sort(wavering[np.rint(ys).astype(int), xs], axis=-1)
    least = np.interp(length, (_SHORTEST, _LONG), (_BY_CHANCE, _UNBROKEN))
    return bool(float(lines[..., len(xs) // 25].max()) >= least * strength)


def _has_scribble(is_inked: NDArray[np.bool_]) -> bool:
    """Whether one mark runs up and down along the figure. Digits that touch look the same."""
    _, marks, extents, _ = cv2.connectedComponentsWithStats(is_inked.astype(np.uint8))
    widths = extents[1:, cv2.CC_STAT_WIDTH]
    return any(
        np.count_nonzero(np.diff(marks[len(marks) // 2] == mark + 1)) >= 2 * _TURNS
        for mark in np.flatnonzero(widths > _SCRIBBLED * marks.shape[1])
    )


def _holds_print(is_inked: NDArray[np.bool_]) -> bool:
    """Whether ink stands both high and low in it, so that it is more than a line to write on."""
    rows, third = is_inked[_CAPITALS], _PIXELS // 3
    return bool((rows[:third].any(axis=0) & rows[-third:].any(axis=0)).mean() > _IN_PRINT)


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
