"""Print at the edge of the picture or of the paper, where some of it may have been lost."""

from dataclasses import replace

import numpy as np

from ocr_core.documents.damage.patch import Frame, ink_of, paper_tone
from ocr_core.layout.cleaning import without_scanner_lines
from ocr_core.layout.geometry import Pyramid
from ocr_core.reading import Box
from ocr_core.recognition.row import BOX_HEIGHT

_PIXELS = 8  # to a capital's height
_AROUND, _ASIDE = 3.0, 2.5  # capital heights that are looked at, along the way and across it
_TONE_STEP = 3.0  # grey levels between paper and what it lies on
_SHADOW = 10  # grey levels


def leaves_picture(
    box: Box, shape: tuple[int, ...], along: float = 0.4, below: float = 0.0
) -> bool:
    """Whether the box would leave the picture, were it so many capital heights longer or lower."""
    corners = np.array(box, float)
    right, down = corners[1] - corners[0], (corners[3] - corners[0]) / BOX_HEIGHT
    right *= np.hypot(*down) / max(np.hypot(*right), 1e-6)
    middles = (corners[[0, 1]] + corners[[3, 2]]) / 2
    reach = middles + np.outer((-along, along), right) + below * down
    return bool((reach < 0).any() or (reach > shape[::-1]).any())


def paper_ends(way: Frame, reach: float) -> bool:
    """Whether the paper's tone gives way to another within so many capital heights."""
    patch = way.patch((-_AROUND, reach + _AROUND), (-_ASIDE, _ASIDE), _PIXELS)
    tone = paper_tone(patch, 5 * _PIXELS // 2 + 1).astype(np.float32)
    half = _PIXELS // 2
    # Each place's step, less the slope before and after it, which is a photo's uneven light.
    steps = tone[:, 2 * half :] - tone[:, : -2 * half]
    steps = np.median(steps, axis=0)
    first, last = round((_AROUND - 1) * _PIXELS), round((_AROUND + reach - 0.3) * _PIXELS)
    slope = np.abs(np.concatenate([steps[:half], steps[-half:]])).mean()
    return bool(np.abs(steps[first:last]).max() - slope >= _TONE_STEP)


def has_shadow(way: Frame, reach: float) -> bool:
    """Whether a dark line runs across the way, as an edge of white paper leaves on a white bed."""

    def darkness(frame: Frame) -> float:
        patch = frame.patch((-_AROUND, reach + _AROUND), (-_ASIDE, _ASIDE), 2 * _PIXELS)
        first, last = (round((_AROUND + end) * 2 * _PIXELS) for end in (-0.3, reach))
        ink = ink_of(patch, _PIXELS + 1)
        # Less what speckle gives in a band as wide, further out.
        near, far = (
            np.quantile(band.max(axis=1), 0.05)
            for band in (ink[:, first:last], ink[:, first - last :])
        )
        return float(near - far)

    if darkness(way) < _SHADOW:
        return False
    cleaned = Pyramid(without_scanner_lines(way.picture.picture))
    return darkness(replace(way, picture=cleaned)) >= _SHADOW
