"""Calibration: from a network's own certainty to how often it was right."""

from dataclasses import dataclass

import numpy as np

from ocr_core.arrays import Floats


def log_odds(probability: Floats) -> Floats:
    clipped = np.minimum(np.maximum(probability, 1e-7, dtype=np.float64), 1 - 1e-7)
    return np.asarray(np.log(clipped / (1 - clipped)))


def from_log_odds(logits: Floats) -> Floats:
    return np.asarray(1 / (1 + np.exp(-logits)))


@dataclass(frozen=True)
class Curve:
    """A calibration curve, piecewise linear in log odds."""

    claimed: tuple[float, ...] = (-16.0, 16.0)
    observed: tuple[float, ...] = (-16.0, 16.0)

    def __call__(self, probability: Floats) -> Floats:
        return from_log_odds(np.interp(log_odds(probability), self.claimed, self.observed))
