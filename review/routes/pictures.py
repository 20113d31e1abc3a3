"""A document's straightened picture, and its original file."""

from dataclasses import replace
from enum import StrEnum
from pathlib import PurePath
from urllib.parse import quote

from fastapi import APIRouter, HTTPException, Response

from ocr_core.drawing.canvas import encoded
from ocr_core.drawing.straight import Straight
from ocr_core.load.files import read_bytes
from ocr_core.load.pictures import PictureFile
from ocr_core.reading import Reading
from review.case_view import MARGIN
from review.desk import Desk, DocumentId, Planner, TheDesk
from store.ledger.documents import Document
from store.ledger.lookup import find_document
from store.workspace import original_name

router = APIRouter(prefix="/document")


class View(StrEnum):
    PRINT = "print"  # level, and cut to the print
    WHOLE = "whole"  # level
    SCAN = "scan"  # as it came


def _document(desk: Desk, document_id: str) -> Document:
    with desk.workspace.ledger.reading() as ledger:
        row = find_document(ledger, document_id)
    if not row or not row.sha256:
        raise HTTPException(404)
    return row


def _content(desk: Desk, row: Document) -> bytes:
    with desk.workspace.originals.local(original_name(row.sha256)) as path:
        return read_bytes(path, row.source)


def original_of(desk: Desk, document_id: str) -> tuple[Document, bytes]:
    row = _document(desk, document_id)
    return row, _content(desk, row)


@router.get("/{document_id}/picture")
def picture(
    desk: TheDesk, _: Planner, document_id: DocumentId, view: View = View.PRINT
) -> Response:
    row = _document(desk, document_id)
    reading = Reading.from_dict(row.content)
    # Only what a worker has come through is decoded here.
    if not (reading.picture_size and row.page):
        raise HTTPException(404)

    def draw() -> bytes:
        with PictureFile(_content(desk, row), row.source) as file:
            scan = file.page(row.page, reading.picture_size)
        shown = replace(reading, skew_degrees=0) if view is View.SCAN else reading
        return encoded(Straight(shown, view is not View.PRINT, MARGIN).picture(scan), ".jpg")

    key = (document_id, row.reading, row.decision, view)
    return Response(desk.pictures.get(key, draw), media_type="image/jpeg")


@router.get("/{document_id}/original")
def original(desk: TheDesk, _: Planner, document_id: DocumentId) -> Response:
    return download(desk, document_id)


def download(desk: Desk, document_id: str) -> Response:
    row, content = original_of(desk, document_id)
    name = quote(PurePath(row.source).name, safe="")
    headers = {"Content-Disposition": f"attachment; filename*=UTF-8''{name}"}
    return Response(content, headers=headers, media_type="application/octet-stream")
