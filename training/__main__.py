"""`python -m training`: the commands that make the shipped model."""

import argparse
import sys
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from ocr_core.command import guarded
from ocr_core.errors import UsageError
from ocr_core.recognition.model_files import PLATES
from training.networks.sizes import Sizes
from training.networks.stages import STAGES, Method, as_begun
from training.receipts.command import PAGES, fit_receipts
from training.start import require, start_pytorch, start_tensorflow

if TYPE_CHECKING:
    from training.networks.recipes import Recipe


def _train(arguments: argparse.Namespace) -> None:
    from training.networks.recipes import recipe_for

    checkpoint = arguments.run / f"{arguments.stage.checkpoint}.npz"
    stage = as_begun(arguments.stage, checkpoint, arguments.sizes)
    recipe = recipe_for(stage, arguments.data, arguments.run, arguments.model, arguments.start_from)
    recipe = replace(recipe, peak_rate=arguments.rate or recipe.peak_rate)
    arguments.run.mkdir(parents=True, exist_ok=True)
    (_on_a_cpu if arguments.gpu is None else _on_a_gpu)(recipe, checkpoint, arguments)


def _on_a_cpu(recipe: "Recipe", checkpoint: Path, arguments: argparse.Namespace) -> None:
    start_tensorflow(arguments.threads)
    from training.networks.fit import fit

    def on_progress(step: int, loss: float, pace: float) -> None:
        print(f"step {step}/{arguments.steps}  loss {loss:.4f}  {pace:.3f} s a step", flush=True)

    fit(recipe, checkpoint, arguments.steps, arguments.seed, arguments.until, on_progress)


def _on_a_gpu(recipe: "Recipe", checkpoint: Path, arguments: argparse.Namespace) -> None:
    if not min(arguments.gpu, arguments.workers, arguments.batch) > 0:
        remedy = "Give such as --gpu 20 --workers 8 --batch 320."
        raise UsageError("--gpu", "minutes, workers and batch must be above 0", remedy)
    device = start_pytorch()
    from training.gpu.fit import Budget, fit

    budget = Budget(arguments.gpu, arguments.workers, arguments.batch)
    fit(recipe, checkpoint, budget, arguments.seed, device, partial(print, flush=True))


def _export(arguments: argparse.Namespace) -> None:
    if not 0 < arguments.share <= 1:
        raise UsageError("--share", f"{arguments.share} is no share", "Give one such as 0.5.")
    start_tensorflow()
    from training.networks.calibrate import uncalibrate
    from training.networks.charset import ALPHABET
    from training.networks.export import exported
    from training.networks.line_batches import CLEAR_PRINT
    from training.networks.recipes import architecture_of

    stretches = {Method.DISTILLATION: 1.0, Method.FINE_TUNING: CLEAR_PRINT.stretch}
    for stage in STAGES:
        if (checkpoint := arguments.run / f"{stage.checkpoint}.npz").exists():
            target = arguments.model / stage.file
            target.parent.mkdir(parents=True, exist_ok=True)
            start = arguments.blend_with and arguments.blend_with / stage.file
            architecture = architecture_of(as_begun(stage, checkpoint))
            target.write_bytes(exported(architecture, checkpoint, start, arguments.share))
            if stage.sizes:
                uncalibrate(target.with_name("model.json"), stretches.get(stage.method), ALPHABET)
            else:
                uncalibrate(target.with_name("model.json"), None)


def _harvest(arguments: argparse.Namespace) -> None:
    from ocr_core.recognition.model import load_model
    from training.datasets.harvest import harvest

    arguments.run.mkdir(parents=True, exist_ok=True)
    harvest(arguments.data, load_model(arguments.model), arguments.run / "harvest.jsonl")


def _calibrate(arguments: argparse.Namespace) -> None:
    from training.networks.calibrate import calibrate

    calibrate(arguments.data, arguments.model, PLATES if arguments.plates else "")


def _receipts(arguments: argparse.Namespace) -> None:
    fit_receipts(arguments.data, arguments.out, arguments.pages, arguments.seed)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m training", description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    shared = argparse.ArgumentParser(add_help=False)
    shared.add_argument(
        "--data", type=Path, default=Path("../shared/data/train"), help="the real training sets"
    )
    shared.add_argument("--run", type=Path, default=Path("runs"), help="where checkpoints go")
    shared.add_argument("--model", type=Path, default=Path("runs/model"), help="the exported model")
    for stage in STAGES:
        train = commands.add_parser(
            stage.command,
            aliases=[stage.checkpoint],
            parents=[shared],
            help=f"train {stage.file}, or resume",
        )
        train.add_argument("--steps", type=int, default=stage.steps, help="length of the schedule")
        train.add_argument("--until", type=int, help="pause at this step")
        train.add_argument("--start-from", type=Path, help="a model whose weights to begin with")
        train.add_argument("--seed", type=int, default=1)
        train.add_argument("--threads", type=int, default=1)
        train.add_argument("--rate", type=float, help="the highest learning rate")
        train.add_argument("--gpu", type=float, metavar="MINUTES", help="train there, so long")
        train.add_argument("--workers", type=int, default=4, help="that simulate for the GPU")
        train.add_argument("--batch", type=int, default=320, help="strips or tiles, on the GPU")
        if stage.sizes:
            train.add_argument("--sizes", type=Sizes.written, help="as `slipread tune` gives them")
        train.set_defaults(act=_train, stage=stage, sizes=None)
    for name, act, summary in (
        ("export", _export, "write the networks that have checkpoints for LiteRT"),
        ("harvest", _harvest, "label real lines with the model, for the recogniser's next steps"),
        ("calibrate", _calibrate, "fit the model's confidences on what training left out"),
    ):
        commands.add_parser(name, parents=[shared], help=summary).set_defaults(act=act)
    export = commands.choices["export"]
    export.add_argument("--blend-with", type=Path, help="the model that the run started from")
    export.add_argument("--share", type=float, default=0.5, help="of the run's weights in a blend")
    commands.choices["calibrate"].add_argument("--plates", action="store_true", help="that part")
    receipts = commands.add_parser(
        "receipts", parents=[shared], help="fit the weights that choose a receipt's account"
    )
    receipts.add_argument("--pages", type=int, default=PAGES, help="how many to generate, twice")
    receipts.add_argument("--seed", type=int, default=1)
    receipts.add_argument("--out", type=Path, default=Path("runs/weights.npz"))
    receipts.set_defaults(act=_receipts)
    arguments = parser.parse_args()
    if arguments.act is not _receipts and getattr(arguments, "gpu", None) is None:
        require(arguments.command, "TensorFlow")
    arguments.act(arguments)
    return 0


if __name__ == "__main__":
    sys.exit(guarded(main))
