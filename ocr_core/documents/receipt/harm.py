"""Harm to a receipt that leaves a total or a date which reads well, and may be wrong."""

import re
from decimal import Decimal

import cv2
import numpy as np

from ocr_core.documents.damage.edges import paper_ends
from ocr_core.documents.damage.patch import Frame, ink_of
from ocr_core.documents.damage.strikes import is_struck
from ocr_core.documents.damage.stripes import stands_beside_stripe
from ocr_core.documents.findings import Findings
from ocr_core.documents.receipt.account import Account
from ocr_core.documents.receipt.keywords import Words
from ocr_core.documents.receipt.roles import Role
from ocr_core.page import Page
from ocr_core.reasons import Reason, ReasonCode
from ocr_core.values.span import Span

_A_DIGIT = 0.7  # the room that one needs, in capital heights
_DOUBTED = 0.5
_ROUNDED = 5  # of the smallest coin, by which a total may differ from its sum
_PIXELS = 12  # to a capital's height
_BLANK_LINE = 16  # capital heights that may be left for a tip
_WRITTEN = 0.8  # capital heights, from which a mark may be a digit
_OPEN_AT_END = re.compile(r"(?<!\d)(?:[1-3]|20)$")  # a day that had two digits, or a year four


def doubt_harm(findings: Findings, account: Account | None, page: Page) -> None:
    if (date := findings.fields.get("date")) and _is_date_cut(findings, date.value, page):
        message = f"The date reads {date.value}, but it is at an edge and may have lost a digit."
        findings.doubt("date", Reason(ReasonCode.DATE_CUT_OFF, message))
        findings.fields["date"] = date.at_most(_DOUBTED)
    if account and (total := findings.fields.get("total")) and (reason := _of_total(account, page)):
        findings.doubt("total", reason)
        findings.fields["total"] = total.at_most(_DOUBTED)


def _is_at_edge(span: Span, page: Page, at_start: bool, at_end: bool) -> bool:
    frame, text = Frame.of(span, page), span.row.text
    ways = [frame.leftwards()] * (at_start and len(text[: span.start].strip()) < 2)
    ways += [frame.rightwards()] * (at_end and len(text[span.end :].strip()) < 2)
    return any(not way.is_in_picture(_A_DIGIT) or paper_ends(way, _A_DIGIT) for way in ways)


def _is_date_cut(findings: Findings, day: str, page: Page) -> bool:
    """Whether every printing of this day could be what is left of another."""
    spans = [one.span for one in findings.landmarks if str(one.value) == day]
    # A lone first digit may have had another before it if it is the day, or a month up to 2.
    ends = [
        (
            s,
            bool(re.match(rf"[012{int(day[-2:]) % 10}](?!\d)", s.text)),
            bool(_OPEN_AT_END.search(s.text)),
        )
        for s in spans
    ]
    return bool(spans) and all(
        (start or end)
        and (_is_at_edge(span, page, start, end) or stands_beside_stripe(span, findings.rows))
        for span, start, end in ends
    )


def _of_total(account: Account, page: Page) -> Reason | None:
    amounts, value = account.arithmetic.amounts, account.value
    spans = [amounts[at].span for at in account.places]
    if is_struck(Frame.of(account.amount.span, page)):
        return Reason(ReasonCode.STRUCK_THROUGH, f"The total, {value}, is struck through.")
    if _has_written_tip(account, page):
        return Reason(ReasonCode.WRITTEN_ON, "A tip or a total is written in by hand.")
    has_decimals = account.amount.convention != 0
    if all(_is_at_edge(span, page, True, not has_decimals) for span in spans):
        message = f"The total reads {value}, but it is at an edge and may have lost a digit."
        return Reason(ReasonCode.TOTAL_CUT_OFF, message)
    rows = [words.row for words in account.arithmetic.page]
    if all(stands_beside_stripe(span, rows) for span in spans):
        message = f"The total reads {value}, but a blank stripe may have taken a digit."
        return Reason(ReasonCode.TOTAL_CUT_OFF, message)
    if longer := _with_one_more_digit(account):
        message = f"The total reads {value}, but other amounts come to {longer}: is a digit lost?"
        return Reason(ReasonCode.TOTAL_CUT_OFF, message)
    return None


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


def _has_written_tip(account: Account, page: Page) -> bool:
    """Whether there is ink on a line that the till left blank for a tip, or for a new total."""
    words = account.arithmetic.page
    tips = [at for at, one in enumerate(words) if _is_label_of(one, "tip")]
    lines = [words[at] for at in tips]
    lines += [one for at in tips for one in words[at + 1 : at + 4] if _is_label_of(one, "total")]
    return any(_is_written_on(one, page) for one in lines)


def _is_label_of(words: Words, concept: str) -> bool:
    is_first = bool(words.keywords) and words.keywords[0].start <= 4
    return (
        is_first
        and concept in words.concepts
        and "other" not in words.concepts
        and not any(
            start < words.keywords[-1].end + 2 and end - start > 3 for start, end in words.others
        )
    )


def _is_written_on(line: Words, page: Page) -> bool:
    row, label = line.row, Span(line.row, line.keywords[0].start, line.keywords[-1].end)
    own = next(
        one
        for one in row.segments
        if one.centre_line[-1, 0] >= row.xs[label.end - 1] or one is row.segments[-1]
    )
    frame = Frame.of(label, page)
    scale = own.height / max(one.height for one in row.segments)
    frame = Frame(
        frame.picture, frame.origin, frame.along * scale, frame.across * scale, frame.length / scale
    )
    patch = frame.rightwards().patch((0, _BLANK_LINE), (-2, 1.4), _PIXELS)
    ink = ink_of(patch, _PIXELS + 1)
    printed = ink_of(frame.patch((0, frame.length), (-0.5, 0.5), _PIXELS), _PIXELS + 1)
    marked = (ink > max(0.4 * np.quantile(printed, 0.9), 25)).astype(np.uint8)
    rules = cv2.morphologyEx(marked, cv2.MORPH_OPEN, np.ones((1, 2 * _PIXELS), np.uint8))
    marked[cv2.dilate(rules, np.ones((3, 1), np.uint8)) > 0] = 0
    sure = [
        (x - row.xs[label.end - 1]) / own.height - 0.5
        for x, confidence, character in zip(row.xs, row.confidences, row.text, strict=True)
        if confidence > 0.9 and character != " "
    ]
    count = 0
    for left, top, width, height, _ in cv2.connectedComponentsWithStats(marked)[2][1:] / _PIXELS:
        is_print = height < 1.3 and any(left - 0.3 < x < left + width + 0.3 for x in sure)
        is_on_line = top < 1.9 and top + height > 1.7
        count += is_on_line and not is_print and _WRITTEN < height < 3.3 and width > 0.25
    return count >= 2
