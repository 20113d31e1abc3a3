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

from ocr_core.layout.geometry import Pyramid
from ocr_core.recognition.alphabet import Alphabet
from ocr_core.recognition.calibration import Curve
from ocr_core.recognition.classify import read_segments
from ocr_core.recognition.language_prior import LanguagePrior
from ocr_core.recognition.model import load_model
from ocr_core.recognition.model_files import FORMAT, LANGUAGE_PRIOR, PLATES
from ocr_core.recognition.recogniser import Effort, Recogniser
from ocr_core.recognition.row import Row
from ocr_core.values.span import DIGITS, Grammar, Span
from training.datasets import real
from training.datasets.page import Label, LabelledPage
from training.networks.charset import ALPHABET
from training.networks.language_prior import gathered, with_weights
from training.networks.regression import Marks, fitted
from training.synth.chance import Chance
from training.synth.fonts import catalogue
from training.synth.plates import plate_snippet
from training.synth.snippets import snippet

_SNIPPETS, _PLATES = 5_400, 200  # with fewer, the curve for values moves by chance
_ENOUGH_MARKS = 10_000  # to tell 99.9% from 99.5%
_VALUE = re.compile(r"(?<!\S)\d[\d.,/-]{2,}\d(?!\S)")
_digits = partial(re.compile(r"\D").sub, "")
_FIGURES = Grammar(DIGITS + ".,/- ", lambda text: {_digits(text): 1.0})
_Lines = list[tuple[Label, Row]]


def _read(
    pages: list[LabelledPage], recogniser: Recogniser, effort: Effort
) -> Iterator[tuple[Label, Row]]:
    for page in pages:
        labels = [label for label in page.labels if "***" not in label.text]
        rows = read_segments(
            Pyramid(page.picture), [label.segment for label in labels], recogniser, effort
        )
        yield from ((label, row) for label, row in zip(labels, rows, strict=True) if row)


def character_marks(label: Label, row: Row) -> Marks:
    """Mark each character as right or wrong. A lost one counts against its less sure neighbour."""
    edits = real.misreadings(label, row.text)
    sure = row.confidences[[character != " " for character in row.text]].tolist()
    wrong = {
        min(range(max(at - 1, 0), min(at + 1, len(sure))), key=sure.__getitem__) if is_lost else at
        for at, is_lost in ((edit.src_pos, edit.tag == "insert") for edit in edits)
    }
    return [(confidence, n not in wrong) for n, confidence in enumerate(sure)]


def value_marks(label: Label, row: Row) -> Marks:
    """Mark the digits of each amount, count or date, as the templates would read them again."""
    printed, read = (list(_VALUE.finditer(text)) for text in (label.text, row.text))
    # Where only spaces or marks differ, the two may be split into other numbers.
    if _digits(label.text) == _digits(row.text):
        printed = read
    marks = []
    for wanted, found in zip(printed, read, strict=True) if len(printed) == len(read) else ():
        if distribution := Span(row, *found.span()).read(_FIGURES, carefully=True).distribution:
            marks.append((distribution.confidence, distribution.best == _digits(wanted[0])))
    return marks


def _show(name: str, marks: Marks, curve: Curve) -> None:
    sure, right = curve(np.array([m[0] for m in marks])), np.array([m[1] for m in marks])
    print(f"{name}: {len(marks)}, {right.mean():.4f} right")
    for low, high in ((0.999, 2), (0.99, 0.999), (0, 0.99)):
        band = (sure >= low) & (sure < high)
        print(f"  from {low}: {band.mean():.3f} of all, {right[band].sum()} of {band.sum()} right")


def curves_for(
    recogniser: Recogniser, sets: dict[str, list[LabelledPage]], part: str
) -> dict[str, Curve]:
    return _fitted_to(_read_uncalibrated(recogniser, sets, part))


def _read_uncalibrated(
    recogniser: Recogniser, sets: dict[str, list[LabelledPage]], part: str
) -> dict[str, _Lines]:
    recogniser = replace(
        recogniser, character_curve=Curve(), fast_curve=Curve(), value_curve=Curve()
    )
    effort = Effort.EXHAUSTIVE if part == PLATES else Effort.ROUTINE
    return {source: list(_read(pages, recogniser, effort)) for source, pages in sets.items()}


def _fitted_to(
    read: dict[str, _Lines], show: Callable[[str, Marks, Curve], None] = lambda *_: None
) -> dict[str, Curve]:
    curves = {}
    for name, mark in (("characters", character_marks), ("values", value_marks)):
        marks = {s: [m for line in lines for m in mark(*line)] for s, lines in read.items()}
        curves[name] = fitted([m for found in marks.values() for m in found])
        for source, found in marks.items():
            show(f"{source} {name}", found, curves[name])
    # Simulated wear is harsher than what the fast recogniser is trusted with.
    clear = [
        m for one in read.get("real", ()) if one[1].is_read_fast for m in character_marks(*one)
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
        sets["simulated"] = [plate_snippet(chance, fonts, rows=5).page for _ in range(_PLATES)]
    else:
        sets["simulated"] = [snippet(chance, fonts, rows=7) for _ in range(_SNIPPETS)]
    known = None if part == PLATES else gathered(data)
    read = _read_uncalibrated(replace(model.recogniser, language_prior=known), sets, part)
    curves = _fitted_to(read, _show)
    (folder / part / "model.json").write_bytes(
        description(model.recogniser.alphabet, curves, model.recogniser.fast_stretch)
    )
    (folder / part / LANGUAGE_PRIOR).unlink(missing_ok=True)
    if known and "quick" in curves:
        _fit_language_prior(known, folder, read["real"], curves["quick"])


def _fit_language_prior(
    known: LanguagePrior, folder: Path, lines: _Lines, fast_curve: Curve
) -> None:
    read = [
        (label, replace(row, confidences=fast_curve(row.confidences)))
        for label, row in lines
        if row.is_read_fast
    ]
    language_prior, marks = with_weights(known, read)
    _show(
        "real characters, read quickly and weighed by their neighbours", marks, language_prior.curve
    )
    (folder / LANGUAGE_PRIOR).write_bytes(language_prior.packed())


def uncalibrate(path: Path, fast_stretch: float | None, alphabet: Alphabet | None = None) -> None:
    """Reset a model's calibration, for new weights. What is not given stays as the model has it."""
    described = json.loads(path.read_bytes()) if path.exists() else {}
    alphabet = alphabet or Alphabet(described.get("alphabet", ALPHABET.characters))
    stretch = fast_stretch or described.get("quick_stretch", 1.0)
    path.write_bytes(description(alphabet, None, stretch))


def description(
    alphabet: Alphabet, curves: dict[str, Curve] | None = None, fast_stretch: float = 1.0
) -> bytes:
    curves = curves or {"characters": Curve(), "values": Curve()}
    calibration = {name: vars(curve) for name, curve in curves.items()}
    described = {"format": FORMAT, "alphabet": alphabet.characters, "calibration": calibration}
    described |= {"quick_stretch": fast_stretch} if fast_stretch != 1 else {}
    return f"{json.dumps(described, ensure_ascii=False)}\n".encode()
