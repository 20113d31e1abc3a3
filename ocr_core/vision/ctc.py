"""Decoders for the reader's probabilities (steps by classes; class 0 is the blank)."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from ocr_core.arrays import Floats, Integers
from ocr_core.vision.alphabet import BLANK

_BEAM = 20
_NEGLIGIBLE = 2e-5


@dataclass(frozen=True, eq=False)
class Path:
    classes: Integers
    steps: Floats  # the middle of each character
    certainties: Floats


def best_path(probabilities: Floats) -> Path:
    """The likeliest class at each step, with repeats and blanks dropped."""
    best = probabilities.argmax(axis=1)
    framed = np.concatenate([[BLANK], best, [BLANK]])
    changes, printed = framed[1:] != framed[:-1], best != BLANK
    [starts], [ends] = (printed & changes[:-1]).nonzero(), (printed & changes[1:]).nonzero()
    classes = best[starts]
    if not classes.size:
        return Path(classes, np.zeros(0), np.zeros(0))
    # Each step belongs to its nearest character, so that one that was nearly read between two
    # others lowers their certainty.
    borders = np.concatenate([[0], (ends[:-1] + starts[1:] + 1) // 2])
    steps = np.arange(best.size)
    owner = borders.searchsorted(steps, "right") - 1
    padded = np.concatenate([[BLANK], classes, [BLANK]])
    neighbour = np.where(steps < starts[owner], padded[owner], padded[owner + 2])
    outside = (steps < starts[owner]) | (steps > ends[owner])
    own = probabilities[steps, classes[owner]].astype(np.float64)
    beside = outside & (neighbour != BLANK) & (neighbour != classes[owner])
    explained = probabilities[:, BLANK] + own + probabilities[steps, neighbour] * beside
    present = 1 - np.multiply.reduceat(1 - own, borders)
    alone = np.multiply.reduceat(np.minimum(explained, 1), borders)
    return Path(classes, (starts + ends) / 2, present * alone)


def likelihood(probabilities: Floats, classes: tuple[int, ...]) -> float:
    """The summed probability of all paths that spell these classes."""
    states = np.full(2 * len(classes) + 1, BLANK)
    states[1::2] = classes
    may_skip = states[2:] != states[:-2]
    reached = np.zeros(len(states))
    reached[0] = 1
    for odds in probabilities[:, states]:
        onward = reached.copy()
        onward[1:] += reached[:-1]
        onward[2:] += reached[:-2] * may_skip
        reached = onward * odds
    return float(reached[-2:].sum())


def _choices(probabilities: Floats, characters: str) -> list[tuple[float, list[tuple[float, str]]]]:
    """At each step: the blank's probability, and the characters worth trying, likeliest first."""
    steps, columns = (probabilities[:, 1:] > _NEGLIGIBLE).nonzero()
    odds = probabilities[steps, columns + 1].tolist()
    live: list[list[tuple[float, str]]] = [[] for _ in range(len(probabilities))]
    for p, step, column in sorted(zip(odds, steps.tolist(), columns.tolist(), strict=True))[::-1]:
        live[step].append((p, characters[column]))
    choices: list[tuple[float, list[tuple[float, str]]]] = []
    for blank, tried in zip(probabilities[:, BLANK].tolist(), live, strict=True):
        is_still_blank = choices and not tried and not choices[-1][1]
        choices.append((blank * choices.pop()[0] if is_still_blank else blank, tried))
    return choices


def likely_texts(probabilities: Floats, characters: str) -> dict[str, float]:
    """Prefix beam search: the likeliest texts, each with the summed probability of its paths.

    Column `i + 1` is `characters[i]`. Steps need not sum to one: what is missing is the
    probability of something that is not allowed here.
    """
    # For each text: the probability of all its paths, and of those that end in a blank.
    beam = [(1.0, "", 1.0)]
    for blank, live in _choices(probabilities, characters):
        if not live and blank:
            beam = [(either * blank, text, either * blank) for either, text, _ in beam]
            continue
        least = beam[0][0] * _NEGLIGIBLE * max(blank, live[0][0] if live else 0)
        blanks = {text: either * blank for either, text, _ in beam}
        totals = defaultdict(float, blanks)
        for either, text, after_blank in beam:
            last = text[-1:]
            for probability, character in live:
                if character == last:
                    totals[text] += (either - after_blank) * probability
                    totals[text + character] += after_blank * probability
                elif either * probability > least:
                    totals[text + character] += either * probability
        ranked = sorted([(p, text) for text, p in totals.items() if p > least], reverse=True)
        beam = [(p, text, blanks.get(text, 0.0)) for p, text in ranked[:_BEAM]]
        if not beam:
            break
    return {text: probability for probability, text, _ in beam}
