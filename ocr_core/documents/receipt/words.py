"""A page's words and priced rows, which the header's readers share."""

import re

from ocr_core.documents.page_text import PageText
from ocr_core.templates.phrases import key_of

WORD = re.compile(r"[^\W\d_]+")
PRICE = re.compile(r"(?<![\d.,/:-])\d[\d.,']*([.,]) ?\d{2,3}(?![\d/:%]|[.,-]\d)")


def word_keys(text: PageText) -> list[list[str]]:
    """Return the key of each word, row by row."""
    return [list(map(key_of, WORD.findall(row.text))) for row in text.page.rows]


def decimal_marks(text: PageText) -> list[str]:
    """Return the last mark of each row's last price, or "" for a row that has none."""
    return [(PRICE.findall(row.text) or [""])[-1] for row in text.page.rows]
