"""A model is a folder: two networks, and `model.json` with the alphabet and the calibration."""

import hashlib
import json
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from ocr_core.arrays import Floats
from ocr_core.errors import UsageError
from ocr_core.vision.alphabet import Alphabet
from ocr_core.vision.network import LiteRtNetwork, Network

SHIPPED = Path(__file__).parents[1] / "model"
FORMAT = 1
_FILES = ("model.json", "finder.tflite", "reader.tflite")


def log_odds(probability: Floats) -> Floats:
    clipped = np.clip(np.asarray(probability, np.float64), 1e-7, 1 - 1e-7)
    return np.log(clipped / (1 - clipped))


@dataclass(frozen=True)
class Curve:
    """From the network's own certainty to how often it was right: a polyline in log odds."""

    claimed: tuple[float, ...] = (-16.0, 16.0)
    observed: tuple[float, ...] = (-16.0, 16.0)

    def __call__(self, probability: Floats) -> Floats:
        return 1 / (1 + np.exp(-np.interp(log_odds(probability), self.claimed, self.observed)))


@dataclass(frozen=True)
class Model:
    finder: Network
    reader: Network
    alphabet: Alphabet
    character_curve: Curve
    value_curve: Curve
    version: str


@cache
def model_version(folder: Path = SHIPPED) -> str:
    content = b"".join((folder / name).read_bytes() for name in _FILES)
    return hashlib.sha256(content).hexdigest()[:12]


def load_model(folder: Path = SHIPPED) -> Model:
    remedy = "Install slipread again."
    try:
        description = json.loads((folder / "model.json").read_text("utf-8"))
        if description["format"] > FORMAT:
            raise UsageError(str(folder), "the model is of a later format", "Upgrade slipread.")
        curves = {
            name: Curve(tuple(points["claimed"]), tuple(points["observed"]))
            for name, points in description["calibration"].items()
        }
        return Model(
            LiteRtNetwork(folder / "finder.tflite"),
            LiteRtNetwork(folder / "reader.tflite"),
            Alphabet(description["alphabet"]),
            curves["characters"],
            curves["values"],
            model_version(folder),
        )
    except (OSError, ValueError, KeyError) as error:
        raise UsageError(str(folder), f"the model cannot be loaded ({error})", remedy) from error
