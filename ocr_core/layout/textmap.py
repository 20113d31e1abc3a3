"""What the text detector takes and gives. Training builds its targets to the same layout."""

from dataclasses import dataclass, replace

import cv2
import numpy as np

from ocr_core.arrays import Floats, Grey
from ocr_core.network import Network

SIZE_MULTIPLE = 16
BAND_STRIDE = 2
CELL_STRIDE = 4
BAND_SHARE = 0.5  # of the capitals' height, so that the bands of tight rows stay apart
CAPITAL_HEIGHT = 10.0  # the size of print at which the detector is at its best

# Output channels of a cell: the band at its four quarters, then the print's size and angle.
BAND, LOG_HEIGHT, AXIS, DIRECTION = slice(0, 4), 4, slice(5, 7), slice(7, 9)
CHANNELS = 9

_NOISE_FLOOR = 5.0
_SLICE, _OVERLAP = 256, 16  # pixels


@dataclass(frozen=True)
class Detector:
    """A text detection network, with the size of print that it should be shown."""

    network: Network
    capital_height: float = CAPITAL_HEIGHT
    is_thorough: bool = True  # if not, a page that it fails on is worth another attempt
    widest_slice: int = 432  # a wider picture is run whole, since slices would cut up a logo

    def for_a_meter(self) -> "Detector":
        """Return this detector for print of one small size, which slices do not harm."""
        return replace(self, widest_slice=640)


@dataclass(frozen=True, eq=False)
class TextMap:
    band: Floats  # probability of lying on the middle of a line, every BAND_STRIDE pixels
    height: Floats  # capitals' height in pixels, every CELL_STRIDE pixels
    axis: Floats  # cosine and sine of twice the line's angle: the same when upside down
    direction: Floats  # cosine and sine of the reading direction


def even_contrast(picture: Grey) -> Floats:
    """Normalise ink against the paper around it, so that shadows and faint print matter little."""
    size = picture.shape[1], picture.shape[0]

    def surroundings(values: Floats) -> Floats:
        small = cv2.resize(values, None, fx=0.125, fy=0.125, interpolation=cv2.INTER_AREA)
        return cv2.GaussianBlur(small, (0, 0), 1.5, borderType=cv2.BORDER_REPLICATE)

    values = picture.astype(np.float32)
    ink = cv2.resize(surroundings(values), size) - values
    gain = 1 / (np.sqrt(surroundings(ink * ink)) + _NOISE_FLOOR)
    evened: Floats = ink * cv2.resize(gain, size)
    return evened


def find_text(detector: Detector, picture: Grey) -> TextMap:
    below, right = (-side % SIZE_MULTIPLE for side in picture.shape)
    padded = cv2.copyMakeBorder(picture, 0, below, 0, right, cv2.BORDER_REPLICATE)
    cells = _in_slices(detector, even_contrast(padded))
    logits = np.empty((2 * cells.shape[0], 2 * cells.shape[1]), np.float32)
    for quarter in range(BAND.stop):
        logits[quarter // 2 :: 2, quarter % 2 :: 2] = cells[..., quarter]
    return TextMap(
        band=0.5 + 0.5 * np.tanh(logits / 2),
        height=CAPITAL_HEIGHT * np.exp(np.clip(cells[..., LOG_HEIGHT], -1.5, 2.5)),
        axis=cells[..., AXIS],
        direction=cells[..., DIRECTION],
    )


def _in_slices(detector: Detector, picture: Floats) -> Floats:
    """Run a long picture in slices of one height, which fit the cache and share a runtime plan."""
    length, width = picture.shape
    if width > detector.widest_slice:
        return detector.network(picture)
    parts, done = [], 0
    while done < length:
        top = max(done - _OVERLAP, 0)
        until = length if top + _SLICE >= length else top + _SLICE - _OVERLAP
        cells = detector.network(picture[top : top + _SLICE])
        parts.append(cells[(done - top) // CELL_STRIDE : (until - top) // CELL_STRIDE])
        done = until
    return np.concatenate(parts)
