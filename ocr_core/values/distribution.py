"""What a value may be, with odds, and how other parts of the paper change those odds."""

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
class Belief(Generic[T]):
    odds: Mapping[T, float]  # what is missing from 1 is the chance that it is none of these

    @classmethod
    def of(cls, weights: Iterable[tuple[T, float]]) -> "Belief[T]":
        odds: dict[T, float] = defaultdict(float)
        for value, weight in weights:
            odds[value] += weight
        return cls(dict(sorted(odds.items(), key=itemgetter(1), reverse=True)[:_KEPT]))

    def __bool__(self) -> bool:
        return bool(self.odds)

    def __getitem__(self, value: T) -> float:
        return self.odds.get(value, 0.0)

    @property
    def best(self) -> T:
        return max(self.odds, key=self.__getitem__)

    @property
    def confidence(self) -> float:
        return max(self.odds.values(), default=0.0)

    @property
    def runners_up(self) -> list[T]:
        ranked = sorted(self.odds, key=self.__getitem__, reverse=True)
        return [value for value in ranked[1:4] if self[value] > _WORTH_SHOWING]

    @property
    def rest(self) -> float:
        return max(0.0, 1 - sum(self.odds.values()))

    def map(self, change: Callable[[T], T]) -> "Belief[T]":
        return Belief.of((change(value), odds) for value, odds in self.odds.items())

    def where(self, possible: Callable[[T], bool]) -> "Belief[T]":
        """Without the impossible values. Their share becomes doubt, not certainty of the rest."""
        return Belief({value: odds for value, odds in self.odds.items() if possible(value)})

    def combine(self, other: "Belief[T]", operation: Callable[[T, T], T]) -> "Belief[T]":
        pairs = ((a, b, p * q) for a, p in self.odds.items() for b, q in other.odds.items())
        return Belief.of((operation(a, b), odds) for a, b, odds in pairs)

    def given(self, witness: "Belief[T]", doubt: float) -> "Belief[T]":
        """After hearing a witness. No value is added: a witness only chooses among ours.

        `doubt` is how likely the two are to differ though both were read rightly, or to be
        misread alike. It bounds what the witness can do to a factor of 1 / doubt.
        """
        floor = doubt + witness.rest * UNFORESEEN
        weights = {value: odds * (witness[value] + floor) for value, odds in self.odds.items()}
        elsewhere = sum(odds for value, odds in witness.odds.items() if value not in self.odds)
        # A witness for a value that our pixels never suggested means that we may have missed it.
        total = sum(weights.values()) + self.rest * (floor + elsewhere * 5 * UNFORESEEN)
        return Belief({value: weight / total for value, weight in weights.items()})
