"""Decoders for the recogniser's probabilities (steps by classes; class 0 is the blank)."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

import numpy as np

from ocr_core.arrays import Floats, Integers
from ocr_core.recognition.alphabet import BLANK

_BEAM = 20
_NEGLIGIBLE = 5e-5


@dataclass(frozen=True, eq=False)
class Path:
    classes: Integers
    steps: Floats  # the middle of each character
    certainties: Floats

    @property
    def mean_certainty(self) -> float:
        return float(self.certainties.sum()) / max(self.certainties.size, 1)


def joined_paths(paths: Sequence[Path]) -> Path:
    """Join paths whose steps already follow one another."""
    parts = ((path.classes, path.steps, path.certainties) for path in paths)
    return Path(*map(np.concatenate, zip(*parts, strict=True)))


def best_path(probabilities: Floats) -> Path:
    """Decode greedily: the likeliest class at each step, with repeats and blanks dropped."""
    return best_paths([probabilities])[0]


def best_paths(parts: list[Floats], space: int | None = None) -> list[Path]:
    """Decode many crops greedily at once, which takes hardly longer than one.

    Given the class of the `space`, a possible space beside a character does not lower its
    certainty.
    """
    if not parts:
        return []
    probabilities = np.concatenate(parts) if len(parts) > 1 else parts[0]
    cuts = np.array([0, *accumulate(map(len, parts))])
    best = probabilities.argmax(axis=1)
    changes, printed = np.empty(best.size + 1, bool), best != BLANK
    changes[1:-1], changes[cuts] = best[1:] != best[:-1], True
    [starts], [ends] = (printed & changes[:-1]).nonzero(), (printed & changes[1:]).nonzero()
    classes, middles = best[starts], (starts + ends) / 2
    certainties = (
        _certainties(probabilities, cuts, classes, starts, ends, space) if starts.size else middles
    )
    return [
        Path(classes[first:last], middles[first:last] - cut, certainties[first:last])
        for cut, (first, last) in zip(cuts, pairwise(starts.searchsorted(cuts)), strict=False)
    ]


def _certainties(
    probabilities: Floats,
    cuts: Integers,
    classes: Integers,
    starts: Integers,
    ends: Integers,
    space: int | None,
) -> Floats:
    """Return each character's certainty, from the steps that lie nearest to it.

    So a character that was nearly read between two others lowers their certainty.
    """
    part = cuts.searchsorted(starts, "right") - 1
    follows = part[1:] == part[:-1]
    borders, (before, after) = cuts[part], np.full((2, classes.size), BLANK)
    borders[1:][follows] = ((ends[:-1] + starts[1:] + 1) // 2)[follows]
    before[1:][follows], after[:-1][follows] = classes[:-1][follows], classes[1:][follows]
    steps = np.arange(len(probabilities))
    owner = borders.searchsorted(steps, "right") - 1
    is_early, is_foreign = steps < starts[owner], steps >= cuts[part + 1][owner]
    neighbour, mine = np.where(is_early, before[owner], after[owner]), classes[owner]
    beside = (is_early | (steps > ends[owner])) & (neighbour != BLANK) & (neighbour != mine)
    own = probabilities[steps, mine].astype(np.float64) * ~is_foreign
    explained = probabilities[:, BLANK] + own + probabilities[steps, neighbour] * beside
    if space is not None:
        explained += probabilities[:, space] * ((mine != space) & ~(beside & (neighbour == space)))
    present = 1 - np.multiply.reduceat(1 - own, borders)
    return np.asarray(
        present * np.multiply.reduceat(np.minimum(explained + is_foreign, 1), borders)
    )


def likelihood(probabilities: Floats, classes: tuple[int, ...]) -> float:
    """Return the summed probability of all paths that spell these classes."""
    states = np.full(2 * len(classes) + 1, BLANK)
    states[1::2] = classes
    may_skip = states[2:] != states[:-2]
    reached = np.zeros(len(states))
    reached[0] = 1
    for chances in probabilities[:, states]:
        onward = reached.copy()
        onward[1:] += reached[:-1]
        onward[2:] += reached[:-2] * may_skip
        reached = onward * chances
    return float(reached[-2:].sum())


def _choices(probabilities: Floats, characters: str) -> list[tuple[float, list[tuple[float, str]]]]:
    """List each step's blank probability and the characters worth trying, likeliest first."""
    steps, columns = (probabilities[:, 1:] > _NEGLIGIBLE).nonzero()
    chances = probabilities[steps, columns + 1].tolist()
    live: list[list[tuple[float, str]]] = [[] for _ in range(len(probabilities))]
    for p, step, column in sorted(zip(chances, steps.tolist(), columns.tolist(), strict=True))[
        ::-1
    ]:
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
        totals = blanks.copy()
        for either, text, after_blank in beam:
            last = text[-1:]
            for probability, character in live:
                if character == last:
                    totals[text] += (either - after_blank) * probability
                    onward = after_blank * probability
                elif (onward := either * probability) <= least:
                    continue
                longer = text + character
                totals[longer] = totals.get(longer, 0.0) + onward
        beam = [(p, text, blanks.get(text, 0.0)) for text, p in totals.items() if p > least]
        if not beam:
            break
        beam.sort(reverse=True)
        del beam[_BEAM:]
    return {text: probability for probability, text, _ in beam}
