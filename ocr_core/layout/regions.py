"""Part of a picture, cut out so that it can be read as a page of its own."""

from dataclasses import dataclass

import cv2
import numpy as np

from ocr_core.arrays import Floats, Grey
from ocr_core.reading import Box

_MARGIN = 0.03  # of the region's size; without it, print beside a cut would seem cut off


@dataclass(frozen=True, eq=False)
class Cutout:
    picture: Grey
    to_page: Floats  # a 2x3 map from its pixels to those of the picture that it was cut from

    def placed(self, box: Box) -> Box:
        points = np.array(box, float) @ self.to_page[:, :2].T + self.to_page[:, 2]
        return as_box(points)

    def taken(self, box: Box) -> Box:
        """Undo `placed`."""
        return as_box((np.array(box, float) - self.to_page[:, 2]) @ self.to_page[:, :2])

    def turned(self, quarter_turns: int) -> "Cutout":
        """Return the cutout turned clockwise."""
        picture, to_page = self.picture, self.to_page
        for _ in range(quarter_turns % 4):
            to_page = to_page @ np.array([[0, 1, 0], [-1, 0, len(picture) - 1], [0, 0, 1]])
            picture = cv2.rotate(picture, cv2.ROTATE_90_CLOCKWISE)
        return Cutout(picture, to_page)


def as_box(points: Floats) -> Box:
    return tuple((x, y) for x, y in np.rint(points).astype(int).tolist())


def corners_of(picture: Grey) -> Floats:
    height, width = picture.shape
    return np.array([(0, 0), (width, 0), (width, height), (0, height)], float)


def cut_out(picture: Grey, outline: Floats) -> Cutout:
    """Return what lies within a convex outline, with plain paper in place of all else."""
    size = np.array(picture.shape[::-1])
    margin = _MARGIN * np.sqrt(np.ptp(outline, axis=0).prod()) + 8
    left, top = np.clip(outline.min(axis=0) - margin, 0, size - 1).astype(int)
    right, bottom = np.clip(outline.max(axis=0) + margin, (left + 1, top + 1), size).astype(int)
    part = picture[top:bottom, left:right].copy()
    inside = np.zeros(part.shape, np.uint8)
    cv2.fillConvexPoly(inside, np.rint(outline - (left, top)).astype(np.int32), 1)
    paper = part[::4, ::4][inside[::4, ::4] == 1]
    part[inside == 0] = np.median(paper) if paper.size else 255
    return Cutout(part, np.array([[1.0, 0, left], [0, 1, top]]))
