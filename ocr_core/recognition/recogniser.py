"""The recogniser: callers say how much effort a page deserves, and never which network reads."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto

from ocr_core.arrays import Grey
from ocr_core.network import Network
from ocr_core.recognition.alphabet import Alphabet
from ocr_core.recognition.calibration import Curve
from ocr_core.recognition.cascade import read_cascaded
from ocr_core.recognition.crops import Steps, read_crops
from ocr_core.recognition.language_prior import LanguagePrior

Cutter = Callable[[int, float], Grey]  # from a crop's index and a horizontal stretch to the crop


class Effort(Enum):
    ROUTINE = auto()  # for long, mostly clear print
    THOROUGH = auto()  # for worn print, in which every character counts
    EXHAUSTIVE = auto()  # for short print that no sum checks: several crops of it vote


@dataclass(frozen=True)
class Recogniser:
    alphabet: Alphabet
    full: Network
    character_curve: Curve
    value_curve: Curve
    fast: Network | None  # reads first, and leaves what it doubts to the full network
    fast_stretch: float  # the fast network was trained on print squeezed to this width
    fast_curve: Curve  # for characters on a page that the fast network could read
    language_prior: LanguagePrior | None  # rescores those characters by their context
    for_logos: "Callable[[], Recogniser] | None" = None  # loads one that knows display type

    def first_network(self, effort: Effort) -> tuple[Network, float]:
        """Return the network that reads first, and the stretch of the crops that it takes."""
        if self.fast and effort is Effort.ROUTINE:
            return self.fast, self.fast_stretch
        return self.full, 1.0

    def read(self, cut: Cutter, count: int, effort: Effort) -> tuple[list[Grey], list[Steps], bool]:
        """Return the crops, their probabilities, and whether the fast network could read them."""
        if self.fast and effort is Effort.ROUTINE:
            crops = [cut(index, self.fast_stretch) for index in range(count)]
            space = self.alphabet.classes[" "]
            if read := read_cascaded(crops, self.fast, self.full, space, lambda at: cut(at, 1.0)):
                return crops, read, True
        crops = [cut(index, 1.0) for index in range(count)]
        return crops, list(map(Steps.evenly, read_crops(crops, self.full))), False
