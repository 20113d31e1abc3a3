"""The QR code that names a delivery."""

from collections.abc import Iterator
from functools import partial

import cv2
import numpy as np

from ocr_core.arrays import Floats, Grey
from ocr_core.layout.cleaning import dark_parts, without_scanner_lines
from ocr_core.layout.form import Form
from ocr_core.layout.geometry import Pyramid
from ocr_core.reading import Field

_DETECTORS = ("QRCodeDetectorAruco", "QRCodeDetector")  # Android's OpenCV lacks the first
_SIDE = 200  # pixels that a code is scaled to
_LEAST_SIDE = 42  # pixels: two for each module of the smallest code
_PROVED = 0.9999  # a code that decodes has passed its own error check


def read_codes(original: Pyramid, form: Form | None) -> list[Field]:
    """Decode the QR code in the sections beside the meter's, or all codes if there is no form."""
    found: dict[str, Field] = {}
    height, width = original.picture.shape
    whole = np.array([(0, 0), (width, 0), (width, height), (0, height)])
    regions = [form.section(0), form.section(2)] if form else [whole]
    patches = (corners for region in regions for corners in _dense_squares(original, region))
    unread: list[Floats] = []
    for decode, candidates in ((_decode_flat, patches), (_decode, unread)):
        for corners in candidates:
            if text := decode(*_around(original.picture, corners)):
                box = tuple((x, y) for x, y in np.rint(corners).astype(int).tolist())
                found.setdefault(text, Field(text, _PROVED, box=box))
                if form:
                    return [found[text]]
            elif candidates is patches:
                unread.append(corners)
    return list(found.values())


def _dense_squares(original: Pyramid, region: Floats) -> Iterator[Floats]:
    """Yield squarish patches that are about half ink.

    This is far faster than the decoder's search.
    """
    low, size = region.min(axis=0), np.ptp(region, axis=0)
    scale = min(1.0, 550 / float(np.sqrt(size.prod())))
    width, height = (max(8, int(side)) for side in size * scale)
    small = original.warp(np.column_stack([np.eye(2), -low]) * scale, width, height)
    ink = dark_parts(small, 0.65, stride=3, reach=11)
    dense: Grey = (cv2.blur(ink, (15, 15)) > round(0.22 * 255)).view(np.uint8)
    dense = cv2.morphologyEx(dense, cv2.MORPH_CLOSE, np.ones((9, 9), np.uint8))
    dense = cv2.morphologyEx(dense, cv2.MORPH_OPEN, np.ones((19, 19), np.uint8))
    outlines, _ = cv2.findContours(dense, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)
    for outline in sorted(outlines, key=cv2.contourArea, reverse=True)[:3]:
        patch = cv2.minAreaRect(outline)
        centre = np.array(patch[0]) / scale + low
        inside = cv2.pointPolygonTest(region.astype(np.float32), tuple(centre), False) >= 0
        narrow, long = sorted(patch[1])
        if inside and narrow > 0.45 * long and long / scale >= _LEAST_SIDE:
            yield cv2.boxPoints(patch) / scale + low


def _around(picture: Grey, corners: Floats) -> tuple[Grey, Floats, float]:
    """Return a patch with its surroundings, its corners there, and the scale to decode it at."""
    side = float(np.hypot(*np.diff(corners[:3], axis=0).T).max())
    left, top = np.maximum(corners.mean(axis=0) - side, 0).astype(int)
    crop = picture[top : top + round(2 * side), left : left + round(2 * side)]
    return crop, corners - (left, top), _SIDE / side


def _decode_flat(crop: Grey, corners: Floats, scale: float) -> str:
    """Decode a code that is a true square, as on a scan. This spares the decoder's slow search."""
    scale = min(1.0, scale)
    small = cv2.resize(without_scanner_lines(crop, 64), None, fx=scale, fy=scale)
    _, dark = cv2.threshold(small, 0, 255, cv2.THRESH_BINARY_INV | cv2.THRESH_OTSU)
    middle = corners.mean(axis=0)
    outline = ((middle + 1.1 * (corners - middle)) * scale).astype(np.int32)
    dark = cv2.bitwise_and(dark, cv2.fillConvexPoly(np.zeros_like(dark), outline, 255))
    modules = cv2.morphologyEx(dark, cv2.MORPH_OPEN, np.ones((5, 5), np.uint8))
    outlines, _ = cv2.findContours(modules, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)
    if not outlines:
        return ""
    square = cv2.boxPoints(cv2.minAreaRect(np.concatenate(outlines)))
    # A finder pattern's rim is solid, and the third corner is the one that has none.
    turned = min((np.roll(square, turn, 0) for turn in range(4)), key=partial(_rim_ink, dark))
    try:
        return str(cv2.QRCodeDetector().decode(small, turned[None])[0].strip())
    except (cv2.error, UnicodeDecodeError):
        return ""


def _rim_ink(dark: Grey, square: Floats) -> float:
    """Return the ink along the two edges that meet at a square's third corner, near to it."""
    first, second = square[[1, 3]] - square[2]
    along, inset = np.linspace(0.02, 0.22, 12)[:, None], 0.02
    rim = np.vstack([along * first + inset * second, along * second + inset * first]) + square[2]
    xs, ys = np.rint(rim).astype(int).clip(0, np.array(dark.shape[::-1]) - 1).T
    return float(dark[ys, xs].mean())


def _decode(crop: Grey, _corners: Floats, scale: float) -> str:
    for picture in _cleaned(crop, scale):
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
