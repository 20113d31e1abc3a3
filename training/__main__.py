"""`python -m training`: the commands that make the shipped model."""

import argparse
import sys
from dataclasses import replace
from functools import partial
from pathlib import Path

from ocr_core.command import guarded
from ocr_core.recognition.model_files import PLATES
from training.networks.sizes import Sizes
from training.start import require, start_tensorflow

_STEPS = {
    "reader": 18_000,
    "finder": 7_500,
    "quick": 28_000,
    "polish": 14_000,
    "quick-finder": 14_000,
    "plate-reader": 16_000,
    "plate-finder": 2_000,
}


def _train(arguments: argparse.Namespace) -> None:
    start_tensorflow(arguments.threads)
    from training.networks import architectures
    from training.networks.fit import fit
    from training.networks.recipes import recipe_for

    def on_progress(step: int, loss: float, pace: float) -> None:
        print(f"step {step}/{arguments.steps}  loss {loss:.4f}  {pace:.3f} s a step", flush=True)

    recipe = recipe_for(
        arguments.command, arguments.data, arguments.run, arguments.model, arguments.start_from
    )
    recipe = replace(recipe, peak_rate=arguments.rate or recipe.peak_rate)
    if getattr(arguments, "sizes", None):
        recipe = replace(
            recipe, architecture=partial(architectures.recogniser, sizes=arguments.sizes)
        )
    arguments.run.mkdir(parents=True, exist_ok=True)
    checkpoint = arguments.run / f"{arguments.command}.npz"
    fit(recipe, checkpoint, arguments.steps, arguments.seed, arguments.until, on_progress)


def _export(arguments: argparse.Namespace) -> None:
    start_tensorflow()
    from training.networks.calibrate import uncalibrate
    from training.networks.export import exported
    from training.networks.line_batches import CLEAR_PRINT
    from training.networks.recipes import NETWORKS, architecture_of

    stretches = {"quick": 1.0, "polish": CLEAR_PRINT.stretch}
    for name, (_, file) in NETWORKS.items():
        if (checkpoint := arguments.run / f"{name}.npz").exists():
            target = arguments.model / file
            target.parent.mkdir(parents=True, exist_ok=True)
            target.write_bytes(exported(architecture_of(name, checkpoint), checkpoint))
            uncalibrate(target.with_name("model.json"), stretches.get(name))


def _harvest(arguments: argparse.Namespace) -> None:
    from ocr_core.recognition.model import load_model
    from training.datasets.harvest import harvest

    folder = arguments.data / "unlabelled" / "images"
    arguments.run.mkdir(parents=True, exist_ok=True)
    harvest(folder, load_model(arguments.model), arguments.run / "harvest.jsonl")


def _calibrate(arguments: argparse.Namespace) -> None:
    from training.networks.calibrate import calibrate

    calibrate(arguments.data, arguments.model, PLATES if arguments.plates else "")


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m training", description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    shared = argparse.ArgumentParser(add_help=False)
    shared.add_argument(
        "--data", type=Path, default=Path("../shared/data/train"), help="the real training sets"
    )
    shared.add_argument("--run", type=Path, default=Path("runs"), help="where checkpoints go")
    shared.add_argument("--model", type=Path, default=Path("runs/model"), help="the exported model")
    for name, steps in _STEPS.items():
        train = commands.add_parser(name, parents=[shared], help=f"train the {name}, or resume")
        train.add_argument("--steps", type=int, default=steps, help="length of the schedule")
        train.add_argument("--until", type=int, help="pause at this step")
        train.add_argument("--start-from", type=Path, help="a model whose weights to begin with")
        train.add_argument("--seed", type=int, default=1)
        train.add_argument("--threads", type=int, default=1)
        train.add_argument("--rate", type=float, help="the highest learning rate")
        if "finder" not in name:
            train.add_argument("--sizes", type=Sizes.written, help="as `slipread tune` gives them")
        train.set_defaults(act=_train)
    for name, act, summary in (
        ("export", _export, "write the networks that have checkpoints for LiteRT"),
        ("harvest", _harvest, "label real lines with the model, for the reader's next steps"),
        ("calibrate", _calibrate, "fit the model's confidences on what training left out"),
    ):
        commands.add_parser(name, parents=[shared], help=summary).set_defaults(act=act)
    commands.choices["calibrate"].add_argument("--plates", action="store_true", help="that part")
    arguments = parser.parse_args()
    require(arguments.command, "TensorFlow")
    arguments.act(arguments)
    return 0


if __name__ == "__main__":
    sys.exit(guarded(main))
