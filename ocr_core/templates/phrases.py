"""Find known phrases in a row, by edit distance."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate
from operator import or_
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import extractOne

from ocr_core.arrays import Floats

# Two digits are a number, unless they end a word in the middle of a label, as in "GRO55 TOTAL".
_WORD = re.compile(r"[^\W\d_]{3,}\d\d(?= [^\W\d_]{4})|\d{2,}|(?:[^\W\d_]|\d(?!\d))+|[€£$¥]")
_ONE_GLYPH = str.maketrans("01L58Ø|", "OIISBOI")
_MAX_WORDS = 7
_SURELY_READ = 0.95


@lru_cache(1024)
def fold(character: str) -> str:
    """One key character for all that print alike: case, accents, 0 and O, 1 and l."""
    if not (character.isalnum() or character in "|€£$¥"):
        return ""
    base = "B" if character == "ß" else unicodedata.normalize("NFD", character)[0]
    return base.upper()[0].translate(_ONE_GLYPH)


@lru_cache(4096)
def key_of(text: str) -> str:
    return "".join(map(fold, text))


@lru_cache(256)
def _words(text: str) -> list[tuple[int, int, str, bool]]:
    """Each one's start, end and key, and whether it is a number. Several indexes ask of a row."""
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


def _letters(key: str) -> Iterator[str]:
    """Each letter, repeated as often as it has come so far."""
    runs: dict[str, str] = {}
    for letter in key:
        runs[letter] = run = runs.get(letter, "") + letter
        yield run


class Phrases:
    """An index of phrases. Of two with the same key, the first given wins."""

    def __init__(self, phrases: Iterable[Phrase]) -> None:
        self._by_key: dict[str, Phrase] = {}
        for phrase in phrases:
            self._by_key.setdefault(key_of(phrase.text), phrase)
        self._keys = list(self._by_key)
        self._longest = max(map(len, self._keys), default=0)
        # Sets of keys, as the bits of a number: by a letter that they have, and by their length.
        self._having: dict[str, int] = defaultdict(int)
        by_length = [0] * (2 * self._longest + 8)
        for index, key in enumerate(self._keys):
            by_length[len(key)] |= 1 << index
            for letter in _letters(key):
                self._having[letter] |= 1 << index
        self._no_longer = list(accumulate(by_length, or_))
        self._nearest = lru_cache(20_000)(self._search)

    def find(self, text: str, confidences: Floats | None = None) -> list[Match]:
        """The best matches that do not overlap, left to right.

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
        if not (near := self._near(key, edits)):
            return None
        found = extractOne(key, near, scorer=Levenshtein.distance, score_cutoff=edits)
        # One edit turns too many ordinary words into a phrase of three letters.
        return (self._by_key[found[0]], int(found[1])) if found and len(found[0]) > 3 else None

    def _near(self, key: str, edits: int) -> list[str]:
        """Each letter that two keys do not share takes an edit, which rules most phrases out."""
        within = self._no_longer[len(key) : len(key) + edits + 1]  # by the edits spent so far
        for letter in _letters(key):
            having, fewer = self._having.get(letter, 0), 0
            for spent, keys in enumerate(within):
                within[spent], fewer = keys & having | fewer, keys
            if not within[-1]:
                return []
        near, left = [], within[-1]
        while left:
            near.append(self._keys[(left & -left).bit_length() - 1])
            left &= left - 1
        return near
