"""A page on which slipread itself fails."""

import subprocess

import pytest

from tests.store.steps import ingest
from tests.support import SLIPREAD, encoded, planted, query, receipt, saved, slipread

FAULT = """
from ocr_core.pipeline import Pipeline
real = Pipeline.segment
def planted_fault(pipeline, page):
    return {}["oh"] if page.source.endswith("3.png") else real(pipeline, page)
Pipeline.segment = planted_fault
"""


@pytest.fixture
def scans(tmp_path):
    for number in range(6):
        saved(tmp_path / "in" / f"{number}.png", encoded(receipt(number).picture))
    return tmp_path / "in"


@pytest.mark.parametrize("workers", ["1", "2"])
def test_read_shows_the_traceback_when_asked(scans, tmp_path, workers):
    arguments, env = ("read", "--json", scans, "--workers", workers), planted(tmp_path, FAULT)
    quiet = slipread(*arguments, code=1, env=env)
    assert quiet.stdout.count('"accepted"') == 5
    assert "3.png" in quiet.stderr
    assert "SLIPREAD_DEBUG=1" in quiet.stderr
    env["SLIPREAD_DEBUG"] = "1"
    loud = subprocess.run([*SLIPREAD, *arguments], env=env, capture_output=True, text=True)
    assert loud.stdout == quiet.stdout
    assert "in planted_fault" in loud.stderr


def test_ingest_logs_it_in_the_workspace(prefect, scans, workspace, tmp_path):
    env = planted(tmp_path, FAULT)
    done = slipread("ingest", scans, "--workspace", workspace.folder, code=1, env=env)
    assert str(workspace.fault_log) in done.stderr
    logged = workspace.fault_log.read_text()
    assert "3.png', page 1\nTraceback" in logged
    assert "in planted_fault" in logged
    assert query(workspace, "queue", "reason_codes", "WHERE topic = 'reading'") == [(["fault"],)]


def test_reprocess_logs_it_and_keeps_the_earlier_reading(prefect, scans, workspace, tmp_path):
    ingest(workspace, scans)
    slipread("reprocess", "--workspace", workspace.folder, code=1, env=planted(tmp_path, FAULT))
    assert "KeyError: 'oh'" in workspace.fault_log.read_text()
    assert query(workspace, "documents", "DISTINCT status") == [("accepted",)]
