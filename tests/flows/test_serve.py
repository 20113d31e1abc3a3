import json
import re
import subprocess
import urllib.request
from http.server import BaseHTTPRequestHandler, HTTPServer
from threading import Thread

import duckdb
import psutil

from tests.store.steps import rows_of
from tests.support import (
    SLIPREAD,
    encoded,
    query,
    record,
    saved,
    slipread,
    stated,
    ticket,
    wait_for,
)


def serving(workspace):
    command = [*SLIPREAD, "serve", "--workspace", workspace.folder, "--port", "0"]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)


def until(run, start):
    said = ""
    for line in run.stdout:
        said += line
        if start in line:
            return said
    raise AssertionError(said)


def status(workspace):
    return json.loads(slipread("status", "--json", "--workspace", workspace.folder).stdout)


def test_one_command_picks_up_reconciles_serves_and_stops(workspace):
    drawn = ticket(1)
    slipread("init", "--workspace", workspace.folder)
    saved(
        workspace.folder / "entries" / "a.csv",
        f"id,volume,date\n{drawn.delivery.ticket_id},{drawn.volume},{drawn.delivery.started}",
    )
    with serving(workspace) as run:
        try:
            said = until(run, "night of")
            desk, prefect = (
                re.search(rf"{name}: (\S+)", said)[1] for name in ("Review desk", "Prefect")
            )
            assert b"Log in" in urllib.request.urlopen(desk).read()
            assert b"<html" in urllib.request.urlopen(prefect).read()
            assert status(workspace)["last_night"]["outcomes"]["missing_ticket"] == 1
            saved(workspace.folder / "inbox" / "SCN_0001.png", encoded(drawn.picture))
            confirmed = [("confirmed",)]
            wait_for(
                lambda: query(workspace, "reconciliation", "outcome") == confirmed, duckdb.Error
            )
            children = psutil.Process(run.pid).children()
        finally:
            run.terminate()
        assert run.stdout.read().endswith("Stopped.\n")
    assert run.returncode == 0
    assert not any(child.is_running() for child in children)
    assert status(workspace) | {"last_night": None} == {
        "backlog_pages": 0,
        "open_cases": 0,
        "oldest_case_seconds": None,
        "documents_this_week": 1,
        "share_accepted": 1.0,
        "last_night": None,
        "passed_over": 0,
        "passed_over_examples": [],
    }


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
        with serving(workspace) as run:
            try:
                wait_for(lambda: calls)
            finally:
                run.terminate()
                run.communicate()
    assert calls[0]["event"] == "night_failed"
    assert status(workspace)["last_night"]["state"] == "failed"
    assert (
        "unmounted: there is no such" in slipread("status", "--workspace", workspace.folder).stdout
    )


def test_the_night_leaves_its_batch(prefect, workspace):
    record(workspace, stated("a.jpg", ticket_id="A", volume=100))
    saved(workspace.folder / "in" / "a.csv", "id,volume,Customer\nA,100,Acme")
    saved(workspace.settings_file, '[night]\nentries = "in"\nbatches = "out"')
    with serving(workspace) as run:
        try:
            assert "Batch 1: 1 new" in until(run, "night of")
        finally:
            run.terminate()
            run.communicate()
    [row] = rows_of(workspace.folder / "out" / "deliveries-000001.csv")
    assert (row["billed_volume"], row["Customer"]) == ("100", "Acme")
    assert status(workspace)["handover"] == {"last_batch": 1, "pending": 0}
