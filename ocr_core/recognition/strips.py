"""Cut text segments out of a page as the line recogniser wants them. Training cuts the same way."""

from typing import cast

import cv2
import numpy as np

from ocr_core.arrays import Floats, Grey
from ocr_core.layout.geometry import Pyramid, TextSegment

HEIGHT = 32
CAPITAL_HEIGHT = 18
STEP = 4  # pixels of a strip for each position that the recogniser reports
MARGIN = 0.6  # paper kept at both ends, in capital heights
_MAX_WIDTH = 8192
_MAX_SIDE = 32_000  # of a picture that OpenCV can remap; a long receipt is more
_NOISE_FLOOR = 3.0
_COLUMNS = np.arange(_MAX_WIDTH) + 0.5
_ROWS = (np.arange(HEIGHT) - (HEIGHT - 1) / 2).astype(np.complex64)[:, None]


def cut(
    pyramid: Pyramid, segment: TextSegment, stretch: float = 1.0, margin: float = MARGIN
) -> Grey:
    """Crop a segment, straightened along its centre line and scaled to the recogniser's height."""
    # Points are complex numbers here, so that a product turns them.
    points = np.ascontiguousarray(segment.centre_line, np.float64).view(np.complex128)[:, 0]
    start, length = complex(points[0]), max(segment.length, 1e-3)
    along = (complex(points[-1]) - start) / length or 1
    scale, edge = segment.height / CAPITAL_HEIGHT, margin * segment.height
    steps = round((length + 2 * edge) * stretch / scale / STEP)
    width = min(max(steps, 2) * STEP, _MAX_WIDTH)
    level, factor = pyramid.level(scale)
    origin = (start - (factor - 1) / 2 * (1 + 1j)) / factor
    pitch, down = (length + 2 * edge) / width, 1j * along * scale / factor
    if max(level.shape) > _MAX_SIDE:
        centre = origin + along * length / 2 / factor
        left, top = (
            int(max(0, min(place - _MAX_SIDE / 2, side - _MAX_SIDE)))
            for place, side in zip((centre.real, centre.imag), level.shape[::-1], strict=True)
        )
        level, origin = level[top:, left:][:_MAX_SIDE, :_MAX_SIDE], origin - complex(left, top)
    if len(points) == 2:
        corner = origin + along * (pitch / 2 - edge) / factor - down * (HEIGHT - 1) / 2
        matrix = np.array([[along * pitch / factor], [down], [corner]]).view(np.float64).T
        how = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
        return cv2.warpAffine(level, matrix, (width, HEIGHT), None, how, cv2.BORDER_REPLICATE)
    xs, offsets = _COLUMNS[:width] * pitch - edge, (points - start) / along
    middle = (xs + 1j * np.interp(xs, offsets.real, offsets.imag)) * (along / factor) + origin
    places = (middle.astype(np.complex64) + _ROWS * down).view(np.float32).reshape(HEIGHT, -1, 2)
    return cv2.remap(
        level, places, cast(Floats, None), cv2.INTER_LINEAR, None, cv2.BORDER_REPLICATE
    )


def whole(picture: Grey, share: float, stretch: float = 1.0) -> Grey:
    """Frame a picture of one field so that it fills this share of the recogniser's height."""
    rows, columns = picture.shape
    height = round(HEIGHT * share)
    width = int(np.clip(round(columns * height / rows * stretch), 1, _MAX_WIDTH))
    how = cv2.INTER_AREA if height < rows else cv2.INTER_LINEAR
    scaled = cv2.resize(picture, (width, height), interpolation=how)
    scaled = scaled[max(0, height - HEIGHT) // 2 :][:HEIGHT]
    spare, ends = HEIGHT - len(scaled), 2 * STEP + -width % STEP
    rim = np.concatenate([scaled[0], scaled[-1], scaled[:, 0], scaled[:, -1]])
    sides = spare // 2, spare - spare // 2, ends // 2, ends - ends // 2
    return cv2.copyMakeBorder(scaled, *sides, cv2.BORDER_CONSTANT, value=(float(np.median(rim)),))


def standardise(crop: Grey) -> Floats:
    """Normalise a crop: paper near 0 and dark ink positive, however faint the print."""
    mean, deviation = (float(value[0, 0]) for value in cv2.meanStdDev(crop))
    gain = 1 / (deviation + _NOISE_FLOOR)
    return cv2.addWeighted(crop, -gain, crop, 0, mean * gain, dtype=cv2.CV_32F)
