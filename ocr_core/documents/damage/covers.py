"""Something that hides part of a value: a thumb, a blot, a sticker, a punched hole."""

import cv2
import numpy as np

from ocr_core.documents.damage.patch import Frame

_PIXELS = 10  # to a capital's height
_CELL = np.ones((7, 6), np.uint8)  # about what a digit takes
_BEYOND = 1.1  # capital heights past an end, within which a hidden digit would stand
_EVEN, _APART = 0.25, 0.4  # of the print's contrast


def is_covered(frame: Frame, at_start: bool, at_end: bool) -> bool:
    """Whether a digit's room in a value, or past such an end of it, is even and unlike paper."""
    patch = frame.patch(
        (-_BEYOND * at_start, frame.length + _BEYOND * at_end), (-0.7, 0.7), _PIXELS
    )
    paper = np.median(patch[[0, 1, -2, -1]])
    contrast = np.quantile(np.abs(patch - paper), 0.95)
    rows, columns = (side // 2 for side in _CELL.shape)
    darkest, lightest = (
        extreme(patch, _CELL)[rows + 2 : -rows - 2, columns:-columns].astype(np.float32)
        for extreme in (cv2.erode, cv2.dilate)
    )
    apart = np.maximum(paper - lightest, darkest - paper)
    return bool(((lightest - darkest < _EVEN * contrast) & (apart > _APART * contrast)).any())
