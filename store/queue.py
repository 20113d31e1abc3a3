"""The review queue: a case for each thing that needs a planner, kept after it is closed."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from enum import StrEnum

from sqlalchemy import Connection, func, insert, select, update

from ocr_core.reading import Reason
from store.ledger import now
from store.tables import cases


class Topic(StrEnum):
    READING = "reading"
    AUDIT = "audit"
    RECONCILIATION = "reconciliation"
    GAP = "gap"


@dataclass(frozen=True)
class Case:
    topic: Topic
    key: str  # what it is about; one case a topic and key
    reasons: tuple[Reason, ...]
    document_id: str | None = None
    ticket_id: str | None = None

    @property
    def case_id(self) -> str:
        return f"{self.topic}:{self.key}"


def stored(reasons: Iterable[Reason]) -> list[dict[str, str]]:
    return [asdict(reason) for reason in reasons]


def open_case(ledger: Connection, case: Case) -> None:
    """A case that is open already keeps its age."""
    this = cases.c.case_id == case.case_id
    values = {
        "document_id": case.document_id,
        "ticket_id": case.ticket_id,
        "reasons": stored(case.reasons),
        "closed_at": None,
    }
    known = ledger.execute(select(cases).where(this)).first()
    if known is None:
        ledger.execute(
            insert(cases).values(case_id=case.case_id, topic=case.topic, opened_at=now(), **values)
        )
    elif any(getattr(known, name) != value for name, value in values.items()):
        opened_at = now() if known.closed_at else known.opened_at
        ledger.execute(update(cases).where(this).values(opened_at=opened_at, **values))


def close_case(ledger: Connection, case_id: str) -> None:
    still_open = (cases.c.case_id == case_id) & cases.c.closed_at.is_(None)
    ledger.execute(update(cases).where(still_open).values(closed_at=now()))


def replace_topic(ledger: Connection, topic: Topic, current: list[Case]) -> None:
    """Open these, and close the topic's other cases."""
    was_open = select(cases.c.case_id).where(cases.c.topic == topic, cases.c.closed_at.is_(None))
    for case_id in set(ledger.scalars(was_open)) - {case.case_id for case in current}:
        close_case(ledger, case_id)
    for case in current:
        open_case(ledger, case)


def open_count(ledger: Connection) -> int:
    return ledger.execute(select(func.count()).where(cases.c.closed_at.is_(None))).scalar_one()
