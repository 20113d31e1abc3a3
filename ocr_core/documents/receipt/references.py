"""The numbers by which a purchase is found again: the receipt's own, and the end of the card's."""

import re

from ocr_core.documents.findings import Findings
from ocr_core.documents.page_text import PageText
from ocr_core.documents.receipt.words import word_keys
from ocr_core.templates.phrases import key_of
from ocr_core.values.span import Span

_AT_MOST = 0.95  # a label is all that tells these numbers from others
_NUMBER_WORD = r"(?:#|no\b|n[r°º]\b|n°|num(?:ber|mer|ero)?\b|id\b)"
# Labels, from the receipt's own number to those that a till may give again on another day.
_LABELS = (
    "invoice|inv|receipt|rcpt|rechnung|rechn|bon|beleg|quittung|factur[ae]|fatura|fattura|factuur"
    "|kvitto|kvittering|kuitti|paragon|doklad|účtenka|nyugta|számla|fi[sş]|resit",
    "bill|doc|document|slip|ticket|transaction|trans?|trn|trx|txn|tr",
    "check|chk|order",
)
_NUMBERS = [
    re.compile(
        rf"\b(?:{labels})[-. ]{{0,2}}(?:{_NUMBER_WORD}[.:# ]*|[:#][ :#]*| (?=\d{{3}}))"
        r"((?=[A-Z/-]{0,8}\d)[A-Z\d][A-Z\d/-]*[A-Z\d])(?![\w/-]|[.,:]\d)",
        re.I,
    )
    for labels in _LABELS
]
_DATE = re.compile(r"\d\d?([/-])\d\d?\1(?:20)?\d\d|20\d\d-\d\d-\d\d")
_MASKED = re.compile(
    r"(?:[Xx*#][Xx*# -]{2,}[Xx*#]|\.{4}|(?i:ending(?: in| with)?:?)) ?-?(\d{4})(?![\d.,/]?\d)"
)
_AFTER_A_NAME = re.compile(r"[^\W\d_]{4}[ :#*xX-]{1,4}(\d{4})(?![\d.,/:]?\d)")
_NO_PAYMENT_CARD = re.compile(r"member|reward|loyal|club|bonus|gift|merch|termin|\b[mt]id\b", re.I)
_ROWS_AROUND = 2


def read_references(findings: Findings, text: PageText) -> None:
    for name, span in (("receipt_number", _receipt_number(text)), ("card_last4", _card(text))):
        if span:
            findings.fields[name] = span.as_field().at_most(_AT_MOST)


def _receipt_number(text: PageText) -> Span | None:
    rows = [row for row in text.page.rows if re.search(r"[^\W\d_]{2}.*\d", row.text)]
    for pattern in _NUMBERS:
        for row in rows:
            if (found := pattern.search(row.text)) and not _DATE.fullmatch(found[1]):
                return Span(row, *found.span(1))
    return None


def _card(text: PageText) -> Span | None:
    """Return the masked number nearest to a card's name. Members and terminals have them too."""
    cards = text.catalogue.words("receipt", "card") - text.catalogue.words(
        "receipt", "total", "due"
    )
    named = [
        index for index, keys in enumerate(text.parsed(word_keys)) if not cards.isdisjoint(keys)
    ]
    found = []
    for index, row in enumerate(text.page.rows if named else ()):
        if _NO_PAYMENT_CARD.search(row.text):
            continue
        distance = min(abs(index - at) for at in named)
        if distance <= _ROWS_AROUND and (masked := _MASKED.search(row.text)):
            found.append((distance, Span(row, *masked.span(1))))
        elif not distance and (plain := _AFTER_A_NAME.search(row.text)):
            word = re.findall(r"[^\W\d_]+", row.text[: plain.start() + 4])[-1]
            if key_of(word) in cards:
                found.append((_ROWS_AROUND + 1, Span(row, *plain.span(1))))
    return min(found, key=lambda pair: pair[0])[1] if found else None
