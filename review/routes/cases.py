"""One case: showing it, checking and keeping what is typed, and deciding it."""

from dataclasses import asdict, replace
from datetime import timedelta
from typing import Any

from fastapi import APIRouter, HTTPException, Request, Response
from sqlalchemy import Connection
from starlette.datastructures import FormData

from ocr_core.documents.kinds import KINDS
from ocr_core.drawing.replica import type_size
from ocr_core.reading import Kind
from review.bill_form import BILL_INPUT
from review.case_form import CaseForm, kind_named
from review.case_view import CasePicture, CaseView
from review.desk import Desk, Number, Planner, PostedForm, TheDesk, Wanted, page, query_of, see
from review.last_act import Last, LastAct, Remark
from review.routes import questions
from review.routes.queue import around, next_case
from store.billing.bills import differs_from_handed, handed_over
from store.cases import decisions, drafts, worklist
from store.cases.approval import NotBillableError, NotMeantError
from store.cases.decisions import Decision
from store.cases.queue import Action
from store.cases.worklist import Filter
from store.ledger import lookup
from store.purchases.questions import TOPICS

router = APIRouter(prefix="/case")


def _item(desk: Desk, number: int) -> CaseView:
    with desk.workspace.ledger.reading() as ledger:
        if item := CaseView.load(ledger, number):
            return item
    raise HTTPException(404)


def _posted(desk: Desk, number: int, posted: FormData) -> CaseForm:
    if (item := _item(desk, number)).case.topic in TOPICS:
        raise HTTPException(404)
    return CaseForm.posted(desk, item, posted)


def _shown(
    request: Request, wanted: Filter, last: LastAct, form: CaseForm, status: int = 200
) -> Response:
    item, draft, reading = form.item, form.draft, form.reading()
    with form.desk.workspace.ledger.reading() as ledger:
        beside = around(ledger, request.state.planner, wanted, last, item)
        is_unpaired = item.document and draft.kind is Kind.TICKET
        litres = float(reading.proved_volume or 0)
        copies = lookup.copies_of(ledger, item.document.document_id) if item.document else []
        entries = worklist.unpaired_entries(ledger, litres) if is_unpaired else []
    values = {
        "form": form,
        "draft": draft,
        "sheet": CasePicture(item.reading) if item.reading.picture_size else None,
        "doubtful": form.doubtful,
        "checks": form.checks(reading),
        "has_items": KINDS[draft.kind].has_items,
        "type_size": type_size,
        "conflict": status == 409,
        "entries": entries,
        "copies": copies,
    }
    return page(request, "case.html", status, **values | beside)


@router.get("/{number}")
def show(
    request: Request, desk: TheDesk, planner: Planner, wanted: Wanted, last: Last, number: Number
) -> Response:
    lasting = timedelta(minutes=desk.workspace.settings.desk.reserve_minutes)
    with desk.workspace.ledger.writing() as ledger:
        worklist.reserve(ledger, number, planner, lasting)
    if (item := _item(desk, number)).case.topic in TOPICS:
        return questions.shown(request, desk, wanted, last, item)
    return _shown(request, wanted, last, CaseForm.opened(desk, item, planner))


@router.post("/{number}/check")
def check(desk: TheDesk, planner: Planner, posted: PostedForm, number: Number) -> dict[str, Any]:
    """Check what is typed, and keep it as a draft unless the case was closed meanwhile."""
    form = _posted(desk, number, posted)
    with desk.workspace.ledger.writing() as ledger:
        present = CaseView.load(ledger, number) or form.item
        if is_kept := not present.case.closed_at or present.state == posted.get("state"):
            form.keep(ledger, planner)
    draft, reading = form.draft, form.reading()
    understood = {name: found.value for name, found in reading.fields.items()}
    return {
        "is_kept": is_kept,
        "checks": [asdict(one) for one in form.checks(reading)],
        "errors": draft.errors,
        "understood": {
            draft.input_id(n): value for n, value in understood.items() if value != draft.texts[n]
        },
    }


@router.post("/{number}")
def act(
    request: Request,
    desk: TheDesk,
    planner: Planner,
    posted: PostedForm,
    wanted: Wanted,
    last: Last,
    number: Number,
) -> Response:
    form, action = _posted(desk, number, posted), posted.get("action")
    if action in (Action.APPROVE, Action.REJECT):
        decision = form.decision(planner, Action(str(action)))
        return _decide(request, wanted, last, form, decision, posted.get("state"))
    with desk.workspace.ledger.writing() as ledger:
        form.keep(ledger, planner, kind_named(posted.get("become"), form.draft.kind))
        if action == "discard":
            drafts.discard(ledger, form.item.case.case_id)
        if action == "postpone":
            worklist.postpone(ledger, number, planner)
    if action == "postpone":
        return next_case(desk, planner, wanted, LastAct(postponed=number))
    return see(f"/case/{number}" + query_of(wanted, last))


def _decide(
    request: Request,
    wanted: Filter,
    last: LastAct,
    form: CaseForm,
    decision: Decision | None,
    state: object,
) -> Response:
    """Record the decision and go on, or show the form again with what stands in the way."""
    desk, planner, done = form.desk, request.state.planner, None
    try:
        with desk.workspace.ledger.writing() as ledger:
            present = CaseView.load(ledger, form.item.case.number) or form.item
            if not (is_stale := present.state != state):
                form.keep(ledger, planner)
                done = decision and _record(ledger, desk, present, decision)
    except NotBillableError as error:
        form.draft.errors[BILL_INPUT] = str(error)
    except NotMeantError as error:
        form.draft.asked = error.cautions
    if not done:
        return _shown(request, wanted, last, replace(form, item=present), 409 if is_stale else 422)
    desk.changed.set()
    act, left_open = done
    if left_open:
        return see(f"/case/{left_open}" + query_of(wanted, act))
    return next_case(desk, planner, wanted, act)


def _record(
    ledger: Connection, desk: Desk, item: CaseView, decision: Decision
) -> tuple[LastAct, int | None]:
    """Return the act, and the number of a delivery's case that it leaves to be seen."""
    case = item.case
    left_open = decisions.decide(ledger, desk.workspace.settings.accept, case, decision)
    handed = handed_over(ledger, case.case_id, case.document_id)
    is_changed = differs_from_handed(ledger, {*item.handed_over, *handed})
    remark = Remark.DIFFERS if left_open else Remark.HANDED_OVER if is_changed else ""
    return LastAct.deciding(ledger, case.case_id, remark), left_open
