"""The interface as an application of its own, which answers in JSON and describes itself."""

from fastapi import FastAPI, Request, Response
from fastapi.responses import JSONResponse
from fastapi_offline import FastAPIOffline

from ocr_core.errors import SlipreadError
from review.api import routes
from review.desk import Desk

PREFIX = "/api/v1"
# Swagger UI starts from an inline script, and draws its icons from data addresses.
_DOCS_POLICY = (
    "default-src 'self'; script-src 'self' 'unsafe-inline'; style-src 'self' 'unsafe-inline'; "
    "img-src 'self' data:; frame-ancestors 'none'; base-uri 'none'"
)


def _unavailable(_: Request, error: Exception) -> Response:
    return JSONResponse({"detail": str(error)}, 503)


def policy_for(path: str) -> dict[str, str]:
    return {"Content-Security-Policy": _DOCS_POLICY} if path == f"{PREFIX}/docs" else {}


def interface(desk: Desk) -> FastAPI:
    api: FastAPI = FastAPIOffline(
        title="slipread",
        version="1",
        description="Send scans, fetch readings, and follow what is billed. "
        "Make a token with `slipread token add NAME`.",
        redoc_url=None,
        swagger_ui_parameters={"validatorUrl": None},
    )
    api.state.desk = desk
    api.include_router(routes.router)
    api.add_exception_handler(SlipreadError, _unavailable)
    return api
