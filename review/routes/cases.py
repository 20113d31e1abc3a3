"""One case: showing it, checking what is typed, and deciding it."""

from dataclasses import asdict, replace
from datetime import timedelta
from decimal import Decimal
from typing import Annotated, Any

from fastapi import APIRouter, HTTPException, Path, Request, Response
from starlette.datastructures import FormData

from ocr_core.documents.kinds import KINDS
from ocr_core.drawing.replica import type_size
from ocr_core.reading import Kind, Reading
from ocr_core.values.locale import Locale
from ocr_core.values.typed import converted, with_unit
from review import typed_values
from review.bill_form import BILL_INPUT, without_guess
from review.case_view import CasePicture, CaseView
from review.desk import Desk, Planner, PostedForm, TheDesk, Wanted, page, query_of, see
from review.draft import Crosscheck, Draft, checks
from review.routes.queue import next_case
from store.billing.bills import differs_from_handed, handed_over
from store.cases import decisions, queue, worklist
from store.cases.approval import NotBillableError, NotMeantError
from store.cases.decisions import Decision
from store.cases.queue import Action
from store.cases.worklist import Filter
from store.ledger.documents import document

router = APIRouter(prefix="/case")
CaseNumber = Annotated[int, Path(ge=1, lt=2**31)]


def _item(desk: Desk, number: int) -> CaseView:
    with desk.workspace.ledger.reading() as ledger:
        if item := CaseView.load(ledger, number):
            return item
    raise HTTPException(404)


def _required(desk: Desk, kind: Kind) -> tuple[str, ...]:
    return desk.workspace.settings.accept.required[kind]


def _doubtful(desk: Desk, item: CaseView, draft: Draft) -> list[str]:
    sure = desk.workspace.settings.accept.min_confidence
    return item.doubtful(draft, _required(desk, draft.kind), sure)


def _approved(desk: Desk, item: CaseView, draft: Draft) -> Reading:
    vouched = {*_required(desk, draft.kind), *_doubtful(desk, item, draft)}
    return draft.approved(Locale.named(desk.workspace.settings.locale), vouched)


def _typed_bill(item: CaseView, draft: Draft) -> tuple[Decimal | None, str | None]:
    """Return the volume and unit that the planner typed to be billed, and note an error in them."""
    try:
        return draft.bill.quantity() if item.bills_as(draft.kind) else (None, None)
    except ValueError as error:
        draft.errors[BILL_INPUT] = f"{error}."
        return None, None


def _checks(item: CaseView, draft: Draft, reading: Reading) -> list[Crosscheck]:
    """Return the reading's checks, and one that says what a typed volume would bill."""
    found, (volume, unit) = checks(reading) if item.document else [], _typed_bill(item, draft)
    if volume is None:
        return found
    printed, reads = reading.fields.get("unit"), reading.proved_volume
    own_unit = printed.value if printed else item.delivery.get("unit") or unit
    billed = converted(volume, unit, own_unit)
    says, agrees = f"This bills {with_unit(billed, own_unit)}", reads in (None, billed)
    return [
        *found,
        Crosscheck(agrees, f"{says}{'' if agrees else f'; the ticket reads {reads:,f}'}."),
    ]


def _kind(form: FormData, name: str, otherwise: Kind) -> Kind:
    return next((kind for kind in Kind if kind == form.get(name)), otherwise)


def _shown(
    request: Request,
    desk: Desk,
    wanted: Filter,
    item: CaseView,
    draft: Draft,
    status: int = 200,
    **more: Any,
) -> Response:
    reading, planner = _approved(desk, item, draft), request.state.planner
    with desk.workspace.ledger.reading() as ledger:
        after = worklist.next_case(ledger, wanted, planner, but=item.case.number)
        following = document(ledger, after.document_id) if after and after.document_id else None
        waiting = queue.open_count(ledger)
        is_unpaired = item.document and draft.kind is Kind.TICKET
        litres = float(reading.proved_volume or 0)
        entries = worklist.unpaired_entries(ledger, litres) if is_unpaired else []
    values = {
        "item": item,
        "draft": draft,
        "sheet": CasePicture(item.reading) if item.reading.picture_size else None,
        "doubtful": _doubtful(desk, item, draft),
        "checks": _checks(item, draft, reading),
        "in_figures": typed_values.IN_FIGURES,
        "has_items": KINDS[draft.kind].has_items,
        "type_size": type_size,
        "last_action": "",
        "conflict": False,
        "note": "",
    }
    around = {"wanted": wanted, "following": following, "waiting": waiting, "entries": entries}
    return page(request, "case.html", status, **values | around | more)


@router.get("/{number}")
def show(
    request: Request,
    desk: TheDesk,
    planner: Planner,
    wanted: Wanted,
    number: CaseNumber,
    last_action: str = "",
) -> Response:
    lasting = timedelta(minutes=desk.workspace.settings.desk.reserve_minutes)
    with desk.workspace.ledger.writing() as ledger:
        worklist.reserve(ledger, number, planner, lasting)
    item = _item(desk, number)
    return _shown(
        request, desk, wanted, item, item.draft(desk.templates()), last_action=last_action
    )


@router.post("/{number}/check")
def check(desk: TheDesk, _: Planner, form: PostedForm, number: CaseNumber) -> dict[str, Any]:
    item = _item(desk, number)
    draft = Draft.of(item.reading, _kind(form, "kind", item.kind), desk.templates(), form)
    reading = _approved(desk, item, draft)
    understood = {name: found.value for name, found in reading.fields.items()}
    return {
        "checks": [asdict(one) for one in _checks(item, draft, reading)],
        "errors": draft.errors,
        "understood": {
            draft.input_id(n): value for n, value in understood.items() if value != draft.texts[n]
        },
    }


@router.post("/{number}")
def decide(
    request: Request,
    desk: TheDesk,
    planner: Planner,
    form: PostedForm,
    wanted: Wanted,
    number: CaseNumber,
) -> Response:
    item, workspace, action = _item(desk, number), desk.workspace, form.get("action")
    note = " ".join(str(form.get("note", "")).replace("\0", "").split())[:500]
    if "become" in form:
        kind = _kind(form, "become", item.kind)
        return _shown(
            request,
            desk,
            wanted,
            item,
            Draft.of(item.read_as(kind, workspace), kind, desk.templates()),
        )
    if action == "postpone":
        with workspace.ledger.writing() as ledger:
            worklist.postpone(ledger, number, planner)
        return next_case(desk, planner, wanted, "postpone")
    if action not in (Action.APPROVE, Action.REJECT):
        return see(f"/case/{number}")
    kind = _kind(form, "kind", item.kind)
    draft = Draft.of(item.read_as(kind, workspace), kind, desk.templates(), form)
    decision = _decision(desk, item, draft, Decision(planner, Action(str(action)), note))
    try:
        with workspace.ledger.writing() as ledger:
            present = CaseView.load(ledger, number) or item
            is_stale = present.state != form.get("state")
            if decision and not is_stale:
                left_open = decisions.decide(
                    ledger, workspace.settings.accept, present.case, decision
                )
                handed = handed_over(ledger, item.case.case_id, item.case.document_id)
                is_changed = differs_from_handed(ledger, {*present.handed_over, *handed})
    except NotBillableError as error:
        decision, draft.errors[BILL_INPUT] = None, str(error)
    except NotMeantError as error:
        decision, draft.bill.asked = None, error.cautions
    if is_stale or not decision:
        status = 409 if is_stale else 422
        return _shown(request, desk, wanted, present, draft, status, conflict=is_stale, note=note)
    desk.changed.set()
    if left_open:
        return see(f"/case/{left_open}" + query_of(wanted, last_action="differs"))
    return next_case(desk, planner, wanted, "handed_over" if is_changed else str(action))


def _decision(desk: Desk, item: CaseView, draft: Draft, asked: Decision) -> Decision | None:
    """Return the decision that the form makes, or None and the draft's errors if it is faulty."""
    if asked.action == Action.REJECT:
        draft.errors |= {} if asked.note else {"note": "Say why it is rejected."}
        return asked if asked.note else None
    volume, unit = _typed_bill(item, draft)
    reading = without_guess(_approved(desk, item, draft), draft.base, volume)
    if draft.errors:
        return None
    return replace(asked, reading=reading, volume=volume, unit=unit, meant=draft.bill.meant)
