"""Whole simulated tickets: a pre-printed form, the meter's carbon print, and a scanner."""

from dataclasses import dataclass, replace
from decimal import Decimal

import cv2
import numpy as np

from ocr_core.arrays import Floats, Grey
from training.datasets.page import Label
from training.synth import wear
from training.synth.chance import Chance
from training.synth.fonts import BUILT_IN, DotFace, FontCatalogue, font_face
from training.synth.meters import FAMILIES, Rows, SimulatedDelivery, any_delivery
from training.synth.printers import Head, Printer, pin_printer
from training.synth.sheet import InkSheet

_WIDTH, _HEIGHT = 830, 1500  # at 200 dpi
BARS = (130, 450, 1150, 1400)
_COLUMNS = 34
PAPER_TONE = 0.04


@dataclass(frozen=True, eq=False)
class Ticket:
    picture: Grey
    delivery: SimulatedDelivery
    volume: Decimal  # the billed one
    lines: list[str]
    skew_degrees: float


@dataclass(frozen=True, eq=False)
class Slip:
    """A ticket's paper before it is scanned."""

    ink: Floats
    labels: list[Label]  # of the meter's print
    strength: float  # of that print
    lean: float
    turn: float
    delivery: SimulatedDelivery
    volume: Decimal
    lines: list[str]


@dataclass(frozen=True)
class Condition:
    wear: float = 1.0  # 0 is a fresh ribbon on a clean scanner
    turn: float | None = None  # of the slip on the bed; None is a few degrees either way
    has_form: bool = True
    has_code: bool = True
    fonts: FontCatalogue = BUILT_IN


def any_ticket(chance: Chance, condition: Condition, family: str | None = None) -> Ticket:
    delivery = any_delivery(chance)
    rows, volume = FAMILIES[family or chance.choice(list(FAMILIES))](delivery, chance)
    return ticket(chance, condition, delivery, rows, volume)


def ticket(
    chance: Chance, condition: Condition, delivery: SimulatedDelivery, rows: Rows, volume: Decimal
) -> Ticket:
    return scanned(chance, condition, printed_slip(chance, condition, delivery, rows, volume))


def printed_slip(
    chance: Chance, condition: Condition, delivery: SimulatedDelivery, rows: Rows, volume: Decimal
) -> Slip:
    lean = chance.uniform(-3, 3) * condition.has_form
    turn = chance.uniform(-4, 4) if condition.turn is None else condition.turn
    strength = 0.8 - condition.wear * chance.uniform(0.15, 0.45)
    ink, labels = _meter_print(chance, condition, rows, lean)
    ink = ink * strength
    if condition.has_form:
        ink = np.maximum(ink, _form(chance, delivery, volume, condition.has_code) * 0.9)
    lines = [" ".join(row).strip() for row in rows]
    return Slip(ink + PAPER_TONE, labels, strength, lean, turn, delivery, volume, lines)


def scanned(chance: Chance, condition: Condition, slip: Slip) -> Ticket:
    ink = turned(slip.ink, slip.turn, 0.0)
    if condition.wear:
        wear.speckle(ink, chance, slip.strength, 17, thick=chance.happens(0.3 * condition.wear))
    if chance.happens(condition.wear):
        wear.scanner_lines(ink, chance, 0)
    light = cv2.GaussianBlur(1 - np.minimum(ink, 1), (0, 0), 0.6)
    picture = wear.digitise(light, chance, 4 * condition.wear)
    return Ticket(picture, slip.delivery, slip.volume, slip.lines, slip.lean + slip.turn)


def turned(picture: Floats, degrees: float, bed: float) -> Floats:
    """Turn a picture anticlockwise, on a bed that is large enough."""
    height, width = picture.shape
    matrix = cv2.getRotationMatrix2D((width / 2, height / 2), degrees, 1)
    size = np.abs(matrix[:, :2]) @ (width, height) + 80
    matrix[:, 2] += (size - (width, height)) / 2
    return cv2.warpAffine(picture, matrix, (int(size[0]), int(size[1])), borderValue=(bed,))


def _meter_print(
    chance: Chance, condition: Condition, rows: Rows, lean: float
) -> tuple[Floats, list[Label]]:
    printer = pin_printer(chance, condition.fonts, chance.uniform(16, 20))
    if condition.fonts is BUILT_IN:
        printer = replace(printer, face=DotFace(chance))
    pins = tuple(1 - condition.wear * (1 - pin) * 0.8 for pin in printer.pin_strengths)
    printer = replace(
        printer,
        width=printer.width * chance.uniform(15, 19) / printer.pitch,
        lost_share=printer.lost_share * condition.wear * 0.6,
        pin_strengths=pins,
        dot_size=1.3 + condition.wear * (printer.dot_size - 1.3),
    )
    sheet, width = InkSheet(_WIDTH, _HEIGHT), printer.pitch * _COLUMNS
    left, leading = (_WIDTH - width) / 2, printer.capital_height * chance.uniform(1.8, 2.3)
    for index, (label, value) in enumerate(rows):
        middle = BARS[1] + 90 + index * leading
        sheet.place(printer.print(label, chance), left, middle)
        figures = printer.print(value, chance)
        sheet.place(figures, left + width - figures.ink.shape[1], middle)
    sheet.turn(lean)
    faded: Floats = condition.wear * 0.6 * (sheet.ink - wear.fade(sheet.ink, chance, 18))
    return sheet.ink - faded, sheet.labels


def _form(chance: Chance, delivery: SimulatedDelivery, volume: Decimal, has_code: bool) -> Floats:
    sheet, press = InkSheet(_WIDTH, _HEIGHT), Printer(Head.SMOOTH, font_face(None, 40, False), 18)
    for top in BARS:
        sheet.stamp(np.ones((14, _WIDTH - 80), np.float32), 40, top)
    for middle, text in (
        (80, "DELIVERY TICKET"),
        (230, f"Customer {chance.digits(5)}"),
        (290, f"Ordered volume: {round(volume, -2) + 100:f} L"),
        (1230, "Signature driver"),
        (1320, "Signature customer"),
    ):
        sheet.place(press.print(text, chance), 60, middle)
    if has_code:
        code = 1 - cv2.QRCodeEncoder.create().encode(delivery.ticket_id).astype(np.float32) / 255
        sheet.stamp(np.kron(code, np.ones((8, 8), np.float32)), 540, 190)
    return sheet.ink
