"""Run a line reader over crops."""

import math
from bisect import bisect

import numpy as np

from ocr_core.arrays import Floats, Grey
from ocr_core.vision import strips
from ocr_core.vision.alphabet import BLANK
from ocr_core.vision.model import Model
from ocr_core.vision.network import Network

GAP = 8  # pixels between crops that share a strip
# Strips of one width spare the runtime from planning anew, and this one stays in the cache.
_STRIP_STEPS, _OVERLAP = 256, 12
_SHORTEST = 32  # steps; the last strip is a multiple of this
_DOUBT = 0.1  # at one step, from which the quick reader asks the other
_HARD = 0.55  # with this share of the print in doubt, it is not trusted with the rest
_CONTEXT = 4  # steps beyond a stretch's ends that the full reader is shown


def read_crops(crops: list[Grey], reader: Network) -> list[Floats]:
    """Each crop's probabilities."""
    return _read(list(map(strips.standardise, crops)), reader)


def read_quickly(crops: list[Grey], model: Model) -> list[Floats]:
    """The same, with only the doubtful stretches left to the full reader."""
    if not model.quick:
        return read_crops(crops, model.reader)
    inks = list(map(strips.standardise, crops))
    results = _read(inks, model.quick)
    stretches = [
        (index, left, right, max(0, left - _CONTEXT))
        for index, probabilities in enumerate(results)
        for left, right in _doubtful(probabilities)
    ]
    shown = [
        inks[index][:, first * strips.STEP : (right + 1 + _CONTEXT) * strips.STEP]
        for index, _, right, first in stretches
    ]
    if sum(ink.size for ink in shown) > _HARD * sum(ink.size for ink in inks):
        return _read(inks, model.reader)
    for probabilities in results:
        probabilities *= np.sqrt(probabilities)  # where it is sure, it is surer than it says
        probabilities /= probabilities.sum(axis=1, keepdims=True)
    disputed = set()
    for (index, left, right, first), again in zip(
        stretches, _read(shown, model.reader), strict=True
    ):
        quick = results[index]
        quick[left + 1 : right] = again[left + 1 - first : right - first]
        for end in (end for end in (left, right) if 0 <= end < len(quick)):
            near = again[max(0, end - first - 1) : end - first + 2, quick[end].argmax()]
            disputed |= {index} if near.sum() < 0.5 else set()
    whole = sorted(disputed)
    for index, again in zip(whole, _read([inks[i] for i in whole], model.reader), strict=True):
        results[index] = again
    return results


def _doubtful(probabilities: Floats) -> list[tuple[int, int]]:
    """Stretches, each between the steps of two sure characters or the crop's ends.

    The two readers may put a character a step apart, so a seam elsewhere could lose or double one.
    """
    best = probabilities.argmax(axis=1)
    steps = np.arange(len(best))
    top = probabilities[steps, best]
    sure = np.where(top > 0.9, best, BLANK)
    # Doubt of where a character begins or ends is no doubt of the text.
    explained, framed = top, np.concatenate([[BLANK], sure, [BLANK]])
    for beside in (framed[:-2], framed[2:]):
        continues = (beside != BLANK) & ((best == beside) | (best == BLANK))
        either = probabilities[:, BLANK] + probabilities[steps, beside]
        explained = np.maximum(explained, either * continues)
    is_doubted = explained < 1 - _DOUBT
    ends = [-1, *((sure != BLANK) & ~is_doubted).nonzero()[0].tolist(), len(best)]
    stretches: list[tuple[int, int]] = []
    for step in is_doubted.nonzero()[0].tolist():
        left, right = ends[(after := bisect(ends, step)) - 1], ends[after]
        if stretches and left - stretches[-1][1] <= 2 * _CONTEXT + GAP // strips.STEP:
            left = stretches.pop()[0]
        stretches.append((left, right))
    return stretches


def _read(inks: list[Floats], reader: Network) -> list[Floats]:
    """All crops lie in one band, which is read in strips that overlap where they cut a crop."""
    if not inks:
        return []
    lengths = np.array([ink.shape[1] for ink in inks]) // strips.STEP
    ends = np.cumsum(lengths + GAP // strips.STEP)
    starts = ends - lengths - GAP // strips.STEP
    band = np.zeros((strips.HEIGHT, (ends[-1] + _STRIP_STEPS) * strips.STEP), np.float32)
    for start, ink in zip(starts * strips.STEP, inks, strict=True):
        band[:, start : start + ink.shape[1]] = ink
    parts, done = [], 0
    while done < ends[-1]:
        first = done if done in starts else done - _OVERLAP
        last = first + _STRIP_STEPS
        whole = ends[np.searchsorted(ends, last, "right") - 1] if last >= ends[0] else 0
        until = whole if whole >= min(last - 2 * _OVERLAP, ends[-1]) else last - _OVERLAP
        last = min(last, first + math.ceil((ends[-1] + _OVERLAP - first) / _SHORTEST) * _SHORTEST)
        logits = reader(band[:, first * strips.STEP : last * strips.STEP])[0]
        parts.append(logits[done - first : until - first])
        done = until
    odds = np.concatenate(parts)
    odds -= odds.max(axis=1, keepdims=True)
    np.exp(np.maximum(odds, -40, out=odds), out=odds)
    odds /= odds.sum(axis=1, keepdims=True)
    return [odds[start : start + length] for start, length in zip(starts, lengths, strict=True)]
