"""The archive: searching it, and the page of one document or delivery."""

from typing import Annotated

from fastapi import APIRouter, Depends, HTTPException, Request, Response

from ocr_core.documents.schema import fields_of
from ocr_core.reading import Kind, Reading
from review.desk import (
    DocumentId,
    Number,
    Planner,
    PostedForm,
    TheDesk,
    Wanted,
    day_in,
    page,
    see,
    tidy,
    whole_number,
)
from review.last_act import Last
from review.listing import Listed
from store.billing.bills import handed_over
from store.cases import history, reopening, worklist
from store.intake import origins
from store.ledger import lookup
from store.ledger.page_documents import head_of
from store.search import finding, index
from store.search.query import Query

router = APIRouter()
_INDEXED_AT_ONCE = 500  # so that a small archive is whole in the first search after an upgrade


def _query(request: Request) -> Query:
    def given(name: str) -> str:
        return tidy(request.query_params.get(name, ""))

    return Query(
        text=given("text"),
        kind=given("kind"),
        status=given("status"),
        tag=given("tag"),
        outcome=given("outcome"),
        since=day_in(given("since")),
        until=day_in(given("until")),
        read_since=day_in(given("read_since")),
        read_until=day_in(given("read_until")),
        undecided=bool(given("undecided")),
    )


@router.get("/search")
def search(
    request: Request,
    desk: TheDesk,
    _: Planner,
    query: Annotated[Query, Depends(_query)],
    before: str = "",
) -> Response:
    with desk.workspace.ledger.reading() as ledger:
        unindexed = index.unindexed_count(ledger)
    if unindexed:
        with desk.workspace.ledger.writing() as ledger:
            unindexed -= index.catch_up(ledger, _INDEXED_AT_ONCE)
    with desk.workspace.ledger.reading() as ledger:
        found, tags = finding.search(ledger, query, whole_number(before)), lookup.tags(ledger)
    values = {
        "query": query,
        "found": found,
        "listed": [Listed.of(row) for row in found.rows],
        "most": finding.COUNTED_UP_TO,
        "kinds": [*Kind, index.DELIVERY],
        "standings": list(index.Standing),
        "tags": tags,
        "unindexed": unindexed,
        "is_first": not before,
    }
    return page(request, "search.html", **values)


@router.get("/document/{document_id}")
def show_document(
    request: Request,
    desk: TheDesk,
    planner: Planner,
    wanted: Wanted,
    last: Last,
    document_id: DocumentId,
) -> Response:
    with desk.workspace.ledger.reading() as ledger:
        if not (row := lookup.find_document(ledger, document_id)):
            raise HTTPException(404)
        values = {
            "steps": history.of_document(ledger, row, planner),
            "banner": last.banner(ledger, planner),
            "head": head_of(ledger, row),
            "cases": worklist.open_about(ledger, document_id),
            "editable_in": reopening.open_case_of(ledger, document_id),
            "delivery": lookup.delivery_of(ledger, document_id),
            "copies": [Listed.of(one) for one in lookup.copies_of(ledger, document_id)],
            "siblings": [Listed.of(one) for one in lookup.documents_near(ledger, row)],
            "tags": origins.tags_of(ledger, [row.sha256]).get(row.sha256, []),
            "origin": origins.origins_of(ledger, [row.sha256]).get(row.sha256),
        }
    reading = Reading.from_dict(row.content)
    specs = fields_of(reading.kind, desk.templates()) if reading.kind else ()
    labels = {spec.name: spec.label for spec in specs if spec.name in reading.fields}
    shown = {"row": row, "listed": Listed.of(row), "reading": reading, "labels": labels}
    return page(request, "document.html", wanted=wanted, last=last, **shown, **values)


@router.post("/document/{document_id}/reopen")
def reopen(desk: TheDesk, planner: Planner, _: PostedForm, document_id: DocumentId) -> Response:
    with desk.workspace.ledger.writing() as ledger:
        row = lookup.find_document(ledger, document_id)
        if not row or row.is_retired:
            raise HTTPException(404)
        number = reopening.reopen_document(ledger, head_of(ledger, row), planner)
    desk.changed.set()
    return see(f"/case/{number}")


@router.get("/delivery/{number}")
def show_delivery(request: Request, desk: TheDesk, planner: Planner, number: Number) -> Response:
    with desk.workspace.ledger.reading() as ledger:
        if not (row := lookup.find_delivery(ledger, number)):
            raise HTTPException(404)
        ids = (row.content.get("document_id"), *row.content.get("other_scans", ()))
        scans = filter(None, (lookup.find_document(ledger, one) for one in ids if one))
        values = {
            "scans": [Listed.of(scan) for scan in scans],
            "steps": history.of_delivery(ledger, row.case_id, planner),
            "case": worklist.by_id(ledger, row.case_id),
            "handed_over": handed_over(ledger, row.case_id, None),
        }
    return page(request, "delivery.html", row=row, listed=Listed.of(row), **values)


@router.post("/delivery/{number}/reopen")
def reopen_delivery(desk: TheDesk, planner: Planner, _: PostedForm, number: Number) -> Response:
    with desk.workspace.ledger.writing() as ledger:
        if not (row := lookup.find_delivery(ledger, number)):
            raise HTTPException(404)
        if scan := lookup.find_document(ledger, row.content.get("document_id") or ""):
            case = reopening.reopen_document(ledger, scan, planner)
        else:
            case = reopening.reopen_case(ledger, row.case_id, planner)
    desk.changed.set()
    return see(f"/case/{case}")
