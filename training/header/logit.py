"""Fit a conditional logit, where several of a case's hypotheses may be right."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ocr_core.arrays import Floats
from ocr_core.documents.receipt.choice import Columns, Features

_RIDGE = 0.05
_STEPS, _LONGEST_STEP, _CONVERGED = 200, 2.0, 1e-4


@dataclass(frozen=True, eq=False)
class Case:
    columns: Columns
    right: Sequence[bool]  # for each hypothesis
    weight: float = 1.0
    copies: Floats | None = None  # how many hypotheses each stands for, if not one

    def merged(self) -> "Case":
        """Return the case with its like hypotheses merged, which makes the fit quicker."""
        table = np.array([*self.columns.values(), self.right])
        distinct, copies = np.unique(table, axis=1, return_counts=True)
        columns = dict(zip(self.columns, distinct, strict=False))
        return Case(columns, (distinct[-1] > 0).tolist(), self.weight, copies.astype(float))


def fit(cases: Sequence[Case], start_from: Features | None = None) -> Features:
    """Return the weights that maximise the right hypotheses' probability, by Newton's method."""
    cases = [case for case in cases if any(case.right)]
    names = sorted({name for case in cases for name in case.columns})
    sizes = [len(case.right) for case in cases]
    starts, owners = np.cumsum([0, *sizes[:-1]]), np.arange(len(cases)).repeat(sizes)
    table = np.zeros((sum(sizes), len(names)))
    for start, size, case in zip(starts, sizes, cases, strict=True):
        for name, column in case.columns.items():
            table[start : start + size, names.index(name)] = column
    right = np.concatenate([case.right for case in cases])
    offsets = np.log(
        np.concatenate([np.ones(len(c.right)) if c.copies is None else c.copies for c in cases])
    )
    counts = np.array([case.weight for case in cases])

    def softmax(scores: Floats) -> tuple[Floats, Floats]:
        top = np.maximum.reduceat(scores, starts)
        shares = np.exp(scores - top[owners])
        totals = np.add.reduceat(shares, starts)
        return shares / totals[owners], top + np.log(totals)

    def evaluate(weights: Floats) -> tuple[float, Floats, Floats]:
        scores = table @ weights + offsets
        (prior, every), (posterior, ours) = (
            softmax(scores),
            softmax(np.where(right, scores, -np.inf)),
        )
        return float(counts @ (every - ours) + _RIDGE / 2 * weights @ weights), prior, posterior

    def covariance(shares: Floats) -> Floats:
        centred = table - np.add.reduceat(table * shares[:, None], starts)[owners]
        spread: Floats = centred.T @ (centred * (shares * counts[owners])[:, None])
        return spread

    weights = np.array([(start_from or {}).get(name, 0.0) for name in names])
    loss, prior, posterior = evaluate(weights)
    for _ in range(_STEPS):
        gradient = table.T @ ((prior - posterior) * counts[owners]) + _RIDGE * weights
        # With several right hypotheses the loss is not convex, so curvature is taken as positive.
        curvatures, axes = np.linalg.eigh(covariance(prior) - covariance(posterior))
        step = axes @ (axes.T @ gradient / (np.abs(curvatures) + _RIDGE))
        if gradient @ step < _CONVERGED:
            break
        step *= min(1, _LONGEST_STEP / np.abs(step).max())
        while (trial := evaluate(weights - step))[0] > loss:
            step /= 2
        weights, (loss, prior, posterior) = weights - step, trial
    return {name: round(float(weight), 3) for name, weight in zip(names, weights, strict=True)}


def probabilities(case: Case, weights: Features) -> Floats:
    scores = sum(weights.get(name, 0.0) * column for name, column in case.columns.items())
    shares: Floats = np.exp(scores - np.max(scores))
    shares /= shares.sum()
    return shares
