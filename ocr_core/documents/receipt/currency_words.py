"""The codes and signs of money on a receipt, and the countries that print each."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from ocr_core.documents.page_text import PageText
from ocr_core.documents.receipt.words import decimal_marks
from ocr_core.recognition.row import Row
from ocr_core.templates.phrases import key_of
from ocr_core.values import cldr
from ocr_core.values.span import Span

SHARED_SIGN = "XXX"  # the templates' code for a sign that several currencies use
_WHOLE_PRICE = re.compile(
    r"(?:[€£₹$¥]|\b[A-Z]{3}|\bkr\.?) ?\d[\d ]{2,}$|\d(?:,-)? ?(?:[^\W\d_]{2,3}\.?|€)$|\bR[ps]\b"
)
_BESIDE_A_FIGURE = re.compile(
    r"(?<![^\s(:])[A-Z][A-Za-z/]{0,3}(?=[.):]{0,2} ?-?\d[\d.,' ]{2})"
    r"|(?<=\d\d )[A-Z][A-Za-z]{1,3}$|(?<=\d\d)[A-Z]{3}$"
)
_A_COLUMN = 3  # rows, since a sign of a letter or two may be a tax class or a word's end
# What tills print where the CLDR has another script, or a sign that they lack.
_AT_THE_TILL = {
    "Rs": "IN LK NP",
    "Dhs": "AE MA",
    "DH": "AE MA",
    "LE": "EG",
    "NIS": "IL",
    "SR": "SA",
    "QR": "QA",
    "Tk": "BD",
    "P": "PH",
    "N": "NG",
}
_MISREAD = ("S", "E", "L")  # signs of small countries, but more often a worn $, € or £


class CurrencyWord(NamedTuple):
    code: str
    span: Span
    countries: frozenset[str]


def currency_words(text: PageText) -> list[CurrencyWord]:
    """Return each currency's word or sign that stands in a priced row or alone."""
    known: list[CurrencyWord] = []
    unlisted: list[CurrencyWord] = []
    for row, mark in zip(text.page.rows, text.parsed(decimal_marks), strict=True):
        if mark or len(row.text) < 6 or _WHOLE_PRICE.search(row.text):
            known += (found := list(_in_templates(row, text)))
            unlisted += () if found else _in_cldr(row)
    counts = Counter(word.span.text for word in unlisted)
    # CUP, PEN and TOP are goods too, but not in the total's row.
    proved = {
        word.span.text
        for word in unlisted
        if (len(word.span.text) > 2 or "/" in word.span.text or counts[word.span.text] >= _A_COLUMN)
        and is_at_total(word, text)
    }
    return known + [word for word in unlisted if word.span.text in proved]


def is_at_total(word: CurrencyWord, text: PageText) -> bool:
    row = word.span.row
    found = text.catalogue.receipt.find(row.text, row.confidences)
    return any(match.phrase.meaning in ("total", "due") for match in found)


def users_of(code: str) -> frozenset[str]:
    return _by_code().get(code, frozenset())


def _in_templates(row: Row, text: PageText) -> Iterator[CurrencyWord]:
    for match in text.catalogue.currencies.find(row.text):
        word, code = Span(row, match.start, match.end), match.phrase.meaning
        # Keys make one letter of I and L, and have no spaces: "PIN" is no PLN, and "S $" no S$.
        is_other = any(c in word.text.upper() and c not in match.phrase.text.upper() for c in "I ")
        if match.edits == 0 and word.confidence > 0.5 and not is_other:
            signed = () if word.text.endswith("$") and code != SHARED_SIGN else _users_of_sign(word)
            yield CurrencyWord(code, word, users_of(code).union(signed))


def _in_cldr(row: Row) -> Iterator[CurrencyWord]:
    for found in _BESIDE_A_FIGURE.finditer(row.text):
        word = Span(row, *found.span())
        if word.confidence > 0.5 and (users := users_of(word.text)):
            yield CurrencyWord(word.text, word, users)
        elif word.confidence > 0.5 and (users := _users_of_sign(word)):
            codes = {cldr.countries()[country].currency for country in users}
            yield CurrencyWord(SHARED_SIGN if len(codes) > 1 else codes.pop(), word, users)


def _users_of_sign(word: Span) -> frozenset[str]:
    return _by_sign().get(_sign_key(word.text), frozenset())


def _sign_key(sign: str) -> str:
    return key_of(sign.replace("￥", "¥")) + "/" * ("/" in sign)


@cache
def _by_code() -> dict[str, frozenset[str]]:
    return cldr.grouped((country.currency, code) for code, country in cldr.countries().items())


@cache
def _by_sign() -> dict[str, frozenset[str]]:
    """Group countries by their sign. One that writes "HK$" in prose prints "$" at the till."""
    keys = ((_sign_key(country.sign), code) for code, country in cldr.countries().items())
    signs = [(key[-1] if key.endswith(("$", "¥")) else key, code) for key, code in keys]
    signs += [(_sign_key(sign), code) for sign, at in _AT_THE_TILL.items() for code in at.split()]
    return cldr.grouped(pair for pair in signs if pair[0] not in _MISREAD)
