"""How a till or a pen singles out a row. Totals get it most, so they must be read through it."""

from dataclasses import dataclass

import cv2
import numpy as np

from ocr_core.arrays import Floats
from training.synth.chance import Chance

_SUBPIXEL_BITS = 4


@dataclass(frozen=True)
class Extent:
    """Where some level print stands."""

    left: float
    right: float
    middle: float
    capital_height: float

    def with_margins(self, beside: float, above: float, below: float) -> tuple[slice, slice]:
        """Return its rows and columns. The margins are in capital heights."""
        size = self.capital_height
        top, bottom = self.middle - size * (0.5 + above), self.middle + size * (0.5 + below)
        left, right = self.left - size * beside, self.right + size * beside
        return (
            slice(max(0, round(top)), round(bottom) + 1),
            slice(max(0, round(left)), round(right) + 1),
        )


def by_the_till(ink: Floats, extents: list[Extent], chance: Chance) -> None:
    """Print each extent in one style: white on black, on grey, in a box or underlined."""
    style = chance.choices((_reverse, _shade, _frame, _underline), (4, 3, 3, 1))[0]
    above = chance.uniform(0.1, 0.55)
    margins = chance.spread(0.1, 1.0), above, above + chance.uniform(0, 0.2)
    for extent in extents:
        if (area := ink[extent.with_margins(*margins)]).size:
            style(area, chance, extent.capital_height)


def _reverse(area: Floats, chance: Chance, size: float) -> None:
    # Heat spreads, so white strokes come out thinner than black ones.
    soft = cv2.GaussianBlur(area, (0, 0), size * chance.uniform(0.01, 0.045))
    white = (soft / max(float(soft.max()), 1e-3)) ** chance.uniform(0.6, 1.3)
    uneven = chance.uniform(0, 0.22) * chance.field(area.shape, chance.spread(1.5, 30))
    area[:] = (1 - white) * (1 - uneven) * max(float(area.max()), 0.1)


def _shade(area: Floats, chance: Chance, size: float) -> None:
    strength = float(area.max())
    if chance.happens(0.6):  # grey, or a highlighter
        area += (strength - area) * chance.uniform(0.12, 0.45)
        return
    pitch = max(2.0, size * chance.uniform(0.12, 0.25))
    down, across = (np.cos(2 * np.pi * np.arange(side) / pitch) for side in area.shape)
    dots = np.outer(down, across) > chance.uniform(0.3, 0.7)
    np.maximum(area, dots * np.float32(strength * chance.uniform(0.5, 0.9)), out=area)


def _weight(chance: Chance, size: float) -> int:
    return max(1, round(size * chance.uniform(0.04, 0.13)))


def _frame(area: Floats, chance: Chance, size: float) -> None:
    weight, strength = _weight(chance, size), float(area.max())
    area[:weight] = area[-weight:] = area[:, :weight] = area[:, -weight:] = strength


def _underline(area: Floats, chance: Chance, size: float) -> None:
    area[-_weight(chance, size) :] = area.max()


def by_a_pen(ink: Floats, extent: Extent, chance: Chance) -> None:
    """Circle, underline or tick the print, as whoever claims or checks an expense does."""
    size, half = extent.capital_height, (extent.right - extent.left) / 2
    way = chance.choices((_circle, _stroke_below, _tick), (5, 2, 2))[0]
    path = way(half / size, chance) * size + (extent.left + half, extent.middle)
    stroke, points = np.zeros(ink.shape, np.uint8), (path * 2**_SUBPIXEL_BITS).astype(np.int32)
    cv2.polylines(stroke, [points], False, 255, _weight(chance, size), cv2.LINE_AA, _SUBPIXEL_BITS)
    pressure = 1 - chance.uniform(0, 0.5) * chance.field(ink.shape, size)
    np.maximum(ink, stroke * pressure * (ink.max() * chance.uniform(0.45, 1) / 255), out=ink)


# Each takes half of the print's length, and returns points about its centre, in capital heights.
def _circle(half: float, chance: Chance) -> Floats:
    turn = chance.uniform(0, 2 * np.pi) + np.linspace(0, 2 * np.pi * chance.uniform(0.9, 1.25), 60)
    grown = np.linspace(1, chance.uniform(1, 1.15), len(turn))
    across = np.cos(turn) * grown * (half + chance.uniform(0.35, 1.4)) + chance.gauss(0, 0.2)
    down = np.sin(turn) * grown * (chance.uniform(0.8, 1.7) + half / 12) + chance.gauss(0, 0.15)
    return np.column_stack([across, down + across * chance.gauss(0, 0.3) / (half + 1)])


def _stroke_below(half: float, chance: Chance) -> Floats:
    along = np.linspace(-1, 1, 20)
    down = (
        chance.uniform(0.7, 1.0) + along * chance.gauss(0, 0.12) + along**2 * chance.gauss(0, 0.1)
    )
    return np.column_stack([along * (half + chance.uniform(0, 1)), down])


def _tick(half: float, chance: Chance) -> Floats:
    arms = np.array([(0, -0.4), (0.35, 0), (chance.uniform(0.9, 1.8), -chance.uniform(1.2, 2))])
    corner = half + chance.uniform(0.15, 0.8), chance.uniform(0.2, 0.8)
    return np.asarray(arms * chance.uniform(0.8, 1.4) + corner)
