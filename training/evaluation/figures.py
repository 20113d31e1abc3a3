"""What the marks add up to."""

from collections import Counter
from dataclasses import asdict, dataclass
from functools import cached_property
from itertools import pairwise
from math import floor
from typing import Any

import numpy as np

from ocr_core.reading import Reliability
from training.evaluation.marks import CHARACTER, Mark, Marker

_BANDS = (0, 0.5, 0.8, 0.9, 0.97, 0.99, 0.997, 0.999, 1.01)
_CONFUSED = 14  # characters in the matrix


@dataclass(frozen=True)
class Group:
    name: str
    count: int
    share: float
    accuracy: float
    confidence: float  # on average


class MarkSet:
    """The marks of one sort (fields or characters), the surest first."""

    def __init__(self, marks: list[Mark], wanted: float) -> None:
        self._marks, self.wanted = sorted(marks, key=lambda mark: -mark.confidence), wanted
        self.right = np.array([mark.is_right for mark in self._marks])
        self.accuracy = float(self.right.mean())

    def _group(self, name: str, members: list[Mark]) -> Group:
        right, sure = np.mean([(mark.is_right, mark.confidence) for mark in members], axis=0)
        return Group(name, len(members), len(members) / len(self._marks), float(right), float(sure))

    def _groups(self, members: dict[str, list[Mark]]) -> list[Group]:
        return [self._group(name, marks) for name, marks in members.items() if marks]

    @property
    def by_name(self) -> list[Group]:
        """Group the marks: fields by their names, and characters by what was printed."""
        members: dict[str, list[Mark]] = {}
        for mark in self._marks:
            members.setdefault(mark.name or mark.wanted, []).append(mark)
        return self._groups(dict(sorted(item for item in members.items() if item[0])))

    @property
    def by_class(self) -> list[Group]:
        return self._groups(
            {r: [m for m in self._marks if m.reliability is r] for r in Reliability}
        )

    @property
    def by_confidence(self) -> list[Group]:
        read = [mark for mark in self._marks if mark.read]
        return self._groups(
            {
                f"{low:g} to {min(high, 1):g}": [m for m in read if low <= m.confidence < high]
                for low, high in pairwise(_BANDS)
            }
        )

    @cached_property
    def curve(self) -> list[tuple[float, float, float]]:
        """List each threshold of four places with its coverage and its accuracy."""
        sure = [floor(mark.confidence * 1e4 + 1e-9) / 1e4 for mark in self._marks]
        right, count = np.cumsum(self.right).tolist(), len(sure)
        last = (at for at in range(count) if at + 1 == count or sure[at + 1] != sure[at])
        return [(sure[at], (at + 1) / count, right[at] / (at + 1)) for at in last]

    @cached_property
    def threshold(self) -> tuple[float, float, float] | None:
        return next((point for point in reversed(self.curve) if point[2] >= self.wanted), None)

    @property
    def advice(self) -> str:
        if not self.threshold:
            return f"No threshold gives {self.wanted * 100:g}%."
        least, coverage, _ = self.threshold
        # By the rule of three: no error in n shows a rate under 3/n.
        is_shown = coverage * len(self.right) * (1 - self.wanted) >= 3
        caution = "" if is_shown else " That rests on too few to rely on."
        gives = f"gives {self.wanted * 100:g}%, and keeps {coverage:.1%}"
        return f"A threshold of {least:g} {gives}.{caution}"

    @property
    def confusion(self) -> tuple[list[str], list[str], Counter[tuple[str, str]]]:
        """Return the confusion matrix of the characters that are confused most."""
        counts = Counter((mark.wanted, mark.read) for mark in self._marks)
        wrong = [pair for pair, _ in counts.most_common() if pair[0] != pair[1]]
        rows, columns = (
            sorted(list(dict.fromkeys(pair[side] for pair in wrong))[:_CONFUSED]) for side in (0, 1)
        )
        return rows, columns, counts

    def to_dict(self) -> dict[str, Any]:
        least, coverage, _ = self.threshold or (None, 0.0, None)
        return {
            "count": len(self.right),
            "accuracy": self.accuracy,
            "threshold": least,
            "coverage": coverage,
            "by_name": [asdict(group) for group in self.by_name],
            "by_class": [asdict(group) for group in self.by_class],
        }


class Metrics:
    def __init__(self, marker: Marker, wanted: float) -> None:
        self.marker = marker
        sorts = {
            "fields": [mark for mark in marker.marks if mark.name != CHARACTER],
            "characters": [mark for mark in marker.marks if mark.name == CHARACTER],
        }
        self.by_sort = {name: MarkSet(marks, wanted) for name, marks in sorts.items() if marks}

    @property
    def acceptance(self) -> str:
        marker = self.marker
        if not marker.judged:
            return "none has labelled fields."
        accepted = f"of {marker.judged:,} with labelled fields, {marker.accepted:,} were accepted"
        return f"{accepted}, {marker.accepted_wrong:,} of those wrongly."

    def to_dict(self) -> dict[str, Any]:
        counts = {n: getattr(self.marker, n) for n in ("pages", "accepted", "accepted_wrong")}
        return counts | {name: marks.to_dict() for name, marks in self.by_sort.items()}
