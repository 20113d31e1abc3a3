"""The fitted networks that weigh a receipt. `python -m training receipts` fits them."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from ocr_core.arrays import Floats

WEIGHTS = Path(__file__).with_name("weights.npz")


@dataclass(frozen=True, eq=False)
class Perceptrons:
    """An ensemble of networks with one hidden layer. The first axis of each array is the member."""

    hidden: Floats
    hidden_bias: Floats
    output: Floats
    output_bias: Floats

    def logits(self, features: Floats) -> Floats:
        """Return logits by member, row of features and class."""
        hidden = np.maximum(features @ self.hidden + self.hidden_bias, 0)
        return np.asarray(hidden @ self.output + self.output_bias)

    def classify(self, features: Floats) -> Floats:
        """Return each row's probability of each class."""
        return np.asarray(softmax(self.logits(features)).mean(axis=0))

    def choose(self, features: Floats) -> Floats:
        """Return the probability that each row is the right one. The rest is that none is."""
        scores = np.pad(self.logits(features)[..., 0], ((0, 0), (0, 1)))
        return np.asarray(softmax(scores).mean(axis=0)[:-1])


@dataclass(frozen=True, eq=False)
class Weights:
    roles: Perceptrons
    total: Perceptrons
    sign: Perceptrons

    def save(self, path: Path) -> None:
        arrays = {
            f"{name}.{part}": array.astype(np.float16)
            for name, networks in vars(self).items()
            for part, array in vars(networks).items()
        }
        np.savez_compressed(path, **arrays)


@cache
def load_weights(path: Path = WEIGHTS) -> Weights:
    with np.load(path) as saved:
        parts = Perceptrons.__annotations__
        return Weights(
            *(
                Perceptrons(*(saved[f"{name}.{part}"].astype(np.float32) for part in parts))
                for name in Weights.__annotations__
            )
        )


def softmax(logits: Floats) -> Floats:
    powers = np.exp(logits - logits.max(axis=-1, keepdims=True))
    return np.asarray(powers / powers.sum(axis=-1, keepdims=True))
