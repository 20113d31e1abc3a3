"""Three ways of putting a line on paper: smooth type, a thermal head, and pins through carbon."""

import unicodedata
from dataclasses import dataclass, replace
from enum import Enum, auto

import cv2
import numpy as np

from ocr_core.arrays import Floats
from training.synth.chance import Chance
from training.synth.fonts import DotFace, Face, FontCatalogue, font_face
from training.synth.strokes import StrokeFace


class Head(Enum):
    SMOOTH = auto()
    THERMAL = auto()
    PINS = auto()


@dataclass(frozen=True, eq=False)
class Printed:
    ink: Floats  # 0 to 1
    text: str  # as printed: what the font lacks is replaced or dropped
    spans: list[tuple[float, float]]  # left and right of each character
    middle: float  # the row half way up the capitals
    capital_height: float


@dataclass(frozen=True)
class Printer:
    head: Head
    face: Face
    capital_height: float
    width: float = 1.0  # against the font's own proportions
    tracking: int = 0
    bold: bool = False
    zero_as_letter: bool = False
    lost_share: float = 0.0
    dot_size: float = 1.3
    pin_strengths: tuple[float, ...] = (1.0,)
    unsteady: float = 0.0  # how far characters stray from the line, in capital heights
    dot_cell: int = 4  # pixels for each pin position before the line is scaled

    def enlarged(self, wider: float, taller: float) -> "Printer":
        return replace(
            self, capital_height=self.capital_height * taller, width=self.width * wider / taller
        )

    @property
    def pitch(self) -> float:
        digit = self.face.glyph("8")
        assert digit
        scale = self.capital_height / self.face.capital_height * self.width
        return (digit.advance + self.tracking) * scale

    def print(self, text: str, chance: Chance) -> Printed:
        ink, text, spans, baseline = self._typeset(text)
        native_height, native_width = ink.shape
        if self.bold:
            ink[:, 1:] = np.maximum(ink[:, 1:], ink[:, :-1])
        for left, right in spans if self.unsteady else ():
            stray = round(chance.gauss(0, self.unsteady) * self.face.capital_height)
            ink[:, left:right] = np.roll(ink[:, left:right], stray, 0) * chance.uniform(0.7, 1)
        if self.lost_share:
            ink *= chance.arrays.random(ink.shape, np.float32) > self.lost_share
        if self.head is Head.PINS:
            ink = self._strike(ink, chance)
        scale = self.capital_height / self.face.capital_height
        size = max(1, round(native_width * scale * self.width)), round(native_height * scale)
        shrinking = size[1] < ink.shape[0] or self.head is Head.THERMAL
        ink = cv2.resize(ink, size, interpolation=cv2.INTER_AREA if shrinking else cv2.INTER_LINEAR)
        across, down = size[0] / native_width, size[1] / native_height
        return Printed(
            ink,
            text,
            [(left * across, right * across) for left, right in spans],
            (baseline - self.face.capital_height / 2) * down - 0.5,
            self.face.capital_height * down,
        )

    def _typeset(self, text: str) -> tuple[Floats, str, list[tuple[int, int]], int]:
        capital = self.face.capital_height
        baseline, pen = round(capital * 1.45), float(capital // 3)
        placed, printed = [], ""
        for wanted in text:
            has = self.face.glyph(wanted)
            character = wanted if has else unicodedata.normalize("NFD", wanted)[0]
            glyph = self.face.glyph("O" if character == "0" and self.zero_as_letter else character)
            if glyph:
                placed.append((max(0, round(pen) + glyph.left), glyph))
                printed += character
                pen += glyph.advance + self.tracking
        spans = [(left, left + glyph.bitmap.shape[1]) for left, glyph in placed]
        width = max((right for _, right in spans), default=0) + 2
        canvas = np.zeros((baseline + round(capital * 0.5), width), np.uint8)
        for left, glyph in placed:
            top = baseline + glyph.top
            bitmap = glyph.bitmap[max(0, -top) : max(0, canvas.shape[0] - top)]
            place = canvas[max(0, top) :, left:][: bitmap.shape[0], : bitmap.shape[1]]
            np.maximum(place, bitmap, out=place)
        return canvas.astype(np.float32) / 255, printed, spans, baseline

    def _strike(self, pins: Floats, chance: Chance) -> Floats:
        strength = np.resize(np.array(self.pin_strengths, np.float32), pins.shape[0])[:, None]
        force = pins * strength * (1 - 0.45 * chance.arrays.random(pins.shape, np.float32))
        cell = self.dot_cell
        struck = np.zeros((pins.shape[0] * cell, pins.shape[1] * cell), np.float32)
        rows, columns = np.nonzero(force)
        wander = chance.arrays.normal((cell - 1) / 2, 0.35, (2, rows.size))
        down, across = wander.round().clip(0, cell - 1).astype(int)
        struck[rows * cell + down, columns * cell + across] = force[rows, columns]
        wide = self.dot_size / self.width**0.7
        dots = cv2.GaussianBlur(struck, (0, 0), wide, sigmaY=self.dot_size)
        return np.asarray(dots * np.float32(8.5 * wide * self.dot_size)).clip(max=1)


def pin_printer(chance: Chance, fonts: FontCatalogue, capital_height: float) -> Printer:
    small = [kin for kin in fonts.pixels if kin[0].capital_height <= 10]
    face: Face
    if small and chance.happens(0.65):
        face = chance.choice(chance.choice(small))
    elif chance.happens(0.7):
        face = DotFace(chance)
    else:
        face = font_face(
            chance.choice(chance.choice(fonts.monospaced)), chance.randint(12, 15), True
        )
    pins = [chance.uniform(0.8, 1) for _ in range(24)]
    for _ in range(chance.choice((0, 0, 1, 2, 3))):
        pins[chance.randrange(3, 15)] = chance.uniform(0.15, 0.6)
    printer = Printer(
        Head.PINS,
        face,
        capital_height,
        tracking=chance.choice((0, 0, 0, 1)),
        zero_as_letter=chance.happens(0.25),
        lost_share=chance.uniform(0, 0.17) * chance.happens(0.85),
        dot_size=chance.uniform(1.0, 2.2),
        pin_strengths=tuple(pins),
    )
    return replace(printer, width=chance.uniform(0.55, 1.2) * capital_height / printer.pitch)


def thermal_printer(chance: Chance, fonts: FontCatalogue, capital_height: float) -> Printer:
    large = [kin for kin in fonts.pixels if kin[0].capital_height >= 9]
    if large and chance.happens(0.45):
        face = chance.choice(chance.choice(large))
    else:
        family = chance.choice(fonts.monospaced if chance.happens(0.75) else fonts.outlines)
        face = font_face(chance.choice(family), chance.choice((16, 20, 26)), True)
    printer = Printer(
        Head.THERMAL,
        face,
        capital_height,
        tracking=chance.choice((0, 0, 0, 0, -1, 1)) if face.capital_height > 12 else 0,
        bold=face.capital_height > 12 and chance.happens(0.2),
        zero_as_letter=chance.happens(0.1),
        lost_share=chance.uniform(0, 0.2) * chance.happens(0.4),
    )
    return replace(printer, width=chance.spread(0.48, 0.9) * capital_height / printer.pitch)


def smooth_printer(chance: Chance, fonts: FontCatalogue, capital_height: float) -> Printer:
    family = chance.choice(fonts.outlines if chance.happens(0.75) else fonts.monospaced)
    return Printer(
        Head.SMOOTH,
        font_face(chance.choice(family), 40, False),
        capital_height,
        width=chance.spread(0.72, 1.15),
        tracking=chance.choice((0, 0, 0, 0, 0, -1, -2, 1, 3, 6)),
        bold=chance.happens(0.15),
    )


def driver_printer(chance: Chance, fonts: FontCatalogue, capital_height: float) -> Printer:
    """A till that prints through a desktop's driver, in office fonts whose spaces are narrow."""
    family, is_dotted = chance.choice(fonts.plain), chance.happens(0.6)
    return Printer(
        Head.THERMAL if is_dotted else Head.SMOOTH,
        font_face(chance.choice(family), chance.randint(20, 30) if is_dotted else 40, is_dotted),
        capital_height,
        width=chance.spread(0.85, 1.1),
        bold=chance.happens(0.2),
    )


def plate_printer(
    chance: Chance,
    fonts: FontCatalogue,
    height: float,
    by_hand: bool = False,
    strokes: float = 0.15,
) -> Printer:
    """Choose a plate's type: punches if `by_hand`, and even strokes with the chance `strokes`."""
    family = chance.choice(
        chance.choices((fonts.plain, fonts.outlines, fonts.monospaced), (8, 1, 1))[0]
    )
    face: Face = font_face(chance.choice(family), 40, False)
    if chance.happens(0.45 if by_hand else strokes):
        face = StrokeFace(chance, face)
    return Printer(
        Head.SMOOTH,
        face,
        height,
        width=chance.spread(0.68, 1.15),
        tracking=chance.choice((0, 2, 4, 6, 9) if by_hand else (0, 0, 0, -1, 1, 3)),
        unsteady=chance.uniform(0.01, 0.08) * (by_hand and chance.happens(0.6)),
    )


def dot_marker(chance: Chance, fonts: FontCatalogue, height: float, by_hand: bool) -> Printer:
    """An ink jet or a dot peen: round dots, often well apart."""
    printer = pin_printer(chance, fonts, height)
    face = DotFace(chance) if chance.happens(0.5) else printer.face
    printer = replace(
        printer,
        face=face,
        width=1.0,
        tracking=chance.choice((0, 0, 1, 1, 2)),
        bold=face.capital_height > 7 and chance.happens(0.15),
        lost_share=printer.lost_share * 0.3,
        dot_cell=6,
        dot_size=chance.uniform(1.1, 2.6),
        pin_strengths=printer.pin_strengths if chance.happens(0.2) else (1.0,),
        unsteady=0.02 * by_hand,
    )
    return replace(printer, width=chance.uniform(0.55, 1.25) * height / printer.pitch)
