"""Fine-tune one recogniser of a model, calibrate it, and hold it against the present one."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from ocr_core.recognition.calibration import Curve
from ocr_core.recognition.model import model_from
from ocr_core.recognition.model_files import FAST, LANGUAGE_PRIOR, PLATES, ModelFiles
from ocr_core.recognition.recogniser import Recogniser
from training.datasets.page import LabelledPage
from training.finetune.batches import FineTuningBatches, simulated_pages
from training.finetune.comparison import ErrorCounts, ModelComparison
from training.networks import architectures
from training.networks.calibrate import curves_for, description
from training.networks.charset import ALPHABET
from training.networks.export import exported
from training.networks.fit import fit
from training.networks.objectives import Objective
from training.networks.recipes import Recipe
from training.networks.stored_weights import sizes_of, stored_weights

_STEPS_A_CHECKPOINT = 25


@dataclass(frozen=True, eq=False)
class FineTuning:
    present: ModelFiles
    part: str
    learned: list[LabelledPage]
    left_out: list[LabelledPage]
    steps: int
    rate: float

    @property
    def key(self) -> str:
        """The checkpoint's name: it is resumed only for the same model, lines and settings."""
        texts = [label.text for line in self.learned for label in line.labels]
        facts = json.dumps([self.present.version, self.part, texts, self.steps, self.rate])
        return hashlib.sha256(facts.encode()).hexdigest()[:16]

    def run(
        self, checkpoint: Path, on_progress: Callable[[int], None]
    ) -> tuple[dict[str, bytes], ModelComparison]:
        """Train, and return the changed files and their comparison with the present ones."""
        name = f"{self.part}reader.tflite"
        start = stored_weights(self.present.contents[name])
        recogniser = partial(architectures.recogniser, sizes=sizes_of(start))
        batches = partial(FineTuningBatches, self.learned, self.part)
        recipe = Recipe(recogniser, Objective.CTC, batches, self.rate, start, _STEPS_A_CHECKPOINT)
        fit(recipe, checkpoint, self.steps, seed=1, on_progress=lambda step, *_: on_progress(step))
        # An earlier model comes out of training with the present alphabet.
        described = f"{self.part}model.json"
        changed = {name: exported(recogniser, checkpoint), described: description(ALPHABET)}
        old, new = self._loaded({}), self._loaded(changed)
        simulated = simulated_pages(self.part, min(120, self.steps))
        fitted = curves_for(new, {"own": self.left_out, "simulated": simulated}, self.part)
        known = {"characters": old.character_curve, "values": old.value_curve}
        curves = {kind: _lower(curve, known[kind]) for kind, curve in fitted.items()}
        changed[described] = description(ALPHABET, curves)
        return changed, ModelComparison(
            *(ErrorCounts.of(pages, old, new) for pages in (self.left_out, simulated))
        )

    def _loaded(self, changed: dict[str, bytes]) -> Recogniser:
        model = model_from(ModelFiles.of("the new model", self.present.contents | changed))
        return replace((model.for_plates() if self.part == PLATES else model).recogniser, fast=None)


def _lower(fitted: Curve, known: Curve) -> Curve:
    """Cap a fitted curve at the known one: a few lines cannot show that a model may be surer."""
    limit = np.interp(fitted.claimed, known.claimed, known.observed)
    return Curve(fitted.claimed, tuple(np.minimum(fitted.observed, limit).round(3).tolist()))


def write_model(folder: Path, present: ModelFiles, changed: dict[str, bytes]) -> None:
    """Write the new model. The fast network has not seen the new print, so it is left out."""
    for name, content in (present.contents | changed).items():
        if name not in (FAST, LANGUAGE_PRIOR) or "reader.tflite" not in changed:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)
