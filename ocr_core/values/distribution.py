"""A probability distribution over the readings of a value, and its update by evidence."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from operator import itemgetter
from typing import Generic, TypeVar

T = TypeVar("T", bound=Hashable)

_KEPT = 16
_WORTH_SHOWING = 5e-4
# If a reading is wrong in a way that we did not foresee, the chance that it is one given value.
UNFORESEEN = 0.01


@dataclass(frozen=True)
class Distribution(Generic[T]):
    # What is missing from 1 is the chance that it is none of these.
    probabilities: Mapping[T, float]

    @classmethod
    def of(cls, weights: Iterable[tuple[T, float]]) -> "Distribution[T]":
        probabilities: dict[T, float] = defaultdict(float)
        for value, weight in weights:
            probabilities[value] += weight
        return cls(dict(sorted(probabilities.items(), key=itemgetter(1), reverse=True)[:_KEPT]))

    def __bool__(self) -> bool:
        return bool(self.probabilities)

    def __getitem__(self, value: T) -> float:
        return self.probabilities.get(value, 0.0)

    @property
    def best(self) -> T:
        return max(self.probabilities, key=self.__getitem__)

    @property
    def confidence(self) -> float:
        return max(self.probabilities.values(), default=0.0)

    @property
    def runners_up(self) -> list[T]:
        ranked = sorted(self.probabilities, key=self.__getitem__, reverse=True)
        return [value for value in ranked[1:4] if self[value] > _WORTH_SHOWING]

    @property
    def rest(self) -> float:
        return max(0.0, 1 - sum(self.probabilities.values()))

    def map(self, change: Callable[[T], T]) -> "Distribution[T]":
        return Distribution.of((change(value), p) for value, p in self.probabilities.items())

    def where(self, possible: Callable[[T], bool]) -> "Distribution[T]":
        """Drop the impossible values. Their share becomes doubt, not certainty of the rest."""
        return Distribution(
            {value: p for value, p in self.probabilities.items() if possible(value)}
        )

    def reweighed(self, weight: Callable[[T], float], of_rest: float) -> "Distribution[T]":
        """Return the posterior under a prior, which gives `of_rest` to the unlisted values."""
        weights = {value: p * weight(value) for value, p in self.probabilities.items()}
        total = sum(weights.values()) + self.rest * of_rest
        return Distribution({value: one / total for value, one in weights.items()})

    def combine(
        self, other: "Distribution[T]", operation: Callable[[T, T], T]
    ) -> "Distribution[T]":
        pairs = (
            (a, b, p * q)
            for a, p in self.probabilities.items()
            for b, q in other.probabilities.items()
        )
        return Distribution.of((operation(a, b), p) for a, b, p in pairs)

    def given(self, evidence: "Distribution[T]", doubt: float) -> "Distribution[T]":
        """Return the posterior. No value is added: evidence only chooses among the readings.

        `doubt` is how likely the two are to differ though both were read rightly, or to be misread
        alike. It bounds what the evidence can do to a factor of 1 / doubt.
        """
        floor = doubt + evidence.rest * UNFORESEEN
        weights = {value: p * (evidence[value] + floor) for value, p in self.probabilities.items()}
        elsewhere = sum(
            p for value, p in evidence.probabilities.items() if value not in self.probabilities
        )
        # Evidence for a value that our pixels never suggested means that we may have missed it.
        total = sum(weights.values()) + self.rest * (floor + elsewhere * 5 * UNFORESEEN)
        return Distribution({value: weight / total for value, weight in weights.items()})
