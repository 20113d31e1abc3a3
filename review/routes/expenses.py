"""Accepted receipts, summed, and the receipts behind each sum."""

from fastapi import APIRouter, HTTPException, Request, Response

from review.desk import Planner, TheDesk, page, query_of, whole_number
from review.listing import Listed
from store.export import expenses
from store.ledger import lookup

router = APIRouter(prefix="/expenses")
_A_PAGE = 200


@router.get("")
def spent(request: Request, desk: TheDesk, _: Planner) -> Response:
    found = expenses.gather(desk.workspace)
    tables = {heading: found.by(heading) for heading in expenses.HEADINGS} if found.spent else {}
    return page(request, "spent.html", tables=tables, notes=found.notes)


@router.get("/behind")
def behind(
    request: Request,
    desk: TheDesk,
    _: Planner,
    by: str = "",
    name: str = "",
    currency: str = "",
    after: str = "",
) -> Response:
    if by not in expenses.HEADINGS:
        raise HTTPException(404)
    start, everything = whole_number(after), expenses.gather(desk.workspace).spent
    ids = [s.document_id for s in everything if (getattr(s, by), s.currency) == (name, currency)]
    with desk.workspace.ledger.reading() as ledger:
        rows = lookup.find_documents(ledger, ids[start : start + _A_PAGE])
    more = query_of(by=by, name=name, currency=currency, after=start + _A_PAGE)
    values = {
        "heading": f"{name}{currency and f', in {currency}'}",
        "count": len(ids),
        "listed": [Listed.of(row) for row in rows],
        "more": more if start + _A_PAGE < len(ids) else "",
    }
    return page(request, "behind.html", **values)
