"""What is wrong with the picture of a ticket."""

from enum import auto

import cv2
import numpy as np

from ocr_core.arrays import Grey
from ocr_core.compat import StrEnum
from ocr_core.documents.damage.edges import leaves_picture
from ocr_core.reading import Reading
from ocr_core.reasons import ReasonCode


class Flaw(StrEnum):
    TOO_DARK = auto()
    BLURRED = auto()
    CUT_OFF = auto()
    UNCLEAR = auto()


ADVICE = {
    Flaw.TOO_DARK: "The picture is too dark. Add light, and scan again.",
    Flaw.BLURRED: "The picture is blurred. Hold still, let it focus, and scan again.",
    Flaw.CUT_OFF: "Part of the ticket is cut off. Get all of it in the picture, and scan again.",
    Flaw.UNCLEAR: "The volume cannot be read for sure. Flatten the ticket, and scan again.",
}
_DARK_PAPER = 70  # grey levels
_SHARP = 0.42


def flaw_of(picture: Grey, reading: Reading) -> Flaw:
    """Return the likeliest reason why a ticket could not be read."""
    if np.quantile(picture[::8, ::8], 0.9) < _DARK_PAPER:
        return Flaw.TOO_DARK
    if _sharpness(picture) < _SHARP:
        return Flaw.BLURRED
    at_edge = any(leaves_picture(line.box, picture.shape, below=2.6) for line in reading.lines)
    legible = sum(line.confidence > 0.5 for line in reading.lines)
    is_absent = "volume" not in reading.fields and legible > 2
    is_cut = (
        at_edge
        or is_absent
        or ReasonCode.VOLUME_CUT_OFF in (reason.code for reason in reading.reasons)
    )
    return Flaw.CUT_OFF if is_cut else Flaw.UNCLEAR


def _sharpness(picture: Grey) -> float:
    """Return how much a little more blur flattens the steepest edges: nothing, if it is blurred."""
    scale = min(1.0, (1_500_000 / picture.size) ** 0.5)
    small = cv2.resize(picture, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)

    def steepness(sigma: float) -> float:
        smooth = cv2.GaussianBlur(small.astype(np.float32), (0, 0), sigma)
        slopes = cv2.magnitude(*(cv2.Sobel(smooth, cv2.CV_32F, *way) for way in ((1, 0), (0, 1))))
        return float(np.quantile(slopes[::2, ::2], 0.995)) + 1e-6

    return 1 - steepness(2.5) / steepness(0.7)
