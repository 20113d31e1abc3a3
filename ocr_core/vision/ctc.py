"""Decoders for the reader's probabilities (steps by classes; class 0 is the blank)."""

from collections import defaultdict
from dataclasses import dataclass
from heapq import nlargest

import numpy as np

from ocr_core.arrays import Floats, Integers
from ocr_core.vision.alphabet import BLANK

_BEAM = 24
_NEGLIGIBLE = 2e-5


@dataclass(frozen=True, eq=False)
class Path:
    classes: Integers
    steps: Floats  # the middle of each character
    certainties: Floats


def best_path(probabilities: Floats) -> Path:
    """The likeliest class at each step, with repeats and blanks dropped."""
    best = probabilities.argmax(axis=1)
    starts = np.flatnonzero((best != BLANK) & (np.diff(best, prepend=BLANK) != 0))
    ends = np.flatnonzero((best != BLANK) & (np.diff(best, append=BLANK) != 0))
    classes = best[starts]
    if not classes.size:
        return Path(classes, np.zeros(0), np.zeros(0))
    # Each step belongs to its nearest character, so that one that was nearly read between two
    # others lowers their certainty.
    borders = np.concatenate([[0], (ends[:-1] + starts[1:] + 1) // 2])
    owner = np.repeat(np.arange(classes.size), np.diff(borders, append=best.size))
    steps = np.arange(best.size)
    padded = np.concatenate([[BLANK], classes, [BLANK]])
    neighbour = np.where(steps < starts[owner], padded[owner], padded[owner + 2])
    outside = (steps < starts[owner]) | (steps > ends[owner])
    own = probabilities[steps, classes[owner]].astype(np.float64)
    beside = outside & (neighbour != BLANK) & (neighbour != classes[owner])
    explained = probabilities[:, BLANK] + own + probabilities[steps, neighbour] * beside
    present = 1 - np.multiply.reduceat(1 - own, borders)
    alone = np.multiply.reduceat(np.minimum(explained, 1), borders)
    return Path(classes, (starts + ends) / 2, present * alone)


def likely_texts(probabilities: Floats, characters: str) -> dict[str, float]:
    """Prefix beam search: the likeliest texts, each with the summed probability of its paths.

    Column `i + 1` is `characters[i]`. Steps need not sum to one: what is missing is the
    probability of something that is not allowed here.
    """
    beam: dict[str, list[float]] = {"": [1.0, 0.0]}  # ending in a blank, and in a character
    for blank, *others in probabilities.tolist():
        live = [(c, p) for c, p in zip(characters, others, strict=True) if p > _NEGLIGIBLE]
        grown: dict[str, list[float]] = defaultdict(lambda: [0.0, 0.0])
        for text, (after_blank, after_character) in beam.items():
            either = after_blank + after_character
            grown[text][0] += either * blank
            for character, probability in live:
                if text.endswith(character):
                    grown[text][1] += after_character * probability
                    grown[text + character][1] += after_blank * probability
                else:
                    grown[text + character][1] += either * probability
        crowded = len(grown) > _BEAM
        beam = dict(nlargest(_BEAM, grown.items(), lambda item: sum(item[1]))) if crowded else grown
    return {text: sum(ends) for text, ends in beam.items() if sum(ends) > 0}
