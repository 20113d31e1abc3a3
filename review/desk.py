"""What every route shares: the workspace, the logged-in planner, and rendering."""

import hashlib
import hmac
import secrets
from collections.abc import AsyncIterator
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from datetime import date
from pathlib import Path, PurePath
from threading import Event
from typing import Annotated, Any
from urllib.parse import quote, urlencode

from fastapi import Depends, HTTPException, Request
from fastapi import Path as InPath
from fastapi.responses import HTMLResponse, RedirectResponse
from starlette.datastructures import FormData

from ocr_core.errors import UsageError
from ocr_core.load.files import MAX_BYTES
from ocr_core.options import Template
from ocr_core.reading import Reading
from review.proxy import own_path
from review.recent import Recent
from review.throttle import Throttle
from review.uploads import limited
from store.access import accounts
from store.cases.worklist import Filter
from store.export import metrics
from store.export.html import environment
from store.ledger.database import now
from store.workspace import Workspace

LOGIN_COOKIE, GUEST_COOKIE = "slipread_login", "slipread_guest"
FORM_BYTES = 1 << 20
_MOST_FIELDS = 10_000  # a receipt of a thousand items has half as many

Number = Annotated[int, InPath(ge=1, lt=2**31)]
DocumentId = Annotated[str, InPath(pattern=r"^[0-9a-f]+-\d+(\.\d+)?$")]

_pages = environment(Path(__file__).with_name("pages"))
_pages.filters["age"] = lambda moment: metrics.age((now() - moment).total_seconds())
_pages.filters["words"] = lambda name: str(name).replace("_", " ").capitalize()
_pages.filters["file_name"] = lambda source: PurePath(source).name


@dataclass
class Desk:
    workspace: Workspace
    changed: Event = field(default_factory=Event)  # wakes the housekeeper
    first_link: str = field(default_factory=lambda: secrets.token_urlsafe(24))
    throttle: Throttle = field(default_factory=Throttle)
    # Browsers may keep no picture, so the next case's waits here.
    pictures: Recent[bytes] = field(default_factory=lambda: Recent(24))
    other_kinds: Recent[Reading] = field(default_factory=lambda: Recent(24))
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
        asked = f"{quote(own_path(request))}?{request.url.query}".rstrip("?")
        back = asked if request.method == "GET" else "/"
        raise HTTPException(303, headers={"Location": f"/login?{urlencode({'then': back})}"})
    request.state.planner, request.state.secret = planner, request.cookies[LOGIN_COOKIE]
    return planner


Planner = Annotated[str, Depends(_planner)]


def form_token(request: Request) -> str:
    """Return the token against forged forms, which is derived from the login's cookie."""
    secret = getattr(request.state, "secret", None) or request.cookies.get(GUEST_COOKIE, "")
    return secret and hashlib.sha256(f"form/{secret}".encode()).hexdigest()


async def _form(request: Request) -> AsyncIterator[FormData]:
    is_upload = own_path(request) == "/upload" and hasattr(request.state, "planner")
    most = FORM_BYTES + MAX_BYTES * is_upload

    def check(size: int) -> None:
        if size > most:
            limit = MAX_BYTES if is_upload else FORM_BYTES
            raise HTTPException(413, f"That is too much at once. The limit is {limit >> 20} MB.")

    async with limited(request, check).form(max_fields=_MOST_FIELDS) as form:
        expected = form_token(request)
        if not expected or not hmac.compare_digest(
            str(form.get("token")).encode(), expected.encode()
        ):
            raise HTTPException(403, "This form is out of date. Go back, and load the page again.")
        yield form


PostedForm = Annotated[FormData, Depends(_form)]


def tidy(text: object, longest: int = 500) -> str:
    """Return typed text on one line, without the NUL that PostgreSQL cannot take."""
    return " ".join(str(text).replace("\0", "").split())[:longest]


def whole_number(text: object) -> int:
    """Return a number from an address or a form, or 0 if it is none that the ledger could have."""
    return int(str(text)) if str(text).isdecimal() and len(str(text)) < 10 else 0


def day_in(text: str) -> date | None:
    try:
        return date.fromisoformat(text) if text else None
    except ValueError as error:
        raise HTTPException(422, f"'{tidy(text, 40)}' is not a date like 2026-01-31.") from error


def _filter(kind: str = "", reason: str = "", days: str = "", text: str = "") -> Filter:
    return Filter(tidy(kind), tidy(reason), min(whole_number(days), 9_999), tidy(text))


Wanted = Annotated[Filter, Depends(_filter)]


def query_of(*records: Any, **more: object) -> str:
    """Return the query string for what is set in some dataclasses, and in `more`."""
    given = {name: value for record in records for name, value in asdict(record).items()}
    pairs = {name: value for name, value in (given | more).items() if value}
    return f"?{urlencode(pairs)}" if pairs else ""


def see(address: str) -> RedirectResponse:
    return RedirectResponse(address, 303)


def page(request: Request, name: str, status: int = 200, /, **values: object) -> HTMLResponse:
    shared = {
        "planner": getattr(request.state, "planner", None),
        "token": form_token(request),
        "root": _desk(request).workspace.settings.desk.base_path,
        "path": own_path(request),
        "query_of": query_of,
        "now": now(),
    }
    return HTMLResponse(_pages.get_template(name).render(shared | values), status)
