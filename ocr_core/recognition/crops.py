"""Run a line recogniser over crops."""

from bisect import bisect
from dataclasses import dataclass
from functools import lru_cache

import cv2
import numpy as np

from ocr_core.arrays import Floats, Grey, Integers
from ocr_core.network import Network
from ocr_core.recognition import strips

GAP = 8  # pixels between crops that share a strip
GAP_STEPS = GAP // strips.STEP
# Strips of one width spare the runtime from planning anew, and this one stays in the cache.
_STRIP_STEPS, _OVERLAP = 384, 12
# Within these, no probability is lost to rounding or is a subnormal number, which is slow.
_LEAST_LOGIT, _TOTALS = -55, (1e-13, 1e9)


@dataclass(frozen=True, eq=False)
class Band:
    """The probabilities of crops that lie end to end, a gap apart, in whatever order."""

    probabilities: Floats
    starts: Integers
    ends: Integers

    def per_crop(self) -> list[Floats]:
        return [self.probabilities[a:b] for a, b in zip(self.starts, self.ends, strict=True)]


@dataclass(frozen=True, eq=False)
class Steps:
    """A crop's probabilities, and where each step lies: from 0 at its left to 1 at its right."""

    probabilities: Floats
    places: Floats

    @classmethod
    def evenly(cls, probabilities: Floats) -> "Steps":
        return cls(probabilities, _middles(len(probabilities)))

    def spliced(self, start: int, end: int, probabilities: Floats) -> "Steps":
        """Return these steps with those from `start` to `end` replaced by any number of others."""
        left = self.places[start - 1] if start else 0
        right = self.places[end] if end < len(self.places) else 1
        between = left + np.arange(1, len(probabilities) + 1) * (
            (right - left) / (len(probabilities) + 1)
        )
        return Steps(
            np.concatenate([self.probabilities[:start], probabilities, self.probabilities[end:]]),
            np.concatenate([self.places[:start], between, self.places[end:]]),
        )


@lru_cache(512)
def _middles(count: int) -> Floats:
    return (np.arange(count) + 0.5) / count


def read_crops(crops: list[Grey], recogniser: Network) -> list[Floats]:
    """Return each crop's probabilities."""
    return read_band(list(map(strips.standardise, crops)), recogniser).per_crop()


def _packed(lengths: list[int]) -> list[int]:
    """Return an order in which the crops fill strip after strip, so that few need be cut."""
    waiting, order, room = sorted(range(len(lengths)), key=lengths.__getitem__), [], _STRIP_STEPS
    while waiting:
        # Where none fits, the longest is next.
        order.append(waiting.pop(bisect(waiting, room, key=lengths.__getitem__) - 1))
        length = lengths[order[-1]]
        room = room - length if length <= room else _STRIP_STEPS - length % _STRIP_STEPS
    return order


def read_band(inks: list[Floats], recogniser: Network, sharpness: float = 1.0) -> Band:
    """Lay the crops end to end and read them in strips, which overlap where they cut a crop."""
    lengths = np.array([ink.shape[1] for ink in inks], int) // strips.STEP
    order, starts = _packed((lengths + GAP_STEPS).tolist()), np.zeros_like(lengths)
    ends = np.cumsum(lengths[order] + GAP_STEPS)
    starts[order] = ends - lengths[order] - GAP_STEPS
    if not inks:
        return Band(np.zeros((0, 1), np.float32), starts, ends)
    band = np.zeros((strips.HEIGHT, ends[-1] * strips.STEP), np.float32)
    for start, ink in zip(starts * strips.STEP, inks, strict=True):
        band[:, start : start + ink.shape[1]] = ink
    probabilities, done = np.empty((0, 0), np.float32), 0
    while done < ends[-1]:
        first = done if done in starts else done - _OVERLAP
        last = first + _STRIP_STEPS
        whole = ends[np.searchsorted(ends, last, "right") - 1] if last >= ends[0] else 0
        until = whole if whole >= min(last - 2 * _OVERLAP, ends[-1]) else last - _OVERLAP
        logits = recogniser(band[:, first * strips.STEP : last * strips.STEP])[0]
        probabilities = probabilities if done else np.empty((ends[-1], logits.shape[1]), np.float32)
        _softmax(logits[done - first : until - first], sharpness, probabilities[done:until])
        done = until
    return Band(probabilities, starts, starts + lengths)


def _softmax(logits: Floats, sharpness: float, probabilities: Floats) -> None:
    """Write the softmax of the sharpened logits into `probabilities`."""
    cv2.exp(
        cv2.max(np.multiply(logits, sharpness, probabilities), _LEAST_LOGIT, probabilities),
        probabilities,
    )
    totals = probabilities @ np.ones((probabilities.shape[1], 1), probabilities.dtype)
    # The usual shift to a top of zero costs as much as all the rest, and is hardly ever needed.
    if totals.min() < _TOTALS[0] or totals.max() > _TOTALS[1]:
        _softmax(logits - logits.max(axis=1, keepdims=True), sharpness, probabilities)
    else:
        probabilities *= 1 / totals
