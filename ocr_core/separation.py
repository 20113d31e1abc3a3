"""Several papers on one page, each of which becomes a document of its own.

A page is first read whole. Where that suggests another paper, it is cut in two and each side is
read by itself, and cut again. A cut stands only if what the sides then say bears it out.
"""

import re
from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from functools import cache, partial
from itertools import combinations, product

import numpy as np

from ocr_core.arrangement import Arrangement
from ocr_core.arrays import Floats
from ocr_core.documents.boundaries import Boundary, Sign, boundaries
from ocr_core.documents.joining import is_same_day, is_same_visit
from ocr_core.documents.kinds import KINDS
from ocr_core.documents.landmarks import SURE, Mark, Paper
from ocr_core.layout.geometry import Pyramid
from ocr_core.layout.regions import as_box, corners_of, cut_out
from ocr_core.page import Page
from ocr_core.reading import Kind, Status
from ocr_core.reasons import Reason, ReasonCode

Recognise = Callable[[Page], Page]  # takes a page through the stages that give it rows
Finish = Callable[[Page], Paper]  # takes it through all that are left

_MOST_READINGS = 24  # of regions, for one page
_LIKELY = 0.5
_FIGURE = re.compile(r"\d[.,]? ?\d\d")
_DIGIT_GROUPS = re.compile(r"\d[ /-]\d+[ /-]$")
_ALIKE = 12  # degrees
_ROUNDED = Decimal("0.05")
_SEVERAL = Reason(
    ReasonCode.SEVERAL_RECEIPTS, "There seems to be more than one slip on this page. Split it."
)
_WITH_ANOTHER = Reason(
    ReasonCode.SEVERAL_RECEIPTS, "Another slip of this purchase lies beside it, with another total."
)


def separate(page: Page, recognise: Recognise, finish: Finish) -> list[Paper]:
    """Take a page through its stages, and return the papers on it."""
    first = page
    while first.previous:
        first = first.previous
    if first.kind and not KINDS[first.kind].is_slip:
        return [finish(page)]
    outline = corners_of(first.original.picture)
    return _numbered(_Separation(first, recognise, finish).papers(finish(page), outline))


class _Separation:
    def __init__(self, page: Page, recognise: Recognise, finish: Finish) -> None:
        self._page, self._recognise, self._finish = page, recognise, finish
        self._readings_left = _MOST_READINGS

    def papers(self, whole: Paper, outline: Floats) -> list[Paper]:
        if any(reason.code == ReasonCode.TOO_DENSE for reason in whole.reading.reasons):
            return [whole]
        is_doubted = False
        for boundary in boundaries(whole):
            if self._readings_left <= 0:
                is_doubted = True
                break
            cut = boundary.cut
            if whole.cutout:  # it was found in the cutout's pixels
                cut = replace(cut, offset=cut.offset + cut.normal @ whole.cutout.to_page[:, 2])
            side = cache(partial(self._side, cut.halves(outline)))
            first = boundary.unread_side if _has_figures(whole) else None
            if first is not None and not any(map(_has_figures, side(first))):
                continue
            sides = [side(0), side(1)]
            if found := _borne_out(whole, boundary, sides):
                return found
            is_doubted |= boundary.is_likely and _are_sales(sides)
        return [_doubted(whole, _SEVERAL)] if is_doubted else [whole]

    def _side(self, halves: tuple[Floats, Floats], index: int) -> list[Paper]:
        self._readings_left -= 1
        region = _Region(self._page, halves[index])
        page = self._recognise(replace(region.page, may_be_empty=True))
        if not (page.form or any(_FIGURE.search(row.text) for row in page.rows)):
            return []
        return self.papers(region.placed(self._finish(page)), halves[index])


def _borne_out(whole: Paper, boundary: Boundary, sides: list[list[Paper]]) -> list[Paper]:
    """Return the documents on the two sides of a cut, or nothing if the page is better whole."""
    pairs = list(product(*sides))
    # At a glance, a column of prices can pass for print that runs another way.
    was_all_read = boundary.sign is Sign.UNREAD and boundary.unread_side is None
    is_level = was_all_read and _has_figures(whole) and all(_lie_alike(whole, *p) for p in pairs)
    if (boundary.sign is Sign.SALES or is_level) and (
        not any(_are_two_sales(one, other, boundary) for one, other in pairs)
        or any(_is_one_purchase(*pair) for pair in pairs)
        or any(len(side) == 1 and _is_foot_of(whole, side[0]) for side in sides)
    ):
        return []
    papers = [paper for side in sides for paper in side if _has_figures(paper)]
    slips = [paper for paper in papers if not _is_form(paper)]
    papers = [paper for paper in papers if not _is_form(paper) or not _only_repeats(paper, slips)]
    if len(papers) > 1:
        return _each_purchase_once([_doubted(p, _SEVERAL) if _is_form(p) else p for p in papers])
    if not papers or _is_form(papers[0]):
        return []
    is_better = papers[0].reading.status is Status.ACCEPTED != whole.reading.status
    return papers if boundary.sign is Sign.FORM or is_better or not _has_figures(whole) else []


def _is_foot_of(whole: Paper, part: Paper) -> bool:
    """Whether it has no total, but the cash and the change for the whole's, perhaps paid later."""
    if whole.reading.kind is not Kind.RECEIPT:
        return False
    total, given, change = (
        Decimal(whole.field(name) or 0) for name in ("total", "given", "change")
    )
    amounts = part.values(Mark.AMOUNT)
    is_paid = change > 0 and given - change == total and {given, change} <= amounts
    return is_paid and total not in amounts and not part.values(Mark.TOTAL)


def _lie_alike(*papers: Paper) -> bool:
    first, *others = (paper.reading.skew_degrees or 0 for paper in papers)
    return all(abs((other - first + 180) % 360 - 180) < _ALIKE for other in others)


def _are_two_sales(one: Paper, other: Paper, boundary: Boundary) -> bool:
    """Whether each is a sale. Half a receipt has amounts too, but no date and time of its own."""
    is_dated = all(paper.field("date", SURE) for paper in (one, other))
    has_own_dates = is_dated and not is_same_visit(one, other)
    return (is_dated or boundary.is_wide) and all(
        _is_metered(paper)
        or (has_own_dates and paper.field("total"))
        or (
            paper.field("total", SURE) and (paper.reading.items_add_up or not paper.reading.reasons)
        )
        for paper in (one, other)
    )


def _is_metered(paper: Paper) -> bool:
    return paper.reading.kind is Kind.TICKET and bool(paper.values(Mark.VOLUME, Mark.TOTALISER))


def _are_sales(sides: list[list[Paper]]) -> bool:
    return all(
        any(paper.field("date", SURE) and _has_figures(paper) for paper in side) for side in sides
    )


def _has_figures(paper: Paper) -> bool:
    """Whether it has what must not be lost: a ticket's marks, or prices that read well."""
    if paper.reading.kind is Kind.TICKET:
        return _is_metered(paper) or bool(paper.page.form or paper.field("ticket_id"))
    amounts = (one.span for one in paper.landmarks if one.mark is Mark.AMOUNT)
    prices = [span for span in amounts if span.confidence > SURE and not span.text.isdigit()]
    # A speck between a phone number's last two groups makes one price, but no slip.
    is_priced = any(not _DIGIT_GROUPS.search(span.row.text[: span.start]) for span in prices)
    is_receipt = paper.reading.kind is Kind.RECEIPT
    return is_receipt and (
        len(prices) + bool(paper.field("date", SURE)) > 1
        or bool(paper.field("total", _LIKELY if is_priced else SURE))
    )


def _is_form(paper: Paper) -> bool:
    return any(one.mark is Mark.FORM for one in paper.landmarks)


def _only_repeats(form: Paper, slips: list[Paper]) -> bool:
    """Whether a form's amounts are just those of its slips, or their sum."""
    totals = [Decimal(total) for slip in slips if (total := slip.field("total"))]
    known = {sum(totals), *(value for slip in slips for value in slip.values(Mark.AMOUNT))}
    return form.values(Mark.AMOUNT) <= known


def _is_one_purchase(one: Paper, other: Paper) -> bool:
    """Whether they are a receipt and its card slip, its copy or its own foot."""
    if Kind.TICKET in (one.reading.kind, other.reading.kind) or not is_same_day(one, other):
        return False
    # A bill may be paid long after it was printed. Two full receipts have times of their own.
    is_alike = bool(one.reading.items) == bool(other.reading.items)
    if (
        is_alike
        and one.field("receipt_number") != (other.field("receipt_number") or "")
        and not is_same_visit(one, other)
    ):
        return False
    return _has_total_of(one, other) or _has_total_of(other, one)


def _has_total_of(one: Paper, other: Paper) -> bool:
    total = abs(Decimal(other.field("total") or 0))
    amounts = (value for value in one.values(Mark.AMOUNT) if isinstance(value, Decimal))
    return bool(total) and any(abs(total - value) <= _ROUNDED for value in amounts)


def _each_purchase_once(papers: list[Paper]) -> list[Paper]:
    """Keep the fuller of two slips of one purchase. If their totals differ, it goes to review."""
    for pair in combinations(papers, 2):
        if _is_one_purchase(*pair):
            lesser, fuller = sorted(
                pair, key=lambda p: (len(p.reading.items), not p.reading.reasons)
            )
            is_same = lesser.field("total") == fuller.field("total")
            kept = fuller if is_same else _doubted(fuller, _WITH_ANOTHER)
            return _each_purchase_once(
                [kept if p is fuller else p for p in papers if p is not lesser]
            )
    return papers


def _doubted(paper: Paper, reason: Reason) -> Paper:
    is_known = any(one.code == reason.code for one in paper.reading.reasons)
    return paper if is_known else replace(paper, reading=paper.reading.doubted(reason))


def as_arranged(page: Page, finish: Finish) -> list[Paper]:
    """Read the papers that a planner has marked, turned as they said."""
    width = page.original.picture.shape[1]
    scale = width / (page.arrangement.picture_size or (width,))[0]
    outlines = [scale * np.array(box, float) for box in page.arrangement.boxes]
    regions = [_Region(page, one) for one in outlines or [corners_of(page.original.picture)]]
    return _numbered([region.placed(finish(region.page)) for region in regions])


class _Region:
    """What lies within an outline, as a page by itself."""

    def __init__(self, whole: Page, outline: Floats) -> None:
        self._whole, self._outline = whole, outline
        self._turns = whole.arrangement.quarter_turns
        self._cutout = cut_out(whole.original.picture, outline).turned(self._turns or 0)
        inner = Arrangement(quarter_turns=None if self._turns is None else 0, is_document=True)
        picture = Pyramid(self._cutout.picture)
        self.page = Page(whole.source, whole.number, picture, whole.kind, inner)

    def placed(self, paper: Paper) -> Paper:
        """Return the paper that was read here, with its boxes and its skew on the whole page."""
        paper = paper.placed(self._cutout, self._whole.original.picture.shape[::-1])
        skew = paper.reading.skew_degrees
        if skew is not None:
            skew = (skew + 90 * (self._turns or 0) + 180) % 360 - 180
        reading = replace(paper.reading, region=as_box(self._outline), skew_degrees=skew)
        return replace(paper, reading=reading)


def _numbered(papers: list[Paper]) -> list[Paper]:
    if len(papers) == 1:
        return papers
    return [replace(p, reading=replace(p.reading, part=n)) for n, p in enumerate(papers, 1)]
