"""Find known phrases in a row, by edit distance."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import extractOne

from ocr_core.arrays import Floats, Integers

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


@dataclass(frozen=True)
class Phrase:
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


def _letters(key: str) -> list[tuple[str, int]]:
    """Each letter, with how often it came before."""
    return [(letter, key.count(letter, 0, place)) for place, letter in enumerate(key)]


class Phrases:
    """An index of phrases. Of two with the same key, the first given wins."""

    def __init__(self, phrases: Iterable[Phrase]) -> None:
        self._by_key: dict[str, Phrase] = {}
        for phrase in phrases:
            self._by_key.setdefault(key_of(phrase.text), phrase)
        self._keys = list(self._by_key)
        self._longest = max(map(len, self._keys), default=0)
        self._lengths = np.array(list(map(len, self._keys)), np.int16)
        self._having: dict[tuple[str, int], Integers] = defaultdict(
            lambda: np.zeros_like(self._lengths)
        )
        for index, key in enumerate(self._keys):
            for letter in _letters(key):
                self._having[letter][index] = 1
        self._nearest = lru_cache(20_000)(self._search)

    def find(self, text: str, confidences: Floats | None = None) -> list[Match]:
        """The best matches that do not overlap, left to right.

        With `confidences`, print that was surely read may differ less from its phrase.
        """
        words = list(_WORD.finditer(text))
        doubts = (
            [True] * len(text) if confidences is None else (confidences <= _SURELY_READ).tolist()
        )
        matches = []
        for index, first in enumerate(words):
            key = ""
            for last in words[index : index + _MAX_WORDS] if not first[0].isdigit() else ():
                key += key_of(last[0])
                if (last[0].isdigit() and len(last[0]) > 2) or len(key) > self._longest + 3:
                    break
                start, end = first.start(), last.end()
                sure = not any(doubts[start:end])
                if found := self._nearest(key, len(key) // 7 if sure else int(len(key) * 0.3)):
                    has_number = any(
                        word[0].isdigit() for word in words[index:] if word.end() <= end
                    )
                    if not has_number or re.search(r"\d", found[0].text):
                        matches.append(Match(found[0], start, end, found[1], len(key)))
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
        # Each letter that the two do not share takes an edit, which rules most phrases out.
        apart = np.maximum(self._lengths, len(key))
        for having in map(self._having.get, _letters(key)):
            if having is not None:
                apart -= having
        near = [self._keys[index] for index in (apart <= edits).nonzero()[0].tolist()]
        if not near:
            return None
        found = extractOne(key, near, scorer=Levenshtein.distance, score_cutoff=edits)
        # One edit turns too many ordinary words into a phrase of three letters.
        return (self._by_key[found[0]], int(found[1])) if found and len(found[0]) > 3 else None
