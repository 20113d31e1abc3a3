"""A first look at the whole picture: where the print is, how large, and which way up."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import cv2
import numpy as np

from ocr_core.arrays import Floats, Grey
from ocr_core.layout import textmap
from ocr_core.layout.geometry import Pyramid
from ocr_core.layout.print_cells import PrintCells
from ocr_core.layout.regions import corners_of
from ocr_core.reading import Box

_MOTTLE, _FAINTER = 4, 12  # grey levels at most, and times fainter than the clearest print
_GLANCE_PIXELS = 290_000
_ROLL_WIDTH = 36.5  # of a till roll, in capital heights
# Print no smaller than this share of the wanted height, no taller than these pixels, and turned no
# further, needs no second look.
_LARGE_ENOUGH, _TOO_TALL, _NEARLY_LEVEL = 0.83, 12.8, np.radians(4)
_SMALLEST_PRINT = 4.2  # capitals lower than this in the glance call for a larger one
_MAX_PIXELS = 6_000_000
_MAX_SIDE = 30_000  # OpenCV warps no picture of 32,767 or more
_MARGIN = 6  # capital heights of paper kept around the print


@dataclass(frozen=True, eq=False)
class Upright:
    """The printed part of a picture, level and at the text detector's best size."""

    original: Pyramid
    matrix: Floats  # from the original's pixels to upright ones
    size: tuple[int, int]
    sure_of_direction: bool = True
    origin: tuple[int, int] = (0, 0)  # where `original` lies on the page, if it is a section
    seen: tuple[textmap.TextMap, Floats] | None = None  # a text map, and from it to upright pixels
    print_cells: PrintCells | None = None  # all the print that the first look found, at any angle

    @cached_property
    def picture(self) -> Grey:
        return self.original.warp(self.matrix, *self.size)

    @cached_property
    def inverse(self) -> Floats:
        return cv2.invertAffineTransform(self.matrix)

    @property
    def degrees(self) -> float:
        """How far the print was turned anticlockwise."""
        return float(np.degrees(np.arctan2(self.matrix[1, 0], self.matrix[0, 0])))

    def box(self, corners: Iterable[tuple[float, float]]) -> Box:
        """Map upright points to the original picture's pixels."""
        ((a, b, right), (c, d, down)), (left, top) = self.inverse.tolist(), self.origin
        return tuple(
            (round(a * x + b * y + right + left), round(c * x + d * y + down + top))
            for x, y in corners
        )

    def upside_down(self) -> "Upright":
        matrix = -self.matrix
        matrix[:, 2] += np.array(self.size) - 1
        return replace(self, matrix=matrix, seen=None)

    def enlarged(self, zoom: float) -> "Upright":
        zoom = min(zoom, _MAX_SIDE / max(self.size))
        width, height = (round(side * zoom) for side in self.size)
        return replace(self, matrix=self.matrix * zoom, size=(width, height), seen=None)


def deskew_section(
    picture: Grey, corners: Floats, detector: textmap.Detector, clean: Callable[[Grey], Grey]
) -> Upright:
    """Clean and deskew only what lies within these corners, at its own angle."""
    left, top = np.clip(corners.min(axis=0), 0, np.array(picture.shape[::-1]) - 1).astype(int)
    right, bottom = corners.max(axis=0).astype(int) + 1
    section = clean(picture[top:bottom, left:right]).copy()
    inside = np.zeros(section.shape, np.uint8)
    cv2.fillConvexPoly(inside, (corners - (left, top)).astype(np.int32), 1)
    section[inside == 0] = np.median(section[::8, ::8][inside[::8, ::8] == 1])
    return replace(deskew(Pyramid(section), detector), origin=(int(left), int(top)))


def deskew(
    original: Pyramid,
    detector: textmap.Detector,
    glance_pixels: int | None = None,
    is_upright: bool = False,
) -> Upright:
    """Estimate the print's angle, size and extent from a text map of about `glance_pixels`.

    With `is_upright`, only print that is turned by less than 45 degrees counts.
    """
    picture, wanted_height = original.picture, detector.capital_height
    if not detector.is_thorough:
        glance_pixels = _till_roll_pixels(picture, wanted_height)
    scale = min(1.5, ((glance_pixels or _GLANCE_PIXELS) / picture.size) ** 0.5)
    found, weight = _glance(original, scale, detector)
    may_grow = scale < 0.8 and (glance_pixels or 0) < 4 * _GLANCE_PIXELS
    if may_grow and (weight.sum() < 60 or _median(found.height, weight) < _SMALLEST_PRINT):
        scale *= 2
        found, weight = _glance(original, scale, detector)
    cells = PrintCells.of(found, weight, scale)
    if is_upright:
        weight = weight * (found.axis[..., 0] > 0)
    if weight.sum() < 4:
        return _framed(original, 0.0, min(scale, 1.0), corners_of(picture), sure=False)
    cosine, sine = weight.ravel() @ found.axis.reshape(-1, 2)
    angle = np.arctan2(sine, cosine) / 2
    agreement = weight.ravel() @ found.direction.reshape(-1, 2) @ (np.cos(angle), np.sin(angle))
    agreement /= weight.sum()
    if agreement < 0 and not is_upright:
        angle += np.pi
    height = _median(found.height, weight) / scale
    # Anything that might be text counts for the extent: a faint total must not be cropped.
    places = (_ends_of_rows(found.band > 0.3) + 0.5) * textmap.BAND_STRIDE / scale
    zoom = min(wanted_height / height, 3.0)
    upright = _framed(original, float(angle), zoom, places, sure=abs(agreement) > 0.35)
    upright = replace(upright, print_cells=cells)
    if _LARGE_ENOUGH * wanted_height < height * scale < _TOO_TALL and abs(angle) < _NEARLY_LEVEL:
        across, down = (side / max(1, round(side * scale)) for side in picture.shape[::-1])
        enlarged = np.array([[across, 0, (across - 1) / 2], [0, down, (down - 1) / 2], [0, 0, 1]])
        return replace(upright, seen=(found, upright.matrix @ enlarged))
    return upright


def _till_roll_pixels(picture: Grey, capital_height: float) -> int | None:
    """Return the size at which a long, narrow picture's first text map also serves to segment."""
    narrow, long = sorted(picture.shape)
    width = _ROLL_WIDTH * capital_height
    return round(width**2 * min(long / narrow, 5)) if long > 1.5 * narrow else None


def _glance(
    original: Pyramid, scale: float, detector: textmap.Detector
) -> tuple[textmap.TextMap, Floats]:
    """Return the text map at this scale, and how surely each of its cells is text."""
    height, width = (max(1, round(side * scale)) for side in original.picture.shape)
    level, _ = original.level(1 / scale)
    picture = cv2.resize(level, (width, height))
    found = textmap.find_text(detector, picture)
    certain = found.band * (found.band > 0.5)
    weight = cv2.resize(certain, found.height.shape[::-1], interpolation=cv2.INTER_AREA)
    return found, _without_mottle(weight, picture)


def _without_mottle(weight: Floats, picture: Grey) -> Floats:
    """Clear the cells on a JPEG's faint mottle, which can pass for small print far from any ink."""
    rows, columns = np.nonzero(weight)
    if not rows.size:
        return weight
    stride = textmap.CELL_STRIDE
    spread = cv2.morphologyEx(picture, cv2.MORPH_GRADIENT, np.ones((2 * stride + 1,) * 2, np.uint8))
    ys, xs = (
        np.minimum(cells * stride + stride // 2, side - 1)
        for cells, side in zip((rows, columns), picture.shape, strict=True)
    )
    contrasts = spread[ys, xs]
    is_mottle = contrasts <= min(_MOTTLE, contrasts.max() // _FAINTER)
    weight[rows[is_mottle], columns[is_mottle]] = 0
    return weight


def _ends_of_rows(mask: Floats) -> Floats:
    """Return the first and last marked cell of each row, which is all that an extent depends on."""
    ys = np.flatnonzero(mask.any(axis=1))
    xs = mask.argmax(axis=1)[ys], mask.shape[1] - 1 - mask[:, ::-1].argmax(axis=1)[ys]
    return np.column_stack([np.concatenate(xs), np.tile(ys, 2)])


def _median(heights: Floats, weight: Floats) -> float:
    """Return the median height by length of line, so that a large logo counts for little."""
    values = heights[weight > 0]
    order = np.argsort(values)
    shares = np.cumsum((weight[weight > 0] / values**2)[order])
    return float(values[order[np.searchsorted(shares, shares[-1] / 2)]])


def _framed(original: Pyramid, angle: float, zoom: float, places: Floats, sure: bool) -> Upright:
    turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]]) * zoom
    text, page = places @ turn.T, corners_of(original.picture) @ turn.T
    margin = _MARGIN * textmap.CAPITAL_HEIGHT
    low = np.maximum(text.min(axis=0) - margin, page.min(axis=0) - 8)
    high = np.minimum(text.max(axis=0) + margin, page.max(axis=0) + 8)
    shrink = min(1.0, (_MAX_PIXELS / np.prod(high - low)) ** 0.5, _MAX_SIDE / max(high - low))
    width, height = (max(1, int(side)) for side in (high - low) * shrink)
    return Upright(original, np.column_stack([turn, -low]) * shrink, (width, height), sure)
