"""What the Unicode CLDR says of languages and countries. `training.header cldr` derives it."""

import json
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

DATA = Path(__file__).with_name("cldr.json")


class Country(NamedTuple):
    languages: list[str]  # the official ones, the most spoken first
    currency: str
    sign: str  # of that currency, as it is written at home


@cache
def _data() -> dict[str, Any]:
    data: dict[str, Any] = json.loads(DATA.read_bytes())
    return data


@cache
def countries() -> dict[str, Country]:
    return {
        code: Country(country["languages"].split(), country["currency"], country["sign"])
        for code, country in _data()["countries"].items()
    }


def grouped(pairs: Iterable[tuple[Any, str]]) -> dict[Any, frozenset[str]]:
    """Return the countries of each key, from pairs of a key and a country."""
    groups: dict[Any, set[str]] = {}
    for key, code in pairs:
        groups.setdefault(key, set()).add(code)
    return {key: frozenset(codes) for key, codes in groups.items()}


def home_of(language: str) -> str:
    """Return the country in which a language is most written, or "" if it is unknown."""
    return str(_data()["homes"].get(language, ""))


def conventions(language: str, region: str) -> tuple[str, str] | None:
    """Return the date order and decimal mark of a locale, else of its country, else language."""
    known, country = _data()["conventions"], _data()["countries"].get(region, {})
    found = known.get(f"{language}_{region}") or country.get("conventions") or known.get(language)
    if not found:
        return None
    order, mark = found.split("|")
    return order, mark


def widespread_languages() -> tuple[str, ...]:
    """Return the Latin-script languages that are official and widely spoken in some country."""
    return tuple(_data()["widespread"].split())


def words(language: str, table: str) -> list[tuple[str, int]]:
    """Return a language's `months`, `weekdays` or `fillers`, each with its number from 0."""
    groups = _data()["words"].get(language, {}).get(table, "").split(";")
    return [(word, at) for at, group in enumerate(groups) for word in group.split("|") if word]
