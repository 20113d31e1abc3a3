"""Reading a page again as a planner arranges it: split, joined, parted, turned or brought back."""

from dataclasses import replace
from enum import StrEnum

from fastapi import APIRouter, HTTPException, Request, Response
from starlette.datastructures import FormData

from ocr_core.arrangement import AS_FOUND, Arrangement
from ocr_core.reading import Box
from review.desk import (
    Desk,
    DocumentId,
    Planner,
    PostedForm,
    TheDesk,
    Wanted,
    page,
    query_of,
    see,
    whole_number,
)
from review.last_act import LastAct
from review.listing import Listed
from store.cases import queue, reopening
from store.cases.worklist import Filter
from store.ledger import lookup
from store.ledger.additions import document_id_of
from store.ledger.documents import Document
from store.ledger.page_documents import arrangements_of, documents_on, head_of, is_continued
from store.ledger.rearranging import NotRearrangedError, rearrange

router = APIRouter(prefix="/document")
_MOST_BOXES, _SMALLEST_SIDE = 40, 16  # pixels


class Repair(StrEnum):
    SPLIT = "split"
    WHOLE = "whole"
    TURN = "turn"
    JOIN = "join"
    PART = "part"
    BRING_BACK = "bring_back"
    AS_FOUND = "as_found"


def _page_document(desk: Desk, document_id: str) -> Document:
    with desk.workspace.ledger.reading() as ledger:
        row = lookup.find_document(ledger, document_id)
    if not row or not row.page or not row.content["picture_size"]:
        raise HTTPException(404, "There is no page here that could be read again.")
    return row


def _shown(
    request: Request, desk: Desk, wanted: Filter, row: Document, error: str = ""
) -> Response:
    with desk.workspace.ledger.reading() as ledger:
        parts = documents_on(ledger, row.sha256, row.page).values()
        standing = [one for one in parts if not one.is_retired]
        around = (document_id_of(row.sha256, row.page + step) for step in (-1, 1))
        earlier, later = (lookup.find_document(ledger, one) for one in around)
        told = arrangements_of(ledger, row.sha256).get(row.page, AS_FOUND)
        is_joined = later and later.page and head_of(ledger, later).page <= row.page
    values = {
        "row": row,
        "listed": Listed.of(row),
        "parts": [Listed.of(one) for one in standing],
        "regions": [one.content["region"] for one in standing if one.content.get("region")],
        "is_arranged": told != AS_FOUND,
        "earlier": earlier if earlier and earlier.page else None,
        "later": later,
        "continues": is_continued(row.content),
        "is_continued": is_joined,
        "wanted": wanted,
        "error": error,
    }
    return page(request, "repair.html", 422 if error else 200, **values)


@router.get("/{document_id}/repair")
def ask(
    request: Request, desk: TheDesk, _: Planner, wanted: Wanted, document_id: DocumentId
) -> Response:
    return _shown(request, desk, wanted, _page_document(desk, document_id))


@router.post("/{document_id}/repair")
def repair(
    request: Request,
    desk: TheDesk,
    planner: Planner,
    form: PostedForm,
    wanted: Wanted,
    document_id: DocumentId,
) -> Response:
    row, workspace = _page_document(desk, document_id), desk.workspace
    with workspace.ledger.reading() as ledger:
        told = arrangements_of(ledger, row.sha256).get(row.page, AS_FOUND)
    try:
        done = rearrange(workspace, planner, document_id, _arranged(told, form, row))
    except NotRearrangedError as error:
        return _shown(request, desk, wanted, row, f"Nothing was changed. {error.advice}")
    with workspace.ledger.writing() as ledger:
        for one in done.document_ids:  # what it was reopened for has been done
            queue.close_case(ledger, queue.case_id(queue.Topic.REOPENED, one))
        case = next(
            filter(None, (reopening.open_case_of(ledger, one) for one in done.document_ids)), None
        )
    desk.changed.set()
    address = f"/case/{case}" if case else f"/document/{done.document_ids[0]}"
    return see(address + query_of(wanted, LastAct(rearranged=done.number)))


def _arranged(told: Arrangement, form: FormData, row: Document) -> Arrangement:
    width, height = row.content["picture_size"]
    match form.get("repair"):
        case Repair.SPLIT:
            drawn = (_box(str(one), width, height) for one in form.getlist("box")[:_MOST_BOXES])
            if not (boxes := tuple(filter(None, drawn))):
                remedy = "Drag over each paper on the picture."
                raise NotRearrangedError(row.source, "no box is drawn", remedy)
            return replace(told, boxes=boxes, continues=False)
        case Repair.WHOLE:
            return replace(told, boxes=(_corners(0, 0, width, height),))
        case Repair.TURN:
            return replace(
                told, quarter_turns=whole_number(form.get("turns")) % 4, is_document=True
            )
        case Repair.JOIN:
            return replace(told, boxes=(), continues=True)
        case Repair.PART:
            return replace(told, continues=False)
        case Repair.BRING_BACK:
            return replace(told, is_document=True, continues=False)
        case Repair.AS_FOUND:
            return AS_FOUND
    raise HTTPException(422, "That is no way to repair a page.")


def _box(text: str, width: int, height: int) -> Box | None:
    """Parse `left top right bottom` in the page's pixels. A mere click makes no box."""
    if len(sides := [whole_number(side) for side in text.split()]) != 4:
        return None
    left, top, right, bottom = map(min, sides, (width, height) * 2)
    return (
        _corners(left, top, right, bottom)
        if min(right - left, bottom - top) >= _SMALLEST_SIDE
        else None
    )


def _corners(left: int, top: int, right: int, bottom: int) -> Box:
    return (left, top), (right, top), (right, bottom), (left, bottom)
