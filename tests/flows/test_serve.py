import json
import os
import re
import subprocess
import urllib.request
from contextlib import contextmanager
from datetime import UTC, date, datetime, timedelta
from http.server import BaseHTTPRequestHandler, HTTPServer
from threading import Thread
from zoneinfo import ZoneInfo

import duckdb
import httpx
import psutil
import pytest

from ocr_core.reading import Kind
from store.reconciliation import nights
from store.workspace import Workspace
from tests.flows.api import Api
from tests.store.steps import enter, rows_of
from tests.support import (
    ROOT,
    SLIPREAD,
    encoded,
    query,
    receipt,
    record,
    saved,
    slipread,
    stated,
    ticket,
    wait_for,
)

# The night is half a day away, so that it does not come during a test.
_NIGHT = datetime.now(ZoneInfo("Asia/Kolkata")) + timedelta(hours=12)
SETTINGS = f"""
[watch]
sources = "inbox"
settle_seconds = 0.5
poll_seconds = 0.5
[night]
entries = "entries"
at = "{_NIGHT:%H:%M}"
zone = "Asia/Kolkata"
"""


@contextmanager
def serving(workspace, **how):
    command = [*SLIPREAD, "serve", "--workspace", workspace.folder, "--port", "0", "--workers", "1"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen(command, text=True, **pipes, **how) as run:
        try:
            yield run
            children = psutil.Process(run.pid).children()
        finally:
            run.terminate()
            said = run.stdout.read()
    assert said.endswith("Stopped.\n")
    assert run.returncode == 0
    wait_for(
        lambda: all(not c.is_running() or c.status() == "zombie" for c in children), psutil.Error
    )


def until(run, start):
    said = ""
    for line in run.stdout:
        said += line
        if start in line:
            return said
    raise AssertionError(said)


def status(workspace):
    return json.loads(slipread("status", "--json", "--workspace", workspace.folder).stdout)


def started(folder):
    """Run `serve` as it comes, from a folder whose Prefect settings name someone's database."""
    workspace, drawn = Workspace(folder / "ws"), ticket(1)
    saved(workspace.settings_file, SETTINGS)
    entry = f"{drawn.delivery.ticket_id},{drawn.volume},{drawn.delivery.started}"
    saved(workspace.folder / "entries" / "a.csv", f"id,volume,date\n{entry}")
    saved(workspace.folder / "inbox" / "early.png", encoded(drawn.picture))
    saved(workspace.folder / "inbox" / "notes.docx", "no slip")
    theirs = f"sqlite+aiosqlite:///{folder}/theirs.db"
    saved(folder / ".env", f"PREFECT_API_DATABASE_CONNECTION_URL={theirs}")
    saved(folder / "prefect.toml", f'[server.database]\nconnection_url = "{theirs}"')
    own = os.environ | {"PYTHONPATH": str(ROOT), "PREFECT_SERVER_DATABASE_CONNECTION_URL": theirs}
    return Workspace(workspace.folder), serving(workspace, cwd=folder, env=own)


def test_one_command_does_it_all_with_its_own_prefect(tmp_path):
    workspace, serve = started(tmp_path)
    latest = nights.latest_due(workspace.settings.night, datetime.now(UTC))
    nights.record(workspace, [latest - timedelta(3)], enter(workspace))
    with serve as run:
        said = until(run, "night of")
        desk, ui = (re.search(rf"{name}: (\S+)", said)[1] for name in ("Review desk", "Prefect"))
        auth = workspace.folder / ".prefect" / "auth"
        api = Api(f"{ui}/api", auth.read_text())
        assert b"Log in" in urllib.request.urlopen(desk).read()
        assert b"<html" in urllib.request.urlopen(ui).read()
        assert auth.stat().st_mode & 0o777 == 0o600
        assert auth.read_text() not in said
        with pytest.raises(httpx.HTTPStatusError, match="401"):
            Api(f"{ui}/api", "slipread:").post("/deployments/filter")
        _check_the_missed_nights(workspace, api, desk)
        _check_the_schedule(workspace, api)
        _check_an_analysts_runs(workspace, api)
        saved(workspace.folder / "inbox" / "SCN_0001.png", encoded(receipt(1).picture))
        totals = sorted([(receipt(0).total,), (receipt(1).total,)])
        receipts = "WHERE kind = 'receipt' ORDER BY 1"
        wait_for(lambda: query(workspace, "documents", "total", receipts) == totals, duckdb.Error)
    said = slipread("status", "--workspace", workspace.folder).stdout
    assert "Passed over: 1 file that is no slip, such as" in said
    assert not list(tmp_path.glob("theirs.db*"))
    found = status(workspace)
    assert found["passed_over_examples"] == [str(workspace.folder / "inbox" / "notes.docx")]
    assert (found["backlog_pages"], found["documents_this_week"]) == (0, 3)
    assert (found["last_night"]["day"], found["last_night"]["state"]) == (str(latest), "done")


def _check_the_missed_nights(workspace, api, desk):
    picked_up, made_up = api.runs(workspace)
    assert (picked_up["tags"], made_up["tags"]) == (["watched"], ["made-up"])
    summary = api.summary(api.ended(made_up))
    assert "| nights | 3 |" in summary
    assert "| confirmed | 1 |" in summary  # its ticket lay in the inbox, and was read first
    assert f"(<{desk}>)" in summary


def _check_the_schedule(workspace, api):
    coming = wait_for(lambda: [r for r in api.post("/flow_runs/filter") if r["auto_scheduled"]])
    zone = ZoneInfo(workspace.settings.night.zone)
    times = {datetime.fromisoformat(run["expected_start_time"]).astimezone(zone) for run in coming}
    assert {time.time() for time in times} == {workspace.settings.night.at}
    again = api.start("slipread-reconcile/local", **coming[0]["parameters"])
    assert again["state_name"] == "Skipped"
    # Paused, an owed night is not made up, and so is left for a run of the deployment.
    api.post(f"/deployments/{again['deployment_id']}/pause_deployment")
    with workspace.ledger.writing() as ledger:
        ledger.exec_driver_sql("DELETE FROM nights")
    night = api.start("slipread-reconcile/local", **coming[0]["parameters"])
    assert "| nights | 1 |" in api.summary(night)


def _check_an_analysts_runs(workspace, api):
    saved(workspace.folder / "archive" / "a.png", encoded(receipt(0).picture))
    taken = api.start("slipread-ingest/local", sources=["archive"], tags=["site=Kiel"])
    assert (taken["state_name"], taken["state"]["message"]) == ("Completed", "1 accepted")
    reread = api.start("slipread-reprocess/local", kind="receipt", since="1990-01-31")
    assert (reread["state_name"], reread["state"]["message"]) == ("Completed", "1 read again")
    with pytest.raises(httpx.HTTPStatusError):
        api.start("slipread-reprocess/local", kind="invoice")


def test_a_failed_night_is_visible_and_calls_the_webhook(prefect, workspace):
    calls = []

    class Hook(BaseHTTPRequestHandler):
        def do_POST(self):
            calls.append(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
            self.send_response(204)
            self.end_headers()

    with HTTPServer(("127.0.0.1", 0), Hook) as hook:
        Thread(target=hook.handle_request, daemon=True).start()
        address = f"http://127.0.0.1:{hook.server_port}"
        saved(workspace.settings_file, f'[night]\nentries = "unmounted"\nwebhook = "{address}"')
        with serving(workspace):
            wait_for(lambda: calls)
    [run] = Api().runs(workspace)
    assert run["state_name"] == "Failed"
    assert "unmounted: there is no such" in run["state"]["message"]
    assert "did not end well" in Api().summary(run)
    assert calls[0]["event"] == "night_failed"
    assert status(workspace)["last_night"]["state"] == "failed"
    assert (
        "unmounted: there is no such" in slipread("status", "--workspace", workspace.folder).stdout
    )


def test_the_night_matches_statements_leaves_its_batch_and_erases_what_is_old(prefect, workspace):
    record(workspace, stated("a.jpg", ticket_id="A", volume=100))
    saved(workspace.folder / "in" / "a.csv", "id,volume,Customer\nA,100,Acme")
    today = date.today()
    for day in (date(2001, 2, 3), today):
        bought = {"merchant": "Corner Shop", "total": f"{day.year}.50", "date": day}
        record(workspace, stated(f"{day}.jpg", Kind.RECEIPT, **bought))
    payment = f"Date,Merchant,Amount\n{today},CORNER SHOP,{today.year}.50"
    saved(workspace.folder / "cards" / "a.csv", payment)
    night = '[night]\nentries = "in"\nbatches = "out"\nstatements = "cards"'
    saved(workspace.settings_file, f"{night}\n[retention]\ndays = 3660")
    with serving(workspace) as run:
        said = until(run, "night of")
        assert "Batch 1: 1 new" in said
        name = re.search(r"slipread-reconcile/workspace-\w+", said)[0]
        [schedule] = Api().get(f"/deployments/name/{name}")["schedules"]
        assert schedule["schedule"]["cron"] == "30 2 * * *"
    [night] = Api().runs(workspace)
    assert "| documents erased | 1 |" in Api().summary(night)
    assert query(workspace, "matches", "outcome") == [("matched",)]
    assert query(workspace, "documents", "date", "WHERE total IS NOT NULL") == [(today,)]
    [row] = rows_of(workspace.folder / "out" / "deliveries-000001.csv")
    assert (row["billed_volume"], row["Customer"]) == ("100", "Acme")
    assert status(workspace)["handover"] == {"last_batch": 1, "pending": 0}
