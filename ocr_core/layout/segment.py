"""Find the text segments on an upright page, and join them into rows."""

from dataclasses import dataclass

import numpy as np

from ocr_core.layout import textmap
from ocr_core.layout.deskew import Upright
from ocr_core.layout.geometry import TextSegment
from ocr_core.layout.rows import join_rows
from ocr_core.layout.tracing import trace

_WORD_GAP = 1.3  # in capital heights; nearer segments are read as one
_MOST_SEGMENTS = 1200  # joining them takes time and memory by the square


@dataclass(frozen=True, eq=False)
class Layout:
    page: Upright
    rows: list[list[TextSegment]]  # top to bottom, then left to right, in upright pixels
    is_too_dense: bool = False  # then it has no rows


def segment(page: Upright, detector: textmap.Detector) -> Layout:
    found, to_upright = page.seen or (textmap.find_text(detector, page.picture), np.eye(2, 3))
    segments = [segment.moved(to_upright) for segment in trace(found)]
    if len(segments) > _MOST_SEGMENTS:
        return Layout(page, [], is_too_dense=True)
    return Layout(page, [_merge_neighbours(row) for row in join_rows(segments)])


def _merge_neighbours(row: list[TextSegment]) -> list[TextSegment]:
    merged = row[:1]
    for segment in row[1:]:
        last = merged[-1]
        gap, drop = segment.centre_line[0] - last.centre_line[-1]
        low, high = sorted((last.height, segment.height))
        if gap < _WORD_GAP * low and high < 1.3 * low and abs(drop) < 0.3 * low:
            height = np.average(
                (last.height, segment.height), weights=(last.length, segment.length)
            )
            onward = segment.centre_line[segment.centre_line[:, 0] > last.centre_line[-1, 0]]
            merged[-1] = TextSegment(np.concatenate([last.centre_line, onward]), float(height))
        else:
            merged.append(segment)
    return merged
