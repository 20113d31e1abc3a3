"""A figure that is struck through."""

import cv2
import numpy as np

from ocr_core.documents.damage.patch import Frame, ink_of

_PIXELS = 16  # to a capital's height
_SHORTEST = 1.8  # capital heights; in a shorter figure, its own strokes would do
_UNBROKEN = 0.55  # of the print's strength, all along the line
_LONG, _BY_CHANCE = 4.0, 0.8  # a few digits that touch can pass for a fainter line
_WHITE_ON_BLACK = 0.7  # the share of a figure's box that is then ink


def is_struck(figure: Frame) -> bool:
    """Whether an unbroken line runs through the figure, about as dark as its print."""
    if figure.length < _SHORTEST:
        return False
    ink = ink_of(figure.patch((0, figure.length), (-1.5, 1.5), _PIXELS), _PIXELS + 1)
    middle, inset = 3 * _PIXELS // 2, _PIXELS // 3
    printed = ink[middle - _PIXELS // 2 : middle + _PIXELS // 2]
    strength = max(float(np.quantile(printed, 0.85)), 20.0)
    if (printed > strength / 2).mean() > _WHITE_ON_BLACK:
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
