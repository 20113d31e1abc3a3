"""Paper that is no sale: void, declined, a quotation, a report. Its words are template data."""

import re

from rapidfuzz.distance import Levenshtein

from ocr_core.documents.findings import Findings
from ocr_core.documents.landmarks import Mark
from ocr_core.documents.page_text import PageText
from ocr_core.reading import Kind
from ocr_core.reasons import Reason, ReasonCode
from ocr_core.recognition.row import Row
from ocr_core.templates.phrases import Match, key_of

_MARKED = {
    "void": "It is marked void or cancelled",
    "declined": "The payment was declined",
    "training": "It was printed for training or a test",
    "pro_forma": "It is a pro forma, and no receipt",
    "reminder": "It is a reminder to pay an earlier invoice",
}
# These name the whole paper, so they count only as its heading. An invoice may refer to them.
_HEADED = {
    "quotation": "It is a quotation",
    "day_report": "It is a report of a till or a tank",
    "statement": "It is a statement of account",
    "payslip": "It is a payslip",
    "order_confirmation": "It is an order, its confirmation, or a list of what was loaded",
}
# So do these, on a bill that shows no payment. A meter's ticket is a delivery note by nature.
_UNPAID = {
    "delivery_note": "It is a delivery note, which an invoice will follow",
    "cart": "It is a shopping cart, which may never have been ordered",
}
_PRICE = re.compile(r"\d[.,] ?\d\d(?![\d.,/])")
_MINUS = re.compile(r"- ?\D{0,3}\d+[.,]\d\d(?![\d.,/])|\d[.,]\d\d ?-|\(\D{0,3}\d+[.,]\d\d\)")
_FEW, _A_CLAUSE = 4, 22  # letters beside a notice: as in "No." and in "please call your bank"
_CLEAR = 0.95  # a character's confidence
_LONG = 12  # letters, which no other words come near by chance
_NEAR, _A_HEAD = 2, 20  # rows


def why_no_sale(findings: Findings, text: PageText) -> Reason | None:
    is_paid = any(one.mark is Mark.PAYMENT for one in findings.landmarks)
    headed = _HEADED | _UNPAID if findings.kind is Kind.RECEIPT and not is_paid else _HEADED
    for row, match in text.notices:
        meaning = match.phrase.meaning
        if not _stands_alone(row, match, text):
            continue
        if meaning == "correction" and findings.kind is Kind.TICKET and _corrects(row, match):
            message = f"The ticket has a correction or a return: {row.text}"
            return Reason(ReasonCode.CORRECTED_DELIVERY, message)
        if meaning == "fault" and findings.kind is Kind.TICKET:
            return Reason(ReasonCode.METER_FAULT, f"The meter reports a fault: {row.text}")
        is_marked = meaning in _MARKED and not _is_about_an_item(row, findings)
        if is_marked or (meaning in headed and _is_heading(row, findings, text)):
            return Reason(ReasonCode.NO_SALE, f"{(_MARKED | headed)[meaning]}: {row.text}")
    return None


def _letters(text: str) -> int:
    return sum(map(str.isalpha, text))


def is_as_printed(row: Row, match: Match) -> bool:
    """Whether the row has the notice's own words, or differs only where its print is doubtful."""
    words, own = match.phrase.text.split(), row.text[match.start : match.end].split()
    doubted = (row.confidences[match.start : match.end] < _CLEAR).sum()
    is_alike = len(words) == len(own) and all(
        Levenshtein.distance(key_of(word), key_of(read)) <= len(word) // 3
        for word, read in zip(words, own, strict=True)
    )
    # A letter that is lost leaves a gap in its word.
    is_alike |= len(own) == len(words) + 1 and match.edits == 1 and match.length >= _LONG
    return not match.edits or (is_alike and match.edits <= min(doubted, match.length // 6))


def _stands_alone(row: Row, match: Match, text: PageText) -> bool:
    """Whether the row says just this, unlike "void if altered" or "cancellation policy"."""
    if not is_as_printed(row, match):
        return False
    rest = row.text
    for other in (one for its_row, one in text.notices if its_row is row):
        rest = rest[: other.start] + " " * (other.end - other.start) + rest[other.end :]
    # A label, as in "Status: cancelled", or another column is no part of it.
    left, right = _column(row, match)
    before, after = rest[left : match.start].rpartition(":")[2], rest[match.end : right]
    meaning = match.phrase.meaning
    is_emphatic = meaning == "declined" or (meaning in _MARKED and " " in match.phrase.text)
    return _letters(before) < 2 and _letters(after) <= (_A_CLAUSE if is_emphatic else _FEW)


def _column(row: Row, match: Match) -> tuple[int, int]:
    """Return the stretch of the row around a match that no wide gap interrupts."""
    gaps = (at for at in range(2, len(row.xs)) if row.xs[at] - row.xs[at - 2] > 5 * row.height)
    ends = [0, *(at - 1 for at in gaps), len(row.text)]
    return max(at for at in ends if at <= match.start), min(at for at in ends if at >= match.end)


def _corrects(row: Row, match: Match) -> bool:
    """Whether a volume goes with the word, or it is a heading. "Payment: credit" is neither."""
    figures = re.sub(r"\D", "", row.text[match.end :])
    return bool(figures.strip("0")) if figures else ":" not in row.text[: match.start]


def _is_about_an_item(row: Row, findings: Findings) -> bool:
    """Whether the word cancels one item of a sale that goes on, or is that item's name."""
    if findings.kind is not Kind.RECEIPT:
        return False
    rows, total = findings.rows, findings.fields.get("total")
    at = rows.index(row)
    totals = [rows.index(one.span.row) for one in findings.landmarks if one.mark is Mark.TOTAL]
    amounts = [rows.index(one.span.row) for one in findings.landmarks]
    if _PRICE.search(row.text):
        return not totals or at <= max(totals) or not re.search(r"[1-9]", row.text)
    is_among_items = bool(totals) and min(amounts) < at < max(totals)
    is_taken_off = any(_MINUS.search(one.text) for one in rows[at - 1 : at + _NEAR + 1])
    return is_among_items and is_taken_off and total is not None and not total.value.startswith("-")


def _is_heading(row: Row, findings: Findings, text: PageText) -> bool:
    rows = findings.rows
    amounts = [one for one in findings.landmarks if one.mark is Mark.AMOUNT]
    priced = (rows.index(one.span.row) for one in amounts if _PRICE.search(one.span.text))
    is_above = rows.index(row) < min(priced, default=len(rows))
    if _PRICE.search(row.text) or not (is_above or row in rows[-_NEAR:]):
        return False
    if not re.search(r"\d|:", row.text):
        return True
    # With a number, it may be the order that an invoice or a meter's ticket refers to.
    is_settled = any(one.mark in (Mark.PAYMENT, Mark.TOTALISER) for one in findings.landmarks)
    words = (word for one in rows[:_A_HEAD] for word in re.findall(r"[^\W\d_]+", one.text)[:2])
    is_titled = not text.catalogue.spellings("paper", "invoice").isdisjoint(map(key_of, words))
    return not (is_settled or is_titled or text.page.form)
