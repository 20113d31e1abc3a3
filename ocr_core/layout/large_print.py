"""Lettering too large or too heavy for the text detector, found by its patches of ink."""

import cv2
import numpy as np

from ocr_core.arrays import Floats, Grey
from ocr_core.layout.deskew import Upright
from ocr_core.layout.geometry import TextSegment

_PIXELS = 7  # for a capital of the usual print
_LOWEST, _TALLEST = 1.35, 12  # in such capitals
_FAINTEST = 0.25  # of the paper's light, which ink takes
_SHAPES = 1.3, 14  # a word's width to its height
_CAPITALS = 0.88  # of the ink's height

Patch = tuple[int, int, int, int]  # left, top, right, bottom


def large_print(
    page: Upright, frame: tuple[float, float, float, float], usual_height: float
) -> list[TextSegment]:
    """Return the words in a frame (left, top, right, bottom), those with most ink first."""
    zoom, corner = _PIXELS / usual_height, np.array(frame[:2])
    size = np.maximum((frame[2:] - corner) * zoom, 1).astype(int).tolist()
    matrix = (page.matrix - np.column_stack([np.zeros((2, 2)), corner])) * zoom
    words = _words(_letters(page.original.warp(matrix, *size)))
    words.sort(key=lambda word: (word[0] - word[2]) * (word[3] - word[1]))
    return [
        TextSegment(corner + _middle(word) / zoom, _CAPITALS * (word[3] - word[1]) / zoom)
        for word in words
        if _SHAPES[0] < (word[2] - word[0]) / (word[3] - word[1]) < _SHAPES[1]
    ]


def _middle(word: Patch) -> Floats:
    left, top, right, bottom = word
    middle = (top + bottom - 1) / 2
    return np.array([(left - 0.5, middle), (right - 0.5, middle)])


def _letters(picture: Grey) -> list[Patch]:
    """Return the tall patches of ink. What reaches the frame is a shadow, a table or an edge."""
    paper = cv2.morphologyEx(picture, cv2.MORPH_CLOSE, np.ones((3 * _PIXELS,) * 2, np.uint8))
    ink = cv2.divide(cv2.subtract(paper, picture), paper, scale=255)
    level, _ = cv2.threshold(ink, 0, 1, cv2.THRESH_OTSU)
    marked = (ink > max(level, 255 * _FAINTEST)).astype(np.uint8)
    rows, columns = picture.shape
    return [
        (left, top, left + wide, top + tall)
        for left, top, wide, tall, _ in cv2.connectedComponentsWithStats(marked)[2][1:].tolist()
        if _LOWEST * _PIXELS < tall < _TALLEST * _PIXELS
        and 0 < left < columns - wide
        and 0 < top < rows - tall
    ]


def _words(letters: list[Patch]) -> list[Patch]:
    """Join patches of about one height that stand side by side."""
    words: list[Patch] = []
    for left, top, right, bottom in sorted(letters):
        for at, word in enumerate(words):
            shared = min(bottom, word[3]) - max(top, word[1])
            low, tall = sorted((bottom - top, word[3] - word[1]))
            if shared > 0.7 * low and tall < 1.9 * low and left - word[2] < 0.9 * tall:
                words[at] = word[0], min(top, word[1]), max(right, word[2]), max(bottom, word[3])
                break
        else:
            words.append((left, top, right, bottom))
    return words
