"""One picture of how a page was read."""

from dataclasses import replace

import cv2
import numpy as np

from ocr_core.arrays import Colour, Floats
from ocr_core.drawing import canvas
from ocr_core.drawing.replica import replica
from ocr_core.drawing.straight import Straight
from ocr_core.page import Page
from ocr_core.reading import Reading
from ocr_core.templates.correction import Corrector

_OUTLINE: canvas.Rgb = (21, 88, 214)
_LABEL_SIZE = 15


def stages(page: Page, reading: Reading) -> Colour:
    picture = page.original.picture
    straight = Straight(reading)
    first_read = replace(reading, lines=Corrector().lines(page.rows))
    segmented = canvas.in_colour(straight.picture(picture))
    for line in reading.lines:
        _outline(segmented, straight.corners(line.box), _OUTLINE)
    turned = f"{reading.skew_degrees or 0:.1f}°"
    return canvas.side_by_side(
        {
            f"1  Deskew: {turned}": _found(page, reading, max(500, min(straight.height, 1100))),
            "2  Segment": segmented,
            "3  Classify": replica(Straight(first_read)),
            f"4  Template: {reading.status}": _templated(straight, reading),
        }
    )


def _outline(picture: Colour, corners: Floats, colour: canvas.Rgb) -> None:
    cv2.polylines(picture, [np.rint(corners).astype(np.int32)], True, colour, 1, cv2.LINE_AA)


def _found(page: Page, reading: Reading, side: int) -> Colour:
    """Draw the page as it came, with the form's bars, the QR code and the part that was read."""
    scale = side / max(page.original.picture.shape)
    width, height = (max(1, round(scale * n)) for n in page.original.picture.shape[::-1])
    small = canvas.in_colour(page.original.warp(np.eye(2, 3) * scale, width, height))
    for bar in page.form.bars if page.form else ():
        start, end = np.rint(bar.ends * scale).astype(int).tolist()
        cv2.line(small, start, end, (230, 120, 0), 3)
    if page.upright:
        frame = np.array([(0, 0), (1, 0), (1, 1), (0, 1)]) * page.upright.size
        _outline(small, np.array(page.upright.box(frame)) * scale, _OUTLINE)
    if (code := reading.fields.get("ticket_id")) and code.box:
        _outline(small, np.array(code.box) * scale, canvas.COLOURS[code.reliability])
    return small


def _templated(straight: Straight, reading: Reading) -> Colour:
    names = [line.template or "" for line in reading.lines]
    room = max((canvas.text_width(name, _LABEL_SIZE) for name in names), default=0)
    copy = np.hstack([replica(straight), canvas.blank(room + 1, straight.height)])
    for line, name in zip(reading.lines, names, strict=True):
        baseline = straight.corners(line.box)[:, 1].mean() + _LABEL_SIZE / 3
        canvas.write(copy, name, straight.width, baseline, _LABEL_SIZE, canvas.INK)
    for field in reading.fields.values():
        if field.box:
            _outline(copy, straight.corners(field.box), canvas.COLOURS[field.reliability])
    return copy
