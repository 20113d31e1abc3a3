"""A blank stripe down the paper, as dead heater dots, a fold or a dirty scanner leave."""

import re
from collections.abc import Iterator
from itertools import groupby, product

import cv2
import numpy as np

from ocr_core.arrays import Floats
from ocr_core.documents.damage.patch import Frame, ink_of
from ocr_core.layout.form import Bar, Form
from ocr_core.layout.geometry import Pyramid
from ocr_core.recognition.row import Row
from ocr_core.values.span import Span

# Widths are in pitches: the distance from one character to the next.
ONE_LOST, _TWO_LOST = 1.6, 3.4  # the gap between the characters on both sides
_A_POINT = 0.8
_NEAR = 1.4
_INSIDE_WORDS, _CROSSING = 2, 4  # rows that a stripe must interrupt
_NARROWEST = 0.7
_ROWS_WITH_INK = 0.04  # the share that may show something in it, such as a speck
_A_DIGIT = 0.45, 2.5  # how wide a stripe may be, in capital heights
_SLANT = 0.1
_OVER_A_SPECK = 3  # pixels of an upright stroke
_GROUPED = re.compile(r"(?<!\d)\d{1,3} (?=\d{3}(?!\d))")


def stands_beside_stripe(figure: Span, rows: list[Row], is_short: bool = False) -> bool:
    """Whether a stripe that interrupts other rows runs through the figure, or just beside it.

    On a short print, such as a meter's, one interrupted row must do.
    """
    row = figure.row
    if len(figure.text) < 2:
        return False
    pitch = figure.pitch
    first, last = row.xs[figure.start] - _NEAR * pitch, row.xs[figure.end - 1] + _NEAR * pitch
    rows = [other for other in rows if other.page is row.page]
    # Where a space and a lost digit make one gap, its middle lies half a pitch further out.
    reach = first - is_short * pitch / 2, last + is_short * pitch / 2
    gaps = [gap for other in rows for gap in _gaps(other, *reach, is_short)]
    for middle in sorted({at for at, is_inside in gaps if is_inside and first < at < last}):
        level = [is_inside for other, is_inside in gaps if abs(other - middle) < 0.75 * pitch]
        is_crossed = sum(level) >= _INSIDE_WORDS and len(level) >= _CROSSING
        # On a short print, a speck is let pass only if a second row has a gap there.
        spare = int(len(level) > 1) if is_short else 1 + round(_ROWS_WITH_INK * len(rows))
        if (is_crossed or is_short) and _inked_rows(middle, pitch, rows, is_short) <= spare:
            return True
    return False


def stripes_across(form: Form, picture: Pyramid, height: float) -> Iterator[Floats]:
    """Yield the two ends of each stripe that breaks both bars around the meter's section."""
    gaps = [list(_breaks(bar, picture, height)) for bar in form.bars[1:3]]
    along = form.bars[1].run / form.bars[1].length
    for upper, lower in product(*gaps):
        if abs((lower - upper) @ along) < _SLANT * np.hypot(*(lower - upper)):
            yield np.array([upper, lower])


def _breaks(bar: Bar, picture: Pyramid, height: float) -> Iterator[Floats]:
    """Yield where a bar is interrupted for about a digit's width, beyond its found ends too."""
    along = bar.run / bar.length
    across = np.array([-along[1], along[0]])
    frame = Frame(picture, bar.ends[0], along, across, bar.length)
    beyond = bar.length / 3
    tones = frame.patch((-beyond, bar.length + beyond), (-1, 1), 1).mean(axis=0)
    solid = np.quantile(tones[round(beyond) : -round(beyond)], 0.3)
    is_dark = tones < (solid + np.quantile(tones, 0.95)) / 2
    runs = [(dark, len(list(run))) for dark, run in groupby(is_dark.tolist())]
    place = 0
    for (_, before), (dark, width), (_, after) in zip(runs, runs[1:], runs[2:], strict=False):
        place += before
        if not dark and _A_DIGIT[0] * height < width < _A_DIGIT[1] * height < min(before, after):
            yield bar.ends[0] + (place + width / 2 - beyond) * along


def _gaps(row: Row, first: float, last: float, has_specks: bool) -> Iterator[tuple[float, bool]]:
    """Yield where a character or two would fit, and whether that is inside a word or a number."""
    kept = [at for at, character in enumerate(row.text) if character != " "]
    if len(kept) < 4 or row.xs[-1] < first or row.xs[0] > last:
        return
    xs = row.xs[kept]
    steps = np.diff(xs)
    pitch = sorted(steps.tolist())[len(steps) // 2]
    for at in np.flatnonzero((steps > ONE_LOST * pitch) & (steps < _TWO_LOST * pitch)).tolist():
        # A point is read anywhere in its cell, so the characters around it say more.
        left, right = (row.text[kept[side]] in ".," for side in (at, at + 1))
        around = xs[min(at + 1 + right, len(xs) - 1)] - xs[max(at - left, 0)]
        is_wide = around > (ONE_LOST + _A_POINT * (left or right)) * pitch
        if not is_wide:
            continue
        middle = float(xs[at] + xs[at + 1]) / 2
        # The point may be a speck in the stripe, and the true one be lost beyond it.
        towards_point = (right - left) * pitch if has_specks else 0
        for place in {middle, middle + towards_point}:
            if first < place < last:
                yield place, _is_inside(row.text, kept[at], kept[at + 1])


def _is_inside(text: str, before: int, after: int) -> bool:
    left, right = text[before], text[after]
    if any(found.end() == after for found in _GROUPED.finditer(text)):
        return False
    if left.isalpha() and right.isalpha():  # a stump of one letter, or no space read at all
        stumps = re.search(r"(?<!\w)\w$", text[: before + 1]), re.match(r"\w(?!\w)", text[after:])
        return after == before + 1 or any(stumps)
    if left.isdigit() and right.isdigit():  # and not two numbers side by side
        ends_price = re.search(r"(?<![\d.])\d+[.,]\d\d$", text[: before + 1])
        starts_another = re.match(r"\d+(?:[.,]\d\d(?![\d.])|:\d)", text[after:])
        return after == before + 1 or not (ends_price or starts_another)
    is_rule = left == right and not left.isalnum()
    return is_rule or bool(re.fullmatch(r"\d[.,/:-]|[./-]\d", left + right))


def _inked_rows(middle: float, pitch: float, rows: list[Row], but_specks: bool) -> int:
    """Return how many rows have ink in the blankest band near this place, as wide as a digit."""
    picture, reach = rows[0].page.picture, round(2 * pitch)
    left = max(0, round(middle) - reach)
    band = picture[:, left : round(middle) + reach]
    if band.shape[1] < 2 * reach:
        return len(rows)
    ink = ink_of(band, 2 * round(rows[0].height / 2) + 3)
    ink = cv2.erode(ink, np.ones((_OVER_A_SPECK, 1), np.uint8)) if but_specks else ink
    spans = ((np.interp(middle, *row.centre_line.T), row.height / 2) for row in rows)
    marks = np.array(
        [
            ink[max(0, round(y - half)) : round(y + half) + 1].max(axis=0, initial=0)
            for y, half in spans
        ]
    )
    strength = float(np.quantile(marks, 0.9))
    width = np.ones((1, max(2, round(_NARROWEST * pitch))), np.uint8)
    is_inked = cv2.dilate(marks, width) > strength / 2
    least = (
        is_inked[:, reach - round(0.7 * pitch) : reach + round(0.7 * pitch) + 1].sum(axis=0).min()
    )
    return int(least)
