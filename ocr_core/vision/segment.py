"""Find the runs of text on an upright page, and join them into rows."""

from bisect import bisect_left
from dataclasses import dataclass
from itertools import pairwise

import cv2
import numpy as np

from ocr_core.arrays import Integers
from ocr_core.vision import textmap
from ocr_core.vision.deskew import Upright
from ocr_core.vision.joining import join_rows
from ocr_core.vision.network import Network
from ocr_core.vision.strips import Piece

_ON_BAND = 0.45
_SURELY_TEXT = 0.7
_MAX_PIECES = 3_000
_WORD_GAP = 1.3  # in capital heights; nearer pieces are read as one
# For a spine of each degree: its points as shares of its length, and their powers.
_KNOTS = [
    (np.linspace(0, 1, count), np.vander(np.linspace(-1, 1, count), degree + 1))
    for degree, count in enumerate((2, 2, 9, 9))
]


@dataclass(frozen=True, eq=False)
class Layout:
    page: Upright
    rows: list[list[Piece]]  # top to bottom, then left to right, in upright pixels


def segment(page: Upright, finder: Network) -> Layout:
    found, to_upright = page.seen or (textmap.find_text(finder, page.picture), np.eye(2, 3))
    pieces = [piece.moved(to_upright) for piece in _pieces(found)]
    return Layout(page, [_merge_neighbours(row) for row in join_rows(pieces)])


def _pieces(found: textmap.TextMap) -> list[Piece]:
    rows, columns = np.divmod(np.flatnonzero(found.band > _ON_BAND), found.band.shape[1])
    blobs = sorted(_blobs(rows, columns), key=lambda blob: -len(blob[0]))[:_MAX_PIECES]
    return [
        piece
        for blob in blobs
        if len(blob[0]) >= 3 and found.band[blob].max() >= _SURELY_TEXT
        for piece in _trace(found, *blob)
    ]


def _blobs(rows: Integers, columns: Integers) -> list[tuple[Integers, Integers]]:
    """These cells in groups that touch, each sorted by column and then by row."""
    if not rows.size:
        return []
    places = rows - rows.min(), columns - columns.min()
    mask = np.zeros([axis.max() + 1 for axis in places], np.uint8)
    mask[places] = 1
    owners = cv2.connectedComponents(mask, connectivity=4)[1][places].astype(np.int64)
    order = np.argsort((owners * mask.shape[1] + places[1]) * mask.shape[0] + places[0])
    rows, columns, ends = rows[order], columns[order], np.bincount(owners).cumsum().tolist()
    return [(rows[start:end], columns[start:end]) for start, end in pairwise(ends)]


def _trace(found: textmap.TextMap, rows: Integers, columns: Integers) -> list[Piece]:
    """The middle line of one blob of the band; of each band, where two rows have run together."""
    strength = found.band[rows, columns]
    stacked = (columns[1:] == columns[:-1]) & (rows[1:] > rows[:-1] + 1)
    if (
        len(set(columns[1:][stacked].tolist())) > 3
        and (core := strength > strength.min() + 0.12).any()
    ):
        parts = (part for part in _blobs(rows[core], columns[core]) if found.band[part].sum() > 3)
        return [piece for part in parts for piece in _trace(found, *part)]
    height = float(found.height[rows // 2, columns // 2] @ strength / strength.sum())
    xs, ys = ((axis + 0.5) * textmap.BAND_STRIDE - 0.5 for axis in (columns, rows))
    start, end = xs[0] - 1, xs[-1] + 1
    degree = bisect_left((2.5, 10, 22), (end - start) / height)
    basis = np.vander((xs - start) / (end - start) * 2 - 1, degree + 1)
    weighted = basis.T * strength
    curve = np.linalg.solve(weighted @ basis + 1e-9 * np.eye(degree + 1), weighted @ ys)
    along, powers = _KNOTS[degree]
    return [Piece(np.array([start + along * (end - start), powers @ curve]).T, height)]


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
