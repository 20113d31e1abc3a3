"""Scans and photos from a browser. They are taken in as any other file is."""

from fastapi import APIRouter, Request, Response
from starlette.datastructures import UploadFile

from ocr_core.load.files import MAX_BYTES
from review.desk import Planner, PostedForm, TheDesk, page, see
from review.listing import Listed
from review.uploads import Uploaded
from store.cases import uploads
from store.intake.arrivals import Taken, take_in_whole

router = APIRouter()
_SHOWN = 200


@router.get("/upload")
def ask(request: Request, desk: TheDesk, planner: Planner) -> Response:
    with desk.workspace.ledger.reading() as ledger:
        sent = uploads.latest(ledger, planner, _SHOWN)
    outcomes = [(one, [Listed.of(row) for row in one.documents]) for one in sent]
    return page(request, "upload.html", outcomes=outcomes, most_bytes=MAX_BYTES)


@router.post("/upload")
def upload(desk: TheDesk, planner: Planner, form: PostedForm) -> Response:
    for file in form.getlist("files"):
        if isinstance(file, UploadFile) and file.filename:
            arrivals = take_in_whole(desk.workspace, Uploaded.of(file, planner))
            noted = ((one.source, one.sha256, one.outcome is Taken.KNOWN) for one in arrivals)
            with desk.workspace.ledger.writing() as ledger:
                uploads.note(ledger, planner, noted)
            desk.changed.set()
    return see("/upload")
