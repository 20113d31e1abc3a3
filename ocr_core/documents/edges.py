"""Print at the picture's edge, which may have been cut off."""

import numpy as np

from ocr_core.reading import Box
from ocr_core.recognition.row import BOX_HEIGHT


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
