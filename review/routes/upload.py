"""Scans and photos from a browser. They are taken in as any other file is."""

from fastapi import APIRouter, Request, Response
from starlette.datastructures import UploadFile

from ocr_core.errors import RefusedError
from ocr_core.load.files import MAX_BYTES
from review.desk import Planner, PostedForm, TheDesk, page
from review.uploads import Uploaded
from store.intake.arrivals import Taken, take_in

router = APIRouter()


@router.get("/upload")
def ask(request: Request, _: Planner) -> Response:
    return page(request, "upload.html", results=[], limit=MAX_BYTES >> 20)


@router.post("/upload")
def upload(request: Request, desk: TheDesk, planner: Planner, form: PostedForm) -> Response:
    results = []
    for file in form.getlist("files"):
        if isinstance(file, UploadFile) and file.filename:
            source = Uploaded.of(file, planner)
            name = source.name.rpartition("/")[2]
            try:
                is_new = take_in(desk.workspace, source) is Taken.NEW
                results.append((name, True, "Taken in." if is_new else "Known already."))
            except RefusedError as error:
                results.append((name, False, error.advice))
    desk.changed.set()
    return page(request, "upload.html", results=results, limit=MAX_BYTES >> 20)
