"""Logging in and out, and making the first account."""

import hmac
import math
import re
import secrets
from datetime import timedelta

from fastapi import APIRouter, HTTPException, Request, Response

from ocr_core.errors import UsageError
from review.desk import (
    GUEST_COOKIE,
    LOGIN_COOKIE,
    Desk,
    Planner,
    PostedForm,
    TheDesk,
    form_token,
    page,
    see,
)
from store.access import accounts
from store.cases import worklist

router = APIRouter()


def _set_cookie(request: Request, response: Response, name: str, value: str) -> Response:
    """Set a cookie for the desk's addresses, or remove it if the value is empty."""
    response.set_cookie(
        name,
        value,
        max_age=None if value else 0,
        path=request.app.state.desk.workspace.settings.desk.base_path or "/",
        httponly=True,
        samesite="lax",
        secure=request.url.scheme == "https",
    )
    return response


def _ask(request: Request, status: int = 200, error: str = "", name: str = "") -> Response:
    request.state.secret = request.cookies.get(GUEST_COOKIE) or secrets.token_urlsafe()
    values = {"error": error, "name": name, "shortest": accounts.SHORTEST_PASSWORD}
    response = page(request, "login.html", status, **values)
    return _set_cookie(request, response, GUEST_COOKIE, request.state.secret)


@router.get("/login")
def ask_for_login(request: Request) -> Response:
    return _ask(request)


@router.post("/login")
def log_in(request: Request, desk: TheDesk, form: PostedForm, then: str = "/") -> Response:
    name, lasting = (
        str(form.get("name", "")),
        timedelta(hours=desk.workspace.settings.desk.login_hours),
    )
    who = accounts.canonical(name), request.client.host if request.client else ""
    if wait := desk.throttle.attempt(*who):
        return _ask(request, 429, f"Too many attempts. Try again in {math.ceil(wait)} s.", name)
    token = accounts.log_in(desk.workspace.ledger, name, str(form.get("password", "")), lasting)
    if not token:
        return _ask(request, 401, "That name and password do not match.", name)
    desk.throttle.forgive(*who)
    is_ours = re.fullmatch(r"/(?:\w[\w/.-]*)?(?:\?[\w%&=+.-]*)?", then, re.ASCII)
    return _set_cookie(request, see(then if is_ours else "/"), LOGIN_COOKIE, token)


@router.post("/logout")
def log_out(request: Request, desk: TheDesk, planner: Planner, _: PostedForm) -> Response:
    accounts.log_out(desk.workspace.ledger, request.cookies[LOGIN_COOKIE])
    with desk.workspace.ledger.writing() as ledger:
        worklist.release(ledger, planner)
    return _set_cookie(request, see("/login"), LOGIN_COOKIE, "")


@router.get("/token")
def present_token(request: Request, _: Planner) -> dict[str, str]:
    """Give a page that was loaded under an earlier login what it needs to save."""
    return {"token": form_token(request)}


def _check_link(desk: Desk, link: str) -> None:
    is_right = hmac.compare_digest(link.encode(), desk.first_link.encode())
    if not is_right or accounts.names(desk.workspace.ledger):
        raise HTTPException(403, "This link is used up. Accounts are made with `slipread account`.")


@router.get("/first/{link}")
def ask_for_first_account(request: Request, desk: TheDesk, link: str) -> Response:
    _check_link(desk, link)
    return _ask(request)


@router.post("/first/{link}")
def make_first_account(request: Request, desk: TheDesk, form: PostedForm, link: str) -> Response:
    _check_link(desk, link)
    name, password = str(form.get("name", "")), str(form.get("password", ""))
    try:
        accounts.add(desk.workspace.ledger, name, password, only_first=True)
    except UsageError as error:
        return _ask(request, 422, error.advice, name)
    desk.first_link = secrets.token_urlsafe(24)
    return log_in(request, desk, form)
