"""The QR code that names a delivery."""

from collections.abc import Iterator

import cv2
import numpy as np

from ocr_core.arrays import Floats, Grey
from ocr_core.layout.cleaning import without_scanner_lines
from ocr_core.layout.form import Form
from ocr_core.layout.geometry import Pyramid
from ocr_core.reading import Field

_DETECTORS = ("QRCodeDetectorAruco", "QRCodeDetector")  # Android's OpenCV lacks the first
_SIDE = 200  # pixels that a code is scaled to
_PROVED = 0.9999  # a code that decodes has passed its own error check


def read_codes(original: Pyramid, form: Form | None) -> list[Field]:
    """Decode the QR code in the sections beside the meter's, or all codes if there is no form."""
    found: dict[str, Field] = {}
    height, width = original.picture.shape
    whole = np.array([(0, 0), (width, 0), (width, height), (0, height)])
    for region in [form.section(0), form.section(2)] if form else [whole]:
        for corners in _dense_squares(original, region):
            if text := _decode(original, corners):
                box = tuple((x, y) for x, y in np.rint(corners).astype(int).tolist())
                found.setdefault(text, Field(text, _PROVED, box=box))
                if form:
                    return [found[text]]
    return list(found.values())


def _dense_squares(original: Pyramid, region: Floats) -> Iterator[Floats]:
    """Yield squarish patches that are about half ink.

    This is far faster than the decoder's search.
    """
    low, size = region.min(axis=0), np.ptp(region, axis=0)
    scale = min(1.0, 550 / float(np.sqrt(size.prod())))
    width, height = (max(8, int(side)) for side in size * scale)
    small = original.warp(np.column_stack([np.eye(2), -low]) * scale, width, height)
    paper = cv2.morphologyEx(small, cv2.MORPH_CLOSE, np.ones((31, 31), np.uint8))
    ink = (small < paper * np.float32(0.65)).astype(np.float32)
    dense: Grey = (cv2.blur(ink, (15, 15)) > 0.22).astype(np.uint8)
    dense = cv2.morphologyEx(dense, cv2.MORPH_CLOSE, np.ones((9, 9), np.uint8))
    dense = cv2.morphologyEx(dense, cv2.MORPH_OPEN, np.ones((19, 19), np.uint8))
    outlines, _ = cv2.findContours(dense, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)
    for outline in sorted(outlines, key=cv2.contourArea, reverse=True)[:3]:
        patch = cv2.minAreaRect(outline)
        centre = np.array(patch[0]) / scale + low
        inside = cv2.pointPolygonTest(region.astype(np.float32), tuple(centre), False) >= 0
        if inside and min(patch[1]) > 0.45 * max(patch[1]):
            yield cv2.boxPoints(patch) / scale + low


def _decode(original: Pyramid, corners: Floats) -> str:
    side = float(np.hypot(*np.diff(corners[:3], axis=0).T).max())
    left, top = np.maximum(corners.mean(axis=0) - side, 0).astype(int)
    crop = original.picture[top : top + round(2 * side), left : left + round(2 * side)]
    if min(crop.shape) < 20:
        return ""
    for picture in _cleaned(crop, _SIDE / side):
        for detector in (getattr(cv2, name)() for name in _DETECTORS if hasattr(cv2, name)):
            try:
                text: str = detector.detectAndDecode(picture)[0].strip()
            except (cv2.error, UnicodeDecodeError):
                continue
            if text:
                return text
    return ""


def _cleaned(crop: Grey, scale: float) -> Iterator[Grey]:
    """Yield the crop under ever stronger cleaning.

    The code's error check tells which one worked.
    """

    def scaled(picture: Grey, times: float = 1.0) -> Grey:
        how = cv2.INTER_AREA if scale * times < 1 else cv2.INTER_CUBIC
        return cv2.resize(picture, None, fx=scale * times, fy=scale * times, interpolation=how)

    yield scaled(crop)
    corrected = without_scanner_lines(crop)
    yield scaled(corrected)
    for size in (5, 7):
        yield cv2.medianBlur(scaled(corrected), size)
    yield scaled(corrected, 1.6)
    for shape in ((1, 5), (5, 1), (4, 4)):
        kernel = np.ones(shape, np.uint8)
        thin_dark_gone = cv2.morphologyEx(scaled(crop), cv2.MORPH_CLOSE, kernel)
        yield cv2.morphologyEx(thin_dark_gone, cv2.MORPH_OPEN, kernel)
