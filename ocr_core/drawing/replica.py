"""A clean copy, with every character where it stood."""

import numpy as np

from ocr_core.arrays import Colour
from ocr_core.drawing import canvas
from ocr_core.drawing.straight import Character, Straight, words


def type_size(line: list[Character]) -> float:
    """Return a font size as tall as the print, or smaller where the print is narrow."""
    pitch = float(np.median(np.diff([c.x for c in line]))) if len(line) > 3 else np.inf
    return float(np.clip(1.6 * pitch, 0.7 * line[0].height, 1.35 * line[0].height))


def replica(page: Straight) -> Colour:
    copy = canvas.blank(page.width, page.height)
    for line in filter(None, page.lines()):
        for word in words(line):
            _write(copy, word, type_size(line))
    return copy


def _write(copy: Colour, word: list[Character], size: float) -> None:
    """Draw a word over the stretch that it covered, however wide our font's letters are."""
    room = word[-1].x - word[0].x + 0.7 * size
    size *= min(1.0, room / max(1, sum(canvas.text_width(c.text, size) for c in word)))
    widths = [canvas.text_width(character.text, size) for character in word]
    gap = (room - sum(widths)) / len(word)
    left = (word[0].x + word[-1].x - room + gap) / 2
    for character, width in zip(word, widths, strict=True):
        colour = canvas.COLOURS[character.reliability]
        canvas.write(copy, character.text, left, character.baseline, size, colour)
        left += width + gap
