"""Files in, and documents and changes out. Every route needs a bearer token."""

from collections.abc import AsyncIterator
from typing import Annotated, Any

from fastapi import APIRouter, Depends, HTTPException, Query, Request, Response
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer
from sqlalchemy import Connection
from starlette.datastructures import UploadFile

from ocr_core.errors import RefusedError
from ocr_core.load import files
from ocr_core.reading import Kind, Status
from review.api.models import DocumentList, Feed, FileDocuments, FileTaken, Problem, ReadDocument
from review.desk import FORM_BYTES, TheDesk
from review.routes.pictures import download
from review.uploads import Uploaded, limited
from store.access import tokens
from store.intake.arrivals import Taken, take_in
from store.ledger import lookup
from store.ledger.documents import Document
from store.ledger.events import events_after

After = Annotated[int, Query(ge=0, lt=2**31, description="The `last` of the answer before.")]
Limit = Annotated[int, Query(ge=1, le=1_000)]

_UNKNOWN: dict[int | str, Any] = {404: {"model": Problem}}
_FILE = {"type": "string", "format": "binary"}
_FORM = {"type": "object", "required": ["file"], "properties": {"file": _FILE}}
_bearer = HTTPBearer(auto_error=False)


def _caller(
    desk: TheDesk, given: Annotated[HTTPAuthorizationCredentials | None, Depends(_bearer)]
) -> str:
    if given and (name := tokens.name_of(desk.workspace.ledger, given.credentials)):
        return name
    remedy = "Send `Authorization: Bearer TOKEN`, with one from `slipread token add NAME`."
    raise HTTPException(401, remedy, {"WWW-Authenticate": "Bearer"})


Caller = Annotated[str, Depends(_caller)]
router = APIRouter(dependencies=[Depends(_caller)], responses={401: {"model": Problem}})


def _check_size(size: int) -> None:
    try:
        files.check_size("the file", size)
    except RefusedError as error:
        raise HTTPException(413, error.advice) from error


async def _sent_file(request: Request, _: Caller) -> AsyncIterator[UploadFile]:
    """Receive the file, only once the caller is known and only up to the limit."""
    sent = limited(request, lambda size: _check_size(size - FORM_BYTES))
    async with sent.form(max_files=1, max_fields=20) as form:
        if not isinstance(file := form.get("file"), UploadFile):
            raise HTTPException(422, "Send one file, as the multipart field `file`.")
        _check_size(file.size or 0)
        yield file


def _given(ledger: Connection, rows: list[Document]) -> list[ReadDocument]:
    return [ReadDocument(**one) for one in lookup.as_json(ledger, rows)]


@router.post(
    "/files",
    responses={413: {"model": Problem}, 422: {"model": Problem}},
    openapi_extra={
        "requestBody": {"required": True, "content": {"multipart/form-data": {"schema": _FORM}}}
    },
)
def send_file(
    desk: TheDesk, caller: Caller, file: Annotated[UploadFile, Depends(_sent_file)]
) -> FileTaken:
    """Take in a picture, PDF, ZIP or mail, as `slipread ingest` would. It is read soon after."""
    source, refusal = Uploaded.of(file, caller), None
    file_id = source.sha256
    try:
        if take_in(desk.workspace, source) is Taken.FORGOTTEN:
            refusal = "This file was erased with `slipread forget`, and is not taken in again."
    except RefusedError as error:
        refusal = error.advice
    desk.changed.set()
    with desk.workspace.ledger.reading() as ledger:
        if refusal := refusal or lookup.refusal_of(ledger, file_id):
            raise HTTPException(422, refusal)
    return FileTaken(file_id=file_id)


@router.get("/files/{file_id}", responses=_UNKNOWN)
def get_file(desk: TheDesk, file_id: str) -> FileDocuments:
    """Give the documents of a file."""
    with desk.workspace.ledger.reading() as ledger:
        rows = lookup.documents_of_file(ledger, file_id)
        if rows is None:
            raise HTTPException(404, "There is no such file.")
        return FileDocuments(documents=_given(ledger, rows))


@router.get("/documents")
def list_documents(
    desk: TheDesk,
    after: After = 0,
    limit: Limit = 100,
    kind: Kind | None = None,
    status: Status | None = None,
) -> DocumentList:
    """List documents in the order in which they were read."""
    with desk.workspace.ledger.reading() as ledger:
        rows = lookup.documents_after(ledger, after, limit + 1, kind, status)
        documents = _given(ledger, shown := rows[:limit])
    last = shown[-1].number if shown else after
    return DocumentList(documents=documents, last=last, more=len(rows) > limit)


@router.get("/documents/{document_id}", responses=_UNKNOWN)
def get_document(desk: TheDesk, document_id: str) -> ReadDocument:
    """Give one document."""
    with desk.workspace.ledger.reading() as ledger:
        if not (row := lookup.find_document(ledger, document_id)):
            raise HTTPException(404, "There is no such document.")
        return _given(ledger, [row])[0]


@router.get(
    "/documents/{document_id}/original",
    response_class=Response,
    responses={200: {"content": {"application/octet-stream": {"schema": _FILE}}}, **_UNKNOWN},
)
def get_original(desk: TheDesk, document_id: str) -> Response:
    """Give the file that a document was read from, byte for byte."""
    return download(desk, document_id)


@router.get("/changes")
def list_changes(desk: TheDesk, after: After = 0, limit: Limit = 100) -> Feed:
    """List what was accepted, queued, decided and billed after event number `after`, in order."""
    with desk.workspace.ledger.reading() as ledger:
        events = events_after(ledger, after, limit + 1)
    shown = events[:limit]
    last = shown[-1]["number"] if shown else after
    return Feed.model_validate({"changes": shown, "last": last, "more": len(events) > limit})
