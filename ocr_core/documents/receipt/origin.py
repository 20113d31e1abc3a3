"""The country that a receipt comes from, by its address, taxes, money, language and locale."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from math import log1p
from pathlib import Path
from typing import Any

import numpy as np

from ocr_core.arrays import Floats
from ocr_core.compat import tomllib
from ocr_core.documents.page_text import PageText
from ocr_core.documents.receipt import brands
from ocr_core.documents.receipt.choice import Choice, Columns
from ocr_core.documents.receipt.currency_words import (
    CurrencyWord,
    currency_words,
    is_at_total,
    users_of,
)
from ocr_core.documents.receipt.words import decimal_marks, word_keys
from ocr_core.templates.phrases import key_of
from ocr_core.values import cldr
from ocr_core.values.dates import order_shown
from ocr_core.values.locale import Locale, Order

_CUES = Path(__file__).with_name("data") / "countries.toml"
_CALLING_CODE = re.compile(r"(?:\+ ?|\b00(?=\d\d\d? ))\(?([1-9][\d -]{2})[-) .(\d]{7}")
_DOMAIN = re.compile(r"(?:www\.|@)[\w.-]{3,}\.([a-z]{2})\b(?!\.\w)", re.I)
_STAMPED = re.compile(r"\d[./-]20[0-3]\d\b|\d:\d\d")  # an article's number may look like a date
# "Gst 2" counts guests.
_GOODS_TAX = re.compile(r"G[S5]T(?!\W{0,3}(?:\d\d?|O\b)(?![\d.,]| ?%))", re.I)
_MISREAD_INITIAL = re.compile(r"\b[058](?=[A-Z]{5})")  # as in "0NTARIO"
_NOT_COUNTRIES = {"CO", "IO", "ME", "TV", "LY", "AI", "CC"}  # domains that anyone may have
_ALSO_WORDS = {key_of("Ft"), key_of("TL")}  # for feet and for a total
_OF_VISITORS = ("EUR", "USD")  # in which tills anywhere may repeat a total
_OF_A_PLACE = {"address", "calling_code", "currency", "domain", "language", "place", "tax"}
_HEAD = 3  # rows
_LIKELY = 0.2
_SMALL_ECONOMY = 0.3  # of a country that is not listed
_TELLING_LETTERS = 4  # a shorter word belongs to too many languages


@dataclass(frozen=True, eq=False)
class Origin:
    probabilities: Floats  # for each country of `cldr.countries()`

    def share(self, countries: Iterable[str]) -> float:
        return float(self.probabilities @ _mask(frozenset(countries)))

    def share_of_order(self, order: Order | None) -> float:
        """Return the probability that the country has this order of dates; None: no one order."""
        return self.share(_by_order().get(order, ()))

    def share_of_currency(self, code: str) -> float:
        return self.share(users_of(code))

    @property
    def likely(self) -> list[str]:
        codes = list(cldr.countries())
        ranked = np.argsort(-self.probabilities, kind="stable")[:3].tolist()
        return [codes[at] for at in ranked if self.probabilities[at] >= _LIKELY]


def origin_of(text: PageText) -> Origin:
    return Origin(Choice.COUNTRY.probabilities(country_features(text)))


def country_features(text: PageText) -> Columns:
    columns = {"size": _sizes()}
    for name, countries, strength in _cues(text):
        mask = strength * _mask(frozenset(countries))
        columns[name] = np.maximum(columns[name], mask) if name in columns else mask
    # Any one cue may be chance, but hardly two that agree against the locale's country.
    at_home = _mask(frozenset(_home(text))) > 0
    abroad = [columns[name] > 0 for name in _OF_A_PLACE & columns.keys()]
    agreeing = sum((cue for cue in abroad if not cue[at_home].any()), np.zeros(len(at_home)))
    return columns | {"agreeing_abroad": (agreeing > 1) * float(at_home.any())}


def places() -> dict[str, list[str]]:
    return {code: names.split() for code, names in _tables()["places"].items()}


def is_used_in(country: str, word: str) -> bool:
    """Whether a word may be printed there: it is no tax or way to pay of other countries alone."""
    return country in _listed("tax").get(key_of(word), [country])


def _cues(text: PageText) -> Iterator[tuple[str, Iterable[str], float]]:
    """Yield each cue's feature, the countries that it points to, and its strength."""
    cues, page = _tables(), "\n".join(row.text for row in text.page.rows)
    page = _MISREAD_INITIAL.sub(lambda digit: key_of(digit[0]), page)
    yield "locale", _home(text), 1
    for name in ("address", "region", "phone", "clock"):
        for countries, pattern in cues[name].items():
            if re.search(pattern, page, re.M):
                yield name, countries.split(), 1
    for digits in _CALLING_CODE.findall(page):
        listed = cues["countries"].items()
        yield "calling_code", [c for c, (code, _) in listed if digits.startswith(str(code))], 1
    for domain in {found.upper() for found in _DOMAIN.findall(page)} - _NOT_COUNTRIES:
        yield "domain", ["GB" if domain == "UK" else domain], 1
    if order := order_shown([row for row in text.rows if _STAMPED.search(row.text)]):
        other = Order.MONTH_FIRST if order is Order.DAY_FIRST else Order.DAY_FIRST
        yield "other_date_order", _by_order()[other], 1
    yield from _brand_cues(text)
    yield from _word_cues(text)
    yield from _money_cues(text)


def _home(text: PageText) -> list[str]:
    """Return the locale's country, if it names one."""
    return list(filter(None, [Locale.named(text.options.locale).country]))


def _brand_cues(text: PageText) -> Iterator[tuple[str, Iterable[str], float]]:
    """Yield the countries of the first brand that fills most of a row at the top."""
    for row in text.page.rows[:_HEAD]:
        for brand, start, end in brands.mentions(row.text):
            is_word = brand.key in text.catalogue.languages or brands.is_generic(brand.key)
            if end - start >= max(_TELLING_LETTERS, len(row.text) / 2) and not is_word:
                if brands.WORLDWIDE not in brand.countries:
                    yield "brand", brand.countries, 1
                return


def _word_cues(text: PageText) -> Iterator[tuple[str, Iterable[str], float]]:
    rows = text.parsed(word_keys)
    keys = {key for row in rows for key in (*row, "".join(row[:2]))}
    if "GST" in keys and not any(_GOODS_TAX.search(row.text) for row in text.page.rows):
        keys.remove("GST")
    taxes = [countries for key, countries in _listed("tax").items() if key in keys]
    for country, count in Counter(code for countries in taxes for code in countries).items():
        yield "tax", [country], log1p(count)
    if any(countries != ["US"] for countries in taxes):
        yield "foreign_tax_name", ["US"], 1
    if not taxes and not text.options.locale:
        yield "no_tax_name", ["US"], 1
    unpriced = (row for row, mark in zip(rows, text.parsed(decimal_marks), strict=True) if not mark)
    named = {key for row in unpriced for key in row} & _listed("places").keys()
    for country, count in Counter(code for key in named for code in _listed("places")[key]).items():
        yield "place", [country], min(count, 2)
    known = text.catalogue.languages
    users = [known[key] for key in keys & known.keys() if len(key) >= _TELLING_LETTERS]
    spoken = Counter(name for languages in users if "en" not in languages for name in languages)
    for language, count in spoken.items():
        yield "language" if count > 1 else "one_word", _speakers(language), log1p(count)
    if sum("en" in languages for languages in users) > 2 * max(spoken.values(), default=1):
        yield "english", _speakers("en"), 1
    for home in _home(text):
        local = sum(any(home in _speakers(name) for name in languages) for languages in users)
        if (lead := max(spoken.values(), default=0) - local) > 0:
            yield "other_language", [home], log1p(lead)


def _money_cues(text: PageText) -> Iterator[tuple[str, Iterable[str], float]]:
    words: list[CurrencyWord] = []
    dollars: list[CurrencyWord] = []
    for word in text.parsed(currency_words):
        if key_of(word.span.text) in _ALSO_WORDS:
            yield "doubtful_currency", word.countries, 1
        else:
            (dollars if word.span.text == "$" else words).append(word)
    if dollars:
        yield "sign", dollars[0].countries, log1p(min(len(dollars), 3))
    for countries, count in Counter(word.countries for word in words).items():
        share = count / len(words + dollars)
        yield "currency", countries, log1p(count)
        yield "share_of_currency", countries, share
        own = [word for word in words[::-1] if word.countries == countries]
        is_local = count > 1 or own[0].code not in _OF_VISITORS
        if is_local and any(is_at_total(word, text) for word in own):
            yield "local_currency_at_total", countries, share
    for home in _home(text):
        if words and not dollars and all(home not in word.countries for word in words):
            yield "other_currency", [home], log1p(min(len(words), 4))
    marks = Counter(filter(None, text.parsed(decimal_marks)))
    if (lead := marks[","] - marks["."]) != 0:
        name, mark = ("decimal_comma", ",") if lead > 0 else ("decimal_point", ".")
        yield name, _by_mark()[mark], log1p(min(abs(lead), 4))


@cache
def _tables() -> dict[str, dict[str, Any]]:
    return tomllib.loads(_CUES.read_text("utf-8"))


@cache
def _listed(table: str) -> dict[str, list[str]]:
    """Return the countries of each word in a table, by the word's key."""
    listed = _tables()[table].items()
    return {key_of(name): codes.split() for codes, names in listed for name in names.split()}


@cache
def _sizes() -> Floats:
    """Return the feature that gives each country its prior."""
    listed = _tables()["countries"]
    return np.log(
        [listed[code][1] if code in listed else _SMALL_ECONOMY for code in cldr.countries()]
    )


@cache
def _mask(countries: frozenset[str]) -> Floats:
    return np.array([code in countries for code in cldr.countries()], float)


@cache
def _speakers(language: str) -> frozenset[str]:
    names = {language, *_tables()["kindred"].get(language, "").split()}
    return frozenset(code for code, it in cldr.countries().items() if names & set(it.languages))


@cache
def _by_order() -> dict[Order | None, frozenset[str]]:
    return cldr.grouped((Locale.named(f"und_{code}").order, code) for code in cldr.countries())


@cache
def _by_mark() -> dict[str, frozenset[str]]:
    return cldr.grouped(
        (Locale.named(f"und_{code}").decimal_mark, code) for code in cldr.countries()
    )
