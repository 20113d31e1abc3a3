"""A model is a folder: its networks, and `model.json` with the alphabet and the calibration.

`plates/` in it is a second model, for plates and single fields.
"""

import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from ocr_core.arrays import Floats
from ocr_core.errors import UsageError
from ocr_core.model_files import FORMAT, PLATES, QUICK, SHIPPED, ModelFiles
from ocr_core.vision.alphabet import Alphabet
from ocr_core.vision.network import LiteRtNetwork, Network, Runtime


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
    quick: Network | None  # reads first, and leaves what it doubts to the reader
    alphabet: Alphabet
    character_curve: Curve
    value_curve: Curve
    version: str
    for_plates: Callable[[], "Model"]


def load_model(folder: Path = SHIPPED) -> Model:
    return model_from(ModelFiles.at(folder))


def model_from(files: ModelFiles, runtime: Runtime = LiteRtNetwork, part: str = "") -> Model:
    @cache
    def for_plates() -> Model:
        has_own = f"{PLATES}model.json" in files.contents
        return model_from(files, runtime, PLATES) if has_own and not part else model

    contents = files.contents
    try:
        description = json.loads(contents[f"{part}model.json"])
        if description["format"] > FORMAT:
            raise UsageError(files.name, "the model is of a later format", "Upgrade slipread.")
        characters, values = (
            Curve(tuple(points["claimed"]), tuple(points["observed"]))
            for points in map(description["calibration"].__getitem__, ("characters", "values"))
        )
        finder, reader = (runtime(contents[f"{part}{n}.tflite"]) for n in ("finder", "reader"))
        quick = runtime(contents[part + QUICK]) if part + QUICK in contents else None
        alphabet = Alphabet(description["alphabet"])
    except (ValueError, KeyError, TypeError) as error:
        cause = f"the model cannot be loaded ({error})"
        raise UsageError(files.name, cause, "Copy or install it again.") from error
    model = Model(finder, reader, quick, alphabet, characters, values, files.version, for_plates)
    return model
