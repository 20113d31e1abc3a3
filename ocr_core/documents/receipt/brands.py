"""Brands of shops, with their trade. `training.header brands` derives them from OpenStreetMap's."""

import gzip
import re
from bisect import bisect_left
from collections.abc import Iterator
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import extract

from ocr_core.compat import tomllib
from ocr_core.templates.phrases import key_of

DATA = Path(__file__).with_name("data") / "brands.tsv.gz"
GENERIC_WORDS = DATA.with_name("brands-generic.txt")
NOTICE = DATA.with_name("brands-LICENSE.txt")
WORLDWIDE = "*"
_WORD = re.compile(r"[^\W_]+(?:['’][^\W\d_]{1,2}\b)?")
_MAX_WORDS = 5
_LETTERS_AN_EDIT = 5


class Brand(NamedTuple):
    key: str
    name: str
    trade: str
    countries: list[str]


class Mention(NamedTuple):
    brand: Brand
    start: int
    end: int


def name_key(name: str) -> str:
    return key_of(name).replace("$", "S")


@cache
def lines() -> list[str]:
    """Return the sorted lines of the list. They are searched as they are, to load it quickly."""
    return gzip.decompress(DATA.read_bytes()).decode().split("\n")


@cache
def generic_keys() -> frozenset[str]:
    """Return the keys of the words that tell a trade rather than a shop, such as "Market"."""
    return frozenset(map(name_key, GENERIC_WORDS.read_text("utf-8").split()))


def is_generic(key: str) -> bool:
    """Whether a word tells a trade, also as a plural or as two in one, like "Steakhouse"."""
    known = generic_keys()
    is_compound = any(key[:at] in known and key[at:] in known for at in range(4, len(key) - 3))
    return key in known or key.removesuffix("S") in known or is_compound


def _brand(line: str) -> Brand:
    key, name, trade, countries = line.split("\t")
    return Brand(key, name, trade, countries.split())


@lru_cache(8192)
def _first_from(prefix: str) -> str:
    """Return the first line that begins so, or ""."""
    known = lines()
    at = bisect_left(known, prefix)
    return known[at] if at < len(known) and known[at].startswith(prefix) else ""


def brand_keyed(key: str) -> Brand | None:
    return _brand(line) if (line := _first_from(key + "\t")) else None


@cache
def _keys_by_length() -> dict[int, list[str]]:
    keys: dict[int, list[str]] = {}
    for line in lines():
        keys.setdefault(length := line.index("\t"), []).append(line[:length])
    return keys


@lru_cache(1024)
def brands_like(key: str, is_doubted: bool = False) -> list[Brand]:
    """Return the brand that a key is, or else those that it may be with a few letters misread."""
    if brand := brand_keyed(key):
        return [brand]
    edits = min((len(key) + is_doubted) // _LETTERS_AN_EDIT, 2)
    lengths = (len(key), len(key) + 1, len(key) - 1) if edits else ()
    keys = [known for length in lengths for known in _keys_by_length().get(length, ())]
    near = extract(key, keys, scorer=Levenshtein.distance, score_cutoff=edits)
    return [brand for known, *_ in near if (brand := brand_keyed(known))]


def mentions(text: str) -> Iterator[Mention]:
    """Yield the brands that stand in a text as whole words, the longest at each place."""
    words = [(*word.span(), name_key(word[0])) for word in _WORD.finditer(text)]
    reached = 0
    for at, (start, _, _) in enumerate(words):
        ahead = words[at : at + _MAX_WORDS] if start >= reached else []
        found = _longest(text, ahead, "")
        if not found and (found := _longest(text, ahead, "THE")):
            found = found if " " in text[start : found.end] else None  # one word is too common
        if found:
            reached = found.end
            yield found


def _longest(text: str, words: list[tuple[int, int, str]], key: str) -> Mention | None:
    found = None
    for _, end, part in words:
        if not (line := _first_from(key := key + part)):
            break
        printed = text[(start := words[0][0]) : end]
        # A key reads 0 as O, so a number could pass for a word.
        is_number = printed.replace(" ", "").replace(".", "").isdigit()
        if line[len(key)] == "\t" and (not is_number or printed == _brand(line).name):
            found = Mention(_brand(line), start, end)
    return found


@cache
def legends() -> dict[str, Brand]:
    """Return the brands by the keys of their slogans."""
    listed = tomllib.loads(DATA.with_name("legends.toml").read_text("utf-8"))
    brands = ((brand_keyed(name_key(name)), texts) for name, texts in listed.items())
    return {name_key(text): brand for brand, texts in brands if brand for text in texts}


def trade_of(merchant: str) -> str | None:
    """Return the trade of the brand that a merchant's name begins with, or of a long one in it."""
    for brand, start, end in mentions(merchant):
        is_whole = name_key(merchant[start:end]) == name_key(merchant)
        if is_whole or len(brand.key) >= (4 if start == 0 else 7):
            return brand.trade
    return None
