"""Which columns of a statement hold what."""

import re
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from schemas.settings import StatementColumn
from schemas.statements.values import currency_of, plain

Aliases = Mapping[StatementColumn, tuple[str, ...]]

_MOST_TEXTS = 3
_CODE_PAGES = ("cp1250", "cp1254")  # files in these are decoded as Windows-1252
_ASIDE = re.compile(r"\(.*?\)|\[.*?\]")
_CURRENCY = re.compile(r"(?:\b(?:in|en|em|i|w|v) )?(\b[A-Z]{3}\b|[€£$]|\b(?i:euros?)\b|\bKč\b)")


@dataclass(frozen=True)
class Columns:
    places: dict[str, int]
    texts: list[int]  # the merchant's name first
    currency: str | None  # named in the amount's heading
    is_english: bool  # the date's heading; in every other language the day precedes the month
    width: int


@cache
def _known() -> dict[str, dict[str, bool]]:
    """Return the keys of each column's headings, in order, and whether each is English."""
    tables = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))
    known: dict[str, dict[str, bool]] = {column: {} for column in tables}
    for column, languages in tables.items():
        for language, headings in languages.items():
            for heading in headings.split(","):
                for spelling in (heading, *_misdecoded(heading)):
                    known[column].setdefault(plain(spelling), language == "english")
    return known


def _misdecoded(text: str) -> list[str]:
    forms = (text, text.title(), text.title().replace("I", "İ"), text.upper())
    encoded = (form.encode(page, "replace") for form in forms for page in _CODE_PAGES)
    return [one.decode("cp1252", "replace") for one in encoded if b"?" not in one]


def _currency_in(heading: str) -> str | None:
    named = (currency_of(re.sub(r"(?i)euros?", "EUR", word)) for word in _CURRENCY.findall(heading))
    return next(filter(None, named), None)


def _keys(heading: str) -> set[str]:
    bare = _CURRENCY.sub(lambda found: "" if _currency_in(found[0]) else found[0], heading)
    return {plain(form) for text in (heading, bare) for form in (text, _ASIDE.sub("", text))} - {""}


def columns_of(headings: Sequence[str], aliases: Aliases) -> Columns | None:
    """Return the columns if this row is the header. Raises ValueError if it is unclear."""
    keys = list(map(_keys, headings))
    own = {column: list(map(plain, names)) for column, names in aliases.items()}
    mapped = {at for at, some in enumerate(keys) for names in own.values() if some & set(names)}

    def places_of(column: str) -> list[int]:
        given = next((names for name, names in own.items() if name == column), [])
        found = [at for name in given for at, some in enumerate(keys) if name in some]
        free = [(at, some) for at, some in enumerate(keys) if at not in mapped]
        known = (at for name in _known()[column] for at, some in free if name in some)
        return list(dict.fromkeys(found or known))

    found = {column: places_of(column) for column in _known()}
    for column in ("original_amount", "billed", "debit", "credit"):  # as in "Amount (original)"
        found["amount"] = [at for at in found["amount"] if at not in found[column]]
    if not (found["date"] or found["booked"]):
        return None
    if not (found["amount"] or found["billed"] or found["debit"]):
        return None
    if "amount" not in aliases and not (found["debit"] and found["credit"] and not found["billed"]):
        _tell_amounts_apart(found, headings, keys)
    _tell_currencies_apart(found, headings)
    places = {column: some[0] for column, some in found.items() if some}
    if "debit" in places and ("credit" in places or "debit" in aliases):
        spare = places.pop("amount", None)
        if spare is not None and "original_currency" in places:  # the amount in that currency
            places.setdefault("original_amount", spare)
    day = places.get("date", places.get("booked", 0))
    dates = _known()["booked"] | _known()["date"]
    return Columns(
        places,
        found["merchant"][:_MOST_TEXTS],
        _currency_in(headings[places.get("amount", places.get("debit", 0))]),
        any(dates.get(key) for key in keys[day]) or day in mapped,
        max(at for at, heading in enumerate(headings, 1) if heading),
    )


def _tell_amounts_apart(
    found: dict[str, list[int]], headings: Sequence[str], keys: list[set[str]]
) -> None:
    """Of "Amount" and "Amount in EUR", the second is billed and the first is the original."""
    plain_ones = found["amount"]
    alike = [at for at in plain_ones if keys[at] & keys[plain_ones[0]]]
    billed = found["billed"] or [
        at for at in alike if len(alike) > 1 and _currency_in(headings[at])
    ]
    if len(billed or alike) > 1 and not found["billed"]:
        twice = " and ".join(f"'{headings[at]}'" for at in alike)
        raise ValueError(f"{twice} could each be the amount")
    if billed:
        found["original_amount"] += [at for at in alike if at not in billed]
        found["amount"] = billed


def _tell_currencies_apart(found: dict[str, list[int]], headings: Sequence[str]) -> None:
    """A plain "Currency" beside the original amount is that one's."""
    is_beside_debits = found["amount"] and found["debit"] and found["currency"]
    if not (found["original_amount"] or is_beside_debits):
        found["currency"] += found.pop("original_currency")
    elif found["original_amount"] and found["currency"] and not found["original_currency"]:
        original, billed = found["original_amount"][0], (found["amount"] or found["debit"])[0]
        nearest = min(found["currency"], key=lambda at: (abs(at - original), at < original))
        is_spare = len(found["currency"]) > 1 or _currency_in(headings[billed])
        if is_spare or abs(nearest - original) < abs(nearest - billed):
            found["currency"].remove(nearest)
            found["original_currency"] = [nearest]
