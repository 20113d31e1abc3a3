"""Find the runs of text on an upright page, and join them into rows."""

from dataclasses import dataclass

import numpy as np

from ocr_core.layout import textmap
from ocr_core.layout.deskew import Upright
from ocr_core.layout.rows import join_rows
from ocr_core.layout.tracing import trace
from ocr_core.network import Network
from ocr_core.recognition.strips import Piece

_WORD_GAP = 1.3  # in capital heights; nearer pieces are read as one


@dataclass(frozen=True, eq=False)
class Layout:
    page: Upright
    rows: list[list[Piece]]  # top to bottom, then left to right, in upright pixels


def segment(page: Upright, finder: Network) -> Layout:
    found, to_upright = page.seen or (textmap.find_text(finder, page.picture), np.eye(2, 3))
    pieces = [piece.moved(to_upright) for piece in trace(found)]
    return Layout(page, [_merge_neighbours(row) for row in join_rows(pieces)])


def _merge_neighbours(row: list[Piece]) -> list[Piece]:
    merged = row[:1]
    for piece in row[1:]:
        last = merged[-1]
        gap, drop = piece.spine[0] - last.spine[-1]
        low, high = sorted((last.height, piece.height))
        if gap < _WORD_GAP * low and high < 1.3 * low and abs(drop) < 0.3 * low:
            height = np.average((last.height, piece.height), weights=(last.length, piece.length))
            onward = piece.spine[piece.spine[:, 0] > last.spine[-1, 0]]
            merged[-1] = Piece(np.concatenate([last.spine, onward]), float(height))
        else:
            merged.append(piece)
    return merged
