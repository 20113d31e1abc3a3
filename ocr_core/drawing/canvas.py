"""Colours and lettering. OpenCV's own font has our whole alphabet, so none need be installed."""

import cv2
import numpy as np

from ocr_core.arrays import Colour, Grey
from ocr_core.reading import Reliability

Rgb = tuple[int, int, int]

INK: Rgb = (29, 36, 48)
COLOURS: dict[Reliability, Rgb] = {
    Reliability.HIGH: (17, 102, 51),
    Reliability.MEDIUM: (176, 110, 0),
    Reliability.LOW: (208, 28, 28),
    Reliability.CORRECTED: (21, 88, 214),
}
_FONT = cv2.FontFace("sans")
_WEIGHT = 450
_GUTTER, _HEADING = 24, 44


def blank(width: int, height: int) -> Colour:
    return np.full((height, width, 3), 255, np.uint8)


def in_colour(picture: Grey) -> Colour:
    return cv2.cvtColor(picture, cv2.COLOR_GRAY2RGB)


def text_width(text: str, size: float) -> int:
    return int(cv2.getTextSize((0, 0), text, (0, 0), _FONT, max(1, round(size)), _WEIGHT)[2])


def write(canvas: Colour, text: str, x: float, baseline: float, size: float, colour: Rgb) -> None:
    cv2.putText(
        canvas, text, (round(x), round(baseline)), colour, _FONT, max(1, round(size)), _WEIGHT
    )


def side_by_side(panels: dict[str, Colour]) -> Colour:
    """Lay pictures side by side under their headings, with the key to the colours below."""
    widths = [max(panel.shape[1], text_width(name, 20)) for name, panel in panels.items()]
    height = max(len(panel) for panel in panels.values()) + 2 * _HEADING
    canvas, left = blank(max(560, sum(widths) + _GUTTER * (len(panels) + 1)), height), _GUTTER
    for (heading, panel), width in zip(panels.items(), widths, strict=True):
        write(canvas, heading, left, _HEADING - 14, 20, INK)
        canvas[_HEADING : _HEADING + len(panel), left : left + panel.shape[1]] = panel
        left += width + _GUTTER
    left = _GUTTER
    for reliability, colour in COLOURS.items():
        write(canvas, reliability, left, height - 14, 18, colour)
        left += text_width(reliability, 18) + _GUTTER
    return canvas


def decoded(jpeg: bytes) -> Colour:
    return np.asarray(cv2.imdecode(np.frombuffer(jpeg, np.uint8), cv2.IMREAD_COLOR_RGB))


def encoded(picture: Grey | Colour, suffix: str) -> bytes:
    pixels = cv2.cvtColor(picture, cv2.COLOR_RGB2BGR) if picture.ndim == 3 else picture
    quality = [cv2.IMWRITE_JPEG_QUALITY, 85] if suffix == ".jpg" else []
    return cv2.imencode(suffix, pixels, quality)[1].tobytes()
