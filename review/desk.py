"""What every route shares: the workspace, the logged-in planner, and rendering."""

import hashlib
import hmac
import secrets
from collections.abc import AsyncIterator
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from threading import Event
from typing import Annotated
from urllib.parse import urlencode

from fastapi import Depends, HTTPException, Request
from fastapi.responses import HTMLResponse, RedirectResponse
from starlette.datastructures import FormData

from ocr_core.errors import UsageError
from ocr_core.load.files import MAX_BYTES
from ocr_core.options import Template
from review.throttle import Throttle
from store.access import accounts
from store.cases.worklist import Filter
from store.export import metrics
from store.export.html import environment
from store.ledger.database import now
from store.workspace import Workspace

LOGIN_COOKIE, GUEST_COOKIE = "slipread_login", "slipread_guest"
FORM_BYTES = 1 << 20

_pages = environment(Path(__file__).with_name("pages"))
_pages.filters["age"] = lambda moment: metrics.age((now() - moment).total_seconds())
_pages.filters["words"] = lambda name: str(name).replace("_", " ").capitalize()


@dataclass
class Desk:
    workspace: Workspace
    changed: Event = field(default_factory=Event)  # wakes the housekeeper
    first_link: str = field(default_factory=lambda: secrets.token_urlsafe(24))
    throttle: Throttle = field(default_factory=Throttle)
    _templates: tuple[Template, ...] = ()

    def templates(self) -> tuple[Template, ...]:
        """Return the last sound templates: a typo in one must not stop the planners' work."""
        with suppress(UsageError):
            self._templates = self.workspace.read_templates()
        return self._templates


def _desk(request: Request) -> Desk:
    desk: Desk = request.app.state.desk
    return desk


TheDesk = Annotated[Desk, Depends(_desk)]


def _planner(request: Request, desk: TheDesk) -> str:
    planner = accounts.planner_of(desk.workspace.ledger, request.cookies.get(LOGIN_COOKIE, ""))
    if not planner:
        back = f"{request.url.path}?{request.url.query}" if request.method == "GET" else "/"
        raise HTTPException(303, headers={"Location": f"/login?{urlencode({'then': back})}"})
    request.state.planner, request.state.secret = planner, request.cookies[LOGIN_COOKIE]
    return planner


Planner = Annotated[str, Depends(_planner)]


def _form_token(request: Request) -> str:
    """Return the token against forged forms, which is derived from the login's cookie."""
    secret = getattr(request.state, "secret", None) or request.cookies.get(GUEST_COOKIE, "")
    return secret and hashlib.sha256(f"form/{secret}".encode()).hexdigest()


async def _form(request: Request) -> AsyncIterator[FormData]:
    is_upload = request.url.path == "/upload" and hasattr(request.state, "planner")
    length = request.headers.get("content-length", "")
    if not length.isdecimal() or int(length) > FORM_BYTES + MAX_BYTES * is_upload:
        raise HTTPException(413, f"That is too much at once. The limit is {MAX_BYTES >> 20} MB.")
    async with request.form(max_fields=5_000) as form:
        expected = _form_token(request)
        if not expected or not hmac.compare_digest(
            str(form.get("token")).encode(), expected.encode()
        ):
            raise HTTPException(403, "This form is out of date. Go back, and load the page again.")
        yield form


PostedForm = Annotated[FormData, Depends(_form)]


def _filter(kind: str = "", reason: str = "", days: str = "", text: str = "") -> Filter:
    return Filter(kind, reason, int(days) if days.isdecimal() and len(days) < 5 else 0, text)


Wanted = Annotated[Filter, Depends(_filter)]


def query_of(wanted: Filter, **more: object) -> str:
    pairs = {name: value for name, value in (asdict(wanted) | more).items() if value}
    return f"?{urlencode(pairs)}" if pairs else ""


def see(address: str) -> RedirectResponse:
    return RedirectResponse(address, 303)


def page(request: Request, name: str, status: int = 200, /, **values: object) -> HTMLResponse:
    shared = {
        "planner": getattr(request.state, "planner", None),
        "token": _form_token(request),
        "path": request.url.path,
        "query_of": query_of,
        "now": now(),
    }
    return HTMLResponse(_pages.get_template(name).render(shared | values), status)
