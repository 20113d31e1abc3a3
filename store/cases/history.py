"""The readings, repairs and decisions that a document or a delivery has had, the latest first."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from sqlalchemy import ColumnElement, Connection, Row, select

from store.cases.changes import Change, changes_between
from store.cases.decisions import can_undo
from store.ledger.documents import Document
from store.ledger.tables import arrangements, decisions, readings


@dataclass(frozen=True)
class Step:
    at: datetime
    changes: list[Change]  # from the reading before, or by the planner
    reading: Row[Any] | None = None
    decision: Row[Any] | None = None
    arrangement: Row[Any] | None = None
    can_undo: bool = False


def of_document(ledger: Connection, row: Document, planner: str) -> list[Step]:
    document_id = row.document_id
    own = select(readings).filter_by(document_id=document_id).order_by(readings.c.number)
    read = [one for one in ledger.execute(own) if one.content["source"]]  # or it was erased
    steps = [
        Step(one.read_at, changes_between(earlier.content, one.content), reading=one)
        for earlier, one in zip([*read[:1], *read], read, strict=False)
    ]
    steps += _decided(ledger, decisions.c.document_id == document_id, planner)
    told = select(arrangements).filter_by(sha256=row.sha256, page=row.page)
    steps += [Step(one.made_at, [], arrangement=one) for one in ledger.execute(told)]
    return sorted(steps, key=lambda step: step.at)[::-1]


def of_delivery(ledger: Connection, case_id: str, planner: str) -> list[Step]:
    about = (decisions.c.case_id == case_id) | (decisions.c.delivery == case_id)
    return _decided(ledger, about, planner)[::-1]


def arrangement(ledger: Connection, number: int, planner: str) -> Row[Any] | None:
    """Return the planner's arrangement of this number, if it stands."""
    own = select(arrangements).filter_by(number=number, planner=planner, undone_at=None)
    return ledger.execute(own).first()


def _decided(ledger: Connection, which: ColumnElement[bool], planner: str) -> list[Step]:
    made = ledger.execute(select(decisions).where(which).order_by(decisions.c.number)).all()
    return [
        Step(row.decided_at, row.changes, decision=row, can_undo=can_undo(ledger, row, planner))
        for row in made
    ]
