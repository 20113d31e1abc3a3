"""From a text map to the centre line of each text segment."""

from itertools import pairwise

import cv2
import numpy as np

from ocr_core.arrays import Integers
from ocr_core.layout.geometry import TextSegment
from ocr_core.layout.textmap import BAND_STRIDE, TextMap

_ON_BAND = 0.45
_SURELY_TEXT = 0.7
_MAX_SEGMENTS = 3_000
_DEGREE_FROM = (
    2.5,
    10,
    22,
)  # lengths, in heights, from which a centre line may slope, bend and wave
_TERMS = np.arange(len(_DEGREE_FROM) + 1)
_KNOTS = np.linspace(-1, 1, 9)

Blob = tuple[Integers, Integers]  # its cells' rows and columns, sorted by column and then by row


def trace(found: TextMap) -> list[TextSegment]:
    rows, columns = np.divmod(np.flatnonzero(found.band > _ON_BAND), found.band.shape[1])
    largest = sorted(_blobs(rows, columns), key=lambda blob: -len(blob[0]))[:_MAX_SEGMENTS]
    blobs = [
        part
        for blob in largest
        if len(blob[0]) >= 3 and found.band[blob].max() >= _SURELY_TEXT
        for part in _unstacked(found, *blob)
    ]
    return _centre_lines(found, blobs) if blobs else []


def _blobs(rows: Integers, columns: Integers) -> list[Blob]:
    """Group these cells into connected components."""
    if not rows.size:
        return []
    places = rows - rows.min(), columns - columns.min()
    mask = np.zeros([axis.max() + 1 for axis in places], np.uint8)
    mask[places] = 1
    owners = cv2.connectedComponents(mask, connectivity=4)[1][places].astype(np.int64)
    order = np.argsort((owners * mask.shape[1] + places[1]) * mask.shape[0] + places[0])
    rows, columns, ends = rows[order], columns[order], np.bincount(owners).cumsum().tolist()
    return [(rows[start:end], columns[start:end]) for start, end in pairwise(ends)]


def _unstacked(found: TextMap, rows: Integers, columns: Integers) -> list[Blob]:
    """Split a blob in which two rows have run together into their bands."""
    stacked = columns[1:][(columns[1:] == columns[:-1]) & (rows[1:] > rows[:-1] + 1)]
    if len(set(stacked.tolist())) > 3:
        strength = found.band[rows, columns]
        if (core := strength > strength.min() + 0.12).any():
            parts = (p for p in _blobs(rows[core], columns[core]) if found.band[p].sum() > 3)
            return [band for part in parts for band in _unstacked(found, *part)]
    return [(rows, columns)]


def _centre_lines(found: TextMap, blobs: list[Blob]) -> list[TextSegment]:
    """Fit a polynomial through each blob by least squares, all at once."""
    rows, columns = (np.concatenate(axis) for axis in zip(*blobs, strict=True))
    sizes = np.array([len(blob[0]) for blob in blobs])
    firsts = sizes.cumsum() - sizes
    xs, ys = ((axis + 0.5) * BAND_STRIDE - 0.5 for axis in (columns, rows))
    starts, ends = xs[firsts] - 1, xs[firsts + sizes - 1] + 1
    middles, halves = (starts + ends) / 2, (ends - starts) / 2
    along = (xs - middles.repeat(sizes)) / halves.repeat(sizes)
    powers = [found.band[rows, columns].astype(np.float64)]
    for _ in range(2 * _TERMS[-1]):
        powers.append(powers[-1] * along)
    moments = np.add.reduceat(powers, firsts, axis=1).T
    pulls = np.add.reduceat(powers[: len(_TERMS)] * ys, firsts, axis=1).T
    heights = np.add.reduceat(powers[0] * found.height[rows // 2, columns // 2], firsts)
    heights /= moments[:, 0]
    degrees = np.searchsorted(_DEGREE_FROM, 2 * halves / heights)
    used = degrees[:, None] >= _TERMS
    normal = moments[:, _TERMS[:, None] + _TERMS] * used[:, None] * used[..., None]
    curves = np.linalg.solve(normal + 1e-9 * np.eye(len(_TERMS)), (pulls * used)[..., None])
    knots = middles[:, None] + halves[:, None] * _KNOTS, curves[..., 0] @ _KNOTS ** _TERMS[:, None]
    return [
        TextSegment(centre_line if degree > 1 else centre_line[:: len(_KNOTS) - 1], height)
        for centre_line, degree, height in zip(
            np.dstack(knots), degrees, heights.tolist(), strict=True
        )
    ]
