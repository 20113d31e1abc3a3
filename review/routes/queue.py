"""The list of open cases, and the way to the next one."""

from datetime import timedelta
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from review.desk import Planner, PostedForm, TheDesk, Wanted, page, query_of, see
from store.cases import decisions, worklist
from store.export import metrics

router = APIRouter()


@router.get("/")
def queue(
    request: Request,
    desk: TheDesk,
    _: Planner,
    wanted: Wanted,
    number: Annotated[int, Query(alias="page", ge=1, le=10**6)] = 1,
    last_action: str = "",
) -> Response:
    with desk.workspace.ledger.reading() as ledger:
        rows, count = worklist.page(ledger, wanted, number)
        reasons, today = metrics.reason_counts(ledger), [] if rows else metrics.days(ledger, 1)
    listed = {"rows": rows, "count": count, "number": number, "size": worklist.PAGE_SIZE}
    return page(
        request,
        "queue.html",
        wanted=wanted,
        reasons=reasons,
        today=today,
        last_action=last_action,
        **listed,
    )


@router.get("/next")
def next_case(desk: TheDesk, planner: Planner, wanted: Wanted, last_action: str = "") -> Response:
    lasting = timedelta(minutes=desk.workspace.settings.desk.reserve_minutes)
    with desk.workspace.ledger.writing() as ledger:
        if case := worklist.next_case(ledger, wanted, planner):
            worklist.reserve(ledger, case.number, planner, lasting)
    return see(
        (f"/case/{case.number}" if case else "/") + query_of(wanted, last_action=last_action)
    )


@router.post("/undo")
def undo(desk: TheDesk, planner: Planner, _: PostedForm, wanted: Wanted) -> Response:
    with desk.workspace.ledger.writing() as ledger:
        number = decisions.undo(ledger, desk.workspace.settings.accept, planner)
    desk.changed.set()
    if number is None:
        return see("/" + query_of(wanted, last_action="nothing"))
    return see(f"/case/{number}" + query_of(wanted, last_action="undo"))
