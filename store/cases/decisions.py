"""Planners' decisions. Each keeps the reading as the planner left it, which is a training label."""

from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from sqlalchemy import Connection, Row, insert, select, update

from ocr_core.reading import Reading, Status
from ocr_core.reasons import Reason
from schemas.settings import AcceptSettings
from store.cases import queue
from store.ledger.database import now
from store.ledger.dictionary import vouch_for
from store.ledger.documents import change, document, present_values
from store.ledger.partitions import PartitionGroup, mark_stale
from store.ledger.tables import cases, conclusions, decisions
from store.reconciliation.keys import own_key
from store.reconciliation.record import catch_up, reconcile_keys


@dataclass(frozen=True)
class Decision:
    planner: str
    action: queue.Action
    note: str = ""
    reading: Reading | None = None  # as approved
    volume: Decimal | None = None  # to be billed


def decide(ledger: Connection, accept: AcceptSettings, case: Row[Any], decision: Decision) -> None:
    # To dismiss a gap says nothing against the ticket after it.
    dismisses = case.topic == queue.Topic.GAP and decision.action == queue.Action.REJECT
    before = document(ledger, case.document_id) if case.document_id and not dismisses else None
    after = decision.reading
    if before and not after:
        why = Reason(queue.CaseReason.REJECTED, f"{decision.planner} rejected it: {decision.note}")
        after = replace(Reading.from_dict(before.content), status=Status.SKIPPED, reasons=(why,))
    content = after.to_dict() if before and after else None
    row = {
        **{name: getattr(case, name) for name in ("case_id", "topic", "document_id", "basis")},
        **{name: getattr(decision, name) for name in ("planner", "action", "note")},
        "volume": None if decision.volume is None else f"{decision.volume:f}",
        "previous": before.decision if before else None,
        "decided_at": now(),
        "changes": _changes(before.content, content) if before and content else [],
        "content": content,
    }
    number = ledger.execute(insert(decisions).returning(decisions.c.number), row).scalar_one()
    mark_stale(ledger, PartitionGroup.DECISIONS, number)
    queue.close_case(ledger, case.case_id)
    if before and after:
        change(ledger, case.document_id, decision=number)
        vouch_for(ledger, after)
    _reconcile(ledger, accept, case)


def last_decision(ledger: Connection, **which: str) -> Row[Any] | None:
    query = select(decisions).filter_by(undone_at=None, **which)
    return ledger.execute(query.order_by(decisions.c.number.desc()).limit(1)).first()


def undo(ledger: Connection, accept: AcceptSettings, planner: str) -> int | None:
    """Take back the planner's last decision, unless another rests on it.

    Return its case's number.
    """
    last = last_decision(ledger, planner=planner)
    if not last or (last.content and document(ledger, last.document_id).decision != last.number):
        return None
    ledger.execute(update(decisions).filter_by(number=last.number).values(undone_at=now()))
    mark_stale(ledger, PartitionGroup.DECISIONS, last.number)
    if last.content:
        vouch_for(ledger, Reading.from_dict(last.content), withdraw=True)
        change(ledger, last.document_id, decision=last.previous)
    if last.topic == queue.Topic.AUDIT:
        queue.revise(ledger, last.case_id, closed_at=None)
    _reconcile(ledger, accept, last)
    return int(ledger.execute(select(cases.c.number).filter_by(case_id=last.case_id)).scalar_one())


def _reconcile(ledger: Connection, accept: AcceptSettings, case: Row[Any]) -> None:
    if case.topic in (queue.Topic.RECONCILIATION, queue.Topic.GAP):
        anchors = ledger.scalars(select(conclusions.c.anchor).filter_by(case_id=case.case_id))
        keys = [*anchors, *([own_key(case.document_id)] if case.document_id else [])]
        reconcile_keys(ledger, accept, keys, entries_are_in=case.topic != queue.Topic.GAP)
    catch_up(ledger, accept)


def _changes(before: dict[str, Any], after: dict[str, Any]) -> list[dict[str, str | None]]:
    def flat(content: dict[str, Any]) -> dict[str, str | None]:
        items = {
            f"item {position}": f"{item['name']} {item['amount']}"
            for position, item in enumerate(content["items"], 1)
        }
        return {"kind": content["kind"], **present_values(content), **items}

    old, new = flat(before), flat(after)
    return [
        {"name": name, "before": old.get(name), "after": new.get(name)}
        for name in {**old, **new}
        if old.get(name) != new.get(name)
    ]
