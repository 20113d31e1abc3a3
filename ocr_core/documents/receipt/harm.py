"""Harm to a receipt that leaves a total or a date which reads well, and may be wrong."""

import re
from decimal import Decimal

from ocr_core.documents.damage.covers import is_covered
from ocr_core.documents.damage.edges import paper_ends
from ocr_core.documents.damage.fading import fades_out
from ocr_core.documents.damage.patch import Frame
from ocr_core.documents.damage.strikes import is_crossed_out, is_struck
from ocr_core.documents.damage.stripes import stands_beside_stripe
from ocr_core.documents.findings import Findings
from ocr_core.documents.landmarks import SURE
from ocr_core.documents.receipt.account import Account, Arithmetic
from ocr_core.documents.receipt.free import FreeSale
from ocr_core.documents.receipt.roles import Role
from ocr_core.documents.receipt.tip_line import has_written_tip
from ocr_core.page import Page
from ocr_core.reasons import Reason, ReasonCode
from ocr_core.recognition.row import Row
from ocr_core.values.span import Span

_A_DIGIT = 0.7  # the room that one needs, in capital heights
_AROUND = 7  # capital heights
_DOUBTED = 0.5
_ROUNDED = 5  # of the smallest coin, by which a total may differ from its sum
_LAST_FIGURE = re.compile(r"(\d\S+\d)\W*$")
_OPEN_AT_END = re.compile(r"(?<!\d)(?:[1-3]|20\d?)$")  # a day that had two digits, or a year four


def doubt_harm(findings: Findings, sale: Account | FreeSale | None, page: Page) -> None:
    if (date := findings.fields.get("date")) and (reason := _of_date(findings, date.value, page)):
        findings.doubt("date", reason)
        findings.fields["date"] = date.at_most(_DOUBTED)
    if sale and (total := findings.fields.get("total")) and (reason := _of_total(sale, page)):
        findings.doubt("total", reason)
        findings.fields["total"] = total.at_most(_DOUBTED)


def _is_at_edge(span: Span, page: Page, at_start: bool, at_end: bool) -> bool:
    frame, text = Frame.of(span, page), span.row.text
    ways = [frame.leftwards()] * (at_start and len(text[: span.start].strip()) < 2)
    ways += [frame.rightwards()] * (at_end and len(text[span.end :].strip()) < 2)
    if any(not way.is_in_picture(_A_DIGIT) for way in ways):
        return True
    # A fold or a shadow looks like an edge too, but the rows around run on across it.
    row, slack = span.row, 1.5 * span.row.height
    near = [one for one in page.rows if abs(one.y - row.y) < _AROUND * row.height]
    is_first = all(one.xs[0] > row.xs[0] - slack for one in near)
    is_last = all(one.xs[-1] < row.xs[-1] + slack for one in near)
    return any(
        paper_ends(way, _A_DIGIT)
        for way in ways
        if (is_first if way.along @ frame.along < 0 else is_last)
    )


def _of_date(findings: Findings, day: str, page: Page) -> Reason | None:
    """Return the harm that every printing of this day has."""
    if not (spans := [one.span for one in findings.landmarks if str(one.value) == day]):
        return None
    if all(is_struck(Frame.of(span, page)) for span in spans):
        return Reason(ReasonCode.STRUCK_THROUGH, f"The date, {day}, is struck through.")
    if all(_is_date_cut(span, day, findings.rows, page) for span in spans):
        message = f"The date reads {day}, but a digit may be cut off, faded or covered."
        return Reason(ReasonCode.DATE_CUT_OFF, message)
    return None


def _is_date_cut(span: Span, day: str, rows: list[Row], page: Page) -> bool:
    """Whether this printing could be what is left of another day."""
    # A lone first digit may have had another before it if it is the day, or a month up to 2.
    lone = re.compile(rf"[012{day[-1] if day[-2] == '0' else ''}](?!\d)")
    ends = bool(lone.match(span.text)), bool(_OPEN_AT_END.search(span.text))
    if is_covered(frame := Frame.of(span, page), *ends):
        return True
    return any(ends) and (
        _is_at_edge(span, page, *ends)
        or stands_beside_stripe(span, rows)
        or fades_out(frame, *ends)
    )


def _of_total(sale: Account | FreeSale, page: Page) -> Reason | None:
    arithmetic = sale.arithmetic
    if isinstance(sale, FreeSale):
        return _of_print([sale.total.span], sale.total.value, arithmetic, page)
    spans = [arithmetic.amounts[at].span for at in sale.places]
    if reason := _of_print(spans, sale.value, arithmetic, page):
        return reason
    if has_written_tip(sale, page):
        return Reason(ReasonCode.WRITTEN_ON, "A tip or a total is written in by hand.")
    if longer := _with_one_more_digit(sale):
        message = (
            f"The total reads {sale.value}, but other amounts come to {longer}: is a digit lost?"
        )
        return Reason(ReasonCode.TOTAL_CUT_OFF, message)
    return None


def _of_print(
    spans: list[Span], value: Decimal, arithmetic: Arithmetic, page: Page
) -> Reason | None:
    """Return the harm to the places where the total is printed."""
    is_own_struck = any(is_struck(Frame.of(span, page)) for span in spans)
    if is_own_struck or _is_other_total_struck(spans, arithmetic, page):
        return Reason(ReasonCode.STRUCK_THROUGH, f"The total, {value}, is struck through.")
    # Decimals and groups of three show by themselves that a last digit is missing.
    if all(_is_at_edge(span, page, span.text[0].isdigit(), span.text.isdigit()) for span in spans):
        message = f"The total reads {value}, but it is at an edge and may have lost a digit."
        return Reason(ReasonCode.TOTAL_CUT_OFF, message)
    rows = [words.row for words in arithmetic.page]
    if all(stands_beside_stripe(span, rows) for span in spans):
        message = f"The total reads {value}, but a blank stripe may have taken a digit."
        return Reason(ReasonCode.TOTAL_CUT_OFF, message)
    return None


def _is_other_total_struck(read: list[Span], arithmetic: Arithmetic, page: Page) -> bool:
    """Whether a pen has been over another row called the total. That can garble or hide it."""
    own = {span.row for span in read}
    for words in arithmetic.page:
        row = words.row
        if row in own or not (words.is_label and words.concepts & {"total", "due"}):
            continue
        amounts = [one.span for one in arithmetic.amounts if one.span.row is row]
        last = _LAST_FIGURE.search(row.text)
        figures = [Frame.of(Span(row, *last.span(1)), page)] if last else []
        figures += [] if amounts else [_in_column_of(read, row, page)]
        is_legible = any(span.confidence > _DOUBTED for span in amounts) or _is_heading(row, read)
        if any(is_crossed_out(figure, is_legible) for figure in figures):
            return True
    return False


def _nearest(copies: list[Span], row: Row) -> Span:
    return min(copies, key=lambda span: abs(span.row.y - row.y))


def _is_heading(row: Row, copies: list[Span]) -> bool:
    """Whether clear words stand where the row's figure would. Bold ones look like a scribble."""
    copy = _nearest(copies, row)
    first, last = row.xs.searchsorted(copy.row.xs[[copy.start, copy.end - 1]])
    is_clear = bool((row.confidences[first:last] > SURE).all())
    return is_clear and sum(map(str.isalpha, row.text[first:last])) > 1


def _in_column_of(copies: list[Span], row: Row, page: Page) -> Frame:
    """Return where a row's figure would stand, by its nearest copy."""
    copy = _nearest(copies, row)
    starts = (Frame.of(Span(one, 0, 1), page) for one in (copy.row, row))
    return Frame.of(copy, page).lowered(*starts)


def _with_one_more_digit(account: Account) -> Decimal | None:
    """Return a sum of the items, or of a net amount and its tax, that the total is the end of."""
    arithmetic, size = account.arithmetic, account.size
    amounts, roles = arithmetic.amounts, arithmetic.roles.argmax(axis=1)
    bought = [one for one, role in zip(amounts, roles, strict=True) if role == Role.ITEM]
    is_lowered = any(
        one.size and (role == Role.DISCOUNT or (one.value < 0 and role != Role.ROUNDING))
        for one, role in zip(amounts[: account.place], roles, strict=False)
    )
    sums = [] if is_lowered or account.equation else [sum(one.size for one in bought)]
    grosses = [abs(row.net) + abs(row.tax) for row in arithmetic.taxes if row.net]
    if grosses and sum(grosses) != account.value:
        sums.append(int(sum(grosses, Decimal(0)).scaleb(account.amount.convention)))
    for whole in sums:
        for near in range(whole - _ROUNDED, whole + _ROUNDED + 1):
            if near > size and str(near)[1:].lstrip("0") == str(size):
                return account.amount.money(whole)
    return None
