"""Weigh a value's readings by how like its digits are to others on the page."""

from dataclasses import replace
from math import exp

from rapidfuzz.distance import Levenshtein

from ocr_core.recognition.glyphs import Glyphs
from ocr_core.values.distribution import Distribution, T
from ocr_core.values.span import BEYOND_DOUBT, Reread, Span, as_digits

# Log odds for a unit of preference, by logistic regression on real receipts. Simulated tickets
# would bear three times as much, but a 6 that has lost a stroke is very like a 5.
_WEIGHT = 4.5
_AT_MOST = 6.0  # log odds


def by_likeness(reread: Reread[T], glyphs: Glyphs) -> Reread[T]:
    """Move probability among the readings that differ in a digit. No reading is added."""
    read, span = reread.distribution, reread.span
    if not read or read.confidence > BEYOND_DOUBT:
        return reread
    likeliest = _digits_by_place(span, reread.spellings[read.best])

    def odds(value: T) -> float:
        evidence = 0.0
        for at, digit in _digits_by_place(span, reread.spellings[value]).items():
            if (rival := likeliest.get(at, digit)) != digit:
                evidence += _WEIGHT * glyphs.preference(span.row, at, digit, rival)
        return exp(max(-_AT_MOST, min(evidence, _AT_MOST)))

    weights = {value: p * odds(value) for value, p in read.probabilities.items()}
    scale = (1 - read.rest) / sum(weights.values())
    return replace(reread, distribution=Distribution.of((v, p * scale) for v, p in weights.items()))


def _digits_by_place(span: Span, spelling: str) -> dict[int, str]:
    """Return a spelling's digits by the place in the row of the character that each stands for."""
    return {
        span.start + left + offset: digit
        for tag, left, _, start, end in Levenshtein.opcodes(
            as_digits(span.text), spelling
        ).as_list()
        if tag in ("equal", "replace")
        for offset, digit in enumerate(spelling[start:end])
        if digit.isdigit()
    }
