"""The kept rows of `reconciliation/` and `gaps/`, with their running counts."""

from typing import Any

from sqlalchemy import Connection, delete, insert, select, update

from store.cases import queue
from store.ledger.partitions import PartitionGroup, mark_stale
from store.ledger.tables import conclusions, tallies
from store.search import index

SETTLED = "settled"


def _count(ledger: Connection, tally: str, more: int) -> None:
    counted = (
        update(tallies).where(tallies.c.tally == tally).values(count=tallies.c["count"] + more)
    )
    if not ledger.execute(counted).rowcount:
        ledger.execute(insert(tallies).values(tally=tally, count=more))


def keep(
    ledger: Connection, case_id: str, anchor: str, tally: str, litres: float, record: dict[str, Any]
) -> None:
    content = {
        name: v if v is None or isinstance(v, list) else str(v) for name, v in record.items()
    }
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
    index.note_delivery(ledger, case_id)


def drop(ledger: Connection, case_id: str) -> None:
    dropped = delete(conclusions).where(conclusions.c.case_id == case_id)
    for row in ledger.execute(dropped.returning(conclusions.c.number, conclusions.c.tally)).all():
        _count(ledger, row.tally, -1)
        mark_stale(ledger, PartitionGroup.CONCLUSIONS, row.number)
        index.note_delivery(ledger, case_id)
        queue.close_case(ledger, case_id)
