"""The desk as a web application."""

from collections.abc import Awaitable, Callable
from http import HTTPStatus
from pathlib import Path

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException

from ocr_core.errors import SlipreadError
from review.api.app import PREFIX, interface, policy_for
from review.desk import Desk, page
from review.proxy import UnderBasePath, own_path
from review.routes import (
    access,
    archive,
    cases,
    expenses,
    labelling,
    overview,
    pictures,
    questions,
    queue,
    repairs,
    upload,
)

_WORKING = (access, queue, cases, questions, repairs, labelling, upload)
_LOOKING = (archive, pictures, overview, expenses)
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; style-src 'self' 'unsafe-inline'; "
    "frame-ancestors 'none'; form-action 'self'; base-uri 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",  # or Back would show it after logging out
}


def _problem(request: Request, error: Exception) -> Response:
    status, message = 404, "There is no such page."
    if isinstance(error, SlipreadError):
        status, message = 503, str(error)
    elif isinstance(error, HTTPException) and error.status_code == 303:
        return Response(status_code=303, headers=error.headers)
    elif isinstance(error, HTTPException) and error.detail != HTTPStatus.NOT_FOUND.phrase:
        status, message = error.status_code, error.detail
    return page(request, "problem.html", status, message=message)


async def _with_headers(
    request: Request, respond: Callable[[Request], Awaitable[Response]]
) -> Response:
    path = own_path(request)
    response = await respond(request)
    if path.startswith("/static/"):
        response.headers["Cache-Control"] = "no-cache"
    for name, value in (_HEADERS | policy_for(path)).items():
        response.headers.setdefault(name, value)
    return response


def application(desk: Desk) -> FastAPI:
    app = FastAPI(openapi_url=None)
    app.state.desk = desk
    app.mount("/static", StaticFiles(directory=Path(__file__).with_name("static")))
    app.mount(PREFIX, interface(desk))
    for part in (*_WORKING, *_LOOKING):
        app.include_router(part.router)
    for kind in (HTTPException, RequestValidationError, SlipreadError):
        app.add_exception_handler(kind, _problem)
    app.middleware("http")(_with_headers)
    app.add_middleware(UnderBasePath, base_path=desk.workspace.settings.desk.base_path)
    return app
