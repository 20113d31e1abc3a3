"""Whether a receipt or an invoice goes on from one page to the next, and those pages as one."""

from collections.abc import Container
from dataclasses import replace
from datetime import datetime, time, timedelta
from functools import partial
from itertools import pairwise, takewhile

import numpy as np

from ocr_core.documents.damage.edges import leaves_picture
from ocr_core.documents.landmarks import SURE, Mark, Paper
from ocr_core.page import Page
from ocr_core.reading import Box, Kind, Reading, Status
from ocr_core.reasons import Reason, ReasonCode
from ocr_core.recognition.row import Row
from ocr_core.stage import Stage

_LIKELY = 0.4
_SAME_VISIT = 180  # seconds between a till's time and its card terminal's
_AN_EVENING = timedelta(hours=6)  # for which a table's bill may stay open
_SHORTEST_NUMBER = 3  # characters; a shorter one is a table or a place in a queue


def is_whole(paper: Paper) -> bool:
    """Whether the page is a sale by itself: its own items add up to a total that is called so."""
    is_closed = bool(paper.values(Mark.TOTAL, Mark.PAYMENT)) and not paper.values(Mark.CARRIED)
    return is_closed and bool(paper.reading.items_add_up) and bool(paper.field("total", SURE))


def is_open(paper: Paper) -> bool:
    """Whether the page has prices, and nothing that ends a sale."""
    ends = (one for one in paper.landmarks if one.mark in (Mark.TOTAL, Mark.PAYMENT))
    return bool(paper.values(Mark.AMOUNT)) and next(ends, None) is None


def may_continue(paper: Paper) -> bool:
    """Whether the page before this one is worth a look."""
    return not is_whole(paper) or bool(paper.page_number and paper.page_number.number > 1)


def continues(before: Paper, after: Paper) -> bool:
    """Whether the two pages say that they belong together."""
    if after.values(Mark.CARRIED) & before.values(Mark.AMOUNT):
        return True
    if before.values(Mark.CARRIED) & after.values(Mark.AMOUNT) and not is_whole(after):
        return True
    if are_apart(before, after):
        return False
    if _are_numbered_in_turn(before, after):
        # A fax or a scanner numbers a stack of separate slips too.
        return _share_a_number(before, after) or is_open(before) or not _is_a_sale(after)
    if is_whole(after):
        return False
    return (_share_a_number(before, after) and not _are_copies(before, after)) or _is_tail(
        before, after
    )


def are_apart(before: Paper, after: Paper) -> bool:
    """Whether something on the two pages rules out that they are one document."""
    numbers = before.field("receipt_number", SURE), after.field("receipt_number", SURE)
    if after.page_number and after.page_number.number == 1:
        return True
    return is_open(before) and None not in numbers and numbers[0] != numbers[1]


def _is_a_sale(paper: Paper) -> bool:
    return paper.reading.status is Status.ACCEPTED or is_whole(paper)


def _are_numbered_in_turn(before: Paper, after: Paper) -> bool:
    first, second = before.page_number, after.page_number
    if first and second:
        return second.number == first.number + 1 and first.count in (second.count, None)
    return bool(first and first.number < (first.count or 0)) or bool(second and second.number > 1)


def _share_a_number(before: Paper, after: Paper) -> bool:
    number = before.field("receipt_number") or ""
    return len(number) >= _SHORTEST_NUMBER and number == after.field("receipt_number")


def _are_copies(before: Paper, after: Paper) -> bool:
    return before.values(Mark.AMOUNT) == after.values(Mark.AMOUNT)


def _is_tail(before: Paper, after: Paper) -> bool:
    """Whether the page is the end of a long receipt: its payment, its taxes or its footer."""
    if not (before.reading.items and before.values(Mark.TOTAL) and is_same_visit(before, after)):
        return False
    if not (amounts := after.values(Mark.AMOUNT)):
        return _is_cut_through(before, after)
    total = before.field("total")
    is_repeated = any(f"{amount}" == total for amount in amounts)
    return is_repeated and not after.reading.items and not _are_copies(before, after)


def is_same_visit(one: Paper, other: Paper) -> bool:
    """Whether neither their dates nor their times tell two papers apart."""
    first, second = one.field("time", SURE), other.field("time", SURE)
    if first and second and abs(_seconds(first) - _seconds(second)) > _SAME_VISIT:
        return False
    return is_same_day(one, other)


def is_same_day(one: Paper, other: Paper) -> bool:
    """Whether they may be of one day, in whichever order each has its day and month."""
    is_dated = one.field("date", _LIKELY) and other.field("date", _LIKELY)
    is_shared = bool(one.values(Mark.DATE) & other.values(Mark.DATE))
    return not is_dated or is_shared or _spans_midnight(one, other)


def _spans_midnight(*papers: Paper) -> bool:
    if not all(paper.field("time") for paper in papers):
        return False
    first, last = sorted(
        datetime.fromisoformat(f"{paper.field('date')}T{paper.field('time')}") for paper in papers
    )
    return last - first < _AN_EVENING


def _seconds(clock: str) -> int:
    moment = time.fromisoformat(clock)
    return 3600 * moment.hour + 60 * moment.minute


def _is_cut_through(before: Paper, after: Paper) -> bool:
    """Whether print runs on to the foot of one picture and from the head of the next."""
    shapes = before.page.original.picture.shape, after.page.original.picture.shape
    if shapes[0][1] != shapes[1][1] or not before.reading.lines or not after.reading.lines:
        return False
    return leaves_picture(before.reading.lines[-1].box, shapes[0], 0, 3) and leaves_picture(
        after.reading.lines[0].box, shapes[1], 0, -3
    )


def stacked(papers: list[Paper]) -> Page:
    """Return one long page with the rows of all these, ready for the template stage."""
    first = papers[0].page
    carried = {value for paper in papers for value in paper.values(Mark.CARRIED)}
    rows, drop = _own_rows(papers[0], carried, ()), 0.0
    heading = [row.text for row in takewhile(partial(_has_no_amount, papers[0]), first.rows)]
    for before, after in pairwise(papers):
        if before.page.rows and after.page.rows:
            last = before.page.rows[-1]
            drop += last.y + 2 * last.height - after.page.rows[0].y
        own = _own_rows(after, carried, heading)
        rows += [_lowered(row, drop, len(first.original.picture)) for row in own]
    return replace(first, rows=tuple(rows), kind=Kind.RECEIPT, next_stage=Stage.TEMPLATE)


def _has_no_amount(paper: Paper, row: Row) -> bool:
    return not any(one.mark is Mark.AMOUNT and one.span.row is row for one in paper.landmarks)


def _own_rows(paper: Paper, carried: Container[object], heading: Container[str]) -> list[Row]:
    """Return a page's rows without those that are there only because the document has pages."""
    sums = {one.span.row for one in paper.landmarks if one.mark is Mark.CARRIED}
    amounts = [one for one in paper.landmarks if one.mark is Mark.AMOUNT]
    if amounts[1:] and amounts[-1].value in carried and not paper.values(Mark.PAYMENT):
        sums.add(amounts[-1].span.row)
    repeated = set(takewhile(partial(_has_no_amount, paper), paper.page.rows))
    return [
        row
        for row in paper.page.rows
        if row not in sums and not (row in repeated and row.text in heading)
    ]


def _lowered(row: Row, drop: float, picture_height: int) -> Row:
    """Move a row down the upright page, and its boxes out of the first page's picture."""
    shift = np.array([[1, 0, 0], [0, 1, drop]], float)
    matrix = row.page.matrix + np.array([[0, 0, 0], [0, 0, drop]])
    page = replace(row.page, matrix=matrix, origin=(0, 2 * picture_height), seen=None)
    return replace(row, segments=[segment.moved(shift) for segment in row.segments], page=page)


def as_one(whole: Reading, papers: list[Paper]) -> Reading:
    """Return the reading of stacked pages as it stands at the first, with that one's boxes."""
    first = papers[0].reading
    total = whole.fields.get("total")
    if first.status is Status.ACCEPTED and total and total.value == papers[0].field("total"):
        # What follows a finished sale adds no doubt, unless it cancels the sale.
        is_undone = any(reason.code == ReasonCode.NO_SALE for reason in whole.reasons)
        whole = whole if whole.status is Status.ACCEPTED or is_undone else first
    height = len(papers[0].page.original.picture)

    def on_first_page(box: Box | None) -> Box | None:
        return box if box and box[0][1] < 1.5 * height else None

    return replace(
        whole,
        fields={n: replace(one, box=on_first_page(one.box)) for n, one in whole.fields.items()},
        lines=first.lines,
        skew_degrees=first.skew_degrees,
        pages=tuple(paper.page.number for paper in papers),
    )


def as_continued(reading: Reading, after_page: int) -> Reading:
    reason = Reason(ReasonCode.CONTINUED, f"The page continues the document on page {after_page}.")
    return Reading(
        reading.source,
        reading.page,
        None,
        Status.SKIPPED,
        (reason,),
        reading.skew_degrees,
        lines=reading.lines,
        picture_size=reading.picture_size,
    )


def doubt_if_unfinished(reading: Reading, last: Paper, pages_left: int) -> Reading:
    """Queue a document whose last page announces more pages than the file has left."""
    numbered = last.page_number
    if not numbered or not numbered.count or numbered.count - numbered.number <= pages_left:
        return reading
    message = f"This is page {numbered.number} of {numbered.count}, and the rest is missing."
    return reading.doubted(Reason(ReasonCode.PAGES_MISSING, message))
