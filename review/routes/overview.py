"""How things stand: shares, queue, audit, last night and expenses."""

from fastapi import APIRouter, HTTPException, Request, Response
from fastapi.responses import HTMLResponse

from review.desk import Planner, TheDesk, page
from store.export import expenses, metrics
from store.reconciliation.report import latest_report

router = APIRouter()
_DAYS = 14


@router.get("/overview")
def overview(request: Request, desk: TheDesk, _: Planner) -> Response:
    with desk.workspace.ledger.reading() as ledger:
        days, reasons = metrics.days(ledger, _DAYS), metrics.reason_counts(ledger)
        audit = metrics.audit(ledger)
    status = metrics.status(desk.workspace)
    values = {
        "days": days,
        "reasons": reasons,
        "audit": audit,
        "status": status,
        "age": metrics.age,
    }
    has_report = bool(latest_report(desk.workspace))
    return page(request, "overview.html", has_report=has_report, **values)


@router.get("/report")
def report(desk: TheDesk, _: Planner) -> Response:
    if not (latest := latest_report(desk.workspace)):
        raise HTTPException(404)
    return HTMLResponse(latest.read_bytes())


@router.get("/expenses")
def spent(request: Request, desk: TheDesk, _: Planner) -> Response:
    found = expenses.gather(desk.workspace)
    tables = {heading: found.by(heading) for heading in expenses.HEADINGS} if found.spent else {}
    return page(request, "spent.html", tables=tables, notes=found.notes)
