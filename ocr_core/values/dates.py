"""Dates and times as slips print them."""

import re
import string
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date, time

from rapidfuzz.distance import Levenshtein

from ocr_core.recognition.row import Row
from ocr_core.templates.phrases import key_of
from ocr_core.values.locale import Order
from ocr_core.values.span import DIGITS, Grammar, Span, as_digits

_YEARS = range(1990, 2050)
_D = r"[\dOoØIl|SBZ]"
_YEAR = rf"(?:[2Z][0OoØ]{_D}{{2}}|19\d\d|{_D}{{2}}(?![\d:]))"
_MARK = r" ?[-./,] ?"
_NAME = r"[^\W_][^\W\d_][^\W_][^\W\d_]{0,7}?"
_BY_NUMBER = re.compile(
    rf"(?={_D})(?<!\d)(?<!\d[-./:])(?:[2Z][0OoØ]{_D}{{2}}{_MARK}{_D}{{1,2}}{_MARK}{_D}{{1,2}}"
    rf"|{_D}{{1,2}}{_MARK}{_D}{{1,2}}{_MARK}{_YEAR}"
    rf"|\d\d[ :]\d\d[-./ ]20\d\d|\d\d[-./]\d\d[ :]20\d\d)(?![-./]\d(?!\d?:))(?!\d(?!\d?:))"
)
_BY_NAME = re.compile(
    rf"(?=(?<![^\W_])({_D}{{1,2}}(?:st|nd|rd|th)?[-./ ]{{0,2}}(?:de )?{_NAME}[-./,' ]{{0,3}}"
    rf"(?:de )?{_YEAR}|{_NAME}[-./ ]{{0,2}}{_D}{{1,2}}(?:st|nd|rd|th)?[-./,' ]{{1,3}}{_YEAR})"
    r"(?!\d(?!\d?:))(?!(?<=[^\W\d_]{2})[^\W\d_]))",  # the "ob" of Oktober is no 08
    re.I,
)
_TWO_DIGITS = re.compile(r"\d\D*\d")
_LOST_MARK = re.compile(r"\d\d[ :]\d\d.20\d\d|\d\d\W\d\d[ :]20\d\d")
_PRICED = re.compile(r" \d\d?[.,]\d\d$")  # "Pan 1,20" is bread, not January
_DAMAGED = re.compile(r"\W*(\w.{5,11}?)(?=\W?\d\d ?[:;] ?\d\d(?!\d)|\W*$| \D)")
_UNMARKED = re.compile(r"(\d\d)[-./]?(\d\d)[-./]?(20\d\d)|(20\d\d)(\d\d)(\d\d)")
_NUMBERS = re.compile(r"\W*(\d{1,4})( ?[-./,:] ?| )(\d{1,2})( ?[-./,:] ?| )(\d{4}|\d{1,2})\W*")
_DAY_THEN_NAME = re.compile(
    rf"\W*({_D}{{1,2}})(?:st|nd|rd|th)?\W*(?:de )?({_NAME})\W*(?:de )?({_D}{{4}}|{_D}{{2}})\W*",
    re.I,
)
_NAME_THEN_DAY = re.compile(
    rf"\W*({_NAME})\W*({_D}{{1,2}})(?:st|nd|rd|th)?\W+({_D}{{4}}|{_D}{{2}})\W*", re.I
)
_TIME = re.compile(
    rf"(?<!\d)(?<!\d:){_D}?\d ?[:;] ?{_D}{{2}}(?: ?[:;.] ?{_D}{{2}})?(?!\d)|\b\d\dh\d\d\b"
)
_CLOCK = re.compile(r"\W*(\d{1,2}) ?[:.h] ?(\d\d)(?: ?[:.]? ?[0-5]\d)?\W*")
_HALF_OF_DAY = re.compile(r" ?([AP])\.?M\b", re.I)


def _digit_count(span: Span) -> int:
    return sum(map(str.isdigit, span.text))


def damaged_date(span: Span) -> Span | None:
    """Return what may be a date after a date's label, where no pattern fits the first reading."""
    found = _DAMAGED.match(span.text)
    return span.part(*found.span(1)) if found and sum(map(str.isdigit, found[1])) >= 4 else None


def _valid(year: int, month: int, day: int) -> date | None:
    year += 0 if year > 99 else 2000 if year < 90 else 1900
    try:
        return date(year, month, day) if year in _YEARS else None
    except ValueError:
        return None


def numeric_meanings(text: str) -> dict[Order, date]:
    """Return what a date in figures would be in each order that makes sense of it."""
    parts = _NUMBERS.fullmatch(text)
    if not parts or len(parts[1]) == 3:
        return {}
    first, second, third = int(parts[1]), int(parts[3]), int(parts[5])
    meanings = {}
    if len(parts[1]) <= 2 and len(parts[5]) >= 2:
        meanings[Order.DAY_FIRST] = _valid(third, second, first)
        meanings[Order.MONTH_FIRST] = _valid(third, first, second)
    if len(parts[1]) == 4 or len(parts[1]) == len(parts[3]) == len(parts[5]) == 2:
        meanings[Order.YEAR_FIRST] = _valid(first, second, third) if third < 32 else None
    return {order: meaning for order, meaning in meanings.items() if meaning}


@dataclass(frozen=True)
class Calendar:
    """How one page writes its dates."""

    months: Mapping[str, int]  # by key
    order: Order | None = None

    def find(self, row: Row) -> Iterator[Span]:
        if not _TWO_DIGITS.search(row.text):
            return
        named = [
            Span(row, *found.span(1))
            for found in _BY_NAME.finditer(row.text)
            if self._by_name(found[1]) and (not _PRICED.search(found[1]) or find_times(row))
        ]
        for found in _BY_NUMBER.finditer(row.text):
            # The B of FEB-27-2028 is no 8.
            ends_a_word = re.search(r"[^\W\d_]{2}$", row.text[: found.start() + 1])
            if _digit_count(span := Span(row, *found.span())) >= 4 and not ends_a_word:
                yield span
        for span in named:
            overlapping = [s for s in named if s.start < span.end and span.start < s.end]
            if span is max(overlapping, key=_digit_count) and _digit_count(span) >= 2:
                yield span

    def grammar(self, span: Span) -> Grammar[date]:
        if _BY_NUMBER.fullmatch(span.text) or not re.search(r"[^\W\d_]\w?[^\W\d_]", span.text):
            return Grammar(DIGITS + "-./,: ", self._by_number)
        return Grammar(DIGITS + string.ascii_lowercase + "äéû-./,' ", self._by_name)

    def meanings(self, text: str) -> list[date]:
        return list(self._by_number(text) or self._by_name(text))

    def _by_number(self, text: str) -> dict[date, float]:
        meanings = numeric_meanings(text)
        if not meanings and not _NUMBERS.fullmatch(text) and (parts := _UNMARKED.fullmatch(text)):
            marked = self._by_number("/".join(filter(None, parts.groups())))
            return {value: share * 0.1 for value, share in marked.items()}
        if self.order and self.order in meanings:
            return {meanings[self.order]: 1.0}
        # Nobody writes the month first with points unless the locale says so.
        if Order.DAY_FIRST in meanings and (re.search(r"\d[.,] ?\d", text) or self.order):
            return {meanings[Order.DAY_FIRST]: 1.0}
        if len(meanings) > 1:
            meanings.pop(Order.YEAR_FIRST, None)
        values = list(dict.fromkeys(meanings.values()))
        return {value: 1 / len(values) for value in values}

    def is_damaged(self, span: Span) -> bool:
        """Whether a date has lost a mark, as "14:08 2007" may have, or has a misspelled month."""
        by_name = self._by_name(span.text)
        return bool(_LOST_MARK.fullmatch(span.text) or (by_name and max(by_name.values()) < 1))

    def is_ambiguous(self, span: Span) -> bool:
        return len(self._by_number(as_digits(span.text))) > 1

    def _by_name(self, text: str) -> dict[date, float]:
        for pattern, day, name in ((_DAY_THEN_NAME, 1, 2), (_NAME_THEN_DAY, 2, 1)):
            if parts := pattern.fullmatch(text):
                numbers = [as_digits(parts[i].upper().replace("L", "1")) for i in (3, day)]
                year, shares = int(numbers[0]), self._months_like(parts[name])
                days = {_valid(year, month, int(numbers[1])): p for month, p in shares.items()}
                if found := {day: share for day, share in days.items() if day}:
                    return found
        return {}

    def _months_like(self, name: str) -> dict[int, float]:
        key = key_of(name)
        if key in self.months:
            return {self.months[key]: 1.0}
        near = {
            month
            for known, month in self.months.items()
            if len(known) == len(key) and Levenshtein.distance(key, known, score_cutoff=1) <= 1
        }
        return dict.fromkeys(near, 0.1 / len(near)) if 0 < len(near) <= 2 else {}


def ambiguity(span: Span) -> str:
    return f"The date {span.text} could have the day or the month first. A locale would settle it."


def order_shown(rows: list[Row]) -> Order | None:
    """Return the order that the page's own dates prove, as 12/28/2025 does."""
    proved = set()
    for row in rows:
        for found in _BY_NUMBER.finditer(row.text):
            orders = numeric_meanings(found[0]).keys() - {Order.YEAR_FIRST}
            if len(orders) == 1 and Span(row, *found.span()).confidence > 0.9:
                proved |= orders
    return proved.pop() if len(proved) == 1 else None


def find_times(row: Row) -> list[Span]:
    return [Span(row, *found.span()) for found in _TIME.finditer(row.text)]


def time_grammar(span: Span) -> Grammar[time]:
    half = _HALF_OF_DAY.match(span.row.text, span.end)

    def parse(text: str) -> dict[time, float]:
        parts = _CLOCK.fullmatch(text)
        if not parts or int(parts[1]) > 23 or int(parts[2]) > 59:
            return {}
        hour = int(parts[1])
        if half and 1 <= hour <= 12:
            hour = hour % 12 + 12 * (half[1].upper() == "P")
        return {time(hour, int(parts[2])): 1.0}

    return Grammar(DIGITS + ":.h ", parse)


def write_time(value: time) -> str:
    return value.strftime("%H:%M")
