"""A blank stripe down the paper, as dead heater dots, a fold or a dirty scanner leave."""

import numpy as np

from ocr_core.page import Page
from ocr_core.recognition.row import Row
from ocr_core.values.span import Span

# All lengths are in capital heights.
_PIXELS = 8
_STEP = 0.125
_A_GAP, _A_COLUMN = 1.45, 3.2  # the gap between two characters, in pitches, with one lost
_INTERRUPTED = 3  # rows or rules
_NARROWEST = 0.45


def stands_beside_stripe(figure: Span, rows: list[Row], page: Page) -> bool:
    """Whether a stripe that interrupts other rows runs through the figure, or just beside it."""
    return stripe(figure, rows, page) >= _INTERRUPTED


def stripe(figure: Span, rows: list[Row], page: Page) -> int:
    row = figure.row
    if len(figure.text) < 2:
        return 0
    pitch = float(np.median(np.diff(row.xs[figure.start : figure.end])))
    first, last = row.xs[figure.start], row.xs[figure.end - 1]
    places = np.arange(first - 1.3 * pitch, last + 1.3 * pitch, pitch / 4)
    printed, interrupted = np.zeros(len(places), int), np.zeros(len(places), int)
    for other in (one for one in rows if one.page is row.page):
        kept = [at for at, character in enumerate(other.text) if character != " "]
        xs = other.xs[kept]
        after = xs.searchsorted(places).clip(1, max(len(xs) - 1, 1))
        if len(xs) < 2:
            continue
        left, right = places - xs[after - 1], xs[after] - places
        printed += np.minimum(np.abs(left), np.abs(right)) < 0.45 * pitch
        is_gap = (np.minimum(left, right) > 0.45 * pitch) & (left + right < _A_COLUMN * pitch)
        characters = np.array([other.text[at] for at in kept])
        is_digit, is_small = np.char.isdigit(characters), np.char.islower(characters)
        is_inside = (is_digit[after - 1] & is_digit[after]) | is_small[after]
        is_inside |= is_digit[after - 1] & np.isin(characters[after], list(".,"))
        interrupted += is_gap & (is_inside | (other.confidences[kept][after] < 0.9))
    return int((interrupted * (printed <= len(rows) // 15)).max())
