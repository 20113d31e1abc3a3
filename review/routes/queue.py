"""The list of open cases, the way to the next one, and the way back."""

from datetime import timedelta
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response
from sqlalchemy import Connection

from review.case_view import CaseView
from review.desk import Desk, Planner, PostedForm, TheDesk, Wanted, page, query_of, see
from review.last_act import Last, LastAct, Remark
from store.cases import decisions, history, reopening, worklist
from store.cases.queue import open_count
from store.cases.worklist import Filter
from store.export import metrics
from store.ledger.documents import document
from store.ledger.rearranging import undo_rearrangement

router = APIRouter()


@router.get("/")
def queue(
    request: Request,
    desk: TheDesk,
    planner: Planner,
    wanted: Wanted,
    last: Last,
    number: Annotated[int, Query(alias="page", ge=1, le=10**6)] = 1,
) -> Response:
    with desk.workspace.ledger.reading() as ledger:
        rows, count = worklist.page(ledger, wanted, number)
        reasons, today = worklist.reason_counts(ledger), [] if rows else metrics.days(ledger, 1)
        state = {"wanted": wanted, "last": last, "banner": last.banner(ledger, planner)}
    listed = {"rows": rows, "count": count, "number": number, "size": worklist.PAGE_SIZE}
    return page(request, "queue.html", reasons=reasons, today=today, **listed, **state)


@router.get("/next")
def next_case(desk: TheDesk, planner: Planner, wanted: Wanted, last: Last) -> Response:
    lasting = timedelta(minutes=desk.workspace.settings.desk.reserve_minutes)
    with desk.workspace.ledger.writing() as ledger:
        if case := worklist.next_case(ledger, wanted, planner):
            worklist.reserve(ledger, case.number, planner, lasting)
    return see((f"/case/{case.number}" if case else "/") + query_of(wanted, last))


def around(
    ledger: Connection, planner: str, wanted: Filter, last: LastAct, item: CaseView
) -> dict[str, Any]:
    """Return what every case's page shows of the queue around it."""
    after = worklist.next_case(ledger, wanted, planner, but=item.case.number)
    return {
        "item": item,
        "wanted": wanted,
        "last": last,
        "banner": last.banner(ledger, planner),
        "following": document(ledger, after.document_id) if after and after.document_id else None,
        "waiting": open_count(ledger),
    }


@router.post("/undo")
def undo(desk: TheDesk, planner: Planner, _: PostedForm, wanted: Wanted, last: Last) -> Response:
    """Take back the act that the address names, and no other."""
    with desk.workspace.ledger.writing() as ledger:
        address = _undone(ledger, desk, planner, last)
    desk.changed.set()
    remark = Remark.UNDONE if address else Remark.TOO_LATE
    return see((address or "/") + query_of(wanted, remark=remark))


def _undone(ledger: Connection, desk: Desk, planner: str, last: LastAct) -> str | None:
    """Undo the act, and return the address of what it was about, or None if it is too late."""
    number, document_id = None, None
    if last.postponed:
        number = last.postponed if worklist.resume(ledger, last.postponed) else None
    elif last.decision:
        number = decisions.undo(ledger, desk.workspace.settings.accept, planner, last.decision)
    elif history.arrangement(ledger, last.rearranged, planner):
        document_id = undo_rearrangement(ledger, desk.workspace, last.rearranged)
        number = reopening.open_case_of(ledger, document_id) if document_id else None
    return f"/case/{number}" if number else document_id and f"/document/{document_id}"
