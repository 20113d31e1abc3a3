"""Real pages with boxes and text, from the public training sets."""

import json
import zlib
from pathlib import Path
from typing import Any

import cv2
import numpy as np
from rapidfuzz.distance import Editops, Levenshtein

from ocr_core.arrays import Floats, Grey
from ocr_core.layout.geometry import Pyramid, TextSegment
from ocr_core.recognition import strips
from training.datasets.page import Label, LabelledPage

_LEFT_OUT_ONE_IN = 8


def is_left_out(group: str) -> bool:
    """Whether a shop or a picture is kept from training, to calibrate and validate on."""
    return zlib.crc32(group.encode()) % _LEFT_OUT_ONE_IN == 0


def records(folder: Path, left_out: bool) -> list[dict[str, Any]]:
    """Return a set's labels, for training or left out. A shop's receipts stay on one side."""
    rows = map(json.loads, (folder / "labels.jsonl").read_text("utf-8").splitlines())
    return [row for row in rows if is_left_out(shop_of(row)) == left_out]


def shop_of(record: dict[str, Any]) -> str:
    return str((record.get("fields", {}).get("merchant") or "")[:6] or record["image"])


def misreadings(label: Label, text: str) -> Editops:
    """Return the edits from what was read to the label, without spaces: labels are careless of
    them.
    """
    read = [c.upper() if label.any_case else c for c in text.replace(" ", "")]
    return Levenshtein.editops(read, list(label.text.replace(" ", "")))


def _picture(path: Path) -> Grey:
    picture = cv2.imread(str(path), cv2.IMREAD_GRAYSCALE)
    if picture is None:
        raise OSError(f"{path} is not a picture")
    return picture


def _mislabelled() -> dict[str, list[str]]:
    """Return the boxes whose labels are wrong, which would be most of the errors at 99.9% right."""
    lines = Path(__file__).with_name("mislabelled.txt").read_text().splitlines()
    return {name: places for name, *places in map(str.split, lines) if name != "#"}


def boxed_pages(folder: Path, left_out: bool, any_case: bool) -> list[LabelledPage]:
    pages, mislabelled = [], _mislabelled() if folder.name == "sroie" else {}
    for record in records(folder, left_out):
        wrong = mislabelled.get(Path(record["image"]).stem, [])
        pyramid = Pyramid(_picture(folder / record["image"]))
        labels = [
            Label(_tighten(pyramid, np.reshape(box["quad"], (4, 2))), text, any_case)
            for place, box in enumerate(record["boxes"])
            if (text := " ".join(box["text"].split())) and str(place) not in wrong
        ]
        pages.append(LabelledPage(pyramid.picture, labels))
    return pages


def digits(folder: Path, left_out: bool) -> list[tuple[Grey, str]]:
    """Return photographs of single digits, with their labels."""
    return [(_picture(folder / row["image"]), row["text"]) for row in records(folder, left_out)]


def _tighten(pyramid: Pyramid, quad: Floats) -> TextSegment:
    """Narrow a loosely drawn box to the band between the capitals' top and the baseline."""
    centre_line = np.array([(quad[0] + quad[3]) / 2, (quad[1] + quad[2]) / 2])
    box_height = max(4.0, float(np.hypot(*(quad[3] + quad[2] - quad[0] - quad[1]) / 2)))
    whole = TextSegment(centre_line, box_height * strips.CAPITAL_HEIGHT / strips.HEIGHT)
    crop = strips.cut(pyramid, whole, margin=0).astype(np.float32)
    # Horizontal changes mark characters and ignore underlines.
    edges = np.abs(crop[:, 2:] - crop[:, :-2])
    profile = edges.mean(axis=1)
    profile -= profile.min()
    top = bottom = 10 + int(profile[10:22].argmax())
    peak = profile[top]
    while top > 0 and profile[top - 1] > 0.14 * peak:
        top -= 1
    while bottom < strips.HEIGHT - 1 and profile[bottom + 1] > 0.33 * peak:
        bottom += 1
    share = (bottom - top + 1) / strips.HEIGHT
    if share < 0.4:
        return TextSegment(centre_line, box_height * 0.68)
    shift = ((top + bottom + 1) / 2 / strips.HEIGHT - 0.5) * box_height
    return TextSegment(centre_line + np.array([0, shift]), box_height * min(share, 0.9))
