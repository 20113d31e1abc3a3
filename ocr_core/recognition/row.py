"""A row of text that keeps the network's probabilities, so that any part can be read again."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ocr_core.arrays import Floats
from ocr_core.layout.deskew import Upright
from ocr_core.layout.geometry import TextSegment
from ocr_core.reading import Box
from ocr_core.recognition.ctc import Path, best_path
from ocr_core.recognition.recogniser import Recogniser

BOX_HEIGHT = 1.4  # in capital heights
_LEGIBLE = 0.9  # a character's confidence
# Ways to cut a row from its page: its height, a shift down in heights, and a stretch.
Cuts = tuple[tuple[float, float, float], ...]
PLAIN_CUT: Cuts = ((1.0, 0.0, 1.0),)
OTHER_CUTS: Cuts = ((0.9, 0.04, 1.0), (1.1, -0.04, 1.25), (1.0, 0.06, 0.85), (0.92, -0.05, 1.15))


@dataclass(frozen=True, eq=False)
class Vote:
    """How one view was chosen from several."""

    agreement: float  # on its whole text
    disputed: Floats  # where a character lies, once for each view that read it otherwise
    voters: int


@dataclass(frozen=True, eq=False)
class View:
    """One pass of the recogniser along a row."""

    probabilities: Floats  # steps by classes
    xs: Floats  # where each step lies on the upright page
    contrast: float = 0.0  # of the print against its paper
    vote: Vote | None = None
    is_fast: bool = False  # the full recogniser has seen only what the fast one doubted
    known_path: Path | None = None

    @cached_property
    def path(self) -> Path:
        return self.known_path or best_path(self.probabilities)

    @cached_property
    def searches(self) -> dict[tuple[float, float, str], tuple[dict[str, float], float]]:
        """Cached beam searches, by their two ends and their characters: templates repeat them."""
        return {}

    def between(self, left: float, right: float) -> Floats:
        first, last = self.xs.searchsorted((left, right), "right")
        return self.probabilities[first:last]


@dataclass(frozen=True, eq=False)
class Row:
    text: str
    confidences: Floats  # calibrated, for each character
    xs: Floats  # where each character lies on the upright page
    segments: list[TextSegment]
    view: View
    look_again: Callable[[float, float, Cuts], list[View]]  # by the full network
    page: Upright
    recogniser: Recogniser
    is_read_fast: bool = False

    @cached_property
    def height(self) -> float:
        return max(self.segments, key=lambda segment: segment.length).height

    @cached_property
    def centre_line(self) -> Floats:
        return np.concatenate([segment.centre_line for segment in self.segments])

    @property
    def y(self) -> float:
        return float(self.centre_line[0, 1] + self.centre_line[-1, 1]) / 2

    @cached_property
    def legibility(self) -> float:
        return float(self.confidences.sum()) / len(self.confidences)

    @cached_property
    def legible_count(self) -> int:
        return int(np.count_nonzero(self.confidences > _LEGIBLE))

    def second_opinion(self, left: float, right: float) -> list[View]:
        """Return a better view of the print between two places, if the recogniser has one."""
        return self.look_again(left, right, PLAIN_CUT) if self.is_read_fast else []

    def recut_views(self, left: float, right: float) -> list[View]:
        """Return views of the print between two places, each cropped a little differently."""
        return self.look_again(left, right, OTHER_CUTS)

    def reach(self, start: int, end: int) -> tuple[float, float]:
        """Return the stretch of paper that belongs to these characters, up to their neighbours."""
        before = len(self.text[:start].rstrip()) - 1
        after = len(self.text) - len(self.text[end:].lstrip())
        left, right = -np.inf, np.inf
        if before >= 0:
            left = min((self.xs[before] + self.xs[start]) / 2, self.xs[before] + 0.5 * self.height)
        if after < len(self.text):
            right = max((self.xs[end - 1] + self.xs[after]) / 2, self.xs[after] - 0.5 * self.height)
        return float(left), float(right)

    def box(self, start: int = 0, end: int | None = None) -> Box:
        xs = self.xs[start:end]
        left, right = float(xs[0]) - self.height / 2, float(xs[-1]) + self.height / 2
        y0, y1 = np.interp((left, right), self.centre_line[:, 0], self.centre_line[:, 1]).tolist()
        half = BOX_HEIGHT / 2 * max(segment.height for segment in self.segments)
        corners = (left, y0 - half), (right, y1 - half), (right, y1 + half), (left, y0 + half)
        return self.page.box(corners)


def legible_count(rows: Iterable[Row]) -> int:
    return sum(row.legible_count for row in rows)


def legible_alnum_count(rows: Iterable[Row]) -> int:
    """Count the legible letters and digits. Loose dots and rules read well too, as signs."""
    read = (pair for row in rows for pair in zip(row.text, row.confidences, strict=True))
    return sum(character.isalnum() for character, sure in read if sure > _LEGIBLE)


def skew_degrees(rows: list[Row]) -> float:
    """Return how far these rows were turned anticlockwise, by one slope fitted through them all."""
    # At each character, so that a label and its distant value make one long baseline.
    xs = np.concatenate([row.xs for row in rows])
    ys = np.concatenate([np.interp(row.xs, *row.centre_line.T) for row in rows])
    is_alnum = list(map(str.isalnum, "".join(row.text for row in rows)))
    sure = np.concatenate([row.confidences for row in rows]) ** 4 * is_alnum + 1e-9
    owners = np.arange(len(rows)).repeat([len(row.text) for row in rows])
    dx, dy = (
        places - (np.bincount(owners, sure * places) / np.bincount(owners, sure))[owners]
        for places in (xs, ys)
    )
    rise, run = sure @ (dx * dy), sure @ (dx * dx)
    degrees = rows[0].page.degrees - float(np.degrees(np.arctan2(rise, run)))
    return (degrees + 180) % 360 - 180
