"""A model is a folder: its networks, and `model.json` with the alphabet and the calibration.

`plates/` in it is a second model, for plates and single fields.
"""

import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from ocr_core.errors import UsageError
from ocr_core.layout.textmap import Detector
from ocr_core.network import LiteRtNetwork, Runtime
from ocr_core.recognition.alphabet import Alphabet
from ocr_core.recognition.calibration import Curve
from ocr_core.recognition.language_prior import LanguagePrior
from ocr_core.recognition.model_files import (
    FAST,
    FAST_DETECTOR,
    FORMAT,
    LANGUAGE_PRIOR,
    PLATES,
    SHIPPED,
    ModelFiles,
)
from ocr_core.recognition.recogniser import Effort, Recogniser

FAST_CAPITAL_HEIGHT = 8.5  # pixels; the size of print that the fast detector is shown


@dataclass(frozen=True)
class Model:
    detector: Detector
    fast_detector: Detector | None
    recogniser: Recogniser
    version: str
    for_plates: Callable[[], "Model"]

    def detector_for(self, effort: Effort) -> Detector:
        return (self.fast_detector if effort is Effort.ROUTINE else None) or self.detector


def load_model(folder: Path = SHIPPED) -> Model:
    return model_from(ModelFiles.at(folder))


def model_from(files: ModelFiles, runtime: Runtime = LiteRtNetwork, part: str = "") -> Model:
    @cache
    def for_plates() -> Model:
        return model_from(files, runtime, PLATES) if has_plates else model

    contents = files.contents
    has_plates = f"{PLATES}model.json" in contents and not part
    try:
        description = json.loads(contents[f"{part}model.json"])
        if description["format"] > FORMAT:
            raise UsageError(files.name, "the model is of a later format", "Upgrade slipread.")
        curves = {
            name: Curve(tuple(points["claimed"]), tuple(points["observed"]))
            for name, points in description["calibration"].items()
        }
        characters, values = curves["characters"], curves["values"]
        detector, full = (runtime(contents[f"{part}{n}.tflite"]) for n in ("finder", "reader"))
        fast, fast_detector = (
            runtime(contents[name]) if name in contents else None
            for name in (part + FAST, part + FAST_DETECTOR)
        )
        alphabet = Alphabet(description["alphabet"])
        fast_stretch = float(description.get("quick_stretch", 1))
        packed = contents.get(part + LANGUAGE_PRIOR)
        language_prior = LanguagePrior.unpacked(packed) if packed else None
    except (ValueError, KeyError, TypeError, AttributeError, EOFError) as error:
        cause = f"the model cannot be loaded ({error})"
        raise UsageError(files.name, cause, "Copy or install it again.") from error
    recogniser = Recogniser(
        alphabet=alphabet,
        full=full,
        character_curve=characters,
        value_curve=values,
        fast=fast,
        fast_stretch=fast_stretch,
        fast_curve=curves.get("quick", characters),
        language_prior=language_prior,
        for_logos=(lambda: for_plates().recogniser) if has_plates else None,
    )
    model = Model(
        Detector(detector),
        Detector(fast_detector, FAST_CAPITAL_HEIGHT, is_thorough=False) if fast_detector else None,
        recogniser,
        files.version,
        for_plates,
    )
    return model
