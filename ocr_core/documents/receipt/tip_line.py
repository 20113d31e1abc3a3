"""Writing on the lines that a till leaves blank for a tip and for the total with it."""

from dataclasses import replace

import cv2
import numpy as np

from ocr_core.documents.damage.patch import Frame, ink_of
from ocr_core.documents.receipt.account import Account
from ocr_core.documents.receipt.keywords import Words
from ocr_core.page import Page
from ocr_core.recognition.row import Row
from ocr_core.values.span import Span

# All lengths are in the height of the label's capitals.
_PIXELS = 12
_ABOVE, _BELOW = 2.0, 1.4  # what is looked at, from the middle of the label
_SHORTEST_LINE, _LONGEST_LINE = 4, 22
_DIGIT_FROM, _PRINT_UP_TO = 0.8, 1.25
_SURE = 0.9


def has_written_tip(account: Account, page: Page) -> bool:
    rows, amounts = account.arithmetic.page, account.arithmetic.amounts
    # A till that prints the total twice below the tip has known the tip.
    known_above = amounts[account.places[-2]].row if account.places[1:] else 0
    tips = [at for at, one in enumerate(rows) if at >= known_above and _is_label_of(one, "tip")]
    totals = (one for at in tips for one in rows[at + 1 : at + 4] if _is_label_of(one, "total"))
    return any(_is_written_on(one, page) for one in (*(rows[at] for at in tips), *totals))


def _is_label_of(words: Words, concept: str) -> bool:
    """Whether the row begins with this keyword, and is no sentence about it."""
    if concept not in words.concepts or "other" in words.concepts or "%" in words.row.text:
        return False
    return words.keywords[0].start <= 4 and all(end - start <= 3 for start, end in words.others)


def _is_written_on(line: Words, page: Page) -> bool:
    row, label = line.row, Span(line.row, line.keywords[0].start, line.keywords[-1].end)
    end, height = float(row.xs[label.end - 1]), row.segments[0].height
    # A row's box is as tall as its tallest segment, which may be the writing.
    frame, scale = Frame.of(label, page), height / max(one.height for one in row.segments)
    frame = replace(
        frame, along=frame.along * scale, across=frame.across * scale, length=frame.length / scale
    )
    room = (max(one.xs[-1] for one in page.rows) - end) / height + 1
    reach = float(np.clip(room, _SHORTEST_LINE, _LONGEST_LINE))
    ink = ink_of(frame.rightwards().patch((0, reach), (-_ABOVE, _BELOW), _PIXELS), _PIXELS + 1)
    printed = ink_of(frame.patch((0, frame.length), (-0.5, 0.5), _PIXELS), _PIXELS + 1)
    marked = (ink > max(0.4 * np.quantile(printed, 0.9), 25)).astype(np.uint8)
    rules = cv2.morphologyEx(marked, cv2.MORPH_OPEN, np.ones((1, 2 * _PIXELS), np.uint8))
    marked[cv2.dilate(rules, np.ones((3, 1), np.uint8)) > 0] = 0
    near = (one for one in page.rows if abs(one.y - row.y) < _ABOVE * height)
    read = [
        ((x - end) / height - 0.5, (y - row.y) / height + _ABOVE)
        for one in near
        for x, y in _sure_places(one)
    ]
    count = 0
    for left, top, wide, tall, _ in cv2.connectedComponentsWithStats(marked)[2][1:] / _PIXELS:
        is_read = any(-0.3 < x - left < wide + 0.3 and -0.3 < y - top < tall + 0.3 for x, y in read)
        is_on_line = top < _ABOVE + 0.1 and top + tall > _ABOVE - 0.3
        is_digit = _DIGIT_FROM < tall < _ABOVE + _BELOW - 0.1 and wide > 0.25
        count += (1 + (wide > 2)) * (
            is_on_line and is_digit and not (is_read and tall < _PRINT_UP_TO)
        )
    return count >= 2


def _sure_places(row: Row) -> list[tuple[float, float]]:
    xs = row.xs[(row.confidences > _SURE) & (np.array(list(row.text)) != " ")]
    return list(zip(xs.tolist(), np.interp(xs, *row.centre_line.T).tolist(), strict=True))
