"""Three ways of putting a line on paper: smooth type, a thermal head, and pins through carbon."""

import unicodedata
from dataclasses import dataclass, replace
from enum import Enum, auto

import cv2
import numpy as np

from ocr_core.arrays import Floats
from training.synth.chance import Chance
from training.synth.fonts import Catalogue, DotFace, Face, font_face

_DOT_CELL = 4  # pixels for each pin position before the line is scaled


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
        struck = np.zeros((pins.shape[0] * _DOT_CELL, pins.shape[1] * _DOT_CELL), np.float32)
        rows, columns = np.nonzero(force)
        wander = chance.arrays.normal(1.5, 0.35, (2, rows.size)).round().clip(0, 3).astype(int)
        struck[rows * _DOT_CELL + wander[0], columns * _DOT_CELL + wander[1]] = force[rows, columns]
        wide = self.dot_size / self.width**0.7
        dots = cv2.GaussianBlur(struck, (0, 0), wide, sigmaY=self.dot_size)
        return np.asarray(dots * np.float32(8.5 * wide * self.dot_size)).clip(max=1)


def pin_printer(chance: Chance, fonts: Catalogue, capital_height: float) -> Printer:
    small = [kin for kin in fonts.pixels if kin[0].capital_height <= 10]
    face: Face
    if small and chance.odds(0.65):
        face = chance.choice(chance.choice(small))
    elif chance.odds(0.7):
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
        zero_as_letter=chance.odds(0.25),
        lost_share=chance.uniform(0, 0.17) * chance.odds(0.85),
        dot_size=chance.uniform(1.0, 2.2),
        pin_strengths=tuple(pins),
    )
    return replace(printer, width=chance.uniform(0.55, 1.2) * capital_height / printer.pitch)


def thermal_printer(chance: Chance, fonts: Catalogue, capital_height: float) -> Printer:
    large = [kin for kin in fonts.pixels if kin[0].capital_height >= 9]
    if large and chance.odds(0.45):
        face = chance.choice(chance.choice(large))
    else:
        family = chance.choice(fonts.monospaced if chance.odds(0.75) else fonts.outlines)
        face = font_face(chance.choice(family), chance.choice((16, 20, 26)), True)
    printer = Printer(
        Head.THERMAL,
        face,
        capital_height,
        tracking=chance.choice((0, 0, 0, 0, -1, 1)) if face.capital_height > 12 else 0,
        bold=face.capital_height > 12 and chance.odds(0.2),
        zero_as_letter=chance.odds(0.1),
        lost_share=chance.uniform(0, 0.2) * chance.odds(0.4),
    )
    return replace(printer, width=chance.spread(0.48, 0.9) * capital_height / printer.pitch)


def smooth_printer(chance: Chance, fonts: Catalogue, capital_height: float) -> Printer:
    family = chance.choice(fonts.outlines if chance.odds(0.75) else fonts.monospaced)
    return Printer(
        Head.SMOOTH,
        font_face(chance.choice(family), 40, False),
        capital_height,
        width=chance.spread(0.72, 1.15),
        tracking=chance.choice((0, 0, 0, 0, -1, -2, 1, 3)),
        bold=chance.odds(0.15),
    )
