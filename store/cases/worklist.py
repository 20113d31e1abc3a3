"""The queue as planners work it: finding, reserving and postponing cases."""

from collections import Counter
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from sqlalchemy import Connection, Row, Select, and_, func, or_, select, update

from store.cases.queue import has_reason
from store.ledger.database import now
from store.ledger.tables import cases
from store.search.finding import keys_of
from store.search.index import Standing
from store.search.query import Query

PAGE_SIZE = 50
_POSTPONED_FOR = timedelta(hours=4)
_SHOWN = [column for column in cases.c if column.name != "words"]


@dataclass(frozen=True)
class Filter:
    kind: str = ""
    reason: str = ""
    days: int = 0  # at least this old
    text: str = ""

    def applied(self, ledger: Connection, query: Select[Any]) -> Select[Any]:
        chosen = (
            (self.kind, cases.c.kind == self.kind),
            (self.reason, has_reason(self.reason)),
            (self.days, cases.c.opened_at <= now() - timedelta(self.days)),
        )
        query = query.where(
            cases.c.closed_at.is_(None), *(condition for wanted, condition in chosen if wanted)
        )
        if not (words := self.text.casefold().split()[:10]):
            return query
        as_typed = and_(*(cases.c.words.contains(word, autoescape=True) for word in words))
        by_terms = keys_of(ledger, Query(self.text, status=Standing.OPEN))
        return query.where(as_typed | cases.c.document_id.in_(by_terms))


def _by_stake(ledger: Connection, wanted: Filter) -> Select[Any]:
    fitting = wanted.applied(ledger, select(*_SHOWN))
    return fitting.order_by(cases.c.stake.desc(), cases.c.number.desc())


def reason_counts(ledger: Connection) -> dict[str, int]:
    """Count the open cases that have each reason, the commonest first."""
    query = select(cases.c.codes, func.count()).where(cases.c.closed_at.is_(None))
    counts = Counter[str]()
    for codes, count in ledger.execute(query.group_by(cases.c.codes)):
        counts.update(dict.fromkeys(codes.split(), count))
    return dict(counts.most_common())


def page(ledger: Connection, wanted: Filter, number: int) -> tuple[list[Row[Any]], int]:
    """Return one page of the open cases, and how many there are in all."""
    rows = ledger.execute(
        _by_stake(ledger, wanted).offset((number - 1) * PAGE_SIZE).limit(PAGE_SIZE)
    )
    return list(rows), ledger.execute(wanted.applied(ledger, select(func.count()))).scalar_one()


def case(ledger: Connection, number: int) -> Row[Any] | None:
    return ledger.execute(select(*_SHOWN).where(cases.c.number == number)).first()


def by_id(ledger: Connection, case_id: str) -> Row[Any] | None:
    return ledger.execute(select(*_SHOWN).where(cases.c.case_id == case_id)).first()


def open_about(ledger: Connection, document_id: str) -> list[Row[Any]]:
    about = select(*_SHOWN).filter_by(document_id=document_id, closed_at=None)
    return list(ledger.execute(about.order_by(cases.c.number)))


def _is_free_for(planner: str) -> Any:
    until = cases.c.reserved_until
    return or_(until.is_(None), until < now(), cases.c.reserved_by == planner)


def next_case(ledger: Connection, wanted: Filter, planner: str, but: int = 0) -> Row[Any] | None:
    awake = or_(cases.c.postponed_until.is_(None), cases.c.postponed_until < now())
    query = _by_stake(ledger, wanted).where(awake, _is_free_for(planner), cases.c.number != but)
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


def resume(ledger: Connection, number: int) -> bool:
    """Take a postponement back, and return whether there was one."""
    this = update(cases).filter_by(number=number).where(cases.c.postponed_until.is_not(None))
    return bool(ledger.execute(this.values(postponed_until=None)).rowcount)


def unpaired_entries(ledger: Connection, litres: float) -> list[Row[Any]]:
    """Return the entries that lack a ticket, the nearest in volume first."""
    query = Filter(reason="missing_ticket").applied(
        ledger, select(cases.c.ticket_id, cases.c.stake)
    )
    return list(ledger.execute(query.order_by(func.abs(cases.c.stake - litres)).limit(30)))
