"""The error in `skew_degrees` on a labelled set, each picture turned by ±5° to ±45° more."""

import argparse
import json
from pathlib import Path

import cv2
import numpy as np

from ocr_core.options import Options
from ocr_core.pipeline import Pipeline
from ocr_core.workers.process import dedicate
from training.synth.chance import Chance
from training.synth.tickets import turned


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("set", type=Path, help="a folder with images/ and labels.jsonl")
    folder, pipeline, chance, errors = (
        parser.parse_args().set,
        Pipeline(Options()),
        Chance("skew"),
        [],
    )
    dedicate()
    for label in map(json.loads, (folder / "labels.jsonl").read_text("utf-8").splitlines()):
        picture = cv2.imread(str(folder / label["image"]), cv2.IMREAD_GRAYSCALE)
        turn = chance.uniform(5, 45) * chance.choice((1, -1))
        found = pipeline.read(turned(picture, turn, float(np.median(picture)))).skew_degrees or 0
        errors.append(abs((found - label["skew_degrees"] - turn + 180) % 360 - 180))
    print(f"{np.mean(errors):.3f}° on average, {max(errors):.2f}° at most, of {len(errors)}")


if __name__ == "__main__":
    main()
