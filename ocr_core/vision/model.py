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
from ocr_core.vision.network import LiteRtNetwork, Network, Runtime

SHIPPED = Path(__file__).parents[1] / "model"
FORMAT = 1
FILES = ("model.json", "finder.tflite", "reader.tflite")


def log_odds(probability: Floats) -> Floats:
    clipped = np.clip(np.asarray(probability, np.float64), 1e-7, 1 - 1e-7)
    return np.asarray(np.log(clipped / (1 - clipped)))


@dataclass(frozen=True)
class Curve:
    """From the network's own certainty to how often it was right: a polyline in log odds."""

    claimed: tuple[float, ...] = (-16.0, 16.0)
    observed: tuple[float, ...] = (-16.0, 16.0)

    def __call__(self, probability: Floats) -> Floats:
        observed = np.interp(log_odds(probability), self.claimed, self.observed)
        return np.asarray(1 / (1 + np.exp(-observed)))


@dataclass(frozen=True)
class Model:
    finder: Network
    reader: Network
    alphabet: Alphabet
    character_curve: Curve
    value_curve: Curve
    version: str


def model_files(folder: Path = SHIPPED) -> dict[str, bytes]:
    return {name: (folder / name).read_bytes() for name in FILES}


def _version(files: dict[str, bytes]) -> str:
    return hashlib.sha256(b"".join(files[name] for name in FILES)).hexdigest()[:12]


@cache
def model_version(folder: Path = SHIPPED) -> str:
    return _version(model_files(folder))


def load_model(folder: Path = SHIPPED) -> Model:
    return model_from(model_files(folder), str(folder))


def model_from(files: dict[str, bytes], name: str, runtime: Runtime = LiteRtNetwork) -> Model:
    try:
        description = json.loads(files["model.json"])
        if description["format"] > FORMAT:
            raise UsageError(name, "the model is of a later format", "Upgrade slipread.")
        characters, values = (
            Curve(tuple(points["claimed"]), tuple(points["observed"]))
            for points in map(description["calibration"].__getitem__, ("characters", "values"))
        )
        finder, reader = runtime(files["finder.tflite"]), runtime(files["reader.tflite"])
        alphabet = Alphabet(description["alphabet"])
    except (ValueError, KeyError) as error:
        cause = f"the model cannot be loaded ({error})"
        raise UsageError(name, cause, "Install slipread again.") from error
    return Model(finder, reader, alphabet, characters, values, _version(files))
