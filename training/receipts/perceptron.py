"""Fit an ensemble of small networks by Adam. They are too small to need TensorFlow."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ocr_core.arrays import Floats, Integers
from ocr_core.documents.receipt.scoring import Perceptrons, softmax

MEMBERS = 4
_RATE, _DECAY, _DROPOUT = 0.006, 0.08, 0.1


@dataclass(frozen=True)
class Examples:
    features: Floats  # example by feature, or for a choice example by candidate by feature
    answers: Integers  # the class, or the candidate; for a choice -1 is none of them
    weights: Floats  # how often each is drawn
    folds: Integers  # the member that must not see it, or -1


Gradient = Callable[[Floats, Floats, Integers], Floats]


def of_classes(logits: Floats, _: Floats, answers: Integers) -> Floats:
    """Return the gradient of the cross-entropy with respect to the logits."""
    gradient = softmax(logits)
    gradient[np.arange(len(answers)), answers] -= 1
    return gradient


def of_choices(logits: Floats, features: Floats, answers: Integers) -> Floats:
    """Likewise, among the candidates and "none". A candidate of zeros is padding."""
    scores = np.where(features.any(axis=-1), logits.reshape(features.shape[:2]), -99)
    return of_classes(np.pad(scores, ((0, 0), (0, 1))), features, answers)[:, :-1].reshape(-1, 1)


def fit(
    examples: Examples, gradient: Gradient, shape: tuple[int, int], steps: int, seed: int
) -> Perceptrons:
    """Return networks with this `shape`: the numbers of hidden units and of outputs."""
    members = [_member(examples, gradient, shape, steps, seed, fold) for fold in range(MEMBERS)]
    return Perceptrons(*(np.stack(parts) for parts in zip(*members, strict=True)))


def _member(
    examples: Examples, gradient: Gradient, shape: tuple[int, int], steps: int, seed: int, fold: int
) -> list[Floats]:
    random, (hidden, outputs), inputs = (
        np.random.default_rng([seed, fold]),
        shape,
        examples.features.shape[-1],
    )
    shapes = (inputs, hidden), (1, hidden), (hidden, outputs), (1, outputs)
    parts = [(random.normal(size=s) * (s[0] > 1) / s[0] ** 0.5).astype(np.float32) for s in shapes]
    means, squares = ([np.zeros_like(part) for part in parts] for _ in range(2))
    shares = examples.weights * (examples.folds != fold)
    size = 256 if examples.features.ndim == 2 else 96
    for step, batch in enumerate(
        random.choice(len(shares), (steps, size), p=shares / shares.sum()), 1
    ):
        features = examples.features[batch]
        flat = features.reshape(-1, inputs)
        active = np.maximum(flat @ parts[0] + parts[1], 0)
        active *= (random.random(active.shape, np.float32) > _DROPOUT) / np.float32(1 - _DROPOUT)
        outer = gradient(active @ parts[2] + parts[3], features, examples.answers[batch]) / size
        inner = outer @ parts[2].T * (active > 0)
        slopes = flat.T @ inner, inner.sum(axis=0), active.T @ outer, outer.sum(axis=0)
        rate = _RATE * min(step / 100, 1 - step / (steps + 1))
        for part, slope, mean, square in zip(parts, slopes, means, squares, strict=True):
            mean += 0.1 * (slope - mean)
            square += max(0.005, 1 / step) * (slope * slope - square)
            part -= rate * (mean / (np.sqrt(square) + 1e-6) + _DECAY * part)
    return parts
