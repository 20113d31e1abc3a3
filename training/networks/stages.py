"""The stages of training the shipped model. Each is a command of `python -m training`."""

from dataclasses import dataclass, replace
from enum import Enum, auto
from pathlib import Path

import numpy as np

from ocr_core.errors import UsageError
from training.networks import sizes
from training.networks.sizes import Sizes
from training.networks.stored_weights import sizes_of


class Method(Enum):
    LABELS = auto()
    DISTILLATION = auto()  # from the full network
    FINE_TUNING = auto()  # of a distilled network, on labels


@dataclass(frozen=True)
class TrainingStage:
    command: str
    checkpoint: str  # its name in `runs/`, which is a second spelling of the command
    file: str  # in a model's folder
    steps: int
    sizes: Sizes | None  # of a recogniser; None for a detector
    method: Method = Method.LABELS
    for_plates: bool = False


STAGES = (
    TrainingStage("detector", "finder", "finder.tflite", 7_500, None),
    TrainingStage("recogniser", "reader", "reader.tflite", 18_000, sizes.SLIPS),
    TrainingStage(
        "distil-recogniser", "quick", "quick.tflite", 28_000, sizes.FAST, Method.DISTILLATION
    ),
    # Exported after the one above, whose file it replaces.
    TrainingStage("fine-tune", "polish", "quick.tflite", 14_000, sizes.FAST, Method.FINE_TUNING),
    TrainingStage(
        "distil-detector", "quick-finder", "quick-finder.tflite", 14_000, None, Method.DISTILLATION
    ),
    TrainingStage(
        "plate-detector", "plate-finder", "plates/finder.tflite", 2_000, None, for_plates=True
    ),
    TrainingStage(
        "plate-recogniser",
        "plate-reader",
        "plates/reader.tflite",
        16_000,
        sizes.PLATES,
        for_plates=True,
    ),
)


def as_begun(stage: TrainingStage, checkpoint: Path, wanted: Sizes | None = None) -> TrainingStage:
    """Return the stage with its checkpoint's sizes, or with the wanted ones if it has none yet."""
    if not stage.sizes or not checkpoint.exists():
        return replace(stage, sizes=wanted or stage.sizes)
    with np.load(checkpoint) as saved:
        begun = sizes_of([saved[key] for key in saved.files if key != "step" and "/" not in key])
    if wanted not in (None, begun):
        remedy = "Leave out --sizes to resume it, or give another --run."
        raise UsageError(str(checkpoint), f"it was begun with the sizes {begun}", remedy)
    return replace(stage, sizes=begun)
