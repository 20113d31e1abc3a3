"""Find known phrases in a row, by edit distance."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import extractOne

from ocr_core.arrays import Floats, Integers

# Two digits are a number, unless they end a word in the middle of a label, as in "GRO55 TOTAL".
_WORD = re.compile(r"[^\W\d_]{3,}\d\d(?= [^\W\d_]{4})|\d{2,}|(?:[^\W\d_]|\d(?!\d))+|[€£₹$¥]")
_ONE_GLYPH = str.maketrans("01L58ØŁ|", "OIISBOII")
_MAX_WORDS = 7
_SURELY_READ = 0.95
_ENOUGH = 128  # the top bit of a byte


@lru_cache(1024)
def fold(character: str) -> str:
    """Return one key character for all that print alike: case, accents, 0 and O, 1 and l."""
    if not (character.isalnum() or character in "|€£₹$¥"):
        return ""
    base = "B" if character == "ß" else unicodedata.normalize("NFD", character)[0]
    return base.upper()[0].translate(_ONE_GLYPH)


@lru_cache(4096)
def key_of(text: str) -> str:
    return "".join(map(fold, text))


@lru_cache(256)
def _words(text: str) -> list[tuple[int, int, str, bool]]:
    """Return each word's start, end and key, and whether it is a number."""
    return [(*word.span(), key_of(word[0]), word[0].isdigit()) for word in _WORD.finditer(text)]


class Phrase(NamedTuple):
    text: str
    meaning: str
    template: str
    language: str | None = None


@dataclass(frozen=True)
class Match:
    phrase: Phrase
    start: int
    end: int
    edits: int
    length: int  # of the key

    @property
    def score(self) -> float:
        # Edits cost more in "volume 15 C", which must not swallow the value of "Volume 16 L".
        return self.length - self.edits * (3 if re.search(r"\d", self.phrase.text) else 1.5)


class _LetterCounts:
    """A filter for keys within some edits of another: each unshared letter takes an edit.

    Every key has one byte of a long number, so that one addition counts a letter for all of them.
    """

    def __init__(self, keys: list[str]) -> None:
        self._keys, self._lengths = keys, np.array(list(map(len, keys)), int)
        self._letters = np.frombuffer("".join(keys).encode("utf-32-le"), np.uint32)
        self._owners = np.arange(len(keys)).repeat(self._lengths)
        self._shared, self._head_start = cache(self._count), cache(self._spare)
        self._top_bits = _as_number(np.full(len(keys), _ENOUGH))

    def _count(self, letter: str, most: int) -> int:
        counts = np.bincount(self._owners[self._letters == ord(letter)], minlength=len(self._keys))
        return _as_number(np.minimum(counts, most))

    def _spare(self, length: int, edits: int) -> int:
        """Return what brings a key's byte to `_ENOUGH`, if it shares all that it must."""
        return _as_number((_ENOUGH + edits - np.maximum(self._lengths, length)).clip(0))

    def near(self, key: str, edits: int) -> list[str]:
        if len(key) >= _ENOUGH:  # its count would not fit a byte
            return self._keys
        letters = set(key)
        shared = map(self._shared, letters, map(key.count, letters))
        near, left = [], sum(shared, self._head_start(len(key), edits)) & self._top_bits
        while left:
            near.append(self._keys[(bit := left.bit_length() - 1) // 8])
            left ^= 1 << bit
        return near[::-1]


def _as_number(values: Integers) -> int:
    return int.from_bytes(values.astype(np.uint8).tobytes(), "little")


class Phrases:
    """An index of phrases. Of two with the same key, the first given wins."""

    def __init__(self, phrases: Iterable[Phrase]) -> None:
        self._by_key: dict[str, Phrase] = {}
        for phrase in phrases:
            self._by_key.setdefault(key_of(phrase.text), phrase)
        self._longest = max(map(len, self._by_key), default=0)
        self._letters = _LetterCounts(list(self._by_key))
        self._nearest = lru_cache(20_000)(self._search)

    def find(self, text: str, confidences: Floats | None = None) -> list[Match]:
        """Return the best matches that do not overlap, left to right.

        With `confidences`, print that was surely read may differ less from its phrase.
        """
        words = _words(text)
        doubts = (
            [True] * len(text) if confidences is None else (confidences <= _SURELY_READ).tolist()
        )
        matches = []
        for index, (start, _, _, is_number) in enumerate(words):
            key, has_number = "", False
            for _, end, part, is_digits in () if is_number else words[index : index + _MAX_WORDS]:
                key, has_number = key + part, has_number or is_digits
                if (is_digits and len(part) > 2) or len(key) > self._longest + 3:
                    break
                edits = int(len(key) * 0.3) if True in doubts[start:end] else len(key) // 7
                found = self._nearest(key, edits)
                if found and (not has_number or re.search(r"\d", found[0].text)):
                    matches.append(Match(found[0], start, end, found[1], len(key)))
        if len(matches) < 2:
            return matches
        chosen: list[Match] = []
        for match in sorted(matches, key=lambda match: (-match.score, match.edits)):
            if all(match.end <= other.start or match.start >= other.end for other in chosen):
                chosen.append(match)
        return sorted(chosen, key=lambda match: match.start)

    def _search(self, key: str, edits: int) -> tuple[Phrase, int] | None:
        if key in self._by_key:
            return self._by_key[key], 0
        if not edits:
            return None
        if not (near := self._letters.near(key, edits)):
            return None
        found = extractOne(key, near, scorer=Levenshtein.distance, score_cutoff=edits)
        # One edit turns too many ordinary words into a phrase of three letters.
        return (self._by_key[found[0]], int(found[1])) if found and len(found[0]) > 3 else None
