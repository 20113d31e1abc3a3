"""Planners' standing decisions on duplicates and payments."""

from collections.abc import Iterable
from dataclasses import dataclass

from sqlalchemy import Connection, select

from store.cases.queue import Action
from store.ledger.database import chunks
from store.ledger.tables import decisions


@dataclass(frozen=True)
class Ruling:
    case_id: str
    planner: str
    action: Action
    basis: str  # what the case showed
    choice: str


def rulings_on(ledger: Connection, case_ids: Iterable[str]) -> list[Ruling]:
    """Return the decisions on these cases that were not undone, the earliest first."""
    names = ("number", "case_id", "planner", "action", "basis", "facts")
    standing = select(*(decisions.c[name] for name in names)).filter_by(undone_at=None)
    queries = (standing.where(decisions.c.case_id.in_(some)) for some in chunks(case_ids))
    rows = sorted((row for q in queries for row in ledger.execute(q)), key=lambda row: row.number)
    return [
        Ruling(
            row.case_id,
            row.planner,
            Action(row.action),
            row.basis,
            (row.facts or {}).get("choice", ""),
        )
        for row in rows
    ]
