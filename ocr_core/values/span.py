"""Part of a row, which can be read again from the probabilities under a grammar."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import chain
from typing import Generic

import numpy as np

from ocr_core.arrays import Floats
from ocr_core.reading import Box, Field
from ocr_core.recognition.alphabet import BLANK, Alphabet
from ocr_core.recognition.calibration import Curve
from ocr_core.recognition.ctc import likely_texts
from ocr_core.recognition.row import Row, View
from ocr_core.values.distribution import Distribution, T

DIGITS = "0123456789"
# Where only a digit may stand, these letters are taken for it, wholly or in part.
_LOOKALIKES = (
    ("0", "OoØø", 1.0),
    ("1", "Il|", 1.0),
    ("0", "DQÖö@U", 0.4),
    ("1", "i!][", 0.4),
    ("1", ":;", 0.03),
    (".", ":;", 0.3),
    ("2", "Zz", 0.4),
    ("5", "Ss", 0.4),
    ("6", "Gb", 0.3),
    ("7", "T?", 0.2),
    ("8", "Bß", 0.4),
    ("9", "gq", 0.3),
    (".", "`_·", 0.5),
    (":", ";", 1.0),
)
_SPECKS = ".,:;'`*\"°-"  # may be dirt, where the grammar has no use for them
_AS_DIGITS = str.maketrans("OoØøDQIl|iZSB", "0000001111258")
_OFF_GRAMMAR = 0.02  # the prior of a reading that the grammar forbids, against one that it allows
BEYOND_DOUBT, _BOTH_SURE = 0.9995, 0.998  # for one view, and for two together
_UNSUPPORTED = 2e-4  # below this the pixels do not support a value, whatever the arithmetic says


def as_digits(text: str) -> str:
    return text.translate(_AS_DIGITS)


@dataclass(frozen=True)
class Grammar(Generic[T]):
    characters: str
    parse: Callable[[str], Mapping[T, float]]  # the values that a text may mean, with shares


@dataclass(frozen=True, eq=False)
class Span:
    row: Row
    start: int
    end: int

    @property
    def text(self) -> str:
        return self.row.text[self.start : self.end]

    @property
    def box(self) -> Box:
        return self.row.box(self.start, self.end)

    @property
    def x(self) -> float:
        return float(self.row.xs[self.start] + self.row.xs[self.end - 1]) / 2

    @property
    def pitch(self) -> float:
        """The usual distance from one character to the next. There must be two."""
        return float(np.median(np.diff(self.row.xs[self.start : self.end])))

    @property
    def confidence(self) -> float:
        return float(self.row.confidences[self.start : self.end].prod())

    def part(self, start: int, end: int) -> "Span":
        return Span(self.row, self.start + start, self.start + end)

    def trimmed(self, characters: str = " ") -> "Span":
        lead = len(self.text) - len(self.text.lstrip(characters))
        return self.part(lead, lead + len(self.text.strip(characters)))

    def as_field(self) -> Field:
        return Field(self.text, self.confidence, box=self.box)

    def read(self, grammar: Grammar[T], carefully: bool = False) -> "Reread[T]":
        """Decode the span under a grammar. `carefully` looks at its pixels again as needed."""
        row, ends = self.row, (self.row.xs[self.start], self.row.xs[self.end - 1])
        views = row.second_opinion(*ends) if carefully else []
        readings = [self._decode(view, grammar) for view in [*views, row.view]]
        pooled, enough = _pooled(readings), _BOTH_SURE if views else BEYOND_DOUBT
        if carefully and max(pooled.values(), default=0) < enough:
            del readings[1:]  # beside five better views, the row's first one adds nothing
            readings += [self._decode(view, grammar) for view in row.recut_views(*ends)]
            pooled = _pooled(readings)
        spellings: dict[T, str] = {}
        for value, text, _ in chain(*readings):
            spellings.setdefault(value, text)
        claimed = Distribution.of(item for item in pooled.items() if item[1] >= _UNSUPPORTED)
        return Reread(self, _calibrated(claimed, row.recogniser.value_curve), spellings, grammar)

    def _decode(self, view: View, grammar: Grammar[T]) -> list[tuple[T, str, float]]:
        texts, dropped = self._likely(view, grammar.characters)
        found = [
            (value, text.strip(), probability * share)
            for text, probability in texts.items()
            for value, share in grammar.parse(text.strip()).items()
        ]
        # What fell off the beam may have been valid, so it counts in full.
        valid = sum(probability for _, _, probability in found) + dropped
        total = valid + _OFF_GRAMMAR * max(0.0, 1 - valid)
        return [(value, text, probability / total) for value, text, probability in found]

    def _likely(self, view: View, characters: str) -> tuple[dict[str, float], float]:
        """Return the likeliest texts, and the probability of those that fell off the beam."""
        if (key := (*self.row.reach(self.start, self.end), characters)) not in view.searches:
            steps = view.between(*key[:2])
            allowed = (steps @ _folding(self.row.recogniser.alphabet, characters)).astype(float)
            texts = likely_texts(allowed, characters)
            dropped = max(0.0, float(allowed.sum(axis=1).prod()) - sum(texts.values()))
            view.searches[key] = texts, dropped
        return view.searches[key]


@dataclass(frozen=True, eq=False)
class Reread(Generic[T]):
    span: Span
    distribution: Distribution[T]
    spellings: Mapping[T, str]  # each value as it would have been printed
    grammar: Grammar[T]

    @cached_property
    def at_first(self) -> Mapping[T, float]:
        """What the plain reading meant, if anything."""
        return self.grammar.parse(self.span.text)

    def carefully(self) -> "Reread[T]":
        """Return the span as a careful look reads it, or as before if that finds no value."""
        again = self.span.read(self.grammar, carefully=True)
        return again if again.distribution else self

    def field(self, distribution: Distribution[T], write: Callable[[T], str]) -> Field:
        """Return the field for a distribution that other evidence on the paper has updated."""
        raw = None if distribution.best in self.at_first else self.span.text
        others = tuple(map(write, distribution.runners_up))
        return Field(write(distribution.best), distribution.confidence, raw, self.span.box, others)


def _calibrated(claimed: Distribution[T], curve: Curve) -> Distribution[T]:
    if not claimed:
        return claimed
    best, top = claimed.best, claimed.confidence
    observed = float(curve(np.array(top)))
    scale = min((1 - observed) / max(1 - top, 1e-9), 5.0)
    probabilities = {value: min(p * scale, observed) for value, p in claimed.probabilities.items()}
    return Distribution({**probabilities, best: observed})


def _pooled(readings: list[list[tuple[T, str, float]]]) -> dict[T, float]:
    """Average several views by their square roots, so that one bad crop weighs little."""
    views = [Distribution.of((value, p) for value, _, p in found) for found in readings]
    if len(views) == 1:
        return dict(views[0].probabilities)
    values = dict.fromkeys(value for view in views for value in view.probabilities)
    weights = {value: sum(view[value] ** 0.5 for view in views) ** 2 for value in values}
    total = sum(weights.values()) + sum(view.rest**0.5 for view in views) ** 2
    return {value: weight / total for value, weight in weights.items()}


@cache
def _folding(alphabet: Alphabet, characters: str) -> Floats:
    """Return the matrix from the network's classes to the blank and these characters."""
    folding = np.zeros((alphabet.size, len(characters) + 1), np.float32)
    folding[BLANK, 0] = 1
    folding[[alphabet.classes[c] for c in _SPECKS if c in alphabet.classes], 0] = 0.3
    for target, lookalikes, share in _LOOKALIKES:
        for character in lookalikes:
            if target in characters and character in alphabet.classes:
                folding[alphabet.classes[character], characters.index(target) + 1] = share
    folding /= np.maximum(folding.sum(axis=1, keepdims=True), 1)
    for character, index in alphabet.classes.items():
        column = characters.find(character)
        column = characters.find(character.lower()) if column < 0 else column
        if column >= 0:
            folding[index] = 0
            folding[index, column + 1] = 1
    return folding
