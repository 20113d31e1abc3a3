"""How things stand: shares, queue, audit and last night. Each figure leads to what it counts."""

from datetime import timedelta

from fastapi import APIRouter, HTTPException, Request, Response
from fastapi.responses import HTMLResponse

from review.desk import Planner, TheDesk, page
from review.listing import Listed
from store.cases import worklist
from store.export import metrics
from store.ledger import lookup
from store.ledger.database import now
from store.reconciliation.report import latest_report

router = APIRouter()
_DAYS, _AUDITS_SHOWN = 14, 500
_REPORTS = {"reconciliation": "Latest report", "matches": "Latest card match"}


@router.get("/overview")
def overview(request: Request, desk: TheDesk, _: Planner) -> Response:
    with desk.workspace.ledger.reading() as ledger:
        days, reasons = metrics.days(ledger, _DAYS), worklist.reason_counts(ledger)
        audit = metrics.audit(ledger)
    values = {
        "days": days,
        "reasons": reasons,
        "audit": audit,
        "status": metrics.status(desk.workspace),
        "age": metrics.age,
        "week_began": now().date() - timedelta(6),
        "reports": {
            of: label for of, label in _REPORTS.items() if latest_report(desk.workspace, [of])
        },
    }
    return page(request, "overview.html", **values)


@router.get("/audited")
def audited(request: Request, desk: TheDesk, _: Planner, wrong: bool = False) -> Response:
    with desk.workspace.ledger.reading() as ledger:
        ids = [one for one, is_wrong in metrics.audited(ledger) if is_wrong or not wrong]
        listed = [Listed.of(row) for row in lookup.find_documents(ledger, ids[:_AUDITS_SHOWN])]
    heading = "Audited and found wrong" if wrong else "Audited"
    return page(request, "behind.html", heading=heading, count=len(ids), listed=listed, more="")


@router.get("/report")
def report(desk: TheDesk, _: Planner, of: str = "") -> Response:
    if not (latest := latest_report(desk.workspace, [of] if of in _REPORTS else _REPORTS)):
        raise HTTPException(
            404, "No report has been written yet. The first night's run leaves one."
        )
    # In the file, which is also read away from the desk, its links lie dormant.
    return HTMLResponse(latest.read_bytes().replace(b'<a data-desk="', b'<a href="'))
