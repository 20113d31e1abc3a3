"""The review queue: a case for each thing that needs a planner, kept after it is closed."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from enum import StrEnum
from pathlib import PurePath
from typing import Any

from sqlalchemy import ColumnElement, Connection, bindparam, func, insert, select, update

from ocr_core.reasons import Reason
from store.cases.stakes import weight
from store.ledger.database import now
from store.ledger.events import watch_case
from store.ledger.partitions import PartitionGroup, mark_stale
from store.ledger.tables import cases

_OPEN = select(cases.c.number).filter_by(case_id=bindparam("id"), closed_at=None)
_ONE = select(cases).filter_by(case_id=bindparam("id"))
_ADD = insert(cases).returning(cases.c.number)


class Topic(StrEnum):
    READING = "reading"
    AUDIT = "audit"
    RECONCILIATION = "reconciliation"
    GAP = "gap"
    DUPLICATE = "duplicate"
    MATCH = "match"  # of a card statement's payments with receipts
    REOPENED = "reopened"


class CaseReason(StrEnum):
    """The reason codes that the back office adds, beside a delivery's outcome."""

    AUDIT = "audit"
    CHANGED = "changed"  # it was accepted, and a later reading differs
    REJECTED = "rejected"
    RESCANNED = "rescanned"
    TOTALISER_GAP = "totaliser_gap"
    REOPENED = "reopened"
    DUPLICATE_RECEIPT = "duplicate_receipt"
    POSSIBLE_DUPLICATE = "possible_duplicate"
    CLAIMED_TWICE = "claimed_twice"
    MISSING_RECEIPT = "missing_receipt"
    MISSING_PAYMENT = "missing_payment"
    AMBIGUOUS = "ambiguous"


class Action(StrEnum):
    """What a planner can decide about a case."""

    APPROVE = "approve"
    REJECT = "reject"


def case_id(topic: Topic, key: str) -> str:
    return f"{topic}:{key}"


@dataclass(frozen=True)
class Case:
    topic: Topic
    key: str  # what it is about; one case a topic and key
    reasons: tuple[Reason, ...]
    title: str
    stake: float = 0.0
    kind: str | None = None
    document_id: str | None = None
    ticket_id: str | None = None
    words: str = ""
    basis: str = ""
    currency: str | None = None  # of a stake in money, and empty if that is unknown

    @property
    def case_id(self) -> str:
        return case_id(self.topic, self.key)

    @classmethod
    def about(
        cls, topic: Topic, document_id: str, content: dict[str, Any], reasons: tuple[Reason, ...]
    ) -> "Case":
        values = {name: field["value"] for name, field in content["fields"].items()}
        title = (
            values.get("ticket_id") or values.get("merchant") or PurePath(content["source"]).name
        )
        stake = abs(float(values.get("total") or values.get("volume") or 0))
        kind, ticket_id = content["kind"], values.get("ticket_id")
        return cls(
            topic,
            document_id,
            reasons,
            title,
            stake,
            kind,
            document_id,
            ticket_id,
            words_of(content),
            currency=values.get("currency", "") if "total" in values else None,
        )


def words_of(content: dict[str, Any]) -> str:
    values = (field["value"] for field in content["fields"].values())
    return " ".join((content["source"], *values, *(line["text"] for line in content["lines"])))


def stored(reasons: Iterable[Reason]) -> list[dict[str, str]]:
    return [asdict(reason) for reason in reasons]


def reason_columns(reasons: Sequence[Reason]) -> dict[str, Any]:
    codes = " ".join(["", *dict.fromkeys(reason.code for reason in reasons), ""])
    return {"code": reasons[0].code, "codes": codes, "reasons": stored(reasons)}


def has_reason(code: str) -> ColumnElement[bool]:
    return cases.c.codes.contains(f" {code} ", autoescape=True)


def open_case(ledger: Connection, case: Case) -> None:
    """Open or update a case. One that is open already keeps its age."""
    same = ("document_id", "ticket_id", "kind", "currency", "title", "basis")
    values = {name: getattr(case, name) for name in same} | {
        **reason_columns(case.reasons),
        "amount": case.stake,
        "stake": case.stake if case.currency is None else weight(case.stake, case.currency),
        "words": f"{case.title} {case.document_id or ''} {case.words}".casefold(),
        "closed_at": None,
    }
    known = ledger.execute(_ONE, {"id": case.case_id}).first()
    if known is None:
        watch_case(ledger, case.case_id, is_new=True)
        new = {"case_id": case.case_id, "topic": case.topic, "opened_at": now(), "revision": 1}
        number = ledger.execute(_ADD, new | values).scalar_one()
        mark_stale(ledger, PartitionGroup.QUEUE, number)
    elif any(getattr(known, name) != value for name, value in values.items()):
        revise(ledger, case.case_id, **values)


def revise(ledger: Connection, case_id: str, *only_if: Any, **values: Any) -> None:
    """Change a case and count up its revision, so that an older form cannot be saved unseen."""
    watch_case(ledger, case_id)
    changed = update(cases).where(cases.c.case_id == case_id, *only_if)
    changed = changed.values(revision=cases.c.revision + 1, **values)
    for number in ledger.scalars(changed.returning(cases.c.number)).all():
        mark_stale(ledger, PartitionGroup.QUEUE, number)


def close_case(ledger: Connection, case_id: str) -> None:
    free = {"reserved_by": None, "reserved_until": None, "postponed_until": None}
    if ledger.execute(_OPEN, {"id": case_id}).first():
        revise(ledger, case_id, closed_at=now(), **free)


def open_count(ledger: Connection) -> int:
    return ledger.execute(select(func.count()).where(cases.c.closed_at.is_(None))).scalar_one()
