"""Which text segments form one row, on paper that may be skewed or curled."""

from statistics import median

import numpy as np

from ocr_core.arrays import Floats
from ocr_core.layout.geometry import TextSegment

_MAX_DROP = 0.62  # of the taller segment's height, after following the local slope
_STRAY = 0.35  # from the usual slope, which curl does not reach
_STRIDES = 4  # places across a gap at which the slope is sampled
_AT_ONCE = 2048  # places, each held against all runs
_CELLS = 4  # within a run's reach


def join_rows(segments: list[TextSegment]) -> list[list[TextSegment]]:
    if not segments:
        return []
    starts, ends = (np.array([segment.centre_line[end] for segment in segments]) for end in (0, -1))
    heights = np.array([segment.height for segment in segments])
    usual = median(segment.height for segment in segments)
    edges = np.concatenate([np.hstack([p.centre_line[:-1], p.centre_line[1:]]) for p in segments])
    # A long run measures the slope far better than a short one.
    trust = np.concatenate(
        [
            np.full(
                len(p.centre_line) - 1, min(p.length / p.height, 14) ** 2 / (len(p.centre_line) - 1)
            )
            for p in segments
        ]
    )
    slopes = _Slopes(edges, trust, usual)
    following = _link(starts, ends, heights, slopes)
    first = set(range(len(segments))) - set(following.values())
    rows = []
    for index in sorted(first):
        row = [segments[index]]
        while index in following:
            index = following[index]
            row.append(segments[index])
        rows.append(row)
    return [rows[at] for at in slopes.levels(starts[sorted(first)]).argsort(kind="stable")]


class _Slopes:
    """The slope of the print anywhere on the page, from the text segments near that place."""

    def __init__(self, edges: Floats, trust: Floats, height: float) -> None:
        run, rise = (edges[:, 2:] - edges[:, :2]).T
        self._slopes = rise / np.maximum(run, 1e-3)
        self._reach = np.array([9 * height, 4.5 * height])
        self._places = ((edges[:, :2] + edges[:, 2:]) / 2 / self._reach).astype(np.float32)
        # A scratch or a paper's edge can pass for a line, at any angle.
        order = self._slopes.argsort()
        usual = self._slopes[order[trust[order].cumsum().searchsorted(trust.sum() / 2)]]
        self._trust = trust * (np.abs(self._slopes - usual) < _STRAY) + 1e-9
        self._overall = float(np.average(self._slopes, weights=self._trust))
        self._middle = median(edges[:, 0].tolist())

    def at(self, points: Floats) -> Floats:
        scaled = (points / self._reach).astype(np.float32)
        if len(points) <= _AT_ONCE:
            return self._at(scaled)
        # The slope changes slowly, so on a crowded page neighbours share one.
        cells = np.rint(scaled * _CELLS).astype(int)
        keys = (cells - cells.min(axis=0)) @ (1, np.ptp(cells[:, 0]) + 1)
        _, firsts, places = np.unique(keys, return_index=True, return_inverse=True)
        groups = np.array_split(cells[firsts] / _CELLS, len(firsts) // _AT_ONCE + 1)
        return np.concatenate([self._at(group.astype(np.float32)) for group in groups])[places]

    def _at(self, scaled: Floats) -> Floats:
        across, down = (scaled[:, axis, None] - self._places[:, axis] for axis in (0, 1))
        near = 1 / (1 + across * across + down * down)
        weights = near * near * near
        result: Floats = weights @ (self._trust * self._slopes) / (weights @ self._trust)
        return result

    def levels(self, points: Floats) -> Floats:
        """Return the height at which the row through each point crosses the middle of the page."""
        xs, ys = points.T
        halfway = np.column_stack([(xs + self._middle) / 2, ys])
        return np.asarray(ys + self.at(halfway) * (self._middle - xs))


def _link(starts: Floats, ends: Floats, heights: Floats, slopes: _Slopes) -> dict[int, int]:
    """Map each segment to the next one in its row, the nearest and most nearly level first."""
    gaps, drops = (starts[None, :, axis] - ends[:, None, axis] for axis in (0, 1))
    taller = np.maximum(heights[:, None], heights[None, :])
    onward = (starts[None, :, 0] > starts[:, None, 0]) & (gaps > -0.7 * taller)
    lefts, rights = np.nonzero(onward & (np.abs(drops) < taller + 0.2 * gaps))
    gap, drop, tall = gaps[lefts, rights], drops[lefts, rights], taller[lefts, rights]
    slope = np.zeros(len(lefts))
    for share in (np.arange(_STRIDES) + 0.5) / _STRIDES:
        places = ends[lefts] + share * (starts[rights] - ends[lefts])
        slope += slopes.at(places) / _STRIDES
    miss = np.abs(drop - slope * gap) / tall
    following: dict[int, int] = {}
    taken = set()
    order = np.argsort(gap / tall + 12 * miss)
    order = order[(miss < _MAX_DROP + np.minimum(0.2, 0.01 * gap / tall))[order]]
    for left, right in zip(lefts[order].tolist(), rights[order].tolist(), strict=True):
        if left not in following and right not in taken:
            following[left] = right
            taken.add(right)
    return following
