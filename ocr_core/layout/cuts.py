"""Straight cuts that part the print on a picture in two, and touch none of it."""

from dataclasses import dataclass

import cv2
import numpy as np

from ocr_core.arrays import Floats
from ocr_core.layout.print_cells import PrintCells

LEAST_PRINT = 45  # on each side, as the length of its lines in capital heights
_STRAY = 0.3  # print that a cut may cross, in each half of a capital's height
_TRIED = np.radians((0, -2, 2, -5, 5, -10, 10))  # around each way that print runs
_WAYS, _BINS = 3, 30


@dataclass(frozen=True, eq=False)
class Cut:
    normal: Floats
    offset: float
    gap: float  # the width of bare paper along it, in capital heights

    def beyond(self, points: Floats) -> Floats:
        return np.asarray(points @ self.normal > self.offset)

    def halves(self, outline: Floats) -> tuple[Floats, Floats]:
        """Return the two parts of a convex outline, the upper or the left one first."""
        far = 2 * float(np.abs(outline).max()) + 1
        middle, along = self.normal * self.offset, np.array([-self.normal[1], self.normal[0]]) * far
        planes = (
            np.array([middle - along, middle + along, middle + along + out, middle - along + out])
            for out in (-far * self.normal, far * self.normal)
        )
        first, second = (
            cv2.intersectConvexConvex(outline.astype(np.float32), plane.astype(np.float32))[1]
            for plane in planes
        )
        return first.reshape(-1, 2).astype(float), second.reshape(-1, 2).astype(float)


def find_cuts(cells: PrintCells) -> list[Cut]:
    """Return the widest cut for each way of parting the print."""
    if cells.lengths.sum() < 2 * LEAST_PRINT:
        return []
    step, total = float(np.median(cells.heights)) / 2, float(cells.lengths.sum())
    widest: dict[tuple[int, bool], Cut] = {}
    for angle in _angles(cells):
        normal = np.array([np.cos(angle), np.sin(angle)])
        normal *= np.sign(normal[np.abs(normal).argmax()])
        across = cells.places @ normal
        mass = np.bincount(((across - across.min()) / step).astype(int), cells.lengths)
        printed, before = np.flatnonzero(mass > _STRAY), mass.cumsum()
        for at in np.flatnonzero(np.diff(printed) > 1).tolist():
            low, high = printed[at : at + 2]
            if LEAST_PRINT < before[low] < total - LEAST_PRINT:
                cut = Cut(normal, across.min() + (low + high + 1) / 2 * step, (high - low - 1) / 2)
                way = round(before[(low + high) // 2] / 4), bool(normal[0] > normal[1])
                widest[way] = max(widest.get(way, cut), cut, key=lambda one: one.gap)
    return list(widest.values())


def _angles(cells: PrintCells) -> Floats:
    """Return the angles along and across the commonest ways of the print, and the picture's."""
    quadrupled = (cells.axes @ (1, 1j)) ** 2
    bins = ((np.angle(quadrupled) + np.pi) / (2 * np.pi) * _BINS).astype(int) % _BINS
    mass = np.bincount(bins, cells.lengths, _BINS)
    common = [one for one in mass.argsort()[: -_WAYS - 1 : -1] if mass[one] > LEAST_PRINT]
    ways = [0, *(np.angle(quadrupled[bins == one].sum()) / 4 for one in common)]
    degrees = np.degrees(np.add.outer(ways, _TRIED)).round() % 90
    return np.asarray(np.radians(np.add.outer(np.unique(degrees), (0, 90)).ravel()))
