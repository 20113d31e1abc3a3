"""A workspace's ground truth: labelled lines, planners' corrections, and proved fields."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from itertools import permutations

import numpy as np
from rapidfuzz.distance import Levenshtein
from sqlalchemy import Connection, select

from ocr_core.documents.kinds import KINDS
from ocr_core.reading import HIGH_FROM, MEDIUM_FROM, Box, Field, Kind, Line, Reading, Status
from ocr_core.values.span import as_digits
from store.ledger.documents import present
from store.ledger.tables import documents, labels, readings

_MOST_DECIDED, _MOST_PROVED = 300, 60  # the latest documents
_PROVABLE = ("total", "volume", "totaliser_before", "totaliser_after")
_IN_WORDS = ("merchant", "serial_number", "ticket_number", "meter_id", "product", "text")
_FIGURES = re.compile(r"[\d.:/-]+")


@dataclass(frozen=True)
class LineLabel:
    box: Box
    text: str
    is_whole_line: bool = True
    any_case: bool = False


@dataclass(frozen=True)
class GroundTruth:
    document_id: str
    sha256: str
    source: str
    page: int
    picture_size: tuple[int, ...] | None  # in whose pixels the labels' boxes are
    kind: Kind
    labels: tuple[LineLabel, ...]


def ground_truths(ledger: Connection) -> list[GroundTruth]:
    typed: dict[str, list[LineLabel]] = {}
    for row in ledger.execute(select(labels).order_by(labels.c.reading, labels.c.position)):
        if row.text:
            box = tuple(map(tuple, row.box))
            typed.setdefault(row.document_id, []).append(LineLabel(box, row.text))
    shown = present().add_columns(readings.c.content.label("as_read"))
    latest = shown.where(~documents.c.is_retired).order_by(documents.c.number.desc())
    accepted = latest.where(documents.c.status == Status.ACCEPTED)
    queries = (
        shown.where(documents.c.document_id.in_(select(labels.c.document_id))),
        accepted.where(documents.c.decision.is_not(None)).limit(_MOST_DECIDED),
        accepted.where(documents.c.decision.is_(None)).limit(_MOST_PROVED),
    )
    found = []
    for row in {row.number: row for query in queries for row in ledger.execute(query)}.values():
        reading, own = Reading.from_dict(row.content), typed.get(row.document_id, [])
        if row.status == Status.ACCEPTED:
            own += implied(reading, Reading.from_dict(row.as_read), bool(row.decision))
        if own and reading.kind and row.page:
            place = row.document_id, row.sha256, row.source, row.page, reading.picture_size
            found.append(GroundTruth(*place, reading.kind, tuple(own)))
    return sorted(found, key=lambda truth: truth.document_id)


def implied(settled: Reading, as_read: Reading, is_decided: bool) -> Iterator[LineLabel]:
    """Yield a label for each settled field: its words, as they must have been printed."""
    for name, field in settled.fields.items():
        first = as_read.fields.get(name)
        if not (settled.kind and KINDS[settled.kind].field(name)):
            continue  # without a user's field's type, its print cannot be told from its value
        is_proved = name in _PROVABLE and bool(settled.proofs) and field.confidence >= HIGH_FROM
        if not (field.box and first and (field.confidence == 1 if is_decided else is_proved)):
            continue
        # Where a planner changes what was clearly read, it is the paper that was wrong.
        if first.value != field.value and first.confidence >= MEDIUM_FROM:
            continue
        if label := _as_printed(name, field, field.box, settled.lines):
            yield label


def _as_printed(name: str, field: Field, box: Box, lines: tuple[Line, ...]) -> LineLabel | None:
    line, inside = max(((one, _inside(one, box)) for one in lines), key=lambda pair: len(pair[1]))
    if not inside:
        return None
    start, end = inside[0], inside[-1] + 1
    read = line.text[start:end].strip()
    if name in _IN_WORDS:
        is_alike = Levenshtein.normalized_similarity(read.upper(), field.value.upper()) >= 0.7
        text = field.value.upper() if is_alike else None
    else:
        text = _with_digits_of(name, field.value, read) if _FIGURES.fullmatch(field.value) else None
    if not text:
        return None
    start += line.text[start:].index(read)
    end = start + len(read)
    # What touches the value, such as its unit, is on the crop too.
    left, right = line.text.rfind(" ", 0, start) + 1, (line.text + " ").index(" ", end)
    whole = line.text[left:start] + text + line.text[end:right]
    any_case = name in _IN_WORDS
    return LineLabel(
        _part(line, left, right), whole.upper() if any_case else whole, False, any_case
    )


def _with_digits_of(name: str, value: str, read: str) -> str | None:
    """Put the value's digits into the text as read, which keeps its points and commas."""
    forms = [re.sub(r"\D", "", value)]
    if name == "date":
        day = date.fromisoformat(value)
        parts = ((f"{day:%d}", f"{day:%m}", f"{day:%Y}"[cut:]) for cut in (0, 2))
        forms = ["".join(order) for three in parts for order in permutations(three)]
    figures = as_digits(read) if not re.search(r"[^\W\d]{3}", read) else read
    digits = re.sub(r"\D", "", figures)
    wanted = min(forms, key=lambda form: Levenshtein.distance(form, digits))
    if len(wanted) != len(digits) or Levenshtein.distance(wanted, digits) > 1 + len(digits) // 5:
        return None
    coming = iter(wanted)
    return re.sub(r"\d", lambda _: next(coming), figures)


def _inside(line: Line, box: Box) -> list[int]:
    corners, field = np.array(line.box, float), np.array(box, float)
    start, end = (corners[0] + corners[3]) / 2, (corners[1] + corners[2]) / 2
    places = start + np.outer(line.character_places, end - start) - field[0]
    sides = field[[1, 3]] - field[0]
    shares = places @ sides.T / np.maximum((sides**2).sum(axis=1), 1)
    return list(np.flatnonzero(((shares > 0) & (shares < 1)).all(axis=1)))


def _part(line: Line, start: int, end: int) -> Box:
    corners = np.array(line.box, float)
    along, places = corners[1] - corners[0], line.character_places
    reach = 0.3 * np.hypot(*(corners[3] - corners[0])) / max(np.hypot(*along), 1)
    shares = np.array([places[start] - reach, places[end - 1] + reach])[[0, 1, 1, 0]]
    points = corners[[0, 0, 3, 3]] + np.outer(shares, along)
    return tuple((x, y) for x, y in np.rint(points).astype(int).tolist())
