"""Run slipread, Tesseract and RapidOCR on the same pages, and write the table and the plot."""

import argparse
import json
import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path

import cv2

from bench.peers import engines, page
from bench.peers.marks import figures
from bench.peers.page import Result
from ocr_core.load.pictures import PictureFile

# Each set's language for Tesseract, and the step between the pages that are taken.
_SETS = {
    "sroie": ("eng", 1),
    "german-scans": ("deu", 2),
    "german-flatbed": ("deu", 1),
    "us-scans": ("eng", 2),
    "us-photos": ("eng", 2),
    "wild-photos": ("eng", 5),
    "cord-photos": ("eng", 1),
    "tickets": ("eng", 3),
}


def _picture(path: Path, scratch: Path) -> Path:
    if path.suffix != ".pdf":
        return path
    with PictureFile(path.read_bytes(), path.name) as file:
        cv2.imwrite(rendered := scratch / f"{path.stem}.png", file.page(1))
    return rendered


def _compare(folder: Path, language: str, step: int, scratch: Path) -> list[Result]:
    lines = (folder / "labels.jsonl").read_text("utf-8").splitlines()[::step]
    labels = list(map(json.loads, lines))
    pages = [_picture(folder / label["image"], scratch) for label in labels]

    def trial(layout: int) -> float:
        run = engines.tesseract(pages[::3], language, layout)
        return Result(run, figures(run, labels[::3])).main

    layout = max((6, 4, 11), key=trial)
    # Our run is so short that it swings with the machine's other work.
    ours = partial(engines.slipread, pages, (folder / "options").read_text().split())
    before, tesseract, after = ours(), engines.tesseract(pages, language, layout), ours()
    runs = (
        replace(before, seconds=(before.seconds + after.seconds) / 2),
        tesseract,
        engines.rapidocr(pages),
    )
    return [Result(run, figures(run, labels)) for run in runs]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.peers", description=__doc__)
    parser.add_argument("data", type=Path, help=f"a folder with the sets {', '.join(_SETS)}")
    parser.add_argument("--out", type=Path, default=Path("docs"), help="where the page goes")
    parser.add_argument("--every", type=int, default=1, help="take only every so many pages")
    arguments = parser.parse_args()
    engines.install()
    with tempfile.TemporaryDirectory() as scratch:
        sets = {
            name: _compare(arguments.data / name, language, step * arguments.every, Path(scratch))
            for name, (language, step) in _SETS.items()
        }
    print(page.write(sets, arguments.out))


if __name__ == "__main__":
    main()
