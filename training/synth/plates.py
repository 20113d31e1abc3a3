"""Simulated specification plates: a maker's blank, the values put on later, and a photograph."""

from dataclasses import dataclass, replace

import cv2
import numpy as np

from ocr_core.arrays import Floats
from ocr_core.layout.geometry import TextSegment
from training.datasets.page import Label, LabelledPage
from training.synth import marking, ratings, wear
from training.synth.chance import Chance
from training.synth.fonts import FontCatalogue
from training.synth.marking import Marking
from training.synth.printers import Printed, Printer, dot_marker, plate_printer
from training.synth.ratings import Rating
from training.synth.sheet import InkSheet
from training.synth.wording import Wording


@dataclass(frozen=True, eq=False)
class Plate:
    page: LabelledPage
    ratings: list[Rating]  # those that found room
    runs: list[Label]  # neighbours in a row as one, as the detector may join them


class _Drawing:
    """The plate's three layers: fixed lettering, boxes, and values."""

    def __init__(self, chance: Chance, fonts: FontCatalogue, size: float, rows: int) -> None:
        self._chance, self._fonts, self.size = chance, fonts, size
        self._lettering = plate_printer(chance, fonts, size * chance.uniform(0.72, 1.05))
        self._later = chance.happens(0.68)
        self._how = Marking.PRINTED
        self._marker = self._lettering.enlarged(*[chance.choice((1, 1, 1.2))] * 2)
        if self._later:
            self._how = chance.choices(list(Marking), (22, 5, 58, 15))[0]
            make = dot_marker if size > 13 and chance.happens(0.2) else plate_printer
            self._marker = make(chance, fonts, size, by_hand=self._how is Marking.STAMPED)
        self._boxed = chance.happens(0.8 if self._later else 0.4)
        self._box_height = size * chance.uniform(1.35, 2.0)
        self._leading = self._box_height + size * chance.choice((0, 0.25, 0.4, 0.7))
        self._above = chance.happens(0.15)  # labels stand over their values
        self.border = size * chance.uniform(1, 2.5)
        self.width = round(size * chance.uniform(24, 36))
        height = round((rows + 1.3) * self._leading * (1.6 if self._above else 1) + 2 * self.border)
        self.fixed, self.values = InkSheet(self.width, height), InkSheet(self.width, height)
        self._boxes: list[tuple[int, int, int, int]] = []
        self.runs: list[Label] = []
        self.top = self.border

    def has_room(self) -> bool:
        need = self._leading * (1.7 if self._above else 1)
        return bool(self.top + need < self.fixed.ink.shape[0] - self.border / 2)

    def heading(self, text: str, scale: float) -> None:
        chance = self._chance
        printer = plate_printer(chance, self._fonts, self.size * scale)
        line = _fitted(printer, text, self.width - 2 * self.border, chance)
        left = self.border + (self.width - 2 * self.border - line.ink.shape[1]) * chance.random()
        self.fixed.place(line, left, self.top + printer.capital_height * 0.7)
        self.top += printer.capital_height * 1.3 + self.size * 0.3

    def row(self, waiting: list[Rating]) -> list[Rating]:
        """Set as many ratings in a row as fit, and return them."""
        chance, size = self._chance, self.size
        self.top += self._leading * 0.6 * self._above
        middle, left, placed = self.top + self._box_height / 2, self.border, []
        before = len(self.fixed.labels), len(self.values.labels)
        for rating in waiting[: chance.choice((1, 2, 3, 3, 4))]:
            label, unit = (self._lettering.print(t, chance) for t in (rating.label, rating.unit))
            value = self._marker.print(rating.value, chance)
            gap = size * chance.uniform(0.15, 0.7)
            slack = size * chance.spread(0.5, 3) if self._boxed else size * 0.6
            lead = label.ink.shape[1] + gap if label.text and not self._above else 0
            box = max(value.ink.shape[1] + slack, label.ink.shape[1] * self._above)
            end = left + lead + box + (unit.ink.shape[1] + gap if unit.text else 0)
            if end > self.width - self.border / 2:
                break
            self.fixed.place(label, left, middle - self._leading * 0.78 * self._above)
            start = left + lead
            if self._boxed:
                corners = start, self.top, start + box, self.top + self._box_height
                self._boxes.append(tuple(map(round, corners)))  # type: ignore[arg-type]
            astray = chance.gauss(0, 0.1 * size) * self._later
            inset = slack * chance.uniform(0.1, 0.7) if self._boxed else 0
            self.values.place(value, start + inset, middle + astray)
            self.fixed.place(unit, start + box + gap - size * 0.5 * (not self._boxed), middle)
            placed.append(replace(rating, value=value.text))
            left = end + size * chance.spread(0.6, 3)
        if not self._above:
            self.runs += _runs(self.fixed.labels[before[0] :] + self.values.labels[before[1] :])
        self.top += self._leading
        return placed

    def light(self) -> Floats:
        chance, size, shape = self._chance, self.size, self.fixed.ink.shape
        metal = marking.surface(chance, shape, chance.uniform(0.5, 0.92), size)
        painted = chance.happens(0.45)
        windows = painted and self._later and chance.happens(0.85)
        boxes = np.zeros(shape, np.uint8)
        stroke = -1 if windows else max(1, round(size * chance.uniform(0.04, 0.12)))
        for left, top, right, bottom in self._boxes:
            underlined = stroke > 0 and size % 1 < 0.12
            cv2.rectangle(boxes, (left, bottom if underlined else top), (right, bottom), 1, stroke)
        edge = round(self.border * 0.3)
        cv2.rectangle(boxes, (edge, edge), (shape[1] - edge, shape[0] - edge), 1, 2)
        light, fixed = metal, self.fixed.ink
        if painted:
            paint = np.maximum(marking.worn(np.ones_like(metal), chance, size * 2), 0.8)
            light = metal + (chance.uniform(0.03, 0.28) - metal) * paint * (1 - boxes)
        else:
            fixed = np.maximum(fixed, boxes)
        how = chance.choices(list(Marking), (55, 45, 0, 0) if painted else (55, 31, 7, 7))[0]
        if not self._later:
            return marking.mark(light, np.maximum(fixed, self.values.ink), how, chance, size)
        light = marking.mark(light, fixed, how, chance, size)
        return marking.mark(light, self.values.ink, self._how, chance, size)


def _fitted(printer: Printer, text: str, room: float, chance: Chance) -> Printed:
    line = printer.print(text, chance)
    fit = sum(right < room for _, right in line.spans)
    return line if fit == len(line.text) else printer.print(line.text[:fit].strip(), chance)


def _runs(labels: list[Label]) -> list[Label]:
    runs: list[Label] = []
    for label in sorted(labels, key=lambda label: label.segment.centre_line[0, 0]):
        last = runs[-1].segment if runs else None
        if last and label.segment.centre_line[0, 0] - last.centre_line[-1, 0] < 2 * last.height:
            centre_line = np.array([last.centre_line[0], label.segment.centre_line[-1]])
            segment = TextSegment(centre_line, (last.height + label.segment.height) / 2)
            runs[-1] = Label(segment, f"{runs[-1].text} {label.text}")
        else:
            runs.append(label)
    return [run for run in runs if run.text not in {label.text for label in labels}]


def _rivet(light: Floats, chance: Chance, centre: tuple[int, int], radius: int) -> None:
    for share in (1, 0.8, 0.35):
        cv2.circle(light, centre, max(1, round(radius * share)), chance.random(), -1)


def _mounted(light: Floats, chance: Chance, size: float, margin: int) -> Floats:
    """Mount the plate on a machine with fins, bolts and cables."""
    shape = light.shape[0] + 2 * margin, light.shape[1] + 2 * margin
    machine = marking.surface(chance, shape, chance.uniform(0.1, 0.8), size)
    if chance.happens(0.4):
        period = size * chance.spread(0.4, 4)
        fins = (np.arange(sum(shape)) % period < period / 2) * np.float32(chance.uniform(0.1, 0.3))
        machine -= fins[: shape[0], None] if chance.happens(0.5) else fins[: shape[1]]
    for _ in range(chance.randint(0, 12)):
        at = chance.randrange(shape[1]), chance.randrange(shape[0])
        _rivet(machine, chance, at, round(size * chance.spread(0.3, 2)))
    if chance.happens(0.4):
        dark = np.zeros_like(machine)
        wear.scribble(dark, chance, (0, chance.randrange(shape[0])), size * 6)
        machine -= cv2.dilate(dark, np.ones((3, 3), np.uint8))
    machine[margin:-margin, margin:-margin] = light
    return machine


def _moved(label: Label, view: Floats) -> Label:
    segment = label.segment
    upright = segment.centre_line.mean(axis=0) + np.array([[0, -0.5], [0, 0.5]]) * segment.height
    points = cv2.perspectiveTransform(np.concatenate([segment.centre_line, upright])[None], view)[0]
    (x, y), (across, down) = points[-3] - points[0], points[-1] - points[-2]
    height = abs(x * down - y * across) / max(float(np.hypot(x, y)), 1e-3)
    return replace(label, segment=TextSegment(points[:-2], float(height)), has_room=True)


def _viewpoint(chance: Chance, shape: tuple[int, ...], slant: float) -> Floats:
    rows, columns = shape
    corners = np.array([(0, 0), (columns, 0), (columns, rows), (0, rows)], np.float32)
    inward = np.sign(corners.mean(axis=0) - corners) * chance.arrays.uniform(0, slant, (4, 2))
    return cv2.getPerspectiveTransform(corners, (corners + inward * min(shape)).astype(np.float32))


def plate(
    chance: Chance,
    fonts: FontCatalogue,
    wanted: list[Rating],
    size: float,
    rows: int,
    mounted: bool,
) -> Plate:
    drawing, wording = _Drawing(chance, fonts, size, rows), Wording(chance)
    drawing.heading(wording.name(), chance.spread(0.9, 2.4))
    waiting, placed = list(wanted), []
    while waiting and drawing.has_room():
        if chance.happens(0.08):
            drawing.heading(wording.prose(), chance.uniform(0.65, 1))
            continue
        in_row = drawing.row(waiting)
        placed += in_row
        del waiting[: len(in_row) or 1]
    light = drawing.light()
    inset = round(drawing.border * 0.55)
    for x in (inset, light.shape[1] - inset):
        for y in (inset, light.shape[0] - inset):
            _rivet(light, chance, (x, y), round(inset * 0.7))
    light = marking.weather(light, chance, size)
    margin = round(size * chance.uniform(1.5, 7)) if mounted else 0
    light = _mounted(light, chance, size, margin) if mounted else light
    view = _viewpoint(chance, light.shape, chance.spread(0.02, 0.2))
    light = cv2.warpPerspective(light, view, light.shape[::-1], borderMode=cv2.BORDER_REPLICATE)
    view = view @ np.array([[1, 0, margin], [0, 1, margin], [0, 0, 1]])
    labels = [_moved(label, view) for label in drawing.fixed.labels + drawing.values.labels]
    page = LabelledPage(marking.snapshot(light, chance, size), labels)
    return Plate(page, placed, [_moved(run, view) for run in drawing.runs])


def plate_snippet(chance: Chance, fonts: FontCatalogue, rows: int, mounted: bool = False) -> Plate:
    """A plate of random ratings, to learn from."""
    wording, mark = Wording(chance), chance.choice("..,")
    wanted = [ratings.any_rating(chance, wording, mark) for _ in range(rows * 4)]
    return plate(chance, fonts, wanted, chance.spread(12, 25), rows, mounted)


def any_plate(chance: Chance, fonts: FontCatalogue) -> Plate:
    """A whole plate, with each field at most once."""
    mark = chance.choice("..,")
    wanted = [ratings.rating(chance, n, mark) for n in ratings.QUANTITIES if chance.happens(0.85)]
    wanted += [ratings.other_rating(chance, mark) for _ in range(3)]
    chance.shuffle(wanted)
    return plate(chance, fonts, wanted, chance.uniform(20, 32), 7, mounted=True)
