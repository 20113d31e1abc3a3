"""Whether a new recogniser is better than the present one."""

from dataclasses import dataclass

import numpy as np
from rapidfuzz.distance import Levenshtein

from ocr_core.layout.geometry import Pyramid
from ocr_core.recognition.classify import read_segments
from ocr_core.recognition.recogniser import Effort, Recogniser
from training.datasets.page import LabelledPage

_MAY_FORGET = 1.15  # times the errors on simulated print


def errors(pages: list[LabelledPage], recogniser: Recogniser) -> list[int]:
    """Count the wrong, lost and added characters of each line."""
    found = []
    for page in pages:
        segments = [label.segment for label in page.labels]
        rows = read_segments(Pyramid(page.picture), segments, recogniser, Effort.THOROUGH)
        for label, row in zip(page.labels, rows, strict=True):
            text = row.text if row else ""
            found.append(Levenshtein.distance(text.upper() if label.any_case else text, label.text))
    return found


def characters(pages: list[LabelledPage]) -> int:
    return sum(len(label.text) for page in pages for label in page.labels)


@dataclass(frozen=True)
class ErrorCounts:
    characters: int
    before: list[int]
    after: list[int]

    @classmethod
    def of(cls, pages: list[LabelledPage], present: Recogniser, new: Recogniser) -> "ErrorCounts":
        return cls(characters(pages), errors(pages, present), errors(pages, new))

    def __str__(self) -> str:
        return (
            f"{sum(self.before):,} → {sum(self.after):,} errors in {self.characters:,} characters"
        )


@dataclass(frozen=True)
class ModelComparison:
    own: ErrorCounts  # on documents that were left out
    simulated: ErrorCounts

    @property
    def objection(self) -> str | None:
        gains = np.subtract(self.own.before, self.own.after)
        # A gain no larger than its own scatter may be luck.
        if gains.sum() <= np.sqrt((gains**2).sum()):
            return "it is not clearly better on the documents left out"
        if sum(self.simulated.after) > _MAY_FORGET * sum(self.simulated.before) + 10:
            return "it reads other print worse"
        return None
