"""Derive month names, date orders, decimal marks and currencies from the Unicode CLDR."""

import json
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from pathlib import Path
from typing import Any

import babel
from babel import Locale, localedata
from babel.core import get_cldr_version, get_global, parse_locale
from babel.dates import tokenize_pattern
from babel.numbers import get_territory_currencies

from ocr_core.values.locale import Order

LENGTHS = ("short", "medium", "long")
_OFFICIAL = ("official", "de_facto_official")
_WIDESPREAD = 30  # per cent of a country in which the language is official
_CURRENCIES_ON = date(2026, 1, 1)


def is_latin(locale: Locale) -> bool:
    """Whether the locale names its months in Latin letters. "M01" stands for want of a name."""
    name = locale.months["format"]["wide"][1]
    scripts = {unicodedata.name(letter).split()[0] for letter in name if letter.isalpha()}
    return name != "M01" and scripts - {"MODIFIER"} == {"LATIN"}


def locales() -> Iterator[Locale]:
    """Yield every locale, those that name a script after those that have their usual one."""
    every = map(Locale.parse, sorted(localedata.locale_identifiers()))
    yield from sorted(every, key=lambda locale: bool(locale.script))


def _order(locale: Locale) -> Order:
    """Return the order of a date in figures whose year does not give it away."""
    short, long = (
        re.sub(r"'.*?'|[^yMd]", "", locale.date_formats[length].pattern)
        for length in ("short", "long")
    )
    if short[0] != "y":
        return Order.MONTH_FIRST if short[0] == "M" else Order.DAY_FIRST
    # ISO 8601 beside "31 January 2026", or for want of data, says nothing of two-digit years.
    is_inherited = locale.date_formats["long"].pattern == "y MMMM d"
    is_native = short.startswith("yy") or (long[0] == "y" and not is_inherited)
    return Order.YEAR_FIRST if is_native else Order.DAY_FIRST


def _conventions(locale: Locale) -> str:
    mark = "," if locale.number_symbols["latn"]["decimal"] == "," else "."
    return f"{_order(locale)}|{mark}"


def _words(locale: Locale) -> Iterator[tuple[str, int, str]]:
    """Yield each word of the locale's dates, after its table and its place in that."""
    endings = {""}
    for length in LENGTHS:
        before = None
        for kind, token in tokenize_pattern(locale.date_formats[length].pattern):
            for word in re.finditer(r"[^\W\d_]+", token) if isinstance(token, str) else ():
                if word.start() == 0 and before in (("M", 3), ("M", 4)):
                    endings.add(word[0])
                else:
                    yield "fillers", 0, word[0]
            before = token if kind == "field" else None
    for context in ("format", "stand-alone"):
        for width in ("abbreviated", "wide"):
            for month, name in locale.months[context][width].items():
                names = [name + ending for ending in endings] if not name.isdigit() else []
                yield from (("months", month - 1, name) for name in names)
            for day, name in locale.days[context][width].items():
                yield "weekdays", day, name


def _country(code: str) -> dict[str, str] | None:
    currencies = get_territory_currencies(code, _CURRENCIES_ON)
    spoken = get_global("territory_languages")[code]
    ranked = sorted(spoken, key=lambda name: -spoken[name]["population_percent"])
    official = [name for name in ranked if spoken[name]["official_status"] in _OFFICIAL]
    known = [f"{name}_{code}" for name in official + ranked if localedata.exists(f"{name}_{code}")]
    if not (currencies and known):
        return None
    main = Locale.parse(known[0])
    return {
        "languages": " ".join(dict.fromkeys(name.split("_")[0] for name in official)),
        "conventions": _conventions(main),
        "currency": currencies[0],
        "sign": main.currency_symbols.get(currencies[0], currencies[0]),
    }


def derive() -> dict[str, Any]:
    words: dict[str, dict[str, dict[int, set[str]]]] = defaultdict(
        lambda: defaultdict(lambda: defaultdict(set))
    )
    conventions: dict[str, str] = {}
    for locale in locales():
        name, own = (
            "_".join(filter(None, (locale.language, locale.territory))),
            _conventions(locale),
        )
        if is_latin(locale):
            for table, place, word in _words(locale):
                words[locale.language][table][place].add(word.lower().strip(".").replace("i̇", "i"))
        if not locale.variant:
            conventions.setdefault(name, own)
    spoken = get_global("territory_languages")
    widespread = {
        name.split("_")[0]
        for languages in spoken.values()
        for name, use in languages.items()
        if use["official_status"] in _OFFICIAL and use["population_percent"] >= _WIDESPREAD
    }
    likely = get_global("likely_subtags")
    return {
        "cldr": get_cldr_version(),
        "widespread": " ".join(sorted(widespread & words.keys())),
        "homes": {
            name: parse_locale(likely[name])[1]
            for name in conventions
            if name in likely and "_" not in name
        },
        "conventions": conventions,
        "countries": {code: found for code in sorted(spoken) if (found := _country(code))},
        "words": {
            language: {
                table: ";".join("|".join(sorted(at[place])) for place in range(max(at) + 1))
                for table, at in sorted(tables.items())
            }
            for language, tables in words.items()
        },
    }


def write(path: Path) -> None:
    """Write the data with a line for each entry, so that a new CLDR gives a readable diff."""

    def compact(value: object) -> str:
        return json.dumps(value, ensure_ascii=False, separators=(",", ":"))

    def section(value: object) -> str:
        if not isinstance(value, dict):
            return compact(value)
        return "{\n" + ",\n".join(f"{compact(k)}:{compact(v)}" for k, v in value.items()) + "\n}"

    sections = (f"{compact(name)}:{section(value)}" for name, value in derive().items())
    path.write_text("{\n" + ",\n".join(sections) + "\n}\n", "utf-8")
    licence = Path(babel.__file__).with_name("locale-data") / "LICENSE.unicode"
    path.with_name("cldr-LICENSE.txt").write_bytes(licence.read_bytes())
