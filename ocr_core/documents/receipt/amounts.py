"""Amounts of money in a row, under the convention that the page uses."""

import re
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from ocr_core.recognition.row import Row
from ocr_core.values.distribution import Distribution
from ocr_core.values.numbers import MONEY, WHOLE_MONEY
from ocr_core.values.span import Grammar, Reread, Span, as_digits

Money = Distribution[Decimal]

_START = r"(?=[-€£$\d.,O])(?<!\d)(?<!\d[.,/:'])(?<!\d-)(?:(?<![-\w])- ?|(?<=[^\W\d])-)?[€£$]?-?"
_END = r"(?!\d|[.,/:-]\d| ?%|[.:]? 20\d\d\b|\. \d\d:)(?:-(?![-\d]|\w\w)| -$)?"
_CENTS = re.compile(
    rf"{_START}(?:(?:\d{{1,3}}(?:[.,']\d{{3}})+|\d[\dO]{{0,6}}|(?<!\w)O) ?[.,] ?"
    rf"|(?<![^\s$€£M-])[.,])(?:[\dOo]{{2}}(?<![Oo]{{2}}(?=\w))|(?P<split>\d \d$)){_END}"
)
_GROUPED = re.compile(rf"{_START}[1-9]\d{{0,2}}(?: ?[.,] ?[\dO]{{3}})+(?:[.,]00)?{_END}")
_WHOLE = re.compile(
    rf"{_START}(?:[1-9]\d{{0,2}}(?: ?[.,] ?[\dOB]{{3}})+(?:[.,]00)?|(?<![^\W\d_p])[1-9]\d{{2,7}}\b"
    rf"|(?<!\S)(?:\d{{1,3}} \d{{3}}|0)$){_END}"
)
# What may be left of an amount at the end of a row whose label promises one.
_DAMAGED = re.compile(
    r"(?<![^\s:Mp])-?[\dOSBZIl€£$]{1,5}[ .,:;]{0,2}[\dOSBZIl]{2,3}(?=\W*[A-Za-z€]{0,3}\W*$)"
)
_THOUSANDS_BEFORE = re.compile(r"(?<!\S)-?[1-9]\d{0,2} $")
_MINUS_THEN_CURRENCY = re.compile(r"(?<![-\w])- ?[A-Z][A-Za-z]{1,2}\.? ?$")


@dataclass(frozen=True, eq=False)
class Amount:
    span: Span
    grammar: Grammar[Decimal]
    is_crucial: bool = False

    @cached_property
    def reread(self) -> Reread[Decimal]:
        careful = self.span.read(self.grammar, carefully=True) if self.is_crucial else None
        return careful if careful and careful.distribution else self.span.read(self.grammar)

    @cached_property
    def distribution(self) -> Money:
        return self.signed(self.reread.distribution)

    @property
    def value(self) -> Decimal:
        return self.distribution.best

    @property
    def has_cents(self) -> bool:
        return self.grammar is MONEY

    def signed(self, distribution: Money) -> Money:
        """Apply a minus that stands outside the span, as in "-RM 0.02"."""
        negated = _MINUS_THEN_CURRENCY.search(self.span.row.text, 0, self.span.start)
        return distribution.map(lambda value: 0 - abs(value)) if negated else distribution


def has_cents(rows: list[Row]) -> bool:
    """Whether amounts have two decimals, or are whole like 11.000 rupiah."""

    def at_ends(pattern: re.Pattern[str]) -> int:
        found = ((row, m) for row in rows for m in pattern.finditer(row.text))
        return sum(len(row.text) - m.end() <= 6 for row, m in found)

    cents = at_ends(_CENTS)
    plain = sum(bool(re.search(r"[A-Za-z]{3}.* [1-9]\d{1,5}0$", row.text)) for row in rows)
    return cents >= at_ends(_GROUPED) and (cents > 0 or plain < 2)


def amounts_in(row: Row, cents: bool) -> list[Amount]:
    found = []
    for match in (_CENTS if cents else _WHOLE).finditer(row.text):
        start, end = match.span()
        if match.lastgroup == "split" and not _is_evenly_set(row, end):
            continue
        if match[0].startswith("- ") and not _close(row, start, start + 2, 1.9):
            start += 2
        thousands = _THOUSANDS_BEFORE.search(row.text, 0, start)
        if thousands and re.match(r"\d{3},", match[0]) and _close(row, start - 2, start, 1.5):
            start = thousands.start()
        found.append(Amount(Span(row, start, end), MONEY if cents else WHOLE_MONEY))
    return [amount for amount in found if amount.distribution]


def damaged_amount(row: Row, after: int, cents: bool) -> list[Amount]:
    match = _DAMAGED.search(row.text, after)
    if not match or not any(map(str.isdigit, match[0])) or len(as_digits(match[0])) < 3:
        return []
    amount = Amount(Span(row, *match.span()), MONEY if cents else WHOLE_MONEY)
    return [amount] if amount.distribution.confidence > 0.05 else []


def _is_evenly_set(row: Row, end: int) -> bool:
    """Whether the cents of an amount read as "4.0 0" are in fact evenly spaced."""
    point, first, _, second = row.xs[end - 4 : end]
    return bool(second - first < 1.6 * (first - point))


def _close(row: Row, left: int, right: int, heights: float) -> bool:
    return bool(row.xs[right] - row.xs[left] < heights * row.height)
