"""Through a real server, and a receiver on loopback."""

import json
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer
from threading import Thread

import httpx
import pytest
from playwright.sync_api import expect
from standardwebhooks import Webhook

from ocr_core.errors import UsageError
from ocr_core.reading import Kind
from review.server import desk_running
from store.access import tokens
from store.export import metrics
from tests.mails import mail, zipped
from tests.store.steps import decide, feed
from tests.support import (
    ROOT,
    configured,
    encoded,
    receipt,
    record,
    saved,
    slipread,
    stated,
    ticket,
    wait_for,
)


def client_of(address, token):
    headers = {"Authorization": f"Bearer {token}"}
    return httpx.Client(base_url=f"{address}/api/v1", headers=headers, timeout=60)


@pytest.fixture
def api(desk, workspace):
    with client_of(desk, tokens.add(workspace.ledger, "erp")) as client:
        yield client


def test_every_route_needs_a_token_that_is_kept_hashed_and_can_be_removed(desk, workspace):
    def token(*arguments, **how):
        return slipread("token", *arguments, "--workspace", workspace.folder, **how)

    [secret] = token("add", "erp").stdout.splitlines()
    assert "exists" in token("add", "ERP", code=2).stderr
    # In another process: closing the files in this one would drop the locks of the desk's SQLite.
    search = subprocess.run(["grep", "-qF", secret, *workspace.folder.glob("ledger*")])
    assert search.returncode == 1
    with client_of(desk, secret) as api:
        assert (api.get("/changes").status_code, token("list").stdout) == (200, "erp\n")
        assert api.get(f"{desk}/").status_code == 303  # it is no login
        token("remove", "erp")
        paths = api.get("/openapi.json").json()["paths"]
        routes = [(method, path) for path, methods in paths.items() for method in methods]
        assert [api.request(*route).status_code for route in routes] == [401] * 6
    assert httpx.get(f"{desk}/api/v1/changes").status_code == 401


def test_a_file_goes_in_and_comes_out_as_read_prints_it(api, tmp_path):
    content = encoded(receipt(1).picture)
    ids = [api.post("/files", files={"file": ("ü.png", content)}).json()["file_id"] for _ in "12"]
    [document] = wait_for(lambda: api.get(f"/files/{ids[0]}").json()["documents"])
    printed = json.loads(slipread("read", "--json", saved(tmp_path / "a.png", content)).stdout)
    own = {"document_id": document["document_id"], "source": document["source"]}
    assert (ids[0], document) == (ids[1], printed | own)
    assert api.get(f"/documents/{own['document_id']}").json() == document
    assert api.get(f"/documents/{own['document_id']}/original").content == content


def test_a_mail_gives_the_documents_of_its_attachments(api):
    sent = mail(("day.zip", zipped({"a.png": encoded(receipt(1).picture)}))).as_bytes()
    file_id = api.post("/files", files={"file": ("m.eml", sent)}).json()["file_id"]
    [document] = wait_for(lambda: api.get(f"/files/{file_id}").json()["documents"])
    assert document["source"].endswith("/m.eml/day.zip/a.png")
    assert document["sender"] == "truck1@example.org"


def test_a_file_has_no_documents_until_it_is_read(workspace):
    with (
        desk_running(workspace, 0, print, reads_uploads=False) as address,
        client_of(address, tokens.add(workspace.ledger, "erp")) as api,
    ):
        sent = api.post("/files", files={"file": ("a.png", encoded(receipt(1).picture))}).json()
        assert api.get(f"/files/{sent['file_id']}").json() == {"documents": []}


def test_wrong_calls_get_a_status_and_a_reason(api, monkeypatch):
    for _ in range(2):
        broken = api.post("/files", files={"file": ("a.png", b"junk")})
        assert (broken.status_code, "not a picture" in broken.json()["detail"]) == (422, True)
    assert api.post("/files", data={"file": "a.png"}).status_code == 422
    for address in ("/files/0", "/files/%00", "/documents/%00", "/documents/a-1/original", "/x"):
        assert (api.get(address).status_code, list(api.get(address).json())) == (404, ["detail"])
    for address in ("/changes?after=-1", "/documents?limit=5000", "/documents?kind=poem"):
        assert api.get(address).status_code == 422
    monkeypatch.setattr("ocr_core.load.files.MAX_BYTES", 10)
    assert api.post("/files", files={"file": ("a.png", b"x" * 11)}).status_code == 413
    start = b'--b\r\nContent-Disposition: form-data; name="file"; filename="a"\r\n\r\n'
    headers = {"Content-Type": "multipart/form-data; boundary=b"}
    unsized = api.post("/files", content=iter([start, b"x" * (1 << 20)]), headers=headers)
    assert unsized.status_code == 413


def test_documents_come_in_pages(api):
    first = api.get("/documents", params={"limit": 2}).json()
    second = api.get("/documents", params={"limit": 2, "after": first["last"]}).json()
    ids = {document["document_id"] for document in first["documents"] + second["documents"]}
    assert (len(ids), first["more"], second["more"]) == (3, True, False)
    [found] = api.get("/documents?kind=ticket&status=review").json()["documents"]
    assert found["reason_codes"][0] == "mismatch"


def test_a_client_of_the_feed_misses_nothing_while_several_write(postgresql, workspace):
    workspace = configured(
        workspace, f'[accept]\naudit_share = 0\n[storage]\nledger = "{postgresql}"'
    )
    readings = [stated(f"{n}.jpg", Kind.RECEIPT, total=n) for n in range(30)]
    with (
        desk_running(workspace, 0, print, reads_uploads=False) as address,
        client_of(address, tokens.add(workspace.ledger, "erp")) as api,
        ThreadPoolExecutor(4) as threads,
    ):
        writes = [threads.submit(record, workspace, reading) for reading in readings]
        last, seen, is_over = 0, [], False
        while not is_over:
            were_done = all(write.done() for write in writes)
            page = api.get("/changes", params={"after": last, "limit": 7}).json()
            seen += [change["source"] for change in page["changes"]]
            last, is_over = page["last"], were_done and not page["more"]
    workspace.ledger.engine.dispose()
    assert sorted(seen) == sorted(reading.source for reading in readings)


def test_the_manuals_client(desk, workspace, tmp_path):
    decide(workspace, reason="mismatch")
    code = re.findall(r"```python\n(.*?)```", (ROOT / "docs/http.md").read_text(), re.DOTALL)[0]
    command = [sys.executable, "-c", code.replace("http://127.0.0.1:8700", desk)]
    how = {"cwd": tmp_path, "env": {"SLIPREAD_TOKEN": tokens.add(workspace.ledger, "erp")}}
    printed = [subprocess.check_output(command, text=True, **how).split() for _ in range(2)]
    assert printed == [["new", ticket(1).delivery.ticket_id, str(ticket(1).volume), "L"], []]


def test_the_openapi_page_needs_nothing_from_elsewhere(log_in, desk):
    page, asked = log_in(), []
    page.on("request", lambda request: asked.append(request.url))
    page.goto("/api/v1/docs")
    expect(page.locator(".opblock")).to_have_count(6, timeout=30_000)
    assert [url for url in asked if not url.startswith((desk, "data:"))] == []


@contextmanager
def receiver(answer):
    class Hook(BaseHTTPRequestHandler):
        def do_POST(self):
            body = self.rfile.read(int(self.headers["Content-Length"]))
            self.send_response(answer(body, dict(self.headers)))
            self.end_headers()

    with HTTPServer(("127.0.0.1", 0), Hook) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def test_the_webhook_gets_each_event_signed_and_in_order_across_failures_and_restarts(workspace):
    taken, secret, room = [], workspace.folder / "webhook.secret", 2

    def answer(body, headers):
        if len(taken) >= room:
            return 302
        taken.append(Webhook(secret.read_text().strip()).verify(body, headers))
        return 204

    def webhook():
        return metrics.status(workspace)["webhook"]

    with receiver(answer) as url:
        workspace = configured(workspace, f'[webhook]\nurl = "{url}"')
        decide(workspace, reason="mismatch")
        with desk_running(workspace, 0, print, reads_uploads=False):
            wait_for(lambda: webhook()["error"])
        said = slipread("status", "--workspace", workspace.folder).stdout
        assert f"{len(feed(workspace)) - 2} events to send; the receiver answered 302" in said
        room = 3
        with desk_running(workspace, 0, print, reads_uploads=False):
            wait_for(lambda: len(taken) == 3 and webhook()["error"])
            room = 100
            wait_for(lambda: not webhook()["backlog"])
    assert taken == feed(workspace)
    assert {event["type"] for event in taken} == {"accepted", "queued", "decided", "billed"}
    assert (webhook()["error"], secret.stat().st_mode & 0o777) == (None, 0o600)


def test_a_weak_secret_is_refused(workspace):
    saved(workspace.folder / "webhook.secret", "secret")
    workspace = configured(workspace, '[webhook]\nurl = "http://127.0.0.1"')
    with (
        pytest.raises(UsageError, match="Delete the file"),
        desk_running(workspace, 0, print, False),
    ):
        pass
