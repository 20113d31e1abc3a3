"""Lines that planners confirm or correct, to train on."""

from collections import defaultdict
from dataclasses import dataclass
from heapq import nsmallest
from math import dist

from sqlalchemy import Connection, func, select

from ocr_core.reading import Box, Line, Reading, Status
from store.ledger.database import now, upsert
from store.ledger.tables import documents, labels, readings

_RECENT = 200  # documents, among which the least sure lines are sought
_SHORTEST = 3  # characters; less is mostly dirt


@dataclass(frozen=True)
class Offer:
    reading: int
    position: int
    source: str
    line: Line
    label: str | None = None  # what a planner has made of it


def same_place(one: Box, other: Box) -> bool:
    """Whether two boxes are the same line, which a later reading may find a few pixels off."""
    middles = ([sum(axis) / 4 for axis in zip(*box, strict=True)] for box in (one, other))
    return dist(*middles) < 0.7 * dist(one[0], one[3])


def least_sure(ledger: Connection, count: int, source: str = "") -> list[Offer]:
    """Return the least sure unlabelled lines of the latest documents named like `source`."""
    query = (
        select(documents.c.document_id, documents.c.source, readings.c.number, readings.c.content)
        .join(readings, readings.c.number == documents.c.reading)
        .where(documents.c.status.in_((Status.ACCEPTED, Status.REVIEW)), ~documents.c.is_retired)
        .where(documents.c.source.icontains(source.replace("\0", ""), autoescape=True))
    )
    rows = ledger.execute(query.order_by(documents.c.number.desc()).limit(_RECENT)).all()
    done = defaultdict(list)
    own = labels.c.document_id.in_([row.document_id for row in rows])
    for label in ledger.execute(select(labels.c.document_id, labels.c.box).where(own)):
        done[label.document_id].append(label.box)
    open_lines = (
        (line["confidence"], row.number, position, row)
        for row in rows
        for position, line in enumerate(row.content["lines"])
        if sum(map(str.isalnum, line["text"])) >= _SHORTEST
        and not any(same_place(line["box"], box) for box in done[row.document_id])
    )
    return [
        Offer(number, position, row.source, Reading.from_dict(row.content).lines[position])
        for _, number, position, row in nsmallest(count, open_lines)
    ]


def labelled_by(ledger: Connection, planner: str, count: int, skip: int = 0) -> list[Offer]:
    """Return the lines that a planner has labelled, the latest first, to be mended."""
    query = (
        select(labels, readings.c.content)
        .join(readings, readings.c.number == labels.c.reading)
        .where(labels.c.planner == planner)
        .order_by(labels.c.labelled_at.desc())
    )
    rows = ledger.execute(query.offset(skip).limit(count))
    read = ((row, Reading.from_dict(row.content)) for row in rows)
    return [
        Offer(row.reading, row.position, reading.source, reading.lines[row.position], row.text)
        for row, reading in read
    ]


def line_at(ledger: Connection, reading: int, position: int) -> tuple[str, Reading] | None:
    """Return the document's id and the reading, if that has such a line."""
    row = ledger.execute(select(readings).filter_by(number=reading)).first()
    has_it = row and position < len(row.content["lines"])
    return (row.document_id, Reading.from_dict(row.content)) if row and has_it else None


def save(ledger: Connection, reading: int, position: int, text: str, planner: str) -> bool:
    """Store a line's label, if the line exists. Empty text marks it as no print to learn from."""
    if not (found := line_at(ledger, reading, position)):
        return False
    place = {"document_id": found[0], "box": found[1].lines[position].box}
    said = {"text": text, "planner": planner, "labelled_at": now()}
    upsert(ledger, labels, [{"reading": reading, "position": position, **place, **said}])
    return True


def count(ledger: Connection) -> int:
    return ledger.execute(select(func.count()).where(labels.c.text != "")).scalar_one()
