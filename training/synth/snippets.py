"""Snippets of simulated slips: a few lines, in endless variety, for the networks to learn from."""

from dataclasses import replace

import cv2
import numpy as np

from ocr_core.arrays import Floats
from ocr_core.layout.cleaning import cleaned
from training.datasets.page import LabelledPage
from training.synth import emphasis, wear
from training.synth.chance import Chance
from training.synth.emphasis import Extent
from training.synth.fonts import FontCatalogue
from training.synth.printers import (
    Head,
    Printer,
    driver_printer,
    pin_printer,
    smooth_printer,
    thermal_printer,
)
from training.synth.sheet import InkSheet
from training.synth.wording import Wording

_ENLARGEMENTS = ((2, 1), (2, 1), (1, 2), (1, 2), (2, 2), (1.4, 1.4), (1, 1.5))
_WITH_EMPHASIS, _EMPHASISED = 0.25, 0.35  # shares of the tills, and then of their rows
_PEN_MARKED = 0.05  # of all tills' rows


def snippet(
    chance: Chance, fonts: FontCatalogue, rows: int, clutter: float = 0.0, pins: float = 48
) -> LabelledPage:
    """Simulate a few lines of a slip.

    `clutter` is how often to add what is not text: codes, bars, logos, a table top. `pins` is how
    many are in dot matrix for 52 that are not.
    """
    makes = {pin_printer: pins, thermal_printer: 28, smooth_printer: 11, driver_printer: 13}
    make = chance.choices(list(makes), list(makes.values()))[0]
    size = chance.uniform(12, 22) if make is pin_printer else chance.spread(9.5, 24)
    printer = make(chance, fonts, size)
    # Grain or a threshold would leave nothing of print on a dark ground.
    has_emphasis = printer.head is not Head.PINS and chance.happens(_WITH_EMPHASIS)
    sheet = _fill(chance, printer, fonts, rows, clutter, _EMPHASISED * has_emphasis)
    carbon = printer.head is Head.PINS and chance.happens(0.8)
    strength = chance.uniform(0.18, 0.65) if carbon else min(1.0, chance.uniform(0.25, 1.4))
    worn = wear.fade if printer.head is Head.PINS or has_emphasis else wear.wear_thermal
    ink = worn(sheet.ink, chance, size) * strength
    one_bit = not (carbon or has_emphasis) and size > 15 and chance.happens(0.2)
    if one_bit:
        rough = sheet.ink * (1 - 0.6 * chance.field(ink.shape, 2)) + ink / strength
        ink = (cv2.GaussianBlur(rough, (0, 0), 0.6) > chance.uniform(0.4, 0.75)).astype(np.float32)
    _soil(ink, chance, size, strength, carbon)
    light = (1 - np.minimum(ink, 1)) * chance.uniform(0.8, 1.03)
    if chance.happens(0.04):
        light = 1.05 - light
    if chance.happens(clutter / (1 + carbon)):
        _lay_on_table(light, chance, sheet, size)
    if not one_bit and size > 12 and chance.happens(0.12 if carbon else 0.3):
        light = wear.photograph(light, chance, size)
    else:
        light = cv2.GaussianBlur(light, (0, 0), chance.uniform(0.3, 0.055 * size))
    noise = chance.uniform(0, 10) * strength * float(light.mean())
    picture = wear.digitise(light, chance, noise)
    # A ticket's meter section is cleaned and cut out before it is read.
    picture = cleaned(picture) if carbon and chance.happens(0.6) else picture
    if carbon and clutter and sheet.labels and chance.happens(0.5):
        section = _around_text(chance, sheet, size)
        kept, picture = picture[section], np.full_like(picture, np.median(picture[section]))
        picture[section] = kept
    return LabelledPage(picture, sheet.labels)


def _fill(
    chance: Chance,
    printer: Printer,
    fonts: FontCatalogue,
    rows: int,
    clutter: float,
    emphasised: float,
) -> InkSheet:
    size, wording = printer.capital_height, Wording(chance)
    leading = chance.spread(1.2, 2.3)
    border = size * (1.5 + (chance.uniform(0, 8) if clutter else 0))
    width = printer.pitch * chance.randint(30, 42)
    sheet = InkSheet(round(width + 2 * border), round(rows * size * leading + 2 * border))
    meter = chance.happens(0.75 if printer.head is Head.PINS else 0.05)
    top, bottom = border, sheet.ink.shape[0] - border
    while top + size < bottom:
        if chance.happens(0.05 + clutter * 0.2):
            top += _ornament(sheet, chance, printer, border, top, bool(clutter))
            continue
        head = printer
        if chance.happens(0.04 if printer.head is Head.PINS else 0.2):
            head = printer.enlarged(*chance.choice(_ENLARGEMENTS))
        elif clutter and chance.happens(0.05):
            head = smooth_printer(chance, fonts, size * chance.spread(0.8, 4))
        tall = head.capital_height
        if top + tall > bottom + size:
            break
        of_a_till = wording.punctuated_line if chance.happens(0.25) else wording.receipt_line
        left, right = wording.meter_line() if meter else of_a_till()
        if clutter and not meter and chance.happens(0.25):  # only the detector needs these
            left, right = wording.tabulated_line()
        elif chance.happens(0.55 if meter else 0.45):
            left, right = left + " " * chance.choice((1, 1, 1, 2, 3 if meter else 1)) + right, ""
        room = 0.5 * tall if chance.happens(emphasised) else 0
        parts = _set_row(sheet, chance, head, (left, right), (border, width), top + room + tall / 2)
        if parts and room:
            row = replace(parts[0], left=border, right=border + width)
            emphasis.by_the_till(sheet.ink, [row] if chance.happens(0.6) else parts, chance)
        elif parts and chance.happens(0.04):
            rule = parts[0].with_margins(0, 0, 0.3)[0].stop
            sheet.ink[rule - chance.randint(1, 2) : rule, round(border) : round(border + width)] = 1
        elif parts and not meter and chance.happens(_PEN_MARKED):
            emphasis.by_a_pen(sheet.ink, parts[-1], chance)
        top += tall + 2 * room + size * (leading - 1) + (tall - size) * 0.25
    if chance.happens(0.5) and not clutter:
        sheet.turn(chance.uniform(-1.5, 1.5))
    return sheet


def _set_row(
    sheet: InkSheet,
    chance: Chance,
    printer: Printer,
    texts: tuple[str, str],
    span: tuple[float, float],
    middle: float,
) -> list[Extent]:
    """Print one text at the left and one at the right, and return where their runs stand."""
    (start, width), before = span, len(sheet.labels)
    value = printer.print(texts[1], chance)
    room = (
        width - value.ink.shape[1] - 2 * printer.capital_height - printer.pitch
        if texts[1]
        else width
    )
    label = printer.print(texts[0], chance)
    if label.ink.shape[1] > room:
        label = printer.print(label.text[: sum(right < room for _, right in label.spans)], chance)
    indent = 0.0 if chance.happens(0.7) else max(0.0, room - label.ink.shape[1]) * chance.random()
    sheet.place(label, start + indent, middle)
    if value.ink.shape[1] <= width:
        sheet.place(value, start + width - value.ink.shape[1], middle)
    runs = (one.segment.centre_line for one in sheet.labels[before:])
    return [Extent(run[0, 0], run[-1, 0], middle, printer.capital_height) for run in runs]


def _ornament(
    sheet: InkSheet, chance: Chance, printer: Printer, left: float, top: float, large: bool
) -> float:
    """Print something that is not text, and return its height."""
    size, width = printer.capital_height, round(sheet.ink.shape[1] - 2 * left)
    kind = (
        chance.choice(("rule", "rule", "bar", "barcode", "matrix", "logo", "gap"))
        if large
        else "rule"
    )
    side = round(size * chance.uniform(2, 9))
    mark: Floats
    if kind == "rule":
        rule = printer.print(chance.choice(("-", "-", "=", "_", "*", ".", "- ")) * 70, chance)
        sheet.stamp(rule.ink[:, :width], round(left), round(top + size / 2 - rule.middle))
        return size * 1.5
    if kind == "bar":
        mark = np.ones((chance.randint(1, round(size)), width), np.float32)
    elif kind == "logo":
        mark = (chance.field((side, side), side / 4) > 0.55).astype(np.float32)
    elif kind == "gap":
        mark = np.zeros((side, 1), np.float32)
    else:
        modules = (
            (1, chance.randint(60, 140)) if kind == "barcode" else (chance.randint(21, 45),) * 2
        )
        shape = (
            (round(width * chance.uniform(0.5, 1)), side // 2)
            if kind == "barcode"
            else (side, side)
        )
        cells = chance.arrays.integers(0, 2, modules).astype(np.float32)
        mark = cv2.resize(cells, shape, interpolation=cv2.INTER_AREA)
    sheet.stamp(mark, round(left + chance.random() * (width - mark.shape[1])), round(top))
    return float(mark.shape[0] + size * 0.6)


def _soil(ink: Floats, chance: Chance, size: float, strength: float, carbon: bool) -> None:
    if chance.happens(0.12):  # the back, showing through
        ink += cv2.GaussianBlur(ink[::-1, ::-1], (0, 0), size * 0.09)[::-1] * chance.uniform(
            0.05, 0.2
        )
    if chance.happens(0.15):  # a watermark or a crease
        stain = chance.field(ink.shape, size * chance.spread(0.8, 5)) > 0.65
        ink += stain * np.float32(strength * chance.uniform(0.05, 0.25))
    if chance.happens(0.85 if carbon else 0.2):
        dark = min(1.0, strength * chance.uniform(0.7, 1.8))
        wear.speckle(ink, chance, dark, size, thick=carbon and chance.happens(0.5))
    if chance.happens(0.35 if carbon else 0.08):
        wear.scanner_lines(ink, chance, chance.gauss(0, 0.06 if chance.happens(0.8) else 0.6))
    if chance.happens(0.1):
        at = chance.uniform(0, ink.shape[1]), chance.uniform(0, ink.shape[0])
        wear.scribble(ink, chance, at, size * chance.uniform(0.8, 2))


def _lay_on_table(light: Floats, chance: Chance, sheet: InkSheet, size: float) -> None:
    """Replace what lies outside the text with a scanner's lid, wood or cloth."""
    if not sheet.labels:
        return
    section = _around_text(chance, sheet, size)
    paper = light[section].copy()
    grain = chance.arrays.random([chance.randint(2, 120) for _ in range(2)], np.float32) - 0.5
    light[:] = chance.random() + chance.uniform(0, 0.5) * cv2.resize(grain, light.shape[::-1])
    light[section] = paper


def _around_text(chance: Chance, sheet: InkSheet, size: float) -> tuple[slice, slice]:
    points = np.concatenate([label.segment.centre_line for label in sheet.labels])
    low = np.maximum(points.min(axis=0) - size * chance.arrays.uniform(1.2, 5, 2), 0).astype(int)
    high = (points.max(axis=0) + size * chance.arrays.uniform(1.2, 5, 2)).astype(int)
    return slice(low[1], high[1]), slice(low[0], high[0])
