"""What a planner asks of the archive, as a condition on terms."""

import re
from calendar import monthrange
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache

from ocr_core.templates.catalogue import shipped_months
from ocr_core.values import cldr
from ocr_core.values.dates import Calendar
from store.search.terms import SPACED_NUMBER, atoms, facet, folded, number_terms, run_together

_MOST_WORDS = 12
_PREFIX_FROM = 3  # letters; a shorter start fits too much to be of use
_EARLIEST, _LATEST = date(1970, 1, 1), date(2099, 12, 31)  # of a span with an open end
_DOCUMENT_ID = re.compile(r"[0-9a-f]{24}-\d+(?:\.\d+)?")
_DATE = re.compile(r"\d+([-./])\d+\1\d+")
_WORD = re.compile(rf"{SPACED_NUMBER.pattern}|\S+")


@dataclass(frozen=True)
class Term:
    text: str
    is_prefix: bool = False


@dataclass(frozen=True)
class AllOf:
    parts: tuple["Condition", ...]


@dataclass(frozen=True)
class AnyOf:
    parts: tuple["Condition", ...]


Condition = Term | AllOf | AnyOf
_NOTHING = Term("_nothing")


@dataclass(frozen=True)
class Query:
    """All of it must hold. What is empty is not asked."""

    text: str = ""
    kind: str = ""
    status: str = ""
    tag: str = ""  # as key=value
    since: date | None = None  # by the date on the paper
    until: date | None = None
    # These lead from a figure to what it counts.
    outcome: str = ""  # tallies of deliveries, with commas between
    read_since: date | None = None  # counts as the overview does, so no skipped page
    read_until: date | None = None
    undecided: bool = False

    def condition(self) -> AllOf:
        words = _WORD.findall(_currency_signs().sub("", folded(self.text)))
        parts = [_word(word) for word in words[:_MOST_WORDS]]
        asked = [part for part in parts if part] or [_NOTHING for _ in parts[:1]]
        return AllOf((*asked, *self._filters()))

    def _filters(self) -> Iterator[Condition]:
        if self.kind:
            yield Term(facet("kind", self.kind))
        if self.status:
            yield Term(facet("status", self.status))
        if self.tag:
            key, _, value = self.tag.partition("=")
            yield Term(facet("tag", key.strip(), value.strip()))
        if self.outcome:
            yield AnyOf(tuple(Term(facet("outcome", one)) for one in self.outcome.split(",")[:20]))
        if self.undecided:
            yield Term(facet("decided", False))
        if self.since or self.until:
            yield _span("date", self.since, self.until)
        if self.read_since or self.read_until:
            yield _span("read", self.read_since, self.read_until)
            yield Term(facet("counted", True))


@cache
def _currency_signs() -> re.Pattern[str]:
    """Return a pattern for `Rp` or `kr` beside an amount, which its paper need not print."""
    signs = {folded(country.sign).rstrip(".") for country in cldr.countries().values()}
    sign = "|".join(sorted(one for one in signs if one.isalpha() and len(one) == 2))
    return re.compile(rf"(?<!\S)(?:{sign})(?:\.? (?=\d)|(?=\d+[.,]\d))|(?<=\d) (?:{sign})\.?(?!\S)")


def _word(word: str) -> Condition | None:
    """Return the ways in which a typed word may be meant, or None if it is only marks."""
    if _DOCUMENT_ID.fullmatch(word):
        return Term(facet("id", word))
    if " " in word:  # one number, as in 377 859,00, or several
        apart = AllOf(tuple(filter(None, map(_word, word.split()))))
        return AnyOf((*map(Term, number_terms(word)), apart))
    if not (parts := list(atoms(word))):
        return None
    whole = run_together(word)
    ways: list[Condition] = [AllOf(tuple(AnyOf(tuple(map(Term, terms))) for terms in parts))]
    if not whole.isdigit():
        ways.append(Term(whole, is_prefix=len(whole) >= _PREFIX_FROM))
    if _DATE.fullmatch(word) and (days := Calendar(shipped_months()).meanings(word)):
        return AnyOf(tuple(Term(facet("date", day)) for day in days))
    return AnyOf(tuple(ways))


def _span(name: str, since: date | None, until: date | None) -> Condition:
    """Cover a span of days with as few decades, years, months and days as will do."""
    day, last = max(since or _EARLIEST, _EARLIEST), min(until or _LATEST, _LATEST)
    terms = []
    while day <= last:
        is_new_year = (day.month, day.day) == (1, 1)
        periods = (  # the length of its name, whether it begins on this day, and its end
            (3, is_new_year and day.year % 10 == 0, date(day.year + 9, 12, 31)),
            (4, is_new_year, date(day.year, 12, 31)),
            (7, day.day == 1, day.replace(day=monthrange(day.year, day.month)[1])),
            (10, True, day),
        )
        length, end = next((n, end) for n, begins, end in periods if begins and end <= last)
        terms.append(Term(facet(name, day.isoformat()[:length])))
        day = end + timedelta(1)
    return AnyOf(tuple(terms)) if terms else _NOTHING
