"""Logistic regression, for calibration."""

import numpy as np

from ocr_core.arrays import Floats
from ocr_core.recognition.calibration import Curve, from_log_odds, log_odds

Marks = list[tuple[float, bool]]  # what was claimed, and whether it was right

_KNOTS = (-16.0, -2.0, 0.0, 1.5, 3.0, 4.5, 6.0, 8.0, 11.0, 16.0)


def regressed(evidence: Floats, right: Floats, prior: Floats, stiffness: Floats) -> Floats:
    """Fit weights by Newton's method. The `stiffness` draws them towards the `prior`."""
    weights = prior
    for _ in range(60):
        predicted = from_log_odds(evidence @ weights)
        curvature = (evidence.T * predicted * (1 - predicted)) @ evidence + stiffness
        slope = evidence.T @ (right - predicted) - stiffness @ (weights - prior)
        weights = weights + np.linalg.solve(curvature, slope).clip(-1, 1)
    return weights


def fitted(marks: Marks) -> Curve:
    """Fit a calibration curve, regularised towards the network's own claim."""
    claimed, right = log_odds(np.array([m[0] for m in marks])), np.array([m[1] for m in marks])
    knots, units = np.array(_KNOTS), np.eye(len(_KNOTS))
    basis = np.column_stack([np.interp(claimed, knots, unit) for unit in units])
    steps = np.diff(units, axis=0)
    observed = regressed(basis, right, knots, steps.T @ steps + 1e-3 * units)
    return Curve(_KNOTS, tuple(np.maximum.accumulate(observed).round(3).tolist()))
