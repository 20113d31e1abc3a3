"""`python -m training`: the commands that make the shipped model."""

import argparse
import os
import sys
from importlib.util import find_spec
from pathlib import Path

_STEPS = {
    "reader": 18_000,
    "finder": 7_500,
    "quick": 12_000,
    "plate-reader": 11_000,
    "plate-finder": 2_000,
}


def _train(arguments: argparse.Namespace) -> None:
    import tensorflow as tf

    tf.config.threading.set_intra_op_parallelism_threads(arguments.threads)
    tf.config.threading.set_inter_op_parallelism_threads(1)

    from training.courses import course_for
    from training.fit import fit

    course = course_for(arguments.command, arguments.data, arguments.run, arguments.start_from)
    arguments.run.mkdir(parents=True, exist_ok=True)
    checkpoint = arguments.run / f"{arguments.command}.npz"
    fit(course, checkpoint, arguments.steps, arguments.seed, arguments.until)


def _export(arguments: argparse.Namespace) -> None:
    from training.calibrate import describe
    from training.courses import NETWORKS
    from training.export import export

    for name, (architecture, file) in NETWORKS.items():
        if (checkpoint := arguments.run / f"{name}.npz").exists():
            export(architecture, checkpoint, arguments.model / file)
            describe((arguments.model / file).parent)


def _harvest(arguments: argparse.Namespace) -> None:
    from ocr_core.vision.model import load_model
    from training.harvest import harvest

    folder = arguments.data / "unlabelled" / "images"
    harvest(folder, load_model(arguments.model), arguments.run / "harvest.jsonl")


def _calibrate(arguments: argparse.Namespace) -> None:
    from training.calibrate import calibrate

    calibrate(arguments.data, arguments.model)


def main() -> None:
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
        train.set_defaults(act=_train)
    for name, act, summary in (
        ("export", _export, "write the networks that have checkpoints for LiteRT"),
        ("harvest", _harvest, "label real lines with the model, for the reader's next steps"),
        ("calibrate", _calibrate, "fit the model's confidences on what training left out"),
    ):
        commands.add_parser(name, parents=[shared], help=summary).set_defaults(act=act)
    arguments = parser.parse_args()
    if not find_spec("tensorflow"):
        sys.exit("Training needs TensorFlow. In the checkout, run: pip install '.[train]'")
    os.environ.setdefault("TF_CPP_MIN_LOG_LEVEL", "2")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    arguments.act(arguments)


if __name__ == "__main__":
    main()
