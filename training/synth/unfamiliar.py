"""Print that no shipped model has learned from, to try `slipread train` on."""

import cv2
import numpy as np

from ocr_core.reading import Box
from training.datasets.page import LabelledPage
from training.synth import wear
from training.synth.chance import Chance
from training.synth.fonts import font_face
from training.synth.printers import Head, Printer
from training.synth.sheet import InkSheet
from training.synth.wording import Wording

_WIDTH, _CAPITAL, _LEADING = 900, 24, 46
_SLANT = 0.1


def unfamiliar_receipt(chance: Chance, rows: int) -> LabelledPage:
    """Draw a receipt in hollow letters that lean a little backwards."""
    printer = Printer(Head.THERMAL, font_face(None, 40, False), _CAPITAL, 0.9, tracking=4)
    sheet, wording = InkSheet(_WIDTH, _LEADING * (rows + 2)), Wording(chance)
    for row in range(rows):
        left, right = (printer.print(text[:22].strip(), chance) for text in wording.receipt_line())
        middle = _LEADING * (row + 1.5)
        sheet.place(left, 40, middle)
        sheet.place(right, _WIDTH - 40 - right.ink.shape[1], middle)
    ink = cv2.dilate(sheet.ink, np.ones((4, 4), np.uint8)) - sheet.ink
    places = np.indices(ink.shape, np.float32)
    downs, acrosses = places[0], places[1]
    in_row = downs % _LEADING - _LEADING / 2
    ink = cv2.remap(ink, acrosses - _SLANT * in_row, downs, cv2.INTER_LINEAR)
    return LabelledPage(wear.digitise(0.96 - 0.8 * ink, chance, 3), sheet.labels)


def printed_at(page: LabelledPage, box: Box) -> str:
    """What a planner would type for the line with these corners."""
    (left, top), (right, bottom) = np.min(box, axis=0), np.max(box, axis=0)
    middles = ((label.text, *label.segment.centre_line.mean(axis=0)) for label in page.labels)
    return " ".join(text for text, x, y in middles if left < x < right and top < y < bottom)
