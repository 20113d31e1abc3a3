"""`python -m training`: the commands that make the shipped model."""

import argparse
import os
import sys
from functools import partial
from importlib.util import find_spec
from pathlib import Path

_STEPS = {"reader": 18_000, "finder": 7_500}


def _train(arguments: argparse.Namespace) -> None:
    import tensorflow as tf

    tf.config.threading.set_intra_op_parallelism_threads(arguments.threads)
    tf.config.threading.set_inter_op_parallelism_threads(1)

    from training import losses, networks
    from training.fit import Course, fit
    from training.line_batches import LineBatches
    from training.tile_batches import TileBatches

    start = arguments.start_from and arguments.start_from / f"{arguments.command}.tflite"
    if arguments.command == "reader":
        lines = partial(LineBatches, arguments.data, arguments.run / "harvest.jsonl")
        course = Course(networks.reader, losses.reader_loss, lines, 2e-3, start)
    else:
        tiles = partial(TileBatches, arguments.data)
        course = Course(networks.finder, losses.finder_loss, tiles, 3e-3, start)
    arguments.run.mkdir(parents=True, exist_ok=True)
    checkpoint = arguments.run / f"{arguments.command}.npz"
    fit(course, checkpoint, arguments.steps, arguments.seed, arguments.until)


def _export(arguments: argparse.Namespace) -> None:
    from ocr_core.vision.model import Curve
    from training import networks
    from training.calibrate import describe
    from training.export import export

    for name, architecture in (("reader", networks.reader), ("finder", networks.finder)):
        export(architecture, arguments.run / f"{name}.npz", arguments.model / f"{name}.tflite")
    describe(arguments.model, {"characters": Curve(), "values": Curve()})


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
        ("export", _export, "write both networks for LiteRT"),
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
