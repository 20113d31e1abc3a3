"""The kept rows of `reconciliation/` and `gaps/`, with their running counts."""

from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, delete, insert, select, update

from store.cases import queue
from store.ledger.partitions import PartitionGroup, mark_stale
from store.ledger.tables import conclusions, decisions, tallies

GAP, SETTLED = "gap", "settled"


@dataclass(frozen=True)
class Ruling:
    """A planner's decision on a case."""

    planner: str
    approves: bool
    volume: str | None


def ruling_on(ledger: Connection, case_id: str, basis: str) -> Ruling | None:
    """Return the decision on a case, unless the facts (`basis`) have changed since."""
    query = select(decisions).where(
        decisions.c.case_id == case_id, decisions.c.basis == basis, decisions.c.undone_at.is_(None)
    )
    row = ledger.execute(query.order_by(decisions.c.number.desc())).first()
    return Ruling(row.planner, row.action == queue.Action.APPROVE, row.volume) if row else None


def _count(ledger: Connection, tally: str, more: int) -> None:
    counted = (
        update(tallies).where(tallies.c.tally == tally).values(count=tallies.c["count"] + more)
    )
    if not ledger.execute(counted).rowcount:
        ledger.execute(insert(tallies).values(tally=tally, count=more))


def keep(
    ledger: Connection, case_id: str, anchor: str, tally: str, litres: float, record: dict[str, Any]
) -> None:
    content = {name: None if value is None else str(value) for name, value in record.items()}
    values = {"anchor": anchor, "tally": tally, "litres": litres, "content": content}
    this = conclusions.c.case_id == case_id
    known = ledger.execute(select(conclusions).where(this)).first()
    if known and all(getattr(known, name) == value for name, value in values.items()):
        return
    if known:
        _count(ledger, known.tally, -1)
    written = update(conclusions).where(this) if known else insert(conclusions)
    written = written.values(case_id=case_id, **values)
    number = ledger.execute(written.returning(conclusions.c.number)).scalar_one()
    _count(ledger, tally, 1)
    mark_stale(ledger, PartitionGroup.CONCLUSIONS, number)


def drop(ledger: Connection, case_id: str) -> None:
    dropped = delete(conclusions).where(conclusions.c.case_id == case_id)
    for row in ledger.execute(dropped.returning(conclusions.c.number, conclusions.c.tally)).all():
        _count(ledger, row.tally, -1)
        mark_stale(ledger, PartitionGroup.CONCLUSIONS, row.number)
        queue.close_case(ledger, case_id)
