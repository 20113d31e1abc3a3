"""Run a line reader over crops."""

from bisect import bisect
from dataclasses import dataclass

import cv2
import numpy as np

from ocr_core.arrays import Floats, Grey, Integers
from ocr_core.vision import strips
from ocr_core.vision.network import Network

GAP = 8  # pixels between crops that share a strip
GAP_STEPS = GAP // strips.STEP
# Strips of one width spare the runtime from planning anew, and this one stays in the cache.
_STRIP_STEPS, _OVERLAP = 384, 12


@dataclass(frozen=True, eq=False)
class Band:
    """The probabilities of crops that lie end to end, a gap apart, in whatever order."""

    odds: Floats
    starts: Integers
    ends: Integers

    def apart(self) -> list[Floats]:
        return [self.odds[a:b] for a, b in zip(self.starts, self.ends, strict=True)]


def read_crops(crops: list[Grey], reader: Network) -> list[Floats]:
    """Each crop's probabilities."""
    return read_band(list(map(strips.standardise, crops)), reader).apart()


def _packed(lengths: list[int]) -> list[int]:
    """An order in which the crops fill strip after strip, so that few need be cut."""
    waiting, order, room = sorted(range(len(lengths)), key=lengths.__getitem__), [], _STRIP_STEPS
    while waiting:
        # Where none fits, the longest is next.
        order.append(waiting.pop(bisect(waiting, room, key=lengths.__getitem__) - 1))
        length = lengths[order[-1]]
        room = room - length if length <= room else _STRIP_STEPS - length % _STRIP_STEPS
    return order


def read_band(inks: list[Floats], reader: Network, sharpness: float = 1.0) -> Band:
    """The band is read in strips, which overlap where they cut a crop."""
    lengths = np.array([ink.shape[1] for ink in inks], int) // strips.STEP
    order, starts = _packed((lengths + GAP_STEPS).tolist()), np.zeros_like(lengths)
    ends = np.cumsum(lengths[order] + GAP_STEPS)
    starts[order] = ends - lengths[order] - GAP_STEPS
    if not inks:
        return Band(np.zeros((0, 1), np.float32), starts, ends)
    band = np.zeros((strips.HEIGHT, ends[-1] * strips.STEP), np.float32)
    for start, ink in zip(starts * strips.STEP, inks, strict=True):
        band[:, start : start + ink.shape[1]] = ink
    odds, done = np.empty((0, 0), np.float32), 0
    while done < ends[-1]:
        first = done if done in starts else done - _OVERLAP
        last = first + _STRIP_STEPS
        whole = ends[np.searchsorted(ends, last, "right") - 1] if last >= ends[0] else 0
        until = whole if whole >= min(last - 2 * _OVERLAP, ends[-1]) else last - _OVERLAP
        logits = reader(band[:, first * strips.STEP : last * strips.STEP])[0]
        odds = odds if done else np.empty((ends[-1], logits.shape[1]), np.float32)
        _softmax(logits[done - first : until - first], sharpness, odds[done:until])
        done = until
    return Band(odds, starts, starts + lengths)


def _softmax(logits: Floats, sharpness: float, odds: Floats) -> None:
    """Into `odds`."""
    # argmax, since max() is slow on short rows
    np.subtract(logits, logits[np.arange(len(logits)), logits.argmax(axis=1), None], odds)
    odds *= sharpness
    cv2.exp(cv2.max(odds, -40, odds), odds)
    odds *= 1 / (odds @ np.ones((odds.shape[1], 1), odds.dtype))
