"""Planners' decisions. Each keeps the reading as the planner left it, which is a training label."""

from collections.abc import Collection
from dataclasses import asdict, dataclass, replace
from decimal import Decimal
from typing import Any

from sqlalchemy import Connection, Row, insert, select, update

from ocr_core.reading import Reading, Status
from ocr_core.reasons import Reason
from schemas.settings import AcceptSettings
from store.cases import drafts, queue
from store.cases.approval import Approval, Caution
from store.cases.changes import changes_between
from store.ledger.database import now
from store.ledger.dictionary import vouch_for
from store.ledger.documents import Document, change, document
from store.ledger.events import EventType, publish
from store.ledger.partitions import PartitionGroup, mark_stale
from store.ledger.tables import cases, conclusions, decisions
from store.purchases import questions
from store.reconciliation.keys import own_key
from store.reconciliation.record import Snapshot, catch_up, reconcile_keys
from store.reconciliation.rules import standing_scan
from store.reconciliation.rulings import Facts, Ruling


@dataclass(frozen=True)
class Decision:
    planner: str
    action: queue.Action
    note: str = ""
    reading: Reading | None = None  # what the paper reads, as approved
    volume: Decimal | None = None  # to be billed, if not the ticket's
    unit: str | None = None  # of that volume, if not the delivery's
    meant: Collection[Caution] = ()
    choice: str = ""  # among the answers to a question


def decide(
    ledger: Connection, accept: AcceptSettings, case: Row[Any], decision: Decision
) -> int | None:
    """Record a decision, and return the number of a delivery's case that it leaves to be seen.

    Raises `NotBillableError` or `NotMeantError`, and the transaction must then be rolled back.
    """
    before = document(ledger, case.document_id) if case.document_id else None
    is_question = case.topic in questions.TOPICS
    after = _reading_after(case, before, decision) if before and not is_question else None
    content = after.to_dict() if after else None
    row = {
        **{name: getattr(case, name) for name in ("case_id", "topic", "document_id", "basis")},
        **{name: getattr(decision, name) for name in ("planner", "action", "note")},
        "previous": before.decision if before else None,
        "decided_at": now(),
        "changes": changes_between(before.content, content) if before and content else [],
        "content": content,
        "facts": {"choice": decision.choice} if is_question else None,
    }
    made = ledger.execute(insert(decisions).returning(decisions), row).one()
    mark_stale(ledger, PartitionGroup.DECISIONS, made.number)
    _publish(ledger, made, is_undone=False)
    queue.close_case(ledger, case.case_id)
    drafts.settle(ledger, case.case_id, decision.planner, made.number)
    if after:
        change(ledger, case.document_id, decision=made.number)
        vouch_for(ledger, after)
        queue.close_case(ledger, queue.case_id(queue.Topic.REOPENED, case.document_id))
    ruled_on = None
    if case.topic == queue.Topic.RECONCILIATION:
        ruled_on = _rule(ledger, accept, case, decision, made.number)
    _reconcile(ledger, accept, case, ruled_on)
    left_open = select(cases.c.number).filter_by(case_id=ruled_on, closed_at=None)
    number: int | None = ledger.scalar(left_open)
    return number


def _reading_after(case: Row[Any], before: Document, decision: Decision) -> Reading | None:
    """Return the page's reading under this decision, or None if the decision leaves it alone."""
    present, approved = Reading.from_dict(before.content), decision.reading
    if case.topic == queue.Topic.GAP:
        # A gap's case is not about the ticket after it, unless the planner corrects that.
        if not (approved and changes_between(before.content, approved.to_dict())):
            return None
        is_skipped = present.status is Status.SKIPPED
        return replace(present, fields=approved.fields) if is_skipped else approved
    why = Reason(queue.CaseReason.REJECTED, f"{decision.planner} rejected it: {decision.note}")
    return approved or replace(present, status=Status.SKIPPED, reasons=(why,))


def _rule(
    ledger: Connection, accept: AcceptSettings, case: Row[Any], decision: Decision, number: int
) -> str | None:
    """Tie a decision to the delivery that its page now belongs to, and return that one's case."""
    snapshot = Snapshot.load(ledger, accept, _keys(ledger, case))
    if case.document_id:
        scans = ((one, scan) for one in snapshot.deliveries for scan in one.scans)
        found = [(one, scan) for one, scan in scans if scan.document_id == case.document_id]
        delivery, kept = found[0] if found else (None, None)
    else:
        delivery = next((one for one in snapshot.deliveries if one.case_id == case.case_id), None)
        kept = standing_scan(delivery) if delivery else None
    if not delivery:  # the page was rejected, or is no ticket
        return None
    ruling = Ruling(
        number, decision.planner, queue.Action(decision.action), Facts.of(delivery, kept)
    )
    if ruling.action is queue.Action.APPROVE:
        asked = replace(ruling, volume=decision.volume, unit=decision.unit)
        ruling = Approval(case, snapshot, delivery).ruling(asked, decision.meant, accept.max_litres)
    values = {
        "delivery": delivery.case_id,
        "facts": asdict(ruling.facts),
        "volume": None if ruling.volume is None else f"{ruling.volume:f}",
        "unit": ruling.unit,
    }
    ledger.execute(update(decisions).filter_by(number=number).values(values))
    return delivery.case_id


def _publish(ledger: Connection, row: Row[Any], is_undone: bool) -> None:
    names = ("case_id", "topic", "document_id", "planner", "action", "note", "changes")
    about = {name: getattr(row, name) for name in names}
    publish(ledger, EventType.DECIDED, decision=row.number, undone=is_undone, **about)


def last_decision(ledger: Connection, **which: str) -> Row[Any] | None:
    query = select(decisions).filter_by(undone_at=None, **which)
    return ledger.execute(query.order_by(decisions.c.number.desc()).limit(1)).first()


def numbered(ledger: Connection, number: int) -> Row[Any] | None:
    return ledger.execute(select(decisions).filter_by(number=number)).first()


def can_undo(ledger: Connection, made: Row[Any], planner: str) -> bool:
    """Whether a decision is the planner's own, still stands, and has no other resting on it."""
    latest = last_decision(ledger, case_id=made.case_id)
    if made.planner != planner or not latest or latest.number != made.number:
        return False
    if not made.content:
        return True
    row = document(ledger, made.document_id)
    return bool(row.decision == made.number and not row.is_retired)


def undo(
    ledger: Connection, accept: AcceptSettings, planner: str, number: int | None = None
) -> int | None:
    """Take back the planner's decision of this number, or else their last one.

    Return its case's number, or None if it cannot be taken back.
    """
    last = numbered(ledger, number) if number else last_decision(ledger, planner=planner)
    if not last or not can_undo(ledger, last, planner):
        return None
    drafts.revive(ledger, last.case_id, last.number)
    ledger.execute(update(decisions).filter_by(number=last.number).values(undone_at=now()))
    mark_stale(ledger, PartitionGroup.DECISIONS, last.number)
    _publish(ledger, last, is_undone=True)
    if last.content:
        vouch_for(ledger, Reading.from_dict(last.content), withdraw=True)
        change(ledger, last.document_id, decision=last.previous)
        # Its audit was closed by deciding that, or by rejecting the page in another case.
        audit = queue.case_id(queue.Topic.AUDIT, last.document_id)
        if not last_decision(ledger, case_id=audit):
            queue.revise(ledger, audit, cases.c.closed_at >= last.decided_at, closed_at=None)
    _reconcile(ledger, accept, last, last.delivery)
    was_reopened = queue.has_reason(queue.CaseReason.REOPENED) & cases.c.closed_at.is_not(None)
    queue.revise(ledger, last.case_id, was_reopened, closed_at=None)
    return int(ledger.execute(select(cases.c.number).filter_by(case_id=last.case_id)).scalar_one())


def _keys(ledger: Connection, case: Row[Any], *ruled_on: str | None) -> list[str]:
    about = conclusions.c.case_id.in_([case.case_id, *filter(None, ruled_on)])
    anchors = ledger.scalars(select(conclusions.c.anchor).where(about))
    return [*anchors, *([own_key(case.document_id)] if case.document_id else [])]


def _reconcile(
    ledger: Connection, accept: AcceptSettings, case: Row[Any], ruled_on: str | None
) -> None:
    if case.topic in (queue.Topic.RECONCILIATION, queue.Topic.GAP):
        keys = _keys(ledger, case, ruled_on)
        reconcile_keys(ledger, accept, keys, entries_are_in=case.topic != queue.Topic.GAP)
    if case.topic in questions.TOPICS:
        questions.reconsider(ledger, case.case_id)
    catch_up(ledger, accept)
