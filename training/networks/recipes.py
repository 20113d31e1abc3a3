"""What each shipped network is, and what it learns from."""

from functools import partial
from pathlib import Path

from training.datasets.harvest import AMERICAN, SCANS, harvested_pages
from training.networks import architectures, losses
from training.networks.architectures import Architecture
from training.networks.distillation import DetectorDistillation, RecogniserDistillation
from training.networks.fit import Recipe
from training.networks.line_batches import CLEAR_PRINT, LineBatches, backs_from
from training.networks.plate_batches import PlateBatches
from training.networks.stages import Method, TrainingStage
from training.networks.stored_weights import stored_weights
from training.networks.tile_batches import TileBatches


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


def recipe_for(
    stage: TrainingStage, data: Path, run: Path, model: Path, start_from: Path | None
) -> Recipe:
    """Return a stage's recipe. `model` is the teacher of a distillation.

    The model for slips serves as a `start_from` for plates too.
    """
    architecture, harvest, start = architecture_of(stage), run / "harvest.jsonl", None
    if start_from := start_from or (model if stage.method is Method.FINE_TUNING else None):
        start = stored_weights((start_from / Path(stage.file).name).read_bytes())
    if not stage.sizes and stage.method is Method.DISTILLATION:
        maps = partial(DetectorDistillation, data, harvest, model)
        return Recipe(architecture, losses.detector_distillation_loss, maps, 4e-3, start)
    if not stage.sizes:
        tiles, rate = (
            partial(_tiles, data, harvest, stage.for_plates),
            2e-3 if stage.for_plates else 3e-3,
        )
        return Recipe(architecture, losses.detector_loss, tiles, rate, start)
    if stage.method is Method.DISTILLATION:
        strips = partial(RecogniserDistillation, data, harvest, model)
        return Recipe(architecture, losses.distillation_loss, strips, 3e-3, start)
    if stage.method is Method.FINE_TUNING:
        clear = partial(LineBatches, data, harvest, CLEAR_PRINT)
        return Recipe(architecture, losses.fine_tuning_loss, clear, 1e-3, start)
    lines = partial(PlateBatches if stage.for_plates else LineBatches, data, harvest)
    return Recipe(architecture, losses.recogniser_loss, lines, 2e-3, start)
