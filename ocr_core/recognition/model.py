"""A model is a folder: its networks, and `model.json` with the alphabet and the calibration.

`plates/` in it is a second model, for plates and single fields.
"""

import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from ocr_core.errors import UsageError
from ocr_core.network import LiteRtNetwork, Network, Runtime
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


@dataclass(frozen=True)
class Model:
    detector: Network
    recogniser: Network
    fast: Network | None  # reads first, and leaves what it doubts to the recogniser
    fast_detector: Network | None  # looks first, and leaves hard pages to the detector
    alphabet: Alphabet
    character_curve: Curve
    fast_curve: Curve  # for characters on a page that the fast recogniser could read
    language_prior: LanguagePrior | None  # weighs those again, each by its neighbours
    value_curve: Curve
    version: str
    for_plates: Callable[[], "Model"]
    fast_stretch: float = (
        1.0  # the fast recogniser has learned print that is squeezed to this width
    )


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
        curves = {
            name: Curve(tuple(points["claimed"]), tuple(points["observed"]))
            for name, points in description["calibration"].items()
        }
        characters, values = curves["characters"], curves["values"]
        detector, recogniser = (
            runtime(contents[f"{part}{n}.tflite"]) for n in ("finder", "reader")
        )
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
    model = Model(
        detector,
        recogniser,
        fast,
        fast_detector,
        alphabet,
        characters,
        curves.get("quick", characters),
        language_prior,
        values,
        files.version,
        for_plates,
        fast_stretch,
    )
    return model
