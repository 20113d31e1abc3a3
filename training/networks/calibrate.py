"""Fit the curves from the network's own certainty to how often it is right.

The lines are real ones from shops that training left out, and simulated ones in left-out fonts.
"""

import json
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from ocr_core.recognition.calibration import Curve
from ocr_core.recognition.classify import Care, read_pieces
from ocr_core.recognition.model import Model, load_model
from ocr_core.recognition.model_files import FAMILIARITY, FORMAT, PLATES
from ocr_core.recognition.row import Row
from ocr_core.recognition.strips import Pyramid
from ocr_core.values.span import DIGITS, Grammar, Span
from training.datasets import real
from training.datasets.page import Label, LabelledPage
from training.networks.charset import ALPHABET
from training.networks.language_prior import gathered, with_weights
from training.networks.regression import Marks, fitted
from training.synth.chance import Chance
from training.synth.fonts import catalogue
from training.synth.plates import plate_scrap
from training.synth.snippets import scrap

_SCRAPS, _PLATES = 2_700, 200  # with fewer, the curve for values moves by chance
_ENOUGH_MARKS = 10_000  # to tell 99.9% from 99.5%
_VALUE = re.compile(r"(?<!\S)\d[\d.,/-]{2,}\d(?!\S)")
_digits = partial(re.compile(r"\D").sub, "")
_FIGURES = Grammar(DIGITS + ".,/- ", lambda text: {_digits(text): 1.0})
_Lines = list[tuple[Label, Row]]


def _read(pages: list[LabelledPage], model: Model, care: Care) -> Iterator[tuple[Label, Row]]:
    for page in pages:
        labels = [label for label in page.labels if "***" not in label.text]
        rows = read_pieces(Pyramid(page.picture), [label.piece for label in labels], model, care)
        yield from ((label, row) for label, row in zip(labels, rows, strict=True) if row)


def character_marks(label: Label, row: Row) -> Marks:
    """A lost character faults the less sure of its neighbours, which is where its doubt went."""
    edits = real.misreadings(label, row.text)
    sure = row.confidences[[character != " " for character in row.text]].tolist()
    wrong = {
        min(range(max(at - 1, 0), min(at + 1, len(sure))), key=sure.__getitem__) if is_lost else at
        for at, is_lost in ((edit.src_pos, edit.tag == "insert") for edit in edits)
    }
    return [(confidence, n not in wrong) for n, confidence in enumerate(sure)]


def value_marks(label: Label, row: Row) -> Marks:
    """The digits of each amount, count or date, as the templates would read them again."""
    printed, read = (list(_VALUE.finditer(text)) for text in (label.text, row.text))
    # Where only spaces or marks differ, the two may be split into other numbers.
    if _digits(label.text) == _digits(row.text):
        printed = read
    marks = []
    for wanted, found in zip(printed, read, strict=True) if len(printed) == len(read) else ():
        if belief := Span(row, *found.span()).read(_FIGURES, carefully=True).belief:
            marks.append((belief.confidence, belief.best == _digits(wanted[0])))
    return marks


def _show(name: str, marks: Marks, curve: Curve) -> None:
    sure, right = curve(np.array([m[0] for m in marks])), np.array([m[1] for m in marks])
    print(f"{name}: {len(marks)}, {right.mean():.4f} right")
    for low, high in ((0.999, 2), (0.99, 0.999), (0, 0.99)):
        band = (sure >= low) & (sure < high)
        print(f"  from {low}: {band.mean():.3f} of all, {right[band].sum()} of {band.sum()} right")


def curves_for(model: Model, sets: dict[str, list[LabelledPage]], part: str) -> dict[str, Curve]:
    return _fitted_to(_read_uncalibrated(model, sets, part))


def _read_uncalibrated(
    model: Model, sets: dict[str, list[LabelledPage]], part: str
) -> dict[str, _Lines]:
    model = replace(model, character_curve=Curve(), quick_curve=Curve(), value_curve=Curve())
    care = Care.UTMOST if part == PLATES else Care.QUICK
    return {source: list(_read(pages, model, care)) for source, pages in sets.items()}


def _fitted_to(
    read: dict[str, _Lines], show: Callable[[str, Marks, Curve], None] = lambda *_: None
) -> dict[str, Curve]:
    curves = {}
    for name, mark in (("characters", character_marks), ("values", value_marks)):
        marks = {s: [m for line in lines for m in mark(*line)] for s, lines in read.items()}
        curves[name] = fitted([m for found in marks.values() for m in found])
        for source, found in marks.items():
            show(f"{source} {name}", found, curves[name])
    # Simulated wear is harsher than what the quick reader is trusted with.
    clear = [
        m for one in read.get("real", ()) if one[1].is_read_quickly for m in character_marks(*one)
    ]
    if len(clear) >= _ENOUGH_MARKS:
        curves["quick"] = fitted(clear)
        show("real characters, read quickly", clear, curves["quick"])
    return curves


def calibrate(data: Path, folder: Path, part: str) -> None:
    model, chance, fonts = load_model(folder), Chance("calibration"), catalogue(left_out=True)
    sets = {"real": real.boxed_pages(data / "sroie", left_out=True, any_case=True)}
    if part == PLATES:
        sets["real"], model = sets["real"][:8], model.for_plates()
        sets["simulated"] = [plate_scrap(chance, fonts, rows=5).page for _ in range(_PLATES)]
    else:
        sets["simulated"] = [scrap(chance, fonts, rows=7) for _ in range(_SCRAPS)]
    read = _read_uncalibrated(model, sets, part)
    curves = _fitted_to(read, _show)
    (folder / part / "model.json").write_bytes(description(curves, model.quick_stretch))
    (folder / part / FAMILIARITY).unlink(missing_ok=True)
    if "quick" in curves:
        _fit_familiarity(data, folder, read["real"], curves["quick"])


def _fit_familiarity(data: Path, folder: Path, lines: _Lines, quick_curve: Curve) -> None:
    read = [
        (label, replace(row, confidences=quick_curve(row.confidences)))
        for label, row in lines
        if row.is_read_quickly
    ]
    familiarity, marks = with_weights(gathered(data), read)
    _show("real characters, read quickly and weighed by their neighbours", marks, familiarity.curve)
    (folder / FAMILIARITY).write_bytes(familiarity.packed())


def uncalibrate(path: Path, quick_stretch: float | None) -> None:
    """For new weights. With no `quick_stretch`, the one that it has stays."""
    if quick_stretch is None:
        described = json.loads(path.read_bytes()) if path.exists() else {}
        quick_stretch = described.get("quick_stretch", 1.0)
    path.write_bytes(description(None, quick_stretch))


def description(curves: dict[str, Curve] | None = None, quick_stretch: float = 1.0) -> bytes:
    curves = curves or {"characters": Curve(), "values": Curve()}
    calibration = {name: vars(curve) for name, curve in curves.items()}
    described = {"format": FORMAT, "alphabet": ALPHABET.characters, "calibration": calibration}
    described |= {"quick_stretch": quick_stretch} if quick_stretch != 1 else {}
    return f"{json.dumps(described, ensure_ascii=False)}\n".encode()
