"""Printed lines as the recogniser would report them: mostly right, and wrong in its usual ways."""

from functools import cache

import numpy as np

from ocr_core.documents.receipt.roles import Role
from ocr_core.layout.deskew import Upright
from ocr_core.layout.geometry import Pyramid, TextSegment
from ocr_core.recognition.recogniser import Recogniser
from ocr_core.recognition.row import Row, View
from training.receipts.till import Line
from training.synth.chance import Chance

_PITCH, _HEIGHT = 8.0, 10.0  # pixels
_ALIKE = dict(
    zip(
        "0123456789.,$£€",
        (
            "869O",
            "74l",
            "7Z3",
            "859",
            "19",
            "63S",
            "580",
            "12",
            "0369B",
            "083",
            ", :",
            ". ",
            "S58",
            "2E",
            "6C",
        ),
        strict=True,
    )
)


@cache
def _paper() -> Upright:
    return Upright(Pyramid(np.full((8, 8), 255, np.uint8)), np.eye(2, 3), (8, 8))


def misread(
    lines: list[Line], chance: Chance, recogniser: Recogniser
) -> list[tuple[Row, list[Role]]]:
    """Return the rows, each with the role of every character."""
    wear = chance.choices([0.0005, 0.004, 0.015, 0.05], [45, 30, 18, 7])[0]
    lines = [line for line in lines if not chance.happens(wear)]
    if chance.happens(0.04):
        lines = _curled(lines, chance)
    pieces = (_split(line) if chance.happens(wear) else [line] for line in lines)
    whole = (line for some in pieces for line in some if line.text.strip())
    found = (
        _row(line, 20.0 * at, wear * chance.spread(0.3, 3), chance, recogniser)
        for at, line in enumerate(whole)
    )
    return [pair for pair in found if pair]


def _split(line: Line) -> list[Line]:
    """Part a line's words from its last column."""
    cut = line.text.rfind("  ") + 1
    return [line._replace(text=line.text[:cut]), line._replace(text=" " * cut + line.text[cut:])]


def _curled(lines: list[Line], chance: Chance) -> list[Line]:
    """Join some amounts to the label above or below their own, as on paper that curls."""
    start = chance.randrange(len(lines) + 1)
    halves = [_split(line) for line in lines[start : start + chance.randint(2, 8)]]
    blank = [Line("", [])]
    lefts, rights = [left for left, _ in halves], [right for _, right in halves]
    lefts, rights = (
        (lefts + blank, blank + rights) if chance.happens(0.5) else (blank + lefts, rights + blank)
    )
    joined = []
    for left, right in zip(lefts, rights, strict=True):
        words = left.text.rstrip()
        fits = not right.text[: len(words) + 1].strip()
        text = words + right.text[len(words) :] if fits else right.text
        joined.append(
            Line(text, left.roles[: len(words) * fits] + right.roles[len(words) * fits :])
        )
    return lines[:start] + joined + lines[start + len(halves) :]


def _row(
    line: Line, y: float, wear: float, chance: Chance, recogniser: Recogniser
) -> tuple[Row, list[Role]] | None:
    classes, text = recogniser.alphabet.classes, line.text.rstrip()
    cells: list[tuple[int, str, str, float]] = []  # column, as read, the runner-up, its share
    for column, printed in enumerate(text):
        read, other, share = printed, printed, 0.0
        if printed != " " and chance.happens(3 * wear * (8 if printed in "$£€" else 1)):
            other = chance.choice(_ALIKE.get(printed) or "aeilnorstEILNOT ")
            share = chance.spread(0.002, 0.48)
            if chance.happens(0.33):
                read, other, share = other, printed, share * chance.happens(0.85)
        is_repeated_space = read == " " and (not cells or cells[-1][1] == " ")
        if read in classes and other in classes and not is_repeated_space:
            cells.append((column, read, other, share))
    cells = cells[:-1] if cells and cells[-1][1] == " " else cells
    if not cells:
        return None
    columns, firsts, seconds, shares = zip(*cells, strict=True)
    probabilities = np.zeros((2 * len(cells), recogniser.alphabet.size), np.float32)
    steps, sure = np.arange(0, len(probabilities), 2), 1 - np.array(shares, np.float32)
    probabilities[1::2, 0] = 1
    probabilities[steps, [classes[c] for c in seconds]] = shares
    probabilities[steps, [classes[c] for c in firsts]] = sure
    xs = _PITCH * np.array(columns) + chance.gauss(0, 1.5)
    view = View(probabilities, np.column_stack([xs, xs + 2]).ravel())
    segments = [
        TextSegment(
            np.array([(xs[0] - 4, y), (xs[-1] + 4, y)]),
            _HEIGHT * line.height * chance.gauss(1, 0.06),
        )
    ]
    row = Row(
        "".join(firsts), sure * 0.999, xs, segments, view, lambda *_: [], _paper(), recogniser
    )
    return row, [line.roles[column] for column in columns]
