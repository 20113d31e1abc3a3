"""Dates and times as slips print them."""

import re
import string
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date, time
from functools import cache

from ocr_core.recognition.row import Row
from ocr_core.values import date_words
from ocr_core.values.locale import Order
from ocr_core.values.span import DIGITS, Grammar, Span, as_digits

_YEARS = range(1990, 2050)
_UNMARKED_PRIOR, _FOREIGN_PRIOR = 0.1, 0.02
_NUMERIC_CHARACTERS = DIGITS + "-./,: "
_D = r"[\dOoØIl|SBZ]"
_L = r"[^\W\d_]"
_FULL_YEAR = rf"(?:[2Z][0OoØ]{_D}{{2}}|19\d\d)"
_YEAR = rf"(?:{_FULL_YEAR}|{_D}{{2}}(?![\d:]))"
_MARK = r" ?[-./,] ?"
_BY_NUMBER = re.compile(
    rf"(?={_D})(?<!\d)(?<!\d[-./:])(?:[2Z][0OoØ]{_D}{{2}}{_MARK}{_D}{{1,2}}{_MARK}{_D}{{1,2}}"
    rf"|{_D}{{1,2}}{_MARK}{_D}{{1,2}}{_MARK}{_YEAR}"
    rf"|\d\d[ :]\d\d[-./ ]20\d\d|\d\d[-./]\d\d[ :]20\d\d)(?![-./]\d(?!\d?:))(?!\d(?!\d?:))"
)
# A word, perhaps with digits for the letters that they look like, as in "0ct", "N0v" and "Ju1".
_NAME = rf"[05]?{_L}(?:{_L}|[015](?={_L}))(?:{_L}|(?<=u)1)?(?:(?!o\d){_L}|[015](?={_L}{{2}}))*"
# A lone glyph before a lone digit, as in "£1.11.2026", may be a worn digit, and is read again too.
_GLUED_TO_A_DIGIT = re.compile(r"(?<=[^\s:.,'(#*=/-])(?<![^\s:].)\d(?!\d)")
_TWO_DIGITS = re.compile(r"\d\D*\d")
_LOST_MARK = re.compile(r"\d\d[ :]\d\d.20\d\d|\d\d\W\d\d[ :]20\d\d")
_PRICED = re.compile(r" \d\d?[.,]\d\d$")  # "Pan 1,20" is bread, not January
_DAMAGED = re.compile(r"\W*(\w.{5,11}?)(?=\W?\d\d ?[:;] ?\d\d(?!\d)|\W*$| \D)")
_UNMARKED = re.compile(r"(\d\d)[-./]?(\d\d)[-./]?(20\d\d)|(20\d\d)(\d\d)(\d\d)")
_NUMBERS = re.compile(r"\W*(\d{1,4})( ?[-./,:] ?| )(\d{1,2})( ?[-./,:] ?| )(\d{4}|\d{1,2})\W*")
_TIME = re.compile(
    rf"(?<!\d)(?<!\d:){_D}?\d ?[:;] ?{_D}{{2}}(?: ?[:;.] ?{_D}{{2}}|[0-5]\d)?(?!\d)|\b\d\d?h\d\d\b"
    r"|(?<![\d.,])\d\d?\.\d\d(?:[.:]\d\d)?(?= ?(?:[AaPp][Mm]|Uhr)\b)"
)
_CLOCK = re.compile(r"\W*(\d{1,2}) ?[:.h] ?(\d\d)(?: ?[:.]? ?[0-5]\d)?\W*")
# "PM" and "p.m.", a misread "PN", and a lone "P" that touches the time or ends the row.
_HALF_OF_DAY = re.compile(r" ?([AP])(?:\.? ?M|[HNW]\b| *$)|([AP])", re.I)

# What one printed date may mean, in each order that makes sense of it. None: it has no choice.
Meanings = tuple[tuple[Order | None, date], ...]


@cache
def _named_shapes(languages: tuple[str, ...]) -> list[re.Pattern[str]]:
    """Return a pattern for each way to arrange a month's name, the day and the year."""
    name = "|".join([*map(re.escape, date_words.irregular_months(languages)), _NAME])
    filler = "|".join(date_words.fillers(languages))
    gap = rf"[-./,'’() ]{{0,3}}(?:(?:{filler})(?!{_L})[-./,'’() ]{{0,3}}){{0,3}}"
    month, day = rf"(?P<month>{name})", rf"(?P<day>{_D}{{1,2}})"
    # In "4 MAR.19'17" the year is 17, and the "ob" of Oktober is no 08.
    short_year = rf"(?:\d{_D}|{_D}\d)(?![\d:]|, ?\d{{4}}\b|[.,']\d\d(?![\d:]))"
    short_year += r"|(?<=')\d\d(?=\d\d:\d\d)"  # the narrow space before a time is easily lost
    year = rf"(?P<year>{_FULL_YEAR}|{short_year})(?!\d(?!\d?:))"
    first = rf"(?P<year>{_FULL_YEAR}){gap}"
    shapes = (
        rf"{day}{gap}{month}{gap}{year}",
        rf"{month}{gap}{day}(?!\d){gap}(?<!\d){year}",
        rf"{month} {day} \d\d:\d\d(?::\d\d)? (?:[A-Z]{{2,4}} )?(?P<year>{_FULL_YEAR})(?!\d)",
        rf"{first}{month}{gap}(?P<day>\d\d?)(?![\d:]|[.,']\d|, ?\d{{4}})",
        rf"{first}(?<={_L} )(?P<day>\d\d?){gap}{month}",
    )
    return [re.compile(rf"(?<![^\W_]){shape}", re.I) for shape in shapes]


def _overlapping(pattern: re.Pattern[str], text: str) -> Iterator[re.Match[str]]:
    start = 0
    while found := pattern.search(text, start):
        yield found
        start = found.start() + 1


def _digit_count(text: str) -> int:
    return sum(map(str.isdigit, text))


def is_in_figures(text: str) -> bool:
    return bool(_BY_NUMBER.fullmatch(text) or not re.search(rf"{_L}\w?{_L}", text))


def _named_characters(text: str) -> str:
    usual = DIGITS + string.ascii_lowercase + "äéû-./,' "
    return usual + "".join(sorted(set(text.lower()) - set(usual)))


def _with_marks(text: str) -> tuple[str, float]:
    """Return a date in figures with any lost marks put back, and the prior of that reading."""
    if not _NUMBERS.fullmatch(text) and (parts := _UNMARKED.fullmatch(text)):
        return "/".join(filter(None, parts.groups())), _UNMARKED_PRIOR
    return text, 1.0


def damaged_date(span: Span) -> Span | None:
    """Return what may be a date after a date's label, where no pattern fits the first reading."""
    found = _DAMAGED.match(span.text)
    return span.part(*found.span(1)) if found and _digit_count(found[1]) >= 4 else None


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
    languages: tuple[str, ...] = ()  # whose names for the months come before all others

    def find(self, row: Row) -> Iterator[Span]:
        return (Span(row, *place) for place in self.places(row.text))

    def places(self, text: str) -> list[tuple[int, int]]:
        """Return where each date in a text starts and ends."""
        if not _TWO_DIGITS.search(text):
            return []
        numeric = [
            (found.start() - bool(_GLUED_TO_A_DIGIT.match(text, found.start())), found.end())
            for found in _BY_NUMBER.finditer(text)
            # The B of FEB-27-2028 is no 8.
            if _digit_count(found[0]) >= 4
            and not re.search(rf"{_L}{{2}}$", text[: found.start() + 1])
        ]
        named = [
            found
            for shape in _named_shapes(self.languages)
            for found in _overlapping(shape, text)
            if self._days(found) and (not _PRICED.search(found[0]) or _TIME.search(text))
        ]
        places: list[tuple[int, int]] = []
        for found in sorted(named, key=lambda one: (-len(one["year"]), -_digit_count(one[0]))):
            is_free = all(found.end() <= start or end <= found.start() for start, end in places)
            if is_free and _digit_count(found[0]) >= 2:
                places.append(found.span())
        return sorted(numeric + places)

    def grammar(self, span: Span) -> Grammar[date]:
        if is_in_figures(span.text):
            return Grammar(_NUMERIC_CHARACTERS, self._by_number)
        return Grammar(_named_characters(span.text), self._by_name)

    def grammar_of_meanings(self, span: Span) -> Grammar[Meanings]:
        """Return a grammar that reads the print and leaves the order of a date in figures open."""

        def by_number(text: str) -> dict[Meanings, float]:
            marked, share = _with_marks(text)
            meanings: Meanings = tuple(numeric_meanings(marked).items())
            return {meanings: share} if meanings else {}

        def by_name(text: str) -> dict[Meanings, float]:
            # A misread "Feb" should not pass for another language's January.
            prior = _FOREIGN_PRIOR if is_at_home and self.has_foreign_month(text) else 1.0
            return {((None, day),): share * prior for day, share in self._by_name(text).items()}

        if is_in_figures(span.text):
            return Grammar(_NUMERIC_CHARACTERS, by_number)
        is_at_home = bool(self._by_name(span.text)) and not self.has_foreign_month(span.text)
        return Grammar(_named_characters(span.text), by_name)

    def meanings(self, text: str) -> list[date]:
        return list(self._by_number(text) or self._by_name(text))

    def _by_number(self, text: str) -> dict[date, float]:
        text, share = _with_marks(text)
        meanings = numeric_meanings(text)
        if self.order and self.order in meanings:
            return {meanings[self.order]: share}
        # Nobody writes the month first with points unless the locale says so.
        if Order.DAY_FIRST in meanings and (re.search(r"\d[.,] ?\d", text) or self.order):
            return {meanings[Order.DAY_FIRST]: share}
        if len(meanings) > 1:
            meanings.pop(Order.YEAR_FIRST, None)
        values = list(dict.fromkeys(meanings.values()))
        return {value: share / len(values) for value in values}

    def is_damaged(self, span: Span) -> bool:
        """Whether a date has lost a mark, as "14:08 2007" may have, or has a misspelled month."""
        by_name = self._by_name(span.text)
        return bool(_LOST_MARK.fullmatch(span.text) or (by_name and max(by_name.values()) < 1))

    def is_ambiguous(self, span: Span) -> bool:
        return len(self._by_number(as_digits(span.text))) > 1

    def has_foreign_month(self, text: str) -> bool:
        """Whether the month is named in a language that neither templates nor the page speak."""
        names = [found["month"] for found in self._shaped(text) if self._days(found)]
        return bool(names) and not date_words.is_familiar(names[0], self.months, self.languages)

    def _shaped(self, text: str) -> Iterator[re.Match[str]]:
        text = re.sub(r"^\W+|\W+$", "", text)
        return filter(None, (shape.fullmatch(text) for shape in _named_shapes(self.languages)))

    def _by_name(self, text: str) -> dict[date, float]:
        return next(filter(None, map(self._days, self._shaped(text))), {})

    def _days(self, found: re.Match[str]) -> dict[date, float]:
        year, day = (int(as_digits(found[n].upper().replace("L", "1"))) for n in ("year", "day"))
        shares = date_words.months_named(found["month"], self.months, self.languages)
        days = ((_valid(year, month, day), share) for month, share in shares.items())
        return {day: share for day, share in days if day}


def ambiguity(span: Span, locale_order: Order | None = None) -> str:
    why = "The slip may be from abroad." if locale_order else "A locale would settle it."
    return f"The date {span.text} could have the day or the month first. {why}"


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


def has_half_of_day(span: Span) -> bool:
    return bool(_HALF_OF_DAY.match(span.row.text, span.end))


def time_grammar(span: Span) -> Grammar[time]:
    half = _HALF_OF_DAY.match(span.row.text, span.end)

    def parse(text: str) -> dict[time, float]:
        parts = _CLOCK.fullmatch(text)
        if not parts or int(parts[1]) > 23 or int(parts[2]) > 59:
            return {}
        hour = int(parts[1])
        if half and 1 <= hour <= 12:
            hour = hour % 12 + 12 * ((half[1] or half[2]).upper() == "P")
        return {time(hour, int(parts[2])): 1.0}

    return Grammar(DIGITS + ":.h ", parse)


def write_time(value: time) -> str:
    return value.strftime("%H:%M")
