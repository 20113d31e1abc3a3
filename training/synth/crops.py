"""Simulated pictures of one field each: words in any font, characters, counters, date codes."""

import re
import string
from dataclasses import replace

import cv2
import numpy as np

from ocr_core.arrays import Floats, Grey
from ocr_core.documents.receipt import brands
from training.networks.charset import ALPHABET
from training.synth import marking, ratings
from training.synth.chance import Chance
from training.synth.fonts import FontCatalogue, font_face
from training.synth.marking import Marking
from training.synth.printers import Head, Printer, dot_marker, plate_printer
from training.synth.segments import SegmentFace
from training.synth.sheet import InkSheet
from training.synth.wording import Wording

CLASSES = string.digits + string.ascii_letters
Cropped = tuple[Grey, str]
_HEAVY = re.compile(r"bold|black|heavy", re.I)


def _any_font(chance: Chance, fonts: FontCatalogue, size: float) -> Printer:
    family = chance.choice(fonts.outlines if chance.happens(0.85) else fonts.monospaced)
    face = font_face(chance.choice(family), 40, False)
    return Printer(Head.SMOOTH, face, size, chance.spread(0.85, 1.15), chance.choice((0, 0, -1, 1)))


def _framed(ink: Floats, chance: Chance, size: float, most: float) -> Floats:
    """Give the ink a margin of its own on each side, of up to `most` capital heights."""
    left, top, width, height = cv2.boundingRect((ink > 0.2).astype(np.uint8))
    tight = ink[top : top + max(height, 1), left : left + max(width, 1)]
    usual = chance.uniform(0.05, most)
    margins = [round(size * usual * chance.uniform(0.6, 1.4)) for _ in range(4)]
    return np.pad(tight, (margins[:2], margins[2:]))


def _on_paper(ink: Floats, chance: Chance, size: float) -> Grey:
    if chance.happens(0.35):
        return np.asarray(255 - 255 * ink.clip(0, 1)).astype(np.uint8)
    tone = chance.uniform(0.6, 1) if chance.happens(0.8) else chance.uniform(0.05, 0.35)
    light = np.full(ink.shape, tone, np.float32)
    return marking.snapshot(marking.mark(light, ink, Marking.PRINTED, chance, size), chance, size)


def words(chance: Chance, fonts: FontCatalogue, prose: float = 0.6) -> Cropped:
    size, wording = chance.spread(13, 28), Wording(chance)
    text = wording.prose() if chance.happens(prose) else " ".join(wording.receipt_line()).strip()
    return _typeset(text[:36].strip(), chance, fonts, size)


def figures(chance: Chance, fonts: FontCatalogue) -> Cropped:
    """Draw figures rich in ones, which are narrow and leave a gap that is no space."""
    groups = ("".join(chance.choices("01111234567789", k=chance.randint(2, 7))) for _ in range(2))
    joint, word = chance.choice((" ", " ", ", ", ".", ",", "/", "-")), Wording(chance).name()[:9]
    text = chance.choice(("{0}", "{1} {0}", "{0} {1}")).format(joint.join(groups), word.strip())
    return _typeset(text, chance, fonts, chance.spread(13, 28))


def solid_date_code(chance: Chance, fonts: FontCatalogue) -> Cropped:
    """Draw a date code in whole strokes, as a laser or a ribbon prints it."""
    return _typeset(ratings.date_code(chance), chance, fonts, chance.spread(13, 28))


def wordmark(chance: Chance, fonts: FontCatalogue) -> Cropped:
    """Draw a shop's name as its logo has it: large, often heavy, wide, slanted and set tight."""
    size, name = 40, Wording(chance).name()
    name = name if chance.happens(0.5) else chance.choice(brands.lines()).split("\t")[1]
    name = chance.choice((str.upper, str.upper, str.lower, str, str))(name[:11].strip())
    family = chance.choice(fonts.plain if chance.happens(0.4) else fonts.outlines)
    heavy = [path for path in family if path and _HEAVY.search(path.name)]
    face = font_face(chance.choice(heavy if heavy and chance.happens(0.7) else family), 56, False)
    spread = chance.choice((0, 0, 1, 2, 2, 3, 4))
    tracking = round(2 * spread + chance.choice((-5, -4, -3, -2, -1, 0, 0, 3, 12)))
    line = Printer(Head.SMOOTH, face, size, chance.spread(0.75, 1.5), tracking).print(name, chance)
    if not line.text.strip() or not ALPHABET.covers(line.text):
        return wordmark(chance, fonts)
    ink: Floats = np.pad(line.ink, size)
    if chance.happens(0.12):  # a larger initial
        edge, baseline = size + round(line.spans[0][1]), size + line.middle + size / 2
        larger = cv2.getRotationMatrix2D((edge, baseline), 0, chance.uniform(1.1, 1.35))
        ink[:, :edge] = cv2.warpAffine(ink, larger, ink.shape[::-1])[:, :edge]
    pen = cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (2 * spread + 1, spread // 2 * 2 + 1))
    ink = cv2.dilate(ink, pen)
    if chance.happens(0.25):
        lean = chance.uniform(0.12, 0.3)
        shear = np.array([[1, -lean, lean * len(ink) / 2], [0, 1, 0]])
        ink = cv2.warpAffine(ink, shear, ink.shape[::-1])
    if chance.happens(0.4):  # a thermal head fills large areas unevenly
        ink = ink * (1 - chance.uniform(0.2, 0.7) * chance.field(ink.shape, chance.spread(1.5, 30)))
    ink = _framed(ink, chance, size, 0.25)
    ink = cv2.resize(ink, None, fx=0.65, fy=0.65, interpolation=cv2.INTER_AREA)
    return _on_paper(ink, chance, 0.65 * size), " ".join(line.text.split())


def _typeset(text: str, chance: Chance, fonts: FontCatalogue, size: float) -> Cropped:
    line = _any_font(chance, fonts, size).print(text, chance)
    return _on_paper(_framed(line.ink, chance, size, 0.4), chance, size), " ".join(
        line.text.split()
    )


def character(chance: Chance, fonts: FontCatalogue, wanted: str = "") -> Cropped:
    """Draw one character, in the middle of a square or cropped close."""
    size = chance.uniform(20, 30)
    line = _any_font(chance, fonts, size).print(wanted or chance.choice(CLASSES), chance)
    if chance.happens(0.3):
        return _on_paper(_framed(line.ink, chance, size, 0.25), chance, size), line.text
    ink, side = _framed(line.ink, chance, size, 0.05), size * chance.uniform(1.2, 1.7)
    spare = (max(0.0, side - extent) for extent in ink.shape)
    shares = ((room, chance.uniform(0.35, 0.65)) for room in spare)
    padding = [(round(room * share), round(room * (1 - share))) for room, share in shares]
    return _on_paper(np.pad(ink, padding), chance, size), line.text


def counter(chance: Chance, fonts: FontCatalogue) -> Cropped:
    """One digit of a meter, with a glimpse of its neighbours and of the window's frame."""
    size, digit = chance.uniform(20, 34), chance.digits(1)
    printer = plate_printer(chance, fonts, size, strokes=0.6)
    segmented = chance.happens(0.33)
    if segmented:
        printer = Printer(Head.SMOOTH, SegmentFace(chance), size)
    squeeze = chance.uniform(0.55, 0.9) * size / printer.pitch
    printer = replace(printer, width=printer.width * squeeze)
    height, width = round(size * chance.uniform(1.15, 2.1)), round(size * chance.uniform(0.7, 1.25))
    sheet = InkSheet(width, height)
    middle = height / 2 + (height - size) * chance.uniform(-0.35, 0.35)
    centre, step = width * chance.uniform(0.42, 0.58), size * chance.uniform(1.2, 1.6)
    pitch = max(printer.pitch * chance.uniform(0.95, 1.2), width * chance.uniform(0.62, 0.9))
    for across, down in ((0, 0), (0, -1), (0, 1), (-1, 0), (1, 0)):
        line = printer.print(chance.digits(1) if across or down else digit, chance)
        inked = np.flatnonzero(line.ink.max(axis=0) > 0.3)
        own = line.ink.shape[1] / 2 if segmented else (inked[0] + inked[-1]) / 2
        if not (across or down) or chance.happens(0.6 if bool(down) != segmented else 0.25):
            sheet.place(line, centre - own + across * pitch, middle + down * step)
    if segmented or chance.happens(0.15):
        _legends(sheet.ink, chance, middle, size)
    is_dark = chance.happens(0.15 if segmented else 0.65)
    tone = chance.uniform(0.05, 0.42) if is_dark else chance.uniform(0.47, 0.97)
    light = marking.surface(chance, sheet.ink.shape, tone, size)
    light = marking.mark(light, sheet.ink, Marking.PRINTED, chance, size)
    light = tone + (light - tone) * min(1.0, chance.spread(0.4, 3))
    for edge in (light, light[::-1], light.T, light.T[::-1]):
        if chance.happens(0.4):
            bar = edge[: round(len(edge) * chance.uniform(0.03, 0.15))]
            bar[:, :: chance.choice((1, 1, 1, 3))] = tone + chance.uniform(-0.4, 0.5)
    turn = cv2.getRotationMatrix2D((width / 2, height / 2), chance.gauss(0, 3), 1)
    light = cv2.warpAffine(light, turn, (width, height), borderMode=cv2.BORDER_REPLICATE)
    light = marking.weather(light, chance, size) if chance.happens(0.3) else light
    return marking.snapshot(light, chance, size * 0.8), digit


def _legends(ink: Floats, chance: Chance, middle: float, size: float) -> None:
    """Add a display's rules and decimal point, and make its segments unequally dark."""
    ink *= 1 - chance.uniform(0, 0.6) * chance.field(ink.shape, size * 0.4)
    width, weight = ink.shape[1], max(1, round(size * chance.uniform(0.04, 0.1)))
    for side in (-1, 1):
        if chance.happens(0.5):
            y = round(middle + side * size * chance.uniform(0.6, 0.8))
            left, right = (round(width * (end + chance.uniform(-0.3, 0.3))) for end in (0, 1))
            cv2.line(ink, (left, y), (right, y), chance.uniform(0.5, 1), weight)
    if chance.happens(0.3):
        at = round(width * chance.choice((0.08, 0.92))), round(middle + size * 0.5)
        cv2.circle(ink, at, weight, 1, -1)


def date_code(chance: Chance, fonts: FontCatalogue) -> Cropped:
    """Draw an ink jet's date code, on a package that moved, bulged and had print of its own."""
    size = chance.spread(16, 34)
    printer = dot_marker(chance, fonts, size, by_hand=False)
    line = printer.print(ratings.date_code(chance), chance)
    ink = np.pad(line.ink, round(size * 0.6))
    rows, columns = np.indices(ink.shape, np.float32)
    wave, crowd = (chance.field((1, ink.shape[1]), size * n) - 0.5 for n in (6, 4))
    lean = chance.gauss(0, 0.13) * (rows - ink.shape[0] / 2)
    across = columns + np.float32(lean) + crowd * size * chance.uniform(0, 0.8)
    down = rows + wave * size * chance.uniform(0, 0.6)
    ink = _framed(cv2.remap(ink, across, down, cv2.INTER_LINEAR), chance, size, 0.35)
    if chance.happens(0.25):  # the edge of the next line
        other = printer.print(ratings.date_code(chance), chance).ink[:, : ink.shape[1]]
        glimpse = other[round(size * 0.45) :][: round(size * chance.uniform(0.1, 0.3))]
        glimpse = np.pad(glimpse, ((0, 0), (0, ink.shape[1] - glimpse.shape[1])))
        ink = np.vstack((ink, glimpse) if chance.happens(0.5) else (glimpse, ink))
    tone = chance.uniform(0.47, 0.95) if chance.happens(0.8) else chance.uniform(0.05, 0.35)
    light = marking.surface(chance, ink.shape, tone, size)
    if chance.happens(0.4):
        light += (chance.field(ink.shape, size * chance.spread(0.7, 4)) > 0.55) * np.float32(
            chance.uniform(-0.12, 0.12)
        )
    how = Marking.PRINTED if chance.happens(0.88) else Marking.STAMPED
    light = marking.mark(light, ink, how, chance, size)
    return marking.snapshot(marking.weather(light, chance, size), chance, size), line.text
