"""Rows of given text, as the network would report them, to test templates on their own."""

import re
from dataclasses import replace

import numpy as np

from ocr_core.layout.deskew import Upright
from ocr_core.layout.geometry import Pyramid, TextSegment
from ocr_core.options import Options
from ocr_core.pipeline import Pipeline
from ocr_core.recognition.model import load_model
from ocr_core.recognition.row import Row, View
from ocr_core.stage import Stage

_MODEL = load_model()
_PAPER = Upright(Pyramid(np.full((2400, 900), 255, np.uint8)), np.eye(2, 3), (900, 2400))


def row_of_text(line, y):
    """In "1{8|3}0" the middle is first read as 8, and may well be 3."""
    cells = [(m[1] or m[3], m[2]) for m in re.finditer(r"\{(.)\|(.)\}|(.)", line)]
    kept = [
        (100 + 9 * at, *cell)
        for at, cell in enumerate(cells)
        if cell[0] != " " or (at and cells[at - 1][0] != " ")
    ]
    probabilities = np.zeros((2 * len(kept), _MODEL.recogniser.alphabet.size))
    probabilities[1::2, 0] = 1
    for at, (_, first, other) in enumerate(kept):
        probabilities[2 * at, _MODEL.recogniser.alphabet.classes[first]] = 0.6 if other else 1
        if other:
            probabilities[2 * at, _MODEL.recogniser.alphabet.classes[other]] = 0.4
    xs = np.array([x for x, *_ in kept], float)
    view = View(probabilities, np.column_stack([xs, xs + 2]).ravel())
    segments = [TextSegment(np.array([(xs[0] - 4, y), (xs[-1] + 4, y)]), 10.0)]
    text, sure = "".join(first for _, first, _ in kept), probabilities[::2].max(axis=1) * 0.99999
    return Row(text, sure, xs, segments, view, lambda *_: [], _PAPER, _MODEL.recogniser)


def _rows(text):
    lines = [line.rstrip() for line in text.strip("\n").split("\n")]
    return tuple(row_of_text(line, 100 + 20 * at) for at, line in enumerate(lines) if line.strip())


def page_of_text(pipeline, text, number=1):
    page = pipeline.start(_PAPER.original.picture, "", number)
    return replace(page, rows=_rows(text), next_stage=Stage.TEMPLATE)


def read_text(text, number=1, second_look=None, is_typeset=False, **options):
    """`second_look` is the same page as it reads when a row is cut out again."""
    rows = _rows(text)
    if second_look:
        rows = tuple(
            replace(row, look_again=lambda *_, view=again.view: [view], is_read_fast=True)
            for row, again in zip(rows, _rows(second_look), strict=True)
        )
    pipeline = Pipeline(Options(**options), _MODEL)
    page = replace(
        pipeline.start(_PAPER.original.picture, "", number), rows=rows, is_typeset=is_typeset
    )
    return pipeline.advance(replace(page, next_stage=Stage.TEMPLATE), Stage.TEMPLATE)


def values(reading):
    return {name: field.value for name, field in reading.fields.items()}


def codes(reading):
    return [reason.code for reason in reading.reasons]
