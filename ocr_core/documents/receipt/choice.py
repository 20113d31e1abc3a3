"""A choice among hypotheses by their features: conditional logit, with weights shipped as data."""

import json
from collections import defaultdict
from collections.abc import Mapping, Sequence
from enum import auto
from functools import cache
from pathlib import Path

import numpy as np

from ocr_core.arrays import Floats
from ocr_core.compat import StrEnum

WEIGHTS = Path(__file__).with_name("data") / "choices.json"

Features = dict[str, float]  # of one hypothesis; one that is left out is 0
Columns = Mapping[str, Floats]  # each feature's value for every hypothesis


class Choice(StrEnum):
    COUNTRY = auto()
    CURRENCY = auto()
    DATE = auto()
    MERCHANT = auto()

    def probabilities(self, columns: Columns) -> Floats:
        """Return the probability that each hypothesis is the true one."""
        fitted = weights()[self]
        scores = np.array([fitted.get(name, 0.0) for name in columns]) @ np.array(
            [*columns.values()]
        )
        shares: Floats = np.exp(scores - scores.max())
        shares /= shares.sum()
        return shares


@cache
def weights() -> dict[str, Features]:
    fitted: dict[str, Features] = json.loads(WEIGHTS.read_bytes())
    return fitted


def columns_of(hypotheses: Sequence[Features]) -> Columns:
    columns: dict[str, list[float]] = defaultdict(lambda: [0.0] * len(hypotheses))
    for at, features in enumerate(hypotheses):
        for name, value in features.items():
            columns[name][at] = value
    return dict(zip(columns, np.array([*columns.values()], float), strict=True))
