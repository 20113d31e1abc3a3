"""Cases that are answered by a choice: possible duplicates, and card payments."""

from fastapi import APIRouter, HTTPException, Request, Response

from review.case_view import CaseView
from review.desk import Desk, Number, Planner, PostedForm, TheDesk, Wanted, page
from review.last_act import Last, LastAct
from review.listing import Listed
from review.routes.queue import around, next_case
from store.cases import decisions, worklist
from store.cases.decisions import Decision
from store.cases.queue import Action
from store.cases.worklist import Filter
from store.intake import origins
from store.ledger.documents import present_values
from store.purchases.questions import TOPICS, question_of

router = APIRouter(prefix="/case")
_COMPARED = ("merchant", "date", "time", "total", "currency", "receipt_number", "card_last4")


def shown(
    request: Request, desk: Desk, wanted: Filter, last: LastAct, item: CaseView, status: int = 200
) -> Response:
    with desk.workspace.ledger.reading() as ledger:
        question = question_of(ledger, item.case)
        tags = origins.tags_of(ledger, [row.sha256 for row in question.documents])
        values = around(ledger, request.state.planner, wanted, last, item)
    read = [present_values(row.content) for row in question.documents]
    compared = {name: list({one.get(name) for one in read}) for name in _COMPARED}
    values |= {
        "question": question,
        "papers": [(row, Listed.of(row)) for row in question.documents],
        "compared": {name: found for name, found in compared.items() if any(found)},
        "tags": tags,
        "conflict": status == 409,
    }
    return page(request, "question.html", status, **values)


@router.post("/{number}/answer")
def answer(
    request: Request,
    desk: TheDesk,
    planner: Planner,
    form: PostedForm,
    wanted: Wanted,
    last: Last,
    number: Number,
) -> Response:
    action, _, choice = str(form.get("answer", "")).partition(" ")
    done = None
    with desk.workspace.ledger.writing() as ledger:
        item = CaseView.load(ledger, number)
        if not item or item.case.topic not in TOPICS:
            raise HTTPException(404)
        if action == "postpone":
            worklist.postpone(ledger, number, planner)
            done = LastAct(postponed=number)
        elif item.state == form.get("state"):
            offered = question_of(ledger, item.case).answers
            if not any((one.action, one.choice) == (action, choice) for one in offered):
                raise HTTPException(409, "That answer is no longer offered. Load the page again.")
            decision = Decision(planner, Action(action), choice=choice)
            decisions.decide(ledger, desk.workspace.settings.accept, item.case, decision)
            done = LastAct.deciding(ledger, item.case.case_id)
    if not done:
        return shown(request, desk, wanted, last, item, 409)
    desk.changed.set()
    return next_case(desk, planner, wanted, done)
