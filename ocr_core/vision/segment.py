"""Find the runs of text on an upright page, and join them into rows."""

from dataclasses import dataclass

import cv2
import numpy as np

from ocr_core.arrays import Floats
from ocr_core.vision import textmap
from ocr_core.vision.deskew import Upright
from ocr_core.vision.joining import join_rows
from ocr_core.vision.network import Network
from ocr_core.vision.strips import Piece

_ON_BAND = 0.45
_SURELY_TEXT = 0.7
_MAX_PIECES = 3_000
_WORD_GAP = 1.3  # in capital heights; nearer pieces are read as one


@dataclass(frozen=True, eq=False)
class Layout:
    page: Upright
    rows: list[list[Piece]]  # top to bottom, then left to right, in upright pixels


def segment(page: Upright, finder: Network) -> Layout:
    pieces = _pieces(textmap.find_text(finder, page.picture))
    return Layout(page, [_merge_neighbours(row) for row in join_rows(pieces)])


def _pieces(found: textmap.TextMap) -> list[Piece]:
    _, owners, boxes, _ = cv2.connectedComponentsWithStats(
        (found.band > _ON_BAND).astype(np.uint8), connectivity=4
    )
    pieces = []
    for index in 1 + np.argsort(-boxes[1:, cv2.CC_STAT_AREA])[:_MAX_PIECES]:
        left, top, width, height, area = boxes[index]
        window = np.s_[top : top + height, left : left + width]
        weight = found.band[window] * (owners[window] == index)
        if area >= 3 and weight.max() >= _SURELY_TEXT:
            pieces += _trace(found, weight, left, top)
    return pieces


def _trace(found: textmap.TextMap, weight: Floats, left: int, top: int) -> list[Piece]:
    """The middle line of one blob of the band; of each band, where two rows have run together."""
    rows, columns = np.nonzero(weight)
    strength = weight[rows, columns]
    height = float(
        np.average(found.height[(rows + top) // 2, (columns + left) // 2], None, strength)
    )
    if _stacked(weight) and weight.max() > (cut := strength.min() + 0.12):
        count, owners = cv2.connectedComponents((weight > cut).astype(np.uint8), connectivity=4)
        parts = (weight * (owners == index) for index in range(1, count))
        return [
            piece for part in parts if part.sum() > 3 for piece in _trace(found, part, left, top)
        ]
    xs = (columns + left + 0.5) * textmap.BAND_STRIDE - 0.5
    ys = (rows + top + 0.5) * textmap.BAND_STRIDE - 0.5
    start, end = xs.min() - 1, xs.max() + 1
    span = (end - start) / height
    degree = int(np.searchsorted((2.5, 10, 22), span))
    along = np.linspace(-1, 1, 2 if degree < 2 else 9)
    basis = np.vander((xs - start) / (end - start) * 2 - 1, degree + 1)
    weighted = basis.T * strength
    curve = np.linalg.solve(weighted @ basis + 1e-9 * np.eye(degree + 1), weighted @ ys)
    spine = np.column_stack([start + (along + 1) / 2 * (end - start), np.polyval(curve, along)])
    return [Piece(spine, height)]


def _stacked(weight: Floats) -> bool:
    on = weight > 0
    beginnings = on[0] + (on[1:] & ~on[:-1]).sum(axis=0)
    return bool((beginnings > 1).sum() > 3)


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
