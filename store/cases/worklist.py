"""The queue as planners work it: finding, reserving and postponing cases."""

from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from sqlalchemy import Connection, Row, Select, func, or_, select, update

from store.ledger.database import now
from store.ledger.tables import cases

PAGE_SIZE = 50
_POSTPONED_FOR = timedelta(hours=4)
_SHOWN = [column for column in cases.c if column.name != "words"]


@dataclass(frozen=True)
class Filter:
    kind: str = ""
    reason: str = ""
    days: int = 0  # at least this old
    text: str = ""

    def applied(self, query: Select[Any]) -> Select[Any]:
        chosen = (
            (self.kind, cases.c.kind == self.kind),
            (self.reason, cases.c.code == self.reason),
            (self.days, cases.c.opened_at <= now() - timedelta(self.days)),
        )
        words = self.text.casefold().replace("\0", "").split()[:10]
        return query.where(
            cases.c.closed_at.is_(None),
            *(condition for wanted, condition in chosen if wanted),
            *(cases.c.words.contains(word, autoescape=True) for word in words),
        )


def _by_stake(wanted: Filter) -> Select[Any]:
    return wanted.applied(select(*_SHOWN)).order_by(cases.c.stake.desc(), cases.c.number.desc())


def page(ledger: Connection, wanted: Filter, number: int) -> tuple[list[Row[Any]], int]:
    """Return one page of the open cases, and how many there are in all."""
    rows = ledger.execute(_by_stake(wanted).offset((number - 1) * PAGE_SIZE).limit(PAGE_SIZE))
    return list(rows), ledger.execute(wanted.applied(select(func.count()))).scalar_one()


def case(ledger: Connection, number: int) -> Row[Any] | None:
    return ledger.execute(select(*_SHOWN).where(cases.c.number == number)).first()


def _is_free_for(planner: str) -> Any:
    until = cases.c.reserved_until
    return or_(until.is_(None), until < now(), cases.c.reserved_by == planner)


def next_case(ledger: Connection, wanted: Filter, planner: str, but: int = 0) -> Row[Any] | None:
    awake = or_(cases.c.postponed_until.is_(None), cases.c.postponed_until < now())
    query = _by_stake(wanted).where(awake, _is_free_for(planner), cases.c.number != but)
    return ledger.execute(query.limit(1)).first()


def release(ledger: Connection, planner: str) -> None:
    held = update(cases).filter_by(reserved_by=planner)
    ledger.execute(held.values(reserved_by=None, reserved_until=None))


def reserve(ledger: Connection, number: int, planner: str, lasting: timedelta) -> None:
    """Reserve a case, unless another planner has it. Each planner has one at a time."""
    release(ledger, planner)
    free = update(cases).filter_by(number=number, closed_at=None).where(_is_free_for(planner))
    ledger.execute(free.values(reserved_by=planner, reserved_until=now() + lasting))


def postpone(ledger: Connection, number: int, planner: str) -> None:
    release(ledger, planner)
    this = update(cases).filter_by(number=number, closed_at=None)
    ledger.execute(this.values(postponed_until=now() + _POSTPONED_FOR))


def unpaired_entries(ledger: Connection, litres: float) -> list[Row[Any]]:
    """Return the entries that lack a ticket, the nearest in volume first."""
    query = Filter(reason="missing_ticket").applied(select(cases.c.ticket_id, cases.c.stake))
    return list(ledger.execute(query.order_by(func.abs(cases.c.stake - litres)).limit(30)))
