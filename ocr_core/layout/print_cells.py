"""Where print lies on a picture, whichever way it runs."""

from collections.abc import Callable
from dataclasses import dataclass

import cv2
import numpy as np

from ocr_core.arrays import Floats, Grey, Integers
from ocr_core.layout import textmap
from ocr_core.layout.geometry import TextSegment


@dataclass(frozen=True, eq=False)
class PrintCells:
    """Points on the middle of lines of text, in the picture's pixels."""

    places: Floats
    heights: Floats  # of the capitals there
    lengths: Floats  # of the line that each stands for, in those heights
    axes: Floats  # cosine and sine of twice the line's angle

    @classmethod
    def of(cls, found: textmap.TextMap, weight: Floats, scale: float) -> "PrintCells":
        rows, columns = np.nonzero(weight)
        heights, stride = found.height[rows, columns], textmap.CELL_STRIDE
        lengths = weight[rows, columns] * stride**2 / (textmap.BAND_SHARE * heights**2)
        places: Floats = (np.column_stack([columns, rows]) + 0.5) * stride / scale
        return cls(places, heights / scale, lengths, found.axis[rows, columns])

    @classmethod
    def along(cls, segments: list[TextSegment]) -> "PrintCells":
        """Return cells half a capital's height apart along these segments."""
        counts = [int(2 * one.length / one.height) + 2 for one in segments]
        places = [
            np.linspace(one.centre_line[0], one.centre_line[-1], n)
            for one, n in zip(segments, counts, strict=True)
        ]
        runs = np.array([complex(*(one.centre_line[-1] - one.centre_line[0])) for one in segments])
        doubled = np.exp(2j * np.angle(runs)).repeat(counts)
        heights = np.repeat([one.height for one in segments], counts)
        axes = np.column_stack([doubled.real, doubled.imag])
        return cls(np.concatenate(places), heights, np.full(len(heights), 0.5), axes)

    def on(self, segments: list[TextSegment]) -> Floats:
        """Return for each cell whether it lies on one of these segments."""
        lines = [one.centre_line for one in segments]
        return self._under(
            lambda mask, on_grid: cv2.polylines(mask, [*map(on_grid, lines)], False, (1,), 3)
        )

    def within(self, outline: Floats) -> Floats:
        return self._under(lambda mask, on_grid: cv2.fillConvexPoly(mask, on_grid(outline), 1))

    def _under(self, draw: Callable[[Grey, Callable[[Floats], Integers]], object]) -> Floats:
        step = max(1.0, float(np.median(self.heights)) / 2)

        def on_grid(points: Floats) -> Integers:
            return np.rint(points / step).astype(np.int32)

        columns, rows = on_grid(self.places).clip(0).T
        draw(mask := np.zeros((rows.max() + 1, columns.max() + 1), np.uint8), on_grid)
        return np.asarray(mask[rows, columns] > 0)
