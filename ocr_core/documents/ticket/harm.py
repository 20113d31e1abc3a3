"""Harm to a ticket that leaves a figure which reads well, and must not be billed."""

import re

import cv2
import numpy as np

from ocr_core.documents.damage.edges import has_shadow, paper_ends
from ocr_core.documents.damage.patch import Frame
from ocr_core.documents.damage.pen import has_foreign_ink
from ocr_core.documents.damage.strikes import is_struck
from ocr_core.documents.damage.stripes import ONE_LOST, stands_beside_stripe, stripes_across
from ocr_core.documents.findings import Findings
from ocr_core.documents.landmarks import Mark
from ocr_core.documents.ticket.statements import NUMERIC, Statement
from ocr_core.page import Page
from ocr_core.reasons import Reason, ReasonCode
from ocr_core.values.span import Span

# In capital heights: the room that one more digit needs, one after a point, and one more row.
_A_DIGIT, _A_TENTH, _A_ROW = 1.0, 2.0, 2.4
_AT_PICTURE_EDGE = 0.4
_DANGLING_MARK = re.compile(r"\d+[.,](?: +\D|$)")
_DIGITS = re.compile(r"\d.*\d")
_OPEN_STAR = re.compile(r"(?<!\*)\* ?\d[\d., ]*$")
_TENTHS = re.compile(r"\d[.,]\d$")
_STUMP = re.compile(r"(?:\d\d:\d|\d[.,])$")  # of a time, or of a number with tenths
_GAP = re.compile(r"(?!\d{1,3}(?: \d{3})+(?!\d))\d+ (\d+)")  # that does not part thousands
_CUT_OFF = Reason(ReasonCode.VOLUME_CUT_OFF, "The figures reach an edge; some may be lost.")
_BESIDE_STRIPE = Reason(
    ReasonCode.VOLUME_CUT_OFF, "A blank stripe runs through the figures; a digit may be lost."
)
_STRUCK = Reason(ReasonCode.STRUCK_THROUGH, "A figure of the meter's is struck through.")
_MARKED = Reason(ReasonCode.WRITTEN_ON, "Something is stamped or written by the meter's print.")


def harm_to(findings: Findings, said: list[Statement], page: Page) -> Reason | None:
    volumes = [one.span for one in findings.landmarks if one.mark is Mark.VOLUME]
    totalisers = [one.span for one in findings.landmarks if one.mark is Mark.TOTALISER]
    if not (figures := volumes + totalisers):
        return None
    if any(_is_cut_beside(span, page) for span in figures) or _is_cut_below(findings, said, page):
        return _CUT_OFF
    if _lack_closing_stars(figures):
        return _CUT_OFF
    if any(is_struck(Frame.of(_without_unit(span), page)) for span in figures):
        return _STRUCK
    if _is_striped(volumes or totalisers, figures, page):
        return _BESIDE_STRIPE
    rows = [one.row for one in said] + [one.value.row for one in said if one.value]
    rows += [span.row for span in figures]
    if has_foreign_ink(page, list(dict.fromkeys(rows))):
        return _MARKED
    return None


def _lack_closing_stars(figures: list[Span]) -> bool:
    """Whether figures that a meter sets between asterisks all end their rows, with no unit."""
    rows = {span.row for span in figures}
    return len(rows) > 1 and all(_OPEN_STAR.search(row.text) for row in rows)


def _without_unit(figure: Span) -> Span:
    digits = _DIGITS.search(figure.text)
    return figure.part(*digits.span()) if digits else figure


def _is_striped(billed: list[Span], figures: list[Span], page: Page) -> bool:
    if any(stands_beside_stripe(span, list(page.rows), is_short=True) for span in billed):
        return True
    if _lack_a_column(billed, figures) or any(_ends_with_stumps(span, page) for span in billed):
        return True
    frames = [Frame.of(span, page) for span in billed]
    height = float(np.hypot(*frames[0].along))
    for upper, lower in stripes_across(page.form, page.original, height) if page.form else ():
        for frame in frames:
            basis = np.column_stack([frame.along, upper - lower])
            place = np.linalg.solve(basis, upper - frame.origin)[0]
            if -_A_DIGIT < place < frame.length + _A_TENTH:
                return True
    return False


def _lack_a_column(billed: list[Span], figures: list[Span]) -> bool:
    """Whether the figures' own spelling shows that one place is blank in them."""
    dangling = [span for span in figures if _DANGLING_MARK.match(span.row.text, span.start)]
    with_tenths = [span for span in figures if _TENTHS.search(span.text) and span not in dangling]
    is_billed_short = set(billed) & set(dangling) and not set(billed) & set(with_tenths)
    if dangling[1:] or (with_tenths and is_billed_short):
        return True
    gaps = [(span, gap) for span in figures if (gap := _GAP.match(span.row.text, span.start))]
    tails = [len(gap[1]) for _, gap in gaps]
    # One totaliser's gap is enough where a digit fits it, in a place that the volume could reach.
    # Before the last digit it may be a lost point.
    places = max(len(re.split(r"\D", span.text)[0]) for span in billed)
    return len(set(tails)) < len(tails) or any(
        span not in billed and 1 < len(gap[1]) <= places and _has_room(span, gap.start(1))
        for span, gap in gaps
    )


def _ends_with_stumps(figure: Span, page: Page) -> bool:
    """Whether the last column is lost: two rows that end where the figure does stop short."""
    end, slack = figure.row.xs[figure.end - 1], figure.row.height / 2
    return sum(abs(row.xs[-1] - end) < slack for row in page.rows if _STUMP.search(row.text)) >= 2


def _has_room(figure: Span, after_gap: int) -> bool:
    xs = figure.row.xs
    return bool(xs[after_gap] - xs[after_gap - 2] > ONE_LOST * figure.pitch)


def _is_cut_beside(figure: Span, page: Page) -> bool:
    """Whether an edge lies where the next digit would be, and no unit or label is there."""
    frame, text = Frame.of(figure, page), figure.row.text
    after = re.sub(r"^[-\d.,]+", "", text[figure.start :].replace(" ", ""))
    leftmost = min(row.xs[0] for row in page.rows) + 2 * figure.row.height
    ways = [frame.rightwards()] * (len(after) < 2 and after.upper() not in ("L", "*"))
    ways += [frame.leftwards()] * bool(figure.row.xs[figure.start] < leftmost)
    return any(
        not way.is_in_picture(_AT_PICTURE_EDGE)
        or _leaves_section(way, page)
        or paper_ends(way, _A_DIGIT)
        or has_shadow(way, _A_DIGIT)
        for way in ways
    )


def _leaves_section(way: Frame, page: Page) -> bool:
    """Whether the print may go on outside what was read, as where a form's bars are broken."""
    if not page.form:
        return False
    x, y = way.origin + _A_DIGIT * way.along
    return cv2.pointPolygonTest(page.form.meter_section.astype(np.float32), (x, y), False) < 0


def _is_cut_below(findings: Findings, said: list[Statement], page: Page) -> bool:
    """Whether the paper ends just below the last figure, where a net volume may have followed."""
    numeric = [one for one in said if one.meaning in NUMERIC and one.value]
    if page.form or not numeric or any(one.meaning == "net_volume" for one in numeric):
        return False
    last = max((one.value for one in said if one.value), key=lambda span: span.row.y)
    below = [row for row in findings.rows if row.y > last.row.y + last.row.height]
    if any(
        row.y > last.row.y + (_A_ROW + 1) * last.row.height for row in below if len(row.text) > 3
    ):
        return False
    way, reach = Frame.of(last, page).downwards(), _A_ROW * (2 if below else 1)
    is_plain = any(one.meaning == "volume" for one in numeric)
    if not way.is_in_picture(reach):
        return not is_plain
    return paper_ends(way, reach) or has_shadow(way, reach)
