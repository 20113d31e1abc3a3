"""Putting a settled document or delivery before the planners again."""

from sqlalchemy import Connection, select

from ocr_core.reasons import Reason
from store.cases import queue, worklist
from store.ledger.documents import Document
from store.ledger.tables import cases, decisions

_WITH_FIELDS = (
    queue.Topic.READING,
    queue.Topic.AUDIT,
    queue.Topic.RECONCILIATION,
    queue.Topic.REOPENED,
)


def open_case_of(ledger: Connection, document_id: str) -> int | None:
    """Return the number of an open case in which the document's fields can be changed."""
    about = worklist.open_about(ledger, document_id)
    return next((int(case.number) for case in about if case.topic in _WITH_FIELDS), None)


def reopen_document(ledger: Connection, row: Document, planner: str) -> int:
    """Open a case on the document, and return its number. Nothing changes until that is decided.

    A ticket whose delivery a planner settled gets that case back, which also says what is billed.
    """
    if number := open_case_of(ledger, row.document_id):
        return number
    settled = (
        select(cases.c.case_id)
        .filter_by(document_id=row.document_id, topic=queue.Topic.RECONCILIATION)
        .join(decisions, decisions.c.delivery == cases.c.case_id)
        .where(decisions.c.undone_at.is_(None), decisions.c.action == queue.Action.APPROVE)
    )
    if case_id := ledger.scalar(settled.limit(1)):
        return reopen_case(ledger, case_id, planner)
    case = queue.Case.about(queue.Topic.REOPENED, row.document_id, row.content, (_why(planner),))
    queue.open_case(ledger, case)
    return int(ledger.execute(select(cases.c.number).filter_by(case_id=case.case_id)).scalar_one())


def reopen_case(ledger: Connection, case_id: str, planner: str) -> int:
    """Open a closed case again with the reasons that it had, and return its number."""
    case = ledger.execute(select(cases).filter_by(case_id=case_id)).one()
    if case.closed_at:
        had = [Reason(**one) for one in case.reasons if one["code"] != queue.CaseReason.REOPENED]
        queue.revise(ledger, case_id, closed_at=None, **queue.reason_columns([*had, _why(planner)]))
    return int(case.number)


def _why(planner: str) -> Reason:
    said = f"{planner} reopened it. It stands as it was until it is decided again."
    return Reason(queue.CaseReason.REOPENED, said)
