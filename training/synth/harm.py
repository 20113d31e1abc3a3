"""What drivers and scanners do to a ticket: harm to be noticed, and marks that are normal."""

from dataclasses import dataclass, replace
from enum import StrEnum, auto

import cv2
import numpy as np

from ocr_core.arrays import Floats, Grey
from ocr_core.layout.geometry import TextSegment
from training.synth import wear
from training.synth.chance import Chance
from training.synth.fonts import font_face
from training.synth.meters import FAMILIES, Rows, any_delivery
from training.synth.printers import Head, Printer
from training.synth.sheet import InkSheet
from training.synth.strokes import StrokeFace
from training.synth.tickets import (
    BARS,
    PAPER_TONE,
    Condition,
    Slip,
    Ticket,
    printed_slip,
    scanned,
    turned,
)

_STAMPS = ("VOID", "CANCELLED", "STORNO", "ANULADO", "ONGELDIG", "NOT VALID", "RETURNED", "X")


class Harm(StrEnum):
    NONE = auto()  # a signature, and perhaps a note in the margin
    TORN_BESIDE = auto()
    TORN_BELOW = auto()
    STRIPE = auto()
    STRUCK = auto()
    WRITTEN = auto()
    STAMPED = auto()
    VOID = auto()
    CORRECTION = auto()
    WEIGHED = auto()
    TWO_TICKETS = auto()

    @property
    def leaves_volume_true(self) -> bool:
        """Whether the printed volume is still the one to bill, if it can be made out."""
        return self in (Harm.NONE, Harm.TORN_BESIDE, Harm.TORN_BELOW, Harm.STRIPE, Harm.TWO_TICKETS)


@dataclass(frozen=True, eq=False)
class Harmed:
    picture: Grey
    tickets: list[Ticket]


def harmed_ticket(chance: Chance, harm: Harm, condition: Condition) -> Harmed:
    if harm is Harm.TWO_TICKETS:
        turns = (
            replace(condition, turn=chance.uniform(-5, 5) + 90 * quarters)
            for quarters in chance.choices((0, 0, 0, 1, 2), k=2)
        )
        both = [harmed_ticket(chance, Harm.NONE, one).tickets[0] for one in turns]
        return Harmed(laid_together(chance, [one.picture for one in both]), both)
    delivery = any_delivery(chance)
    family = "emr4" if harm is Harm.TORN_BELOW else chance.choice(list(FAMILIES))
    rows, volume = FAMILIES[family](delivery, chance)
    slip = printed_slip(chance, condition, delivery, _misprinted(chance, harm, rows), volume)
    ink, figure = slip.ink - PAPER_TONE, _figure(slip)
    if condition.has_form:
        _sign(chance, ink)
    if harm in (Harm.STRUCK, Harm.WRITTEN, Harm.STAMPED):
        _mark(chance, harm, ink, slip, figure)
    elif harm is Harm.STRIPE:
        wide = figure.height * chance.uniform(0.8, 1.1)
        left = figure.centre_line[chance.choice((0, 0, 1)), 0]
        left -= wide * (left > figure.centre_line[0, 0])
        ink[:, round(left) : round(left + wide)] = 0
    ticket = scanned(chance, condition, replace(slip, ink=_on_paper(chance, harm, ink, figure)))
    return Harmed(ticket.picture, [ticket])


def laid_together(chance: Chance, pictures: list[Grey]) -> Grey:
    """Return the pictures side by side or one below another, on a white bed."""
    axis, gap = chance.randrange(2), chance.randint(0, 60)
    broadest = max(picture.shape[1 - axis] for picture in pictures)
    padded = []
    for picture in pictures:
        spare = broadest - picture.shape[1 - axis]
        margins = [(before := chance.randint(0, spare), spare - before)]
        margins.insert(axis, (gap, gap))
        padded.append(np.pad(picture, margins, constant_values=255))
    return np.concatenate(padded, axis)


def _misprinted(chance: Chance, harm: Harm, rows: Rows) -> Rows:
    if harm is Harm.VOID:
        word = chance.choice(("*** VOID ***", "STORNO", "DELIVERY CANCELLED", "** ANULADO **"))
        return [(word, ""), *rows] if chance.happens(0.5) else [*rows, (word, "")]
    if harm is Harm.CORRECTION:
        label = chance.choice(("Correction:", "Korrektur", "RETURNED", "Retour:"))
        return [*rows, (label, f"{chance.choice(('', '-'))}{chance.randint(20, 900)} L")]
    if harm is Harm.WEIGHED:
        unit = chance.choice(("kg", "KG", "lbs", "kWh"))
        figures = (value.strip("* ").rstrip("LITRESltr ") for _, value in rows)
        return [
            (
                label,
                f"{figure} {unit}"
                if figure.replace(",", "").replace(".", "", 1).isdigit()
                else value,
            )
            for (label, value), figure in zip(rows, figures, strict=True)
        ]
    return rows


def _figure(slip: Slip) -> TextSegment:
    """Return where the billed volume's digits are printed."""
    for label in reversed(slip.labels):
        if (start := label.text.replace(",", ".").rfind(str(slip.volume))) >= 0 and len(
            "".join(filter(str.isdigit, label.text[max(0, start - 1) :]))
        ) <= len(str(slip.volume)):
            left, right = label.segment.centre_line
            shares = np.array([start, start + len(str(slip.volume))]) / len(label.text)
            return TextSegment(left + np.outer(shares, right - left), label.segment.height)
    raise ValueError("the volume is not printed")


def _sign(chance: Chance, ink: Floats) -> None:
    """Sign about the third bar, often reaching up into the meter's section."""
    at = chance.uniform(250, 500), BARS[2] + chance.uniform(-60, 110)
    wear.scribble(ink, chance, at, chance.uniform(12, 22))
    if chance.happens(0.3):
        _write(
            chance,
            ink,
            chance.digits(4),
            (chance.uniform(300, 500), chance.choice((40, 400, 1450))),
        )


def _mark(chance: Chance, harm: Harm, ink: Floats, slip: Slip, figure: TextSegment) -> None:
    (left, middle), (right, _) = figure.centre_line
    foot = max(label.segment.centre_line[0, 1] for label in slip.labels)
    if harm is Harm.STAMPED:
        press = Printer(Head.SMOOTH, font_face(None, 80, False), chance.uniform(35, 80), bold=True)
        word = np.pad(press.print(chance.choice(_STAMPS), chance).ink, 12)
        if chance.happens(0.5):
            cv2.rectangle(word, (3, 3), (word.shape[1] - 4, word.shape[0] - 4), (1.0,), 5)
        word = turned(word, chance.uniform(-30, 30), 0.0) * chance.uniform(0.35, 0.9)
        top = chance.uniform(BARS[1] + 60, foot + 120) - len(word) / 2
        _lay(ink, word, (chance.uniform(40, max(41, 790 - word.shape[1])), top))
        return
    if harm is Harm.STRUCK:
        stroke, tilt = np.zeros(ink.shape, np.uint8), chance.uniform(-0.45, 0.45) * figure.height
        for way in chance.choice(((1,), (1,), (1, -1), (0.5, 1))):
            ends = (left - 6, middle - way * tilt), (right + 6, middle + way * tilt)
            start, end = np.rint(ends).astype(int).tolist()
            cv2.line(stroke, start, end, 255, chance.randint(1, 3), cv2.LINE_AA)
        np.maximum(ink, stroke * np.float32(chance.uniform(0.45, 0.9) / 255), out=ink)
    if harm is Harm.WRITTEN or chance.happens(0.5):
        other = str(chance.randint(100, 9999))
        _write(chance, ink, other, (chance.uniform(100, 620), foot + chance.uniform(25, 110)))


def _write(chance: Chance, ink: Floats, text: str, at: tuple[float, float]) -> None:
    face = StrokeFace(chance, font_face(None, 60, False))
    pen = Printer(Head.SMOOTH, face, chance.uniform(22, 42), unsteady=0.06)
    written = turned(pen.print(text, chance).ink, chance.uniform(-12, 12), 0.0)[38:-38, 38:-38]
    _lay(ink, written * chance.uniform(0.45, 0.9), at)


def _lay(ink: Floats, mark: Floats, at: tuple[float, float]) -> None:
    sheet = InkSheet(*ink.shape[::-1])
    sheet.stamp(mark, round(at[0]), round(at[1]))
    np.maximum(ink, sheet.ink, out=ink)


def _on_paper(chance: Chance, harm: Harm, ink: Floats, figure: TextSegment) -> Floats:
    """Tear the paper if that is the harm, and give it a tone and perhaps a shadow at its edge."""
    ys, xs = np.indices(ink.shape, np.float32)
    (_, middle), (right, _) = figure.centre_line
    ragged = (chance.field(ink.shape, 40) - 0.5) * chance.choice((0, 6, 14))
    slant, paper = chance.uniform(-0.06, 0.06), np.ones(ink.shape, bool)
    if harm is Harm.TORN_BESIDE:
        lost = figure.height * chance.uniform(0.7, 2)
        paper = xs < right - lost + slant * (ys - middle) + ragged
    elif harm is Harm.TORN_BELOW:
        above = figure.height * chance.uniform(0.6, 1.2)
        paper = ys < middle - above + slant / 3 * (xs - right) + ragged / 2
    sheet = np.pad(paper, 4).astype(np.float32)
    shadow = (cv2.dilate(sheet, np.ones((3, 3), np.uint8)) - sheet) * chance.choice((0, 0.15, 0.4))
    result: Floats = (np.pad(ink, 4) + chance.uniform(0.012, 0.1)) * sheet + shadow
    return result
