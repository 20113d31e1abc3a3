"""The keywords on a receipt's rows."""

import re
from collections import Counter
from dataclasses import dataclass

from ocr_core.recognition.row import Row
from ocr_core.templates.catalogue import Catalogue
from ocr_core.templates.phrases import Match

_LETTERS = re.compile(r"[^\W\d_]{2,}")
_FIGURES = re.compile(r"[\dO]*\d[\dO]*[.,] ?[\dOo]{2,3}|(?<![^\W\d_p])\d{3,}")
_PROSE_FROM = 45  # characters
_PLAINLY_A_LABEL = 0.62  # of its letters are keywords; a "Total Care" toothpaste has fewer


@dataclass(frozen=True, eq=False)
class Words:
    """The words on a row, or on the part of it that belongs to one amount."""

    row: Row
    keywords: list[Match]
    currencies: list[Match]
    others: list[tuple[int, int]]  # where the words that no template knows start and end

    @property
    def concepts(self) -> set[str]:
        return {match.phrase.meaning for match in self.keywords}

    @property
    def unknown_letters(self) -> int:
        return sum(end - start for start, end in self.others)

    @property
    def is_label(self) -> bool:
        known = sum(match.length for match in self.keywords)
        return known > 0 and known >= _PLAINLY_A_LABEL * (known + self.unknown_letters)

    @property
    def is_bare(self) -> bool:
        return not self.keywords and self.unknown_letters <= 2

    def between(self, start: int, end: int) -> "Words":
        return Words(
            self.row,
            [match for match in self.keywords if start <= match.start < end],
            [match for match in self.currencies if start <= match.start < end],
            [word for word in self.others if start <= word[0] < end],
        )


def find_words(rows: list[Row], catalogue: Catalogue) -> list[Words]:
    """Return each row's words. A short or damaged keyword needs others of its language."""
    masked = [_FIGURES.sub(lambda figures: "9" * len(figures[0]), row.text) for row in rows]
    found = [
        catalogue.receipt.find(line, row.confidences)
        if len(line) < _PROSE_FROM or "999" in line
        else []
        for row, line in zip(rows, masked, strict=True)
    ]
    spoken = Counter(phrase.language for phrase in {m.phrase for matches in found for m in matches})

    def counts(match: Match) -> bool:
        language = match.phrase.language
        is_plain = match.length > 4 and match.edits <= match.length // 6
        return is_plain or language in ("en", None) or spoken[language] > 1

    words = []
    for row, line, matches in zip(rows, masked, found, strict=True):
        keywords = list(filter(counts, matches))
        is_priced = keywords or "999" in line
        currencies = catalogue.currencies.find(line, row.confidences) if is_priced else []
        for match in (*keywords, *currencies):
            line = line[: match.start] + " " * (match.end - match.start) + line[match.end :]
        words.append(Words(row, keywords, currencies, [m.span() for m in _LETTERS.finditer(line)]))
    return words
