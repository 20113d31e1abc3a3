"""The name in a receipt's logo, read by the plates' recogniser, which knows display type."""

from collections.abc import Sequence
from statistics import median

import numpy as np

from ocr_core.layout.geometry import TextSegment
from ocr_core.layout.large_print import large_print
from ocr_core.recognition.row import Row
from ocr_core.recognition.views import row_of, voted_view

_ABOVE, _BESIDE = 16, 4  # capital heights around the first rows
_FIRST_ROWS, _MOST_WORDS = 5, 3
_LEGIBLE, _WELL_READ = 0.7, 0.9


def read_logo(rows: Sequence[Row]) -> list[Row]:
    """Return the legible large words above and among a page's first rows, if they lack them."""
    clear = [row for row in rows if row.legibility > _LEGIBLE]
    if not clear or not (recogniser := clear[0].recogniser.for_logos):
        return []
    page, height = clear[0].page, median(row.height for row in clear)
    frame = (
        min(row.xs[0] for row in clear) - _BESIDE * height,
        clear[0].y - _ABOVE * height,
        max(row.xs[-1] for row in clear) + _BESIDE * height,
        clear[:_FIRST_ROWS][-1].y,
    )
    read = [part for row in rows if row.legibility > _WELL_READ for part in row.segments]
    words = [one for one in large_print(page, frame, height) if not _is_among(one, read)]
    found = (
        row_of(page, [word], [voted_view(page, word, recogniser())], [1.0], recogniser())
        for word in words[:_MOST_WORDS]
    )
    return [row for row in found if row and row.legibility > _LEGIBLE]


def _is_among(word: TextSegment, segments: list[TextSegment]) -> bool:
    (start, y), (end, _) = word.centre_line
    left, right = start + word.height / 3, end - word.height / 3
    return any(
        one.centre_line[0, 0] < left
        and right < one.centre_line[-1, 0]
        and abs(np.interp(left, *one.centre_line.T) - y) < one.height / 2
        for one in segments
    )
