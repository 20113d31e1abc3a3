"""Where one paper may end and another begin, by what was read on a page and what was not."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from itertools import pairwise
from statistics import median

import numpy as np

from ocr_core.arrays import Floats
from ocr_core.documents.landmarks import Mark, Paper
from ocr_core.layout.beside_form import cells_around
from ocr_core.layout.cuts import LEAST_PRINT, Cut, find_cuts
from ocr_core.layout.geometry import TextSegment
from ocr_core.layout.print_cells import PrintCells
from ocr_core.recognition.orientation import upside_down_segments
from ocr_core.recognition.row import Row

_READ_SHARE = 0.6  # of a segment's characters, for it to count as read
_ASKEW, _ANOTHER_WAY = 0.5, 0.7  # of doubled angles: a cosine, and the distance of two means
_A_HEAD = 2  # rows without an amount
_NARROWEST, _WIDEST, _SHORTEST, _FOUR_ROWS = 13, 48, 8, 4  # a slip's print, in capital heights
_MOSTLY, _HARDLY = 0.6, 0.3  # shares of one side's print
_UNREAD_FROM = 0.08  # of all print
_WIDE, _FAR = 3.0, 12.0  # capital heights
_A_SIGN = 6  # characters, for a currency and spaces
_SURE = 0.95
_TRIES = 2  # for each kind of sign
_ENDS = (Mark.TOTAL, Mark.VOLUME)


class Sign(Enum):
    """Why there may be another paper."""

    UNREAD = auto()  # print that was not read, since it runs another way or is outside the form
    SALES = auto()  # each side has a total of its own
    FORM = auto()  # one side is an expense form


@dataclass(frozen=True, eq=False)
class Boundary:
    cut: Cut
    sign: Sign
    unread_side: int | None = None  # which half is to be read first, if the other was read well
    is_likely: bool = False  # so that a person should look, if the sides cannot be read apart

    @property
    def is_wide(self) -> bool:
        return self.cut.gap >= _WIDE


def boundaries(paper: Paper) -> Iterator[Boundary]:
    """Yield the cuts that are worth trying, the likeliest first. Most pages have none."""
    sheet = _Sheet(paper)
    tried: list[Cut] = []
    for sign, is_suggested, score, tries in (
        (Sign.UNREAD, sheet.has_unread_print, sheet.as_unread, 1),
        (Sign.SALES, sheet.has_room_beside, sheet.as_gutter, 1),
        (Sign.SALES, sheet.has_two_ends, sheet.as_sales, _TRIES),
        (Sign.SALES, sheet.has_dates_far_apart, sheet.as_far_apart, 1),
        (Sign.FORM, sheet.has_form_words, sheet.as_form, _TRIES),
    ):
        if is_suggested():
            scored = [(points, cut) for cut in sheet.cuts if (points := score(cut)) is not None]
            for _, cut in sorted(scored, key=lambda pair: -pair[0])[:tries]:
                if sign is Sign.SALES and cut in tried:
                    continue
                tried += [cut] * (sign is Sign.SALES)
                yield Boundary(
                    cut,
                    sign,
                    sheet.unread_side(cut) if sign is Sign.UNREAD else None,
                    sign is Sign.SALES and sheet.has_own_days(cut),
                )


class _Sheet:
    def __init__(self, paper: Paper) -> None:
        self._paper, self._page = paper, paper.page

    @cached_property
    def _read(self) -> list[TextSegment]:
        return [one for row in self._page.rows for one in row.segments if _is_legible(row, one)]

    @cached_property
    def _along(self) -> Floats:
        """The way in which the rows that were read run."""
        way = self._page.upright.inverse[:, 0] if self._page.upright else np.array([1.0, 0])
        return np.asarray(way / np.hypot(*way))

    @cached_property
    def _cells(self) -> PrintCells | None:
        page = self._page
        if page.form and page.detector:
            return cells_around(page.form, page.original, page.detector)
        if page.is_typeset and self._read:
            return PrintCells.along(self._on_picture(self._read))
        return page.upright.print_cells if page.upright else None

    @cached_property
    def cuts(self) -> list[Cut]:
        return find_cuts(self._cells) if self._cells else []

    @cached_property
    def _is_read(self) -> Floats:
        """For each cell, whether it is the form's, or lies on a segment that was read."""
        assert self._cells
        if form := self._page.form:
            return self._cells.within(form.paper)
        return self._cells.on(self._on_picture(self._read))

    @cached_property
    def _is_turned(self) -> Floats:
        """For each cell, whether it lies on a segment that is upside down."""
        assert self._cells
        layout, rows, turned = self._page.layout, self._page.rows, []
        if layout and rows and not self._page.form:
            read = set(self._read)
            doubtful = [one for row in layout.rows for one in row if one not in read]
            turned = upside_down_segments(layout, doubtful, rows[0].recogniser)
        return self._cells.on(self._on_picture(turned))

    def _on_picture(self, segments: list[TextSegment]) -> list[TextSegment]:
        upright = self._page.upright
        return [one.moved(upright.inverse) for one in segments] if upright else []

    @cached_property
    def _places(self) -> Floats:
        boxes = [one.span.box for one in self._paper.landmarks]
        return np.asarray(np.array(boxes, float).reshape(-1, 4, 2).mean(axis=1))

    def _sides(self, cut: Cut, *marks: Mark) -> tuple[set[object], set[object]]:
        sides: tuple[set[object], set[object]] = set(), set()
        for one, is_beyond in zip(
            self._paper.landmarks, cut.beyond(self._places).tolist(), strict=True
        ):
            if one.mark in marks and (one.value or one.mark is Mark.FORM):
                sides[is_beyond].add(one.value)
        return sides

    def has_unread_print(self) -> bool:
        if not (cells := self._cells) or self._page.is_typeset:
            return False
        way = complex(*self._along) ** 2
        is_askew = cells.axes @ (way.real, way.imag) < _ASKEW * np.hypot(*cells.axes.T)
        unread = cells.lengths[~self._is_read | (is_askew & (not self._page.form))].sum()
        enough = max(LEAST_PRINT, _UNREAD_FROM * cells.lengths.sum())
        # Most of a slip that lies upside down can pass for read, so there less doubt must do.
        return bool(
            unread > enough or (unread > enough / 3 and cells.lengths @ self._is_turned > enough)
        )

    def as_unread(self, cut: Cut) -> float | None:
        """Score a cut by how well it parts two ways of print, or what was read from the rest."""
        cells = self._cells
        assert cells
        if cut.gap < 1 or self._is_read_on_both_sides(cut):
            return None
        beyond = cut.beyond(cells.places)
        masses = np.array([cells.lengths * side for side in (beyond, ~beyond)])
        weights = masses / masses.sum(axis=1, keepdims=True)
        least, most = sorted(weights @ self._is_read)
        if self._page.form:
            is_outside = least == 0 and cut.gap >= _WIDE
            return (
                float(masses.sum(axis=1)[(weights @ self._is_read).argmin()] + cut.gap)
                if is_outside
                else None
            )
        differences = (
            float(np.hypot(*np.subtract(*(weights @ cells.axes)))) / _ANOTHER_WAY,
            float(np.ptp(weights @ self._is_turned)) / _HARDLY,
            1.0 * (least < _HARDLY and most > _MOSTLY and cut.gap >= _WIDE / 2),
        )
        balance = masses.sum(axis=1).prod() / masses.sum()
        return (
            float(balance * max(differences) ** 2 * min(cut.gap, 2 * _WIDE) ** 0.7)
            if max(differences) >= 1
            else None
        )

    def _is_read_on_both_sides(self, cut: Cut) -> bool:
        is_sure = [
            one.mark in (Mark.AMOUNT, Mark.DATE) and one.span.confidence > _SURE
            for one in self._paper.landmarks
        ]
        beyond = cut.beyond(self._places[np.array(is_sure, bool)])
        return bool(beyond.any() and not beyond.all()) and not self._page.form

    def unread_side(self, cut: Cut) -> int | None:
        """Return the side on which none of the page's figures lie, if there is one."""
        sides = set(cut.beyond(self._places).tolist())
        return int(not sides.pop()) if len(sides) == 1 else None

    def has_room_beside(self) -> bool:
        """Whether the rows are longer than a slip's, or a gutter runs down between them."""
        if self._page.form or len(self._paper.landmarks) < 2:
            return False
        height = median(row.height for row in self._page.rows)
        ends = [one.centre_line[[0, -1], 0] for row in self._page.rows for one in row.segments]
        lefts, rights = np.array(ends).T / height
        xs = np.arange(lefts.min() + _NARROWEST, rights.max() - _NARROWEST, 0.5)[:, None]
        crossing = ((lefts < xs) & (xs < rights)).sum(axis=1)
        return rights.max() - lefts.min() > _WIDEST or bool((crossing <= 1).any())

    def as_gutter(self, cut: Cut) -> float | None:
        """Score a cut across the rows, which has a whole slip's worth of print on each side."""
        cells = self._cells
        assert cells
        if abs(cut.normal @ self._along) < 0.9:
            return None
        beyond, height = cut.beyond(cells.places), float(np.median(cells.heights))
        axes = np.array([cut.normal, (-cut.normal[1], cut.normal[0])]).T / height
        shortest = _FOUR_ROWS if cut.gap > _FAR else _SHORTEST  # a meter may print no more
        for side in (beyond, ~beyond):
            width, length = np.ptp(
                np.quantile(cells.places[side] @ axes, (0.05, 0.95), axis=0), axis=0
            )
            if width < _NARROWEST or length < shortest:
                return None
        figures, days = (
            self._sides(cut, Mark.AMOUNT, Mark.VOLUME, Mark.TOTALISER),
            self._sides(cut, Mark.DATE),
        )
        is_priced = all(
            len(side) + len(dated) > 1 for side, dated in zip(figures, days, strict=True)
        )
        are_two = all(days) and (not days[0] & days[1] or all(self._sides(cut, *_ENDS)))
        is_gutter = (is_priced and (cut.gap >= _WIDE / 2 or are_two)) or cut.gap >= 2 * _WIDE
        return cut.gap if is_gutter and not self._parts_names_from_prices(cut) else None

    def _parts_names_from_prices(self, cut: Cut) -> bool:
        """Whether many rows go on with an amount beyond it. A slip's rows begin with words."""
        amounts = [one.span for one in self._paper.landmarks if one.mark is Mark.AMOUNT]
        is_price = []
        for row in self._page.rows:
            (a, b, right), (c, d, down) = row.page.inverse
            xs = np.column_stack([a * row.xs + b * row.y + right, c * row.xs + d * row.y + down])
            for at in np.flatnonzero(np.diff(cut.beyond(xs)))[:1]:
                is_price.append(any(s.row is row and 0 <= s.start - at < _A_SIGN for s in amounts))
        return sum(is_price) > _HARDLY * len(is_price)

    def has_two_ends(self) -> bool:
        """Whether a sale seems to end twice, with rows between that could be a slip's head."""
        at = {row: index for index, row in enumerate(self._page.rows)}

        def rows_of(*marks: Mark) -> list[int]:
            found = (one.span.row for one in self._paper.landmarks if one.mark in marks)
            return sorted({at[row] for row in found if row in at})

        ends = rows_of(*_ENDS, Mark.PAYMENT)
        if self._page.form or not (len(self._paper.values(*_ENDS)) > 1 or rows_of(Mark.DATE)[1:]):
            return False
        priced = rows_of(Mark.AMOUNT, Mark.VOLUME)
        return bool(ends) and any(
            after - before > _A_HEAD and ends[0] <= before and after <= ends[-1]
            for before, after in pairwise(priced)
        )

    def has_own_days(self, cut: Cut) -> bool:
        first, second = self._sides(cut, Mark.DATE)
        ends, amounts = self._sides(cut, *_ENDS), self._sides(cut, Mark.AMOUNT, Mark.VOLUME)
        return bool(
            first
            and second
            and not first & second
            and not amounts[0] & amounts[1] & (ends[0] | ends[1])
        )

    def as_sales(self, cut: Cut) -> float | None:
        """Score a cut by how little the figures on its two sides have to do with each other."""
        totals, paid = self._sides(cut, *_ENDS), self._sides(cut, Mark.PAYMENT)
        ends = [totals[side] or paid[side] for side in (0, 1)]
        is_across = abs(cut.normal @ self._along) > 0.5
        if (
            not all(ends)
            or is_across
            or cut.gap < (_WIDE if self._paper.values(Mark.VOLUME) else 1)
        ):
            return None
        amounts, days = self._sides(cut, Mark.AMOUNT, Mark.VOLUME), self._sides(cut, Mark.DATE)
        shared = amounts[0] & amounts[1]
        has_own_days = all(days) and not days[0] & days[1]
        has_own_ends = all(side - shared for side in ends)
        is_dated = all(days) or all(self._sides(cut, Mark.VOLUME))
        if not (has_own_days or (has_own_ends and (is_dated or (cut.gap > _WIDE and not shared)))):
            return None
        return (
            math.log(cut.gap)
            + 3 * all(days)
            + 2 * has_own_days
            - 2 * len(shared)
            + self._contrast(cut)
        )

    def has_dates_far_apart(self) -> bool:
        """Whether more bare paper than a till leaves lies between two dates."""
        dated = [one.span.row.y for one in self._paper.landmarks if one.mark is Mark.DATE]
        between = [row for row in self._page.rows if dated and min(dated) <= row.y <= max(dated)]
        return any(below.y - row.y > _FAR * row.height for row, below in pairwise(between))

    def as_far_apart(self, cut: Cut) -> float | None:
        return cut.gap if cut.gap > _FAR - 2 and all(self._sides(cut, Mark.DATE)) else None

    def has_form_words(self) -> bool:
        marks = {one.mark for one in self._paper.landmarks}
        return not self._page.form and Mark.FORM in marks and Mark.AMOUNT in marks

    def as_form(self, cut: Cut) -> float | None:
        forms, ends = self._sides(cut, Mark.FORM), self._sides(cut, *_ENDS, Mark.PAYMENT)
        if cut.gap < _WIDE / 2 or not any(forms[side] and ends[1 - side] for side in (0, 1)):
            return None
        return math.log(cut.gap) + self._contrast(cut)

    def _contrast(self, cut: Cut) -> float:
        """Return how much the print's size and the paper's tone change across a cut."""
        cells, picture = self._cells, self._page.original.picture
        assert cells
        across = (cells.places @ cut.normal - cut.offset) / np.median(cells.heights)
        near = [(side * across > 0) & (side * across < cut.gap / 2 + 6) for side in (-1, 1)]
        if not all(side.any() for side in near):
            return 0.0
        sizes = [np.median(cells.heights[side]) for side in near]
        tones = []
        for side in near:
            # Just above the middle of a line lies paper, or the line above it.
            points = cells.places[side] - cells.heights[side, None] * (0, 0.75)
            columns, rows = points.astype(int).clip(0, np.array(picture.shape[::-1]) - 1).T
            tones.append(float(np.quantile(picture[rows, columns], 0.7)))
        return float(
            min(2 * abs(math.log(sizes[0] / sizes[1])), 0.5) + min(abs(tones[0] - tones[1]) / 4, 2)
        )


def _is_legible(row: Row, segment: TextSegment) -> bool:
    if len(row.segments) == 1:
        return row.legible_count > _READ_SHARE * len(row.text)
    first, last = row.xs.searchsorted(segment.centre_line[[0, -1], 0])
    return bool((row.confidences[first:last] > 0.9).sum() > _READ_SHARE * (last - first))
