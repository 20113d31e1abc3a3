"""Hold readings against what is known: a mark for each field and each character."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from decimal import Decimal, InvalidOperation
from heapq import nlargest

import numpy as np
from rapidfuzz.distance import Levenshtein
from rapidfuzz.fuzz import partial_ratio_alignment, ratio

from ocr_core.drawing.canvas import encoded
from ocr_core.drawing.straight import line_picture
from ocr_core.load.pictures import PictureFile
from ocr_core.reading import Box, Line, Reading, Reliability, Status
from ocr_core.workers.batch import pipeline_for
from training.evaluation.truth import KnownPage, Text

CHARACTER = ""  # stands for a field's name
_KEY_FIELDS = ("total", "date", "volume", "text")
_PICTURED = 12  # of fields, and of lines
_LEADER = re.compile(r"\s|(?<!\S)\.+(?!\S)|\.{2,}")


@dataclass(frozen=True)
class Mark:
    name: str
    wanted: str  # empty where nothing is printed
    read: str  # empty where nothing was read
    is_right: bool
    confidence: float = 0.0
    reliability: Reliability = Reliability.LOW


@dataclass(frozen=True)
class Miss:
    source: str
    mark: Mark
    box: Box | None
    jpeg: bytes = b""


@dataclass
class Marker:
    pages: int = 0
    judged: int = 0  # pages with known fields
    accepted: int = 0
    accepted_wrong: int = 0
    marks: list[Mark] = field(default_factory=list)
    worst: list[Miss] = field(default_factory=list)  # the surest of the wrong

    def mark(self, page: KnownPage) -> None:
        with PictureFile(content := page.content(), page.name) as file:
            picture = file.page(page.number)
        page = page.at_size(content, picture.size)
        reading = pipeline_for(page.options).read(picture, page.name, page.number)
        misses, fields = [], list(_field_marks(page, reading))
        for mark in fields:
            box = reading.fields[mark.name].box if mark.read else None
            misses += [] if mark.is_right else [Miss(page.name, mark, box)]
        for known, characters in _paired(page, reading):
            self.marks += (marks := list(_character_marks(known.text, characters)))
            if wrong := [mark.confidence for mark in marks if not mark.is_right]:
                read = "".join(mark.read for mark in marks)
                whole = Mark(CHARACTER, known.text, read, False, max(wrong))
                box = known.box or (characters[0].line.box if characters else None)
                misses.append(Miss(page.name, whole, box))
        self.marks += fields
        self.pages, self.judged = self.pages + 1, self.judged + bool(fields)
        if fields and reading.status is Status.ACCEPTED:
            self.accepted += 1
            is_key = (m for m in fields if m.name in _KEY_FIELDS or reading.kind == "plate")
            self.accepted_wrong += any(not mark.is_right for mark in is_key)
        self.worst = [
            replace(miss, jpeg=encoded(line_picture(picture, np.array(miss.box)), ".jpg"))
            if miss.box and not miss.jpeg
            else miss
            for is_line in (False, True)
            for miss in nlargest(
                _PICTURED,
                (m for m in self.worst + misses if (m.mark.name == CHARACTER) == is_line),
                key=lambda miss: miss.mark.confidence,
            )
        ]


def _squeezed(text: str) -> str:
    return _LEADER.sub("", text)


def _same(name: str, read: str, wanted: str) -> bool:
    if name in ("merchant", "address"):  # labels seldom agree on where a name ends
        read, wanted = (_squeezed(text).upper() for text in (read, wanted))
        return bool(wanted) and (wanted in read or ratio(read, wanted) >= 80)
    try:
        is_amount = not name.endswith(("_id", "_number", "text"))
        return read == wanted or (is_amount and Decimal(read) == Decimal(wanted))
    except InvalidOperation:
        return name == "time" and read[:5] == wanted[:5]


def _field_marks(page: KnownPage, reading: Reading) -> Iterator[Mark]:
    known = page.fields | ({} if page.whole_text is None else {"text": [page.whole_text]})
    for name, values in known.items():
        if found := reading.fields.get(name):
            is_right = any(_same(name, found.value, value or "") for value in values)
            sureness = found.confidence, found.reliability
            yield Mark(name, values[0] or "", found.value, is_right, *sureness)
        elif all(values):
            yield Mark(name, values[0] or "", "", False)


@dataclass(frozen=True)
class _Character:
    text: str
    confidence: float
    reliability: Reliability
    line: Line
    place: tuple[float, float]


def _characters(line: Line) -> Iterator[_Character]:
    corners = np.array(line.box)
    start, end = (corners[0] + corners[3]) / 2, (corners[1] + corners[2]) / 2
    dropped = {at for found in _LEADER.finditer(line.text) for at in range(*found.span())}
    for at, reliability in enumerate(line.character_reliabilities):
        if at not in dropped:
            x, y = start + line.character_places[at] * (end - start)
            yield _Character(
                line.text[at], line.character_confidences[at], reliability, line, (x, y)
            )


def _paired(page: KnownPage, reading: Reading) -> Iterator[tuple[Text, list[_Character]]]:
    """Pair each known text with what was read there, in capitals if the labels have only those."""
    read = [character for line in reading.lines for character in _characters(line)]
    if page.whole_text is not None:
        yield Text(page.whole_text), read
    if all(known.text == known.text.upper() for known in page.texts):
        read = [replace(character, text=character.text.upper()[0]) for character in read]
    places = np.array([character.place for character in read]).reshape(-1, 2)
    for known in (known for known in page.texts if "***" not in known.text):  # SROIE's "illegible"
        if known.box:
            corners = np.array(known.box, float)
            sides = corners[[1, 3]] - corners[0]
            lengths = np.maximum(np.hypot(*sides.T), 1)
            along, down = ((places - corners[0]) @ sides.T / lengths).T
            inside = (abs(along - lengths[0] / 2) < lengths[0] / 2 + 0.2 * lengths[1]) & (
                abs(down - lengths[1] / 2) < 0.45 * lengths[1]
            )
            yield known, [read[at] for at in np.flatnonzero(inside)]
        elif found := partial_ratio_alignment(_squeezed(known.text), "".join(c.text for c in read)):
            yield known, read[found.dest_start : found.dest_end]


def _character_marks(text: str, read: list[_Character]) -> Iterator[Mark]:
    """Mark each character as right or wrong, without spaces: labels are careless of them."""
    wanted = _squeezed(text)
    for tag, left, right, start, end in Levenshtein.opcodes(
        wanted, [c.text for c in read]
    ).as_list():
        if tag == "delete":
            yield from (Mark(CHARACTER, lost, "", False) for lost in wanted[left:right])
        for offset, found in enumerate(read[start:end]):
            printed = "" if tag == "insert" else wanted[left + offset]
            sureness = found.confidence, found.reliability
            yield Mark(CHARACTER, printed, found.text, tag == "equal", *sureness)
