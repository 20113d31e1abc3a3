"""A document's straightened picture, and its original file."""

from pathlib import PurePath
from typing import Annotated
from urllib.parse import quote

from fastapi import APIRouter, HTTPException, Path, Response

from ocr_core.drawing.canvas import encoded
from ocr_core.drawing.straight import Straight
from ocr_core.load.files import read_bytes
from ocr_core.load.pictures import PictureFile
from ocr_core.reading import Reading
from review.case_view import MARGIN
from review.desk import Desk, Planner, TheDesk
from store.ledger.documents import Document
from store.ledger.lookup import find_document
from store.workspace import original_name

router = APIRouter(prefix="/document")
DocumentId = Annotated[str, Path(pattern=r"^[0-9a-f]+-\d+$")]


def original_of(desk: Desk, document_id: str) -> tuple[Document, bytes]:
    with desk.workspace.ledger.reading() as ledger:
        row = find_document(ledger, document_id)
    if not row or not row.sha256:
        raise HTTPException(404)
    with desk.workspace.originals.local(original_name(row.sha256)) as path:
        return row, read_bytes(path, row.source)


@router.get("/{document_id}/picture")
def picture(desk: TheDesk, _: Planner, document_id: DocumentId, whole: bool = False) -> Response:
    row, content = original_of(desk, document_id)
    reading = Reading.from_dict(row.content)
    # Only what a worker has come through is decoded here.
    if not (reading.picture_size and reading.page):
        raise HTTPException(404)
    with PictureFile(content, row.source) as file:
        level = Straight(reading, whole, MARGIN).picture(file.page(reading.page))
    headers = {"Cache-Control": "private, max-age=600"}
    return Response(encoded(level, ".jpg"), headers=headers, media_type="image/jpeg")


@router.get("/{document_id}/original")
def original(desk: TheDesk, _: Planner, document_id: DocumentId) -> Response:
    return download(desk, document_id)


def download(desk: Desk, document_id: str) -> Response:
    row, content = original_of(desk, document_id)
    name = quote(PurePath(row.source).name, safe="")
    headers = {"Content-Disposition": f"attachment; filename*=UTF-8''{name}"}
    return Response(content, headers=headers, media_type="application/octet-stream")
