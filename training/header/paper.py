"""Pages of given text, as the recogniser would report them, with no picture behind them."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ocr_core.layout.deskew import Upright
from ocr_core.layout.geometry import Pyramid, TextSegment
from ocr_core.page import Page
from ocr_core.recognition.alphabet import BLANK
from ocr_core.recognition.recogniser import Recogniser
from ocr_core.recognition.row import Row, View
from ocr_core.templates.phrases import fold

_PAPER = Upright(Pyramid(np.full((8, 8), 255, np.uint8)), np.eye(2, 3), (900, 2400))
_HEIGHT, _PITCH = 10.0, 9.0
_SURE = 0.99995


@dataclass
class Line:
    text: str
    size: float = 1.0
    # For a character's place: another reading of it, and the probability of that.
    doubts: dict[int, tuple[str, float]] = field(default_factory=dict)


def page_of(lines: Sequence[Line], recogniser: Recogniser) -> Page:
    printed = [line for line in lines if line.text.strip()]
    rows = (_row(line, 100 + 2 * _HEIGHT * at, recogniser) for at, line in enumerate(printed))
    return Page("", 1, _PAPER.original, rows=tuple(rows))


def _row(line: Line, y: float, recogniser: Recogniser) -> Row:
    classes = recogniser.alphabet.classes
    text = "".join(c if c in classes else _nearest(c, classes) for c in line.text.rstrip())
    steps = np.zeros((2 * len(text), recogniser.alphabet.size), np.float32)
    steps[1::2, BLANK] = 1
    steps[np.arange(len(text)) * 2, [classes[c] for c in text]] = 1
    for at, (other, share) in line.doubts.items():
        if at < len(text):
            steps[2 * at] *= 1 - share
            steps[2 * at, classes[other]] += share
    xs = 100 + _PITCH * line.size * np.arange(len(text))
    view = View(steps, np.column_stack([xs, xs + 2]).ravel())
    segment = TextSegment(np.array([(xs[0] - 4, y), (xs[-1] + 4, y)]), _HEIGHT * line.size)
    sure = steps[::2].max(axis=1) * _SURE
    return Row(text, sure, xs, [segment], view, lambda *_: [], _PAPER, recogniser)


def _nearest(character: str, classes: dict[str, int]) -> str:
    """Return what the recogniser makes of a letter outside its alphabet."""
    plain = {"ł": "l", "ı": "i"}.get(character) or fold(character)
    plain = plain.lower() if character.islower() else plain
    return plain if plain in classes else " "
