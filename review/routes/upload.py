"""Scans and photos from a browser. They are taken in as any other file is."""

import secrets
from dataclasses import dataclass, field

from fastapi import APIRouter, Request, Response
from starlette.datastructures import UploadFile

from ocr_core.errors import RefusedError
from ocr_core.load.files import MAX_BYTES, check_size
from review.desk import Planner, PostedForm, TheDesk, page
from store.intake.arrivals import Taken, take_in
from store.intake.backlog import UPLOADS

router = APIRouter()


@dataclass(frozen=True)
class _Uploaded:
    name: str
    size: int
    upload: UploadFile
    fingerprint: str = field(default_factory=secrets.token_hex)
    modified: float = 0.0

    def head(self) -> bytes:
        return b""

    def read(self) -> bytes:
        check_size(self.name, self.size)
        return self.upload.file.read()


@router.get("/upload")
def ask(request: Request, _: Planner) -> Response:
    return page(request, "upload.html", results=[], limit=MAX_BYTES >> 20)


@router.post("/upload")
def upload(request: Request, desk: TheDesk, planner: Planner, form: PostedForm) -> Response:
    results = []
    for file in form.getlist("files"):
        if isinstance(file, UploadFile) and file.filename:
            name = file.filename.replace("\\", "/").rpartition("/")[2].replace("\0", "")[-200:]
            try:
                source = _Uploaded(f"{UPLOADS}{planner}/{name}", file.size or 0, file)
                is_new = take_in(desk.workspace, source) is Taken.NEW
                results.append((name, True, "Taken in." if is_new else "Known already."))
            except RefusedError as error:
                results.append((name, False, error.advice))
    desk.changed.set()
    return page(request, "upload.html", results=results, limit=MAX_BYTES >> 20)
