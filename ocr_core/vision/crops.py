"""Run a line reader over crops."""

import numpy as np

from ocr_core.arrays import Floats, Grey
from ocr_core.vision import strips
from ocr_core.vision.alphabet import BLANK
from ocr_core.vision.model import Model
from ocr_core.vision.network import Network

GAP = 8  # pixels between crops that share a strip
# Strips of one width spare the runtime from planning anew, and this one stays in the cache.
_STRIP_STEPS, _OVERLAP = 256, 12
_DOUBT = 0.03  # at one step, from which the quick reader asks the other
_NEAR, _CONTEXT = 2, 6  # steps around a doubt that are replaced, and more that are only shown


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
        (index, start, end, max(0, start - _CONTEXT))
        for index, probabilities in enumerate(results)
        for start, end in _doubtful(probabilities)
    ]
    shown = [
        inks[index][:, first * strips.STEP : (end + _CONTEXT) * strips.STEP]
        for index, _, end, first in stretches
    ]
    for (index, start, end, first), again in zip(
        stretches, _read(shown, model.reader), strict=True
    ):
        _splice(results[index], again, first, start, end)
    return results


def _doubtful(probabilities: Floats) -> list[tuple[int, int]]:
    """Stretches of steps. Doubt of where a character begins or ends is no doubt of the text."""
    best = probabilities.argmax(axis=1)
    steps = np.arange(len(best))
    top = probabilities[steps, best]
    if top.min() > 1 - _DOUBT:
        return []
    sure = np.where(top > 0.9, best, BLANK)
    explained = top.copy()
    for beside in (np.roll(sure, 1), np.roll(sure, -1)):
        continues = (beside != BLANK) & ((best == beside) | (best == BLANK))
        either = probabilities[:, BLANK] + probabilities[steps, beside]
        explained = np.maximum(explained, either * continues)
    stretches: list[tuple[int, int]] = []
    for step in np.flatnonzero(explained < 1 - _DOUBT).tolist():
        start, end = max(0, step - _NEAR), min(len(best), step + _NEAR + 1)
        if stretches and start - stretches[-1][1] < 2 * _CONTEXT:
            start = stretches.pop()[0]
        stretches.append((start, end))
    return stretches


def _splice(quick: Floats, again: Floats, first: int, start: int, end: int) -> None:
    """The two may place a character a step apart, so the seams go where they agree."""
    agreement = np.minimum(quick[first : first + len(again)], again).sum(axis=1)
    left, right = start - first, end - first
    while left > 0 and agreement[max(0, left - 2) : left].min() < 0.8 and start - first - left < 3:
        left -= 1
    while (
        right < len(again) and agreement[right : right + 2].min() < 0.8 and right < end - first + 3
    ):
        right += 1
    quick[first + left : first + right] = again[left:right]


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
        logits = reader(band[:, first * strips.STEP : last * strips.STEP])[0]
        parts.append(logits[done - first : until - first])
        done = until
    odds = np.concatenate(parts)
    odds -= odds.max(axis=1, keepdims=True)
    np.exp(np.maximum(odds, -40, out=odds), out=odds)
    odds /= odds.sum(axis=1, keepdims=True)
    return [odds[start : start + length] for start, length in zip(starts, lengths, strict=True)]
