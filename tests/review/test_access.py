import html
import re
import time

import httpx
import pytest
from sqlalchemy import select, update

from review.app import application
from review.desk import Desk
from review.server import desk_running
from store.access import accounts
from store.ledger.database import now
from store.ledger.tables import logins, planners
from store.workspace import Workspace
from tests.review.conftest import PASSWORD
from tests.support import configured, results, slipread


@pytest.fixture
def client(desk):
    with httpx.Client(base_url=desk, timeout=60) as client:
        yield client


def post(client, address, form_at, **form):
    token = re.search(r'name="token" value="(\w+)"', client.get(form_at).text)[1]
    return client.post(address, data={"token": token, **form})


def log_in(client, password=PASSWORD, address="/login"):
    return post(client, address, "/login", name="P1", password=password)


def routes(workspace):
    for path, methods in application(Desk(workspace)).openapi()["paths"].items():
        if not path.startswith(("/login", "/first")):
            address = path.replace("{number}", "1").replace("{document_id}", "ab-1")
            yield from ((method.upper(), address) for method in methods)


def test_every_route_needs_a_login_and_every_form_its_token(client, workspace):
    found = list(routes(workspace))
    assert len(found) >= 14
    for method, address in found:
        assert client.request(method, address).headers["location"].startswith("/login"), address
    log_in(client)
    for address in (address for method, address in found if method == "POST"):
        assert client.post(address, data={"token": "0", "action": "reject"}).status_code == 403
    assert client.post("/login", data={"name": "p1", "password": PASSWORD}).status_code == 403
    assert results(workspace, "decisions", "planner") == []


def test_logins_expire_and_end_with_the_account(client, workspace):
    def expire():
        with workspace.ledger.writing() as ledger:
            ledger.execute(update(logins).values(expires_at=now()))

    endings = (
        expire,
        lambda: post(client, "/logout", "/"),
        lambda: accounts.set_password(workspace.ledger, "p1", PASSWORD),
        lambda: accounts.remove(workspace.ledger, "p1"),
    )
    for end in endings:
        assert "HttpOnly" in log_in(client).headers["set-cookie"]
        assert client.get("/").status_code == 200
        end()
        assert client.get("/").status_code == 303


def test_failed_logins_are_slowed(client, monkeypatch):
    moment = time.monotonic()
    monkeypatch.setattr("review.throttle.time", type("Clock", (), {"monotonic": lambda: moment}))
    assert [log_in(client, "wrong").status_code for _ in range(4)] == [401, 401, 401, 429]
    assert log_in(client).status_code == 429
    moment += 3
    assert log_in(client).status_code == 303


def test_a_login_leads_back_only_to_the_desk(client):
    for then, goes in (("/overview", "/overview"), ("//elsewhere.example", "/"), ("/%5Cx", "/")):
        assert log_in(client, address=f"/login?then={then}").headers["location"] == goes


def test_uploads_have_the_limits_of_ingest(client, monkeypatch):
    log_in(client)
    token = re.search(r'name="token" value="(\w+)"', client.get("/upload").text)[1]
    monkeypatch.setattr("ocr_core.load.files.MAX_BYTES", 10)
    answer = client.post("/upload", data={"token": token}, files={"files": ("a.png", b"x" * 11)})
    assert "The file is larger than" in client.get(answer.headers["location"]).text


def test_the_first_link_works_once(tmp_path):
    workspace, said = Workspace(tmp_path / "new"), []
    with desk_running(workspace, 0, said.append, True) as address, httpx.Client() as client:
        link = said[1].split()[-1]
        assert address.startswith("http://127.0.0.1:")
        assert client.get(f"{address}/first/guess").status_code == 403
        assert post(client, link, link, name="p1", password="short").status_code == 422
        assert post(client, link, link, name="p1", password=PASSWORD).status_code == 303
        assert "Nothing needs you" in client.get(address).text
        assert client.get(link).status_code == 403
    slipread("account", "add", "p2", "--workspace", workspace.folder, input=f"{PASSWORD}\n")
    with workspace.ledger.reading() as ledger:
        assert [hashed[:9] for hashed in ledger.scalars(select(planners.c.password_hash))] == [
            "$argon2id"
        ] * 2


@pytest.mark.parametrize(("proxies", "is_secure"), [("127.0.0.0/8", True), ("10.1.2.3", False)])
def test_only_a_trusted_proxy_is_believed_and_uploads_may_be_chunked(workspace, proxies, is_secure):
    workspace = configured(workspace, f'[desk]\ntrusted_proxies = ["{proxies}"]')
    proxy = httpx.HTTPTransport(local_address="127.0.0.2")
    with (
        desk_running(workspace, 0, print, False) as address,
        httpx.Client(base_url=address, transport=proxy, timeout=60) as client,
    ):
        log_in(client)
        token = client.get("/token").json()
        sent = client.build_request("POST", "/upload", data=token, files={"files": ("a.png", b"x")})
        kind = {"content-type": sent.headers["content-type"]}
        assert client.post("/upload", content=iter([sent.read()]), headers=kind).status_code == 303
        assert client.post("/undo", data={"x": "x" * (2 << 20)}).status_code == 413
        answer = client.get("/login", headers={"X-Forwarded-Proto": "https"})
    assert ("Secure" in answer.headers["set-cookie"]) is is_secure


def test_under_a_base_path_every_address_has_it(workspace):
    workspace = configured(workspace, '[desk]\nbase_path = "/office/slips"')
    with desk_running(workspace, 0, print, False) as address, httpx.Client(timeout=60) as client:
        host = address.removesuffix("/office/slips")
        for asked in (f"{address}/overview", f"{host}/overview"):  # as passed on, and stripped
            assert client.get(asked).headers["location"] == "/office/slips/login?then=%2Foverview"
        login = f"{address}/login"
        answer = post(client, login, login, name="p1", password=PASSWORD)
        assert "Path=/office/slips" in answer.headers["set-cookie"]
        assert "/office/slips/api/v1/openapi.json" in client.get(f"{address}/api/v1/docs").text
        due, seen = [address], set()
        while due:
            answer = client.get(due.pop(), follow_redirects=True)
            assert answer.status_code == 200, answer.url
            text = answer.text if "html" in answer.headers["content-type"] else ""
            for name, link in re.findall(r'(href|src|action|check)="([^"#]+)"', text):
                whole = str(answer.url.join(html.unescape(link)))
                assert whole.startswith(address), (answer.url, link)
                if name in ("href", "src") and (kind := re.sub(r"\d+", "", whole)) not in seen:
                    seen.add(kind)
                    due.append(whole)
    assert len(seen) > 30
