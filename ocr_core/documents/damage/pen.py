"""Ink in a meter's section that the meter did not print: a stamp, or writing."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import combinations
from statistics import median

import cv2
import numpy as np

from ocr_core.arrays import Floats, Grey
from ocr_core.documents.damage.patch import ink_of
from ocr_core.layout.cleaning import without_speckle
from ocr_core.layout.geometry import TextSegment
from ocr_core.page import Page
from ocr_core.recognition.row import Row

_PIXELS = 12  # to the height of the meter's capitals, in which all lengths here are given
_MOST_PIXELS = 2_000_000
_VISIBLE, _DARKER = 0.6, 1.7  # against the strength of the meter's print
_LEAST_INK = 22  # grey levels
_BELOW, _BESIDE = 9.0, 2.0  # how far the section of a ticket without a form goes
_SIGNATURE_SHARE, _CLEAR_OF_PRINT = 0.3, 6.0  # of the section, at its foot
_BY_THE_BAR = 3.0
_LINE_WIDTH, _LEAST_AREA = 0.55, 0.2
_LETTER, _STROKE = 0.95, 2.6  # the sizes from which two marks count, and one alone
_CROSS = 1.2  # one that is this large both ways counts alone too
_PEN_WIDTH = 0.4
_IN_COLUMN = 0.8
_ASKEW = 0.08  # a slope against the meter's rows
_NUMBER, _LEGIBLE = re.compile(r"\W?\d[\d., ]{1,7}(?:[Ll]\w{0,5}|gal)?"), 0.85


@dataclass(frozen=True)
class _Blot:
    middle: tuple[float, float]
    size: float
    breadth: float
    thickness: float


def has_foreign_ink(page: Page, meter_rows: list[Row]) -> bool:
    """Whether something is stamped or written there. A signature at the foot is normal."""
    if not meter_rows or not page.layout:
        return False
    upright, zoom = page.layout.page, _PIXELS / median(row.height for row in meter_rows)
    printed = zoom * np.concatenate([row.centre_line for row in meter_rows])
    section = _section(page, printed, zoom)
    low, (width, height) = section.min(axis=0), np.ptp(section, axis=0).astype(int) + 1
    if width * height > _MOST_PIXELS or min(width, height) < _PIXELS:
        return False
    to_section = np.column_stack([zoom * np.eye(2), -low])
    picture = upright.original.warp(
        to_section @ np.vstack([upright.matrix, (0, 0, 1)]), width, height
    )
    picture = picture if page.form else without_speckle(picture)
    inside = cv2.fillConvexPoly(np.zeros_like(picture), (section - low).astype(np.int32), 1)
    ink = ink_of(picture, 2 * _PIXELS + 1) * inside
    own = [one.moved(to_section) for row in meter_rows for one in row.segments]
    strength = median(_strength(ink, one) for one in own)
    found = (one.moved(to_section) for row in page.layout.rows for one in row)
    explained = _covered(ink.shape, (one for one in found if _is_like(ink, one, own, strength)))
    visible, darker = (ink > max(share * strength, _LEAST_INK) for share in (_VISIBLE, _DARKER))
    blots = [*_blots(visible & ~explained), *_blots(darker & explained)]
    # A signature is not read as a number.
    for row in (one for one in page.rows if one not in meter_rows and _is_number(one)):
        segment = row.segments[0].moved(to_section)
        x, y = segment.centre_line.mean(axis=0).astype(int).clip(0, (width - 1, height - 1))
        run, rise = segment.centre_line[-1] - segment.centre_line[0]
        is_astray = y + low[1] > printed[:, 1].max() and not _is_in_column(segment, own)
        if inside[y, x] and (is_astray or not explained[y, x] or abs(rise) > _ASKEW * run):
            return True
    foot = printed[:, 1].max() - low[1] + _CLEAR_OF_PRINT * _PIXELS
    signed_from = min(max(foot, (1 - _SIGNATURE_SHARE) * height), height - _BY_THE_BAR * _PIXELS)
    signed_from = signed_from if page.form else height
    blots = [one for one in blots if one.middle[1] < signed_from or one.thickness > _PEN_WIDTH]
    return any(one.size >= _STROKE or one.breadth >= _CROSS for one in blots) or any(
        _are_neighbours(*pair) for pair in combinations(blots, 2)
    )


def _is_number(row: Row) -> bool:
    return bool(_NUMBER.fullmatch(row.text)) and row.legibility > _LEGIBLE


def _is_in_column(segment: TextSegment, own: list[TextSegment]) -> bool:
    """Whether it is set flush left, flush right or centred, as a meter would print it."""
    xs = np.concatenate([one.centre_line[:, 0] for one in own])
    offsets = segment.centre_line[[0, -1], 0] - (xs.min(), xs.max())
    return bool(np.abs([*offsets, offsets.mean()]).min() < _IN_COLUMN * _PIXELS)


def _section(page: Page, printed: Floats, zoom: float) -> Floats:
    """Return the corners of the meter's section, level with its print."""
    assert page.layout
    if not page.form:
        left, top = printed.min(axis=0) - np.array([_BESIDE, 1.5]) * _PIXELS
        right, bottom = printed.max(axis=0) + np.array([_BESIDE, _BELOW]) * _PIXELS
        return np.array([(left, top), (right, top), (right, bottom), (left, bottom)])
    upright = page.layout.page
    corners = page.form.between_bars(1) - upright.origin
    return np.asarray(zoom * (corners @ upright.matrix[:, :2].T + upright.matrix[:, 2]))


def _strength(ink: Grey, segment: TextSegment) -> float:
    xs = np.arange(segment.centre_line[0, 0], segment.centre_line[-1, 0] + 1)
    ys = np.interp(xs, *segment.centre_line.T) + np.arange(-_PIXELS // 2, _PIXELS // 2)[:, None]
    values = ink[ys.astype(int).clip(0, len(ink) - 1), xs.astype(int).clip(0, ink.shape[1] - 1)]
    rank = round(0.93 * (values.size - 1))
    return float(np.partition(values, rank, axis=None)[rank])


def _is_like(ink: Grey, segment: TextSegment, own: list[TextSegment], strength: float) -> bool:
    """Whether the meter may have printed this text: by its size, and how dark it is."""
    start = segment.centre_line[0].tolist()
    is_own = any(math.dist(start, one.centre_line[0].tolist()) < 0.01 for one in own)
    if is_own and segment.length > 4 * segment.height:
        return True
    return segment.height < 1.25 * _PIXELS and _strength(ink, segment) < 1.5 * strength


def _covered(shape: tuple[int, ...], segments: Iterable[TextSegment]) -> Grey:
    mask = np.zeros(shape, np.uint8)
    lines = [np.rint(one.centre_line).astype(np.int32) for one in segments]
    cv2.polylines(mask, lines, False, (1,), round(1.6 * _PIXELS))
    return mask > 0


def _blots(marked: Grey) -> Iterator[_Blot]:
    """Yield the marks that are larger than specks, and are no edge, fold or scanner's line."""
    mask = marked.astype(np.uint8)
    for outline in cv2.findContours(mask, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]:
        left, top, width, height = cv2.boundingRect(outline)
        if max(width, height) < _LETTER * _PIXELS:
            continue
        middle, sides, _ = cv2.minAreaRect(outline)
        narrow, long = sorted(side / _PIXELS for side in sides)
        own = np.pad(mask[top : top + height, left : left + width], 1)
        is_line = long > 4 * narrow and narrow < max(_LINE_WIDTH, 0.05 * long)
        if is_line or own.sum() < _LEAST_AREA * _PIXELS**2:
            continue
        # Across a stroke, the distance to its nearer side is a quarter of its width on average.
        thickness = 4 * float(cv2.distanceTransform(own, cv2.DIST_L2, 3)[own > 0].mean()) - 2
        yield _Blot((middle[0], middle[1]), long, narrow, thickness / _PIXELS)


def _are_neighbours(one: _Blot, other: _Blot) -> bool:
    return bool(np.hypot(*np.subtract(one.middle, other.middle)) < 1.5 * one.size * _PIXELS)
