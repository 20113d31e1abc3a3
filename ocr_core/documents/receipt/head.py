"""The rows at the top of a receipt, before its first price, and what their words are."""

import re

from ocr_core.documents.page_text import PageText
from ocr_core.documents.receipt.words import decimal_marks
from ocr_core.recognition.row import Row
from ocr_core.templates.phrases import Match

_ROWS = 12
_LEGIBLE = 0.7
POSTCODE = re.compile(
    r"(?<![\d/-])(?:[A-Z]-)?\d{4,5},? ?[A-Z][^\W\d_]|[A-Z]{2}[.,]? \d{5}\b"
    r"|\b[A-Z]{1,2}\d\w? \d[A-Z]{2}\b"
)
_STREET_NUMBER = re.compile(
    r"[^\W\d_]{4}\.? ?(?!(?<=[il])1$)\d{1,3} ?[a-z]?(?: ?[-/] ?\d{1,3})?\b"
    r"|^(?:no\.?:? ?)?\d{1,4}\w?[, ]",
    re.I,
)


def head_of(text: PageText) -> dict[Row, list[Match]]:
    """Return the legible rows of the head, each with the header's phrases in it."""
    rows, marks = text.page.rows, text.parsed(decimal_marks)
    end = next((index for index, mark in enumerate(marks) if mark and index > 2), len(rows))
    legible = [row for row in rows[:end] if row.legibility > _LEGIBLE and len(row.text) > 1]
    return {row: text.catalogue.header.find(row.text, row.confidences) for row in legible[:_ROWS]}


def has(matches: list[Match], *meanings: str) -> bool:
    return any(match.phrase.meaning in meanings for match in matches)


def is_address(row: Row, matches: list[Match]) -> bool:
    if has(matches, "contact", "tax_id", "company"):
        return False
    named_street = has(matches, "street") and bool(re.search(r"[\d,]", row.text))
    return named_street or bool(POSTCODE.search(row.text) or _STREET_NUMBER.search(row.text))
