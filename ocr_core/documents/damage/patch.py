"""The pixels around a value, level and at one scale, measured in the height of its capitals."""

from dataclasses import dataclass, replace

import cv2
import numpy as np

from ocr_core.arrays import Floats, Grey
from ocr_core.layout.geometry import Pyramid
from ocr_core.page import Page
from ocr_core.recognition.row import BOX_HEIGHT
from ocr_core.values.span import Span

Reach = tuple[float, float]  # from and to, in capital heights


@dataclass(frozen=True, eq=False)
class Frame:
    """Axes on a picture, each one capital high."""

    picture: Pyramid
    origin: Floats
    along: Floats
    across: Floats
    length: float  # of the value

    @classmethod
    def of(cls, span: Span, page: Page) -> "Frame":
        """Return the frame that starts at the middle of a span's left end, and reads along it."""
        upright, corners = span.row.page, np.array(span.box, float)
        # A form's section is cut out with little around it, and a joined page has its own picture.
        picture, offset = (
            (page.original, (0, 0)) if page.form else (upright.original, upright.origin)
        )
        start, end = (corners[[0, 1]] + corners[[3, 2]]) / 2 - offset
        height = max(float(np.hypot(*(corners[3] - corners[0]))) / BOX_HEIGHT, 1.0)
        length = max(float(np.hypot(*(end - start))), 1.0)
        along = (end - start) / length * height
        return cls(picture, start, along, np.array([-along[1], along[0]]), length / height)

    def leftwards(self) -> "Frame":
        return Frame(self.picture, self.origin, -self.along, self.across, 0)

    def rightwards(self) -> "Frame":
        end = self.origin + self.length * self.along
        return Frame(self.picture, end, self.along, self.across, 0)

    def downwards(self) -> "Frame":
        foot = self.origin + self.length / 2 * self.along + self.across / 2
        return Frame(self.picture, foot, self.across, self.along, 0)

    def lowered(self, start: "Frame", end: "Frame") -> "Frame":
        """Return it as far down the page as `end` lies below `start`."""
        drop = (end.origin - start.origin) @ self.across / (self.across @ self.across)
        return replace(self, origin=self.origin + drop * self.across)

    def is_in_picture(self, along: float) -> bool:
        point = self.origin + along * self.along
        return bool((point >= 0).all() and (point <= self.picture.picture.shape[::-1]).all())

    def patch(self, along: Reach, across: Reach, pixels: int) -> Grey:
        """Return this part of the picture, with so many pixels to a capital's height."""
        corner = self.origin + along[0] * self.along + across[0] * self.across
        to_picture = np.column_stack([self.along / pixels, self.across / pixels, corner])
        width, height = (max(1, round((end - start) * pixels)) for start, end in (along, across))
        return self.picture.warp(cv2.invertAffineTransform(to_picture), width, height)


def paper_tone(picture: Grey, reach: int) -> Grey:
    """Return the picture without marks that are narrower than `reach` pixels."""
    smooth = cv2.GaussianBlur(picture, (0, 0), 0.8)
    return cv2.morphologyEx(smooth, cv2.MORPH_CLOSE, np.ones((reach, reach), np.uint8))


def ink_of(picture: Grey, reach: int) -> Grey:
    """Return how much darker than its paper each pixel is."""
    return cv2.subtract(paper_tone(picture, reach), picture)
