"""The pre-printed form: four thick bars, with the meter's section between the middle two."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, combinations

import cv2
import numpy as np

from ocr_core.arrays import Floats, Grey
from ocr_core.layout.cleaning import dark_parts, without_scanner_lines
from ocr_core.layout.geometry import Pyramid

_GLANCE_PIXELS = 700_000
# A picture longer than a camera's is about as wide as its paper, which needs only so many pixels.
_CROPPED_FROM, _SLIP_WIDTH = 1.8, 380
# A square needs a thicker bar the more that is turned; a cross, a thinner one.
_SQUARE, _CROSS = np.ones((3, 3), np.uint8), cv2.getStructuringElement(cv2.MORPH_CROSS, (3, 3))
_BARS, _MAX_BARS = 4, 6  # more than this is a table or a barcode
_SHORTEST = 0.12  # of the side of a square as large as the picture
_SLENDER = 15  # times as long as thick, at least
_LEAST_GAP = 0.08  # between bars, as a share of their length
_HEAD = 0.3  # the paper beyond the outer bars, as a share of their length
_MOST_FORMS = 6
_DARK = 0.55  # a bar's tone at most, against its paper
_OVERHANG = 0.06  # the meter may print a little beyond the bars' ends


@dataclass(frozen=True, eq=False)
class Bar:
    ends: Floats  # two points
    thickness: float

    @property
    def run(self) -> Floats:
        run: Floats = self.ends[1] - self.ends[0]
        return run

    @property
    def length(self) -> float:
        return float(np.hypot(*self.run))


@dataclass(frozen=True, eq=False)
class Form:
    """Bars in order across the slip, in the picture's pixels. Either end may be the top."""

    bars: list[Bar]

    def between_bars(self, index: int) -> Floats:
        return self.section(index, overhang=0)

    def section(self, index: int, overhang: float = _OVERHANG) -> Floats:
        """Return the corners of the paper between this bar and the next."""
        near, far = self.bars[index : index + 2]
        inward = far.ends.mean(axis=0) - near.ends.mean(axis=0)
        inward /= np.hypot(*inward)
        edges = [
            bar.ends + np.outer((-1, 1), bar.run * overhang) + side * inward * bar.thickness
            for bar, side in ((near, 1), (far, -1))
        ]
        return np.concatenate([edges[0], edges[1][::-1]])

    @property
    def paper(self) -> Floats:
        """The corners of the paper that is taken to be the form's, with its head and foot."""
        first, last = self.bars[0], self.bars[-1]
        outward = last.ends.mean(axis=0) - first.ends.mean(axis=0)
        outward *= _HEAD * first.length / np.hypot(*outward)
        edges = [
            bar.ends + np.outer((-1, 1), bar.run * 2 * _OVERHANG) + side * outward
            for bar, side in ((first, -1), (last, 1))
        ]
        return np.concatenate([edges[0], edges[1][::-1]])

    @property
    def meter_section(self) -> Floats:
        return self.section(1)


def find_form(original: Pyramid, may_be_cropped: bool = True) -> Form | None:
    """Find one form. Unless a long picture `may_be_cropped` to one slip, it is searched in full."""
    narrow, long = sorted(original.picture.shape)
    scale = min(1.0, (_GLANCE_PIXELS / original.picture.size) ** 0.5)
    if is_cropped := may_be_cropped and long > _CROPPED_FROM * narrow:
        scale = min(scale, _SLIP_WIDTH / narrow)
    height, width = (round(side * scale) for side in original.picture.shape)
    if min(height, width) < 100:
        return None
    small = cv2.resize(original.level(1 / scale)[0], (width, height))
    if is_cropped and not _may_have_bars(small):
        return None
    dark = dark_parts(without_scanner_lines(small, 64), _DARK, stride=3, reach=9)
    thin = _thick_parts(dark, _CROSS)
    outlines = _long_outlines(thin)
    if len(outlines) < _BARS and all(map(_is_one_rule, outlines)):
        return None
    thick = _thick_parts(dark, _SQUARE)
    for parts, long in ((thick, _long_outlines(thick)), (thin, outlines)):
        found = sorted(_bars(parts, long), key=lambda bar: -bar.length)
        bars = [Bar((bar.ends + 0.5) / scale, bar.thickness / scale) for bar in found]
        loose = combinations(bars if len(bars) <= _MAX_BARS else (), _BARS)
        forms = map(_as_form, chain(_fours(bars), loose))
        if form := next(filter(None, forms), None):
            return form
    return None


def _may_have_bars(picture: Grey) -> bool:
    """Test cheaply for bars at half the size, where little else is still solid.

    The bars of a slip that lies small on a scanner's bed would be too thin for this test.
    """
    lightest = cv2.dilate(picture, np.ones((2, 2), np.uint8))
    half = cv2.resize(lightest, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_NEAREST)
    rim = min(half.shape) // 16  # where scans have dark edges
    dark = dark_parts(half, _DARK, stride=2, reach=7)[rim:-rim, rim:-rim]
    least = _SHORTEST * math.sqrt(half.size)
    return sum(length for _, length in _outlines(dark) if length > least / 2) > (_BARS - 1) * least


def _outlines(dark: Grey) -> Iterator[tuple[Floats, float]]:
    """Yield each dark outline with the length of its diagonal."""
    for outline in cv2.findContours(dark, cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)[0]:
        yield outline, math.hypot(*cv2.boundingRect(outline)[2:])


def _thick_parts(dark: Grey, thinnest: Grey) -> Grey:
    # Opening drops text, scanner lines and pen strokes; closing bridges a light scanner line.
    dark = cv2.morphologyEx(dark, cv2.MORPH_OPEN, thinnest)
    return cv2.morphologyEx(dark, cv2.MORPH_CLOSE, np.ones((5, 5), np.uint8))


def _bars(dark: Grey, outlines: list[Floats]) -> list[Bar]:
    bars = []
    for outline in outlines if len(outlines) >= _BARS else ():
        left, top, width, height = cv2.boundingRect(outline)
        inside = np.zeros((height, width), np.uint8)
        cv2.drawContours(inside, [outline], 0, (255,), cv2.FILLED, offset=(-left, -top))
        inside[dark[top : top + height, left : left + width] == 0] = 0
        area = cv2.countNonZero(inside)
        if area > (width**2 + height**2) / _SLENDER:
            continue
        points = cv2.findNonZero(inside).reshape(-1, 2) + np.array([left, top])
        centre = points.mean(axis=0)
        along = np.linalg.eigh(np.cov(points.T))[1][:, 1]
        places, aside = (points - centre) @ along, (points - centre) @ (-along[1], along[0])
        thickness = float(area / np.ptp(places))
        straight = (np.abs(aside) < thickness + 0.004 * np.ptp(places)).mean() > 0.9
        if straight and np.ptp(places) > _SLENDER * thickness:
            bars.append(Bar(centre + np.outer((places.min(), places.max()), along), thickness))
    return bars


def _long_outlines(dark: Grey) -> list[Floats]:
    least = _SHORTEST * dark.size**0.5
    return [
        outline
        for outline, length in _outlines(dark)
        if length >= least and cv2.contourArea(outline, oriented=True) <= 0  # not a hole
    ]


def _is_one_rule(outline: Floats) -> bool:
    """Whether an outline is too narrow to be several bars that something joins."""
    narrow, long = sorted(cv2.minAreaRect(outline)[1])
    return narrow < _LEAST_GAP * long


def _fours(bars: list[Bar]) -> Iterator[tuple[Bar, ...]]:
    """Yield four bars that lie squarely below each other, where a page has several forms."""
    for bar in bars if _BARS < len(bars) <= _BARS * _MOST_FORMS else ():
        along = bar.run / bar.length
        across = np.array([-along[1], along[0]])
        kin = [
            other
            for other in bars
            if abs(other.length / bar.length - 1) < 0.08
            and abs(other.run @ across) < 0.02 * bar.length
            and abs((other.ends - bar.ends).mean(axis=0) @ along) < 0.05 * bar.length
        ]
        kin.sort(key=lambda other: float(other.ends.mean(axis=0) @ across))
        gaps = np.diff([other.ends.mean(axis=0) @ across for other in kin])
        # Forms that happen to be in line repeat their spacing. A table's rules are evenly spaced.
        is_repeated = (
            len(kin) % _BARS == 0
            and len(kin) > _BARS
            and gaps[1] > 1.3 * gaps[2 * (gaps[2] < gaps[0])]
        )
        if len(kin) == _BARS or is_repeated:
            yield tuple(kin[:_BARS])


def _as_form(candidates: tuple[Bar, ...]) -> Form | None:
    longest = candidates[0]
    along = longest.run / longest.length
    bars = [
        bar if bar.run @ along > 0 else Bar(bar.ends[::-1], bar.thickness) for bar in candidates
    ]
    across = np.array([-along[1], along[0]])
    bars.sort(key=lambda bar: float(bar.ends.mean(axis=0) @ across))
    gaps = np.diff([bar.ends.mean(axis=0) @ across for bar in bars]) / longest.length
    # The tolerances leave room for a photo's perspective.
    alike = all(
        bar.run @ along > 0.96 * bar.length and bar.length > 0.6 * longest.length for bar in bars
    )
    return Form(bars) if alike and gaps.min() > _LEAST_GAP and gaps[1] > 0.25 else None
