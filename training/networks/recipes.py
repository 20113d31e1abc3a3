"""What each shipped network is, and what it learns from."""

from collections.abc import Callable
from dataclasses import astuple, dataclass
from functools import partial
from pathlib import Path

from ocr_core.arrays import Floats
from ocr_core.errors import UsageError
from training.datasets.harvest import AMERICAN, SCANS, harvested_pages
from training.networks import architectures
from training.networks.architectures import Architecture
from training.networks.distillation import DetectorDistillation, RecogniserDistillation
from training.networks.feed import Batches
from training.networks.line_batches import CLEAR_PRINT, LineBatches, backs_from
from training.networks.objectives import Objective
from training.networks.plate_batches import PlateBatches
from training.networks.stages import Method, TrainingStage
from training.networks.stored_weights import sizes_of, stored_weights
from training.networks.tile_batches import TileBatches


@dataclass(frozen=True)
class Recipe:
    architecture: Architecture
    objective: Objective
    batches: Callable[[], Batches]
    peak_rate: float
    start_from: list[Floats] | None = None  # an exported network's weights; else random ones
    round: int = 250  # steps between checkpoints


def architecture_of(stage: TrainingStage) -> Architecture:
    if stage.sizes:
        return partial(architectures.recogniser, sizes=stage.sizes)
    return partial(architectures.detector, fast=stage.method is Method.DISTILLATION)


def _tiles(data: Path, harvest: Path, for_plates: bool) -> TileBatches:
    if for_plates:
        return TileBatches(data, plates=True)
    # Disputed lines too: where a line lies is seldom in doubt, and a gap would teach to miss it.
    scans = harvested_pages(data, harvest, SCANS + AMERICAN, True) if harvest.exists() else []
    return TileBatches(data, scans=scans, backs=backs_from(data, harvest), real_tiles=160)


def _start(stage: TrainingStage, network: Path) -> list[Floats]:
    if not network.is_file():
        raise UsageError(str(network), "there is no such network", "Give a model's folder.")
    start = stored_weights(network.read_bytes())
    if stage.sizes and any(map(int.__gt__, astuple(sizes_of(start)), astuple(stage.sizes))):
        cause = f"it is larger than the sizes {stage.sizes}"
        raise UsageError(str(network), cause, f"Give --sizes {sizes_of(start)}.")
    return start


def recipe_for(
    stage: TrainingStage, data: Path, run: Path, model: Path, start_from: Path | None
) -> Recipe:
    """Return a stage's recipe. `model` is the teacher of a distillation.

    The model for slips serves as a `start_from` for plates too.
    """
    architecture, harvest, start = architecture_of(stage), run / "harvest.jsonl", None
    if start_from := start_from or (model if stage.method is Method.FINE_TUNING else None):
        start = _start(stage, start_from / Path(stage.file).name)
    if not stage.sizes and stage.method is Method.DISTILLATION:
        maps = partial(DetectorDistillation, data, harvest, model)
        return Recipe(architecture, Objective.TEACHERS_MAP, maps, 4e-3, start)
    if not stage.sizes:
        tiles, rate = (
            partial(_tiles, data, harvest, stage.for_plates),
            2e-3 if stage.for_plates else 3e-3,
        )
        return Recipe(architecture, Objective.TEXT_MAP, tiles, rate, start)
    if stage.method is Method.DISTILLATION:
        strips = partial(RecogniserDistillation, data, harvest, model)
        return Recipe(architecture, Objective.TEACHERS_STEPS, strips, 3e-3, start)
    if stage.method is Method.FINE_TUNING:
        clear = partial(LineBatches, data, harvest, CLEAR_PRINT)
        return Recipe(architecture, Objective.SHARPENED_CTC, clear, 1e-3, start)
    lines = partial(PlateBatches if stage.for_plates else LineBatches, data, harvest)
    return Recipe(architecture, Objective.CTC, lines, 2e-3, start)
