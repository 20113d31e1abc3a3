"""What each shipped network is, and what it learns from."""

from functools import partial
from pathlib import Path

import numpy as np

from training.networks import architectures, losses, sizes
from training.networks.architectures import Architecture
from training.networks.distillation import DetectorDistillation, RecogniserDistillation
from training.networks.fit import Recipe
from training.networks.line_batches import CLEAR_PRINT, LineBatches
from training.networks.plate_batches import PlateBatches
from training.networks.stored_weights import sizes_of, stored_weights
from training.networks.tile_batches import TileBatches

# By name: the network, and its place in a model's folder.
NETWORKS: dict[str, tuple[Architecture, str]] = {
    "finder": (architectures.detector, "finder.tflite"),
    "reader": (architectures.recogniser, "reader.tflite"),
    "quick": (partial(architectures.recogniser, sizes=sizes.FAST), "quick.tflite"),
    "polish": (
        partial(architectures.recogniser, sizes=sizes.FAST),
        "quick.tflite",
    ),  # replaces that
    "quick-finder": (partial(architectures.detector, fast=True), "quick-finder.tflite"),
    "plate-finder": (architectures.detector, "plates/finder.tflite"),
    "plate-reader": (partial(architectures.recogniser, sizes=sizes.PLATES), "plates/reader.tflite"),
}


def recipe_for(name: str, data: Path, run: Path, model: Path, start_from: Path | None) -> Recipe:
    """`model` teaches the fast networks. The slips' model serves plates too as a `start_from`."""
    architecture, file = NETWORKS[name]
    plates, start = name.startswith("plate"), None
    if start_from := start_from or (model if name == "polish" else None):
        start = stored_weights((start_from / Path(file).name).read_bytes())
    if name == "quick-finder":
        maps = partial(DetectorDistillation, data, run / "harvest.jsonl", model)
        return Recipe(architecture, losses.detector_distillation_loss, maps, 4e-3, start)
    if architecture is architectures.detector:
        tiles = partial(TileBatches, data, plates)
        return Recipe(architecture, losses.detector_loss, tiles, 2e-3 if plates else 3e-3, start)
    if name == "quick":
        distillation = partial(RecogniserDistillation, data, run / "harvest.jsonl", model)
        return Recipe(architecture, losses.distillation_loss, distillation, 3e-3, start)
    if name == "polish":
        clear = partial(LineBatches, data, run / "harvest.jsonl", CLEAR_PRINT)
        return Recipe(architecture, losses.fine_tuning_loss, clear, 1e-3, start)
    lines = partial(PlateBatches if plates else LineBatches, data, run / "harvest.jsonl")
    return Recipe(architecture, losses.recogniser_loss, lines, 2e-3, start)


def architecture_of(name: str, checkpoint: Path) -> Architecture:
    """A recogniser may have been trained in other sizes than the shipped ones."""
    if "finder" in name:
        return NETWORKS[name][0]
    with np.load(checkpoint) as saved:
        weights = [saved[key] for key in saved.files if key != "step" and "/" not in key]
    return partial(architectures.recogniser, sizes=sizes_of(weights))
