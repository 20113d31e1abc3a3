"""The commands as users run them, and what is left after each kind of fault."""

import os
import resource
import sqlite3
import subprocess
import sys
from contextlib import closing

import psutil
import pytest

from store.export import parquet
from store.intake import backlog
from tests.flows.api import Api
from tests.store.steps import ingest, read_backlog
from tests.support import (
    SLIPREAD,
    configured,
    encoded,
    free_port,
    planted,
    query,
    receipt,
    saved,
    slipread,
    ticket,
    wait_for,
)

COUNT = 6


@pytest.fixture
def scans(tmp_path):
    for seed in range(COUNT):
        saved(tmp_path / "scans" / f"{seed}.png", encoded(receipt(seed).picture))
    return tmp_path / "scans"


def assert_each_once(workspace, count=COUNT):
    expected = sorted((receipt(seed).total,) for seed in range(count))
    counted = "WHERE total IS NOT NULL AND status != 'skipped' ORDER BY 1"
    assert query(workspace, "documents", "total", counted) == expected


def start(*arguments):
    return subprocess.Popen([*SLIPREAD, *map(str, arguments)], stdout=subprocess.DEVNULL)


def test_files_are_taken_in_while_the_first_are_read(prefect, scans, workspace, tmp_path):
    """And a full part is written before the end, and storage that comes back costs only a retry."""
    saved(scans / "z.jpg", "junk")
    code = """import sys
if "ingest" in sys.orig_argv:
    from store.intake import arrivals
    from store.ledger import additions, database, partitions
    from tasks import intake
    intake._FILES_A_TASK = arrivals._FILES_A_GROUP = partitions.PartitionGroup.DOCUMENTS.size = 2
    def failing_once(real, at):
        calls = []
        def call(*arguments):
            if calls.append(1) or len(calls) == at:
                raise database.StorageError("the ledger", "it is restarting", "Wait.")
            return real(*arguments)
        return call
    additions.draw_for_audit = failing_once(additions.draw_for_audit, 2)
    arrivals._keep = failing_once(arrivals._keep, 2)"""
    arguments = ("ingest", scans, "--workers", 1, "--workspace", workspace.folder)
    done = slipread(*arguments, env=planted(tmp_path, code), code=3)
    assert f"{COUNT} accepted, 0 for review, 0 skipped, 1 refused" in done.stdout
    assert "known already" not in done.stdout
    assert_each_once(workspace)
    [run] = Api().runs(workspace)
    assert run["parameters"]["sources"] == [str(scans)]
    assert run["state"]["message"] == f"{COUNT} accepted, 1 refused"
    tasks = wait_for(lambda: Api().tasks(run, until="export"))
    names = [task["name"] for task in tasks]
    assert names.index("read_batch") < len(names) - 1 - names[::-1].index("take_in")
    assert names.count("export") > 1
    assert {task["name"] for task in tasks if task["run_count"] > 1} == {"take_in", "record_batch"}
    assert {"deskew", "segment", "classify", "template"} <= set(names)


def test_the_main_job_with_nothing_started_first(scans, workspace):
    drawn = ticket(1)
    saved(scans / "t.pdf", encoded(drawn.picture, drawn.picture * 0 + 250, format="PDF"))
    saved(scans / "broken.jpg", "junk")
    saved(scans / "again.jpg", encoded(receipt(0).picture, format="JPEG", quality=95))
    arguments = ("ingest", scans, "--workspace", workspace.folder)
    done = slipread(*arguments, code=3)
    assert "1 skipped, 1 refused" in done.stdout
    assert "1 is a second copy" in done.stdout
    assert "broken.jpg: The file is not a picture" in done.stderr
    assert "prefect" not in (done.stdout + done.stderr).lower()
    assert_each_once(workspace)
    assert query(workspace, "documents", "volume", "WHERE kind = 'ticket'") == [(drawn.volume,)]
    assert ("HIGH",) in query(workspace, "fields", "DISTINCT reliability")
    assert (["refused"],) in query(workspace, "queue", "reason_codes")
    with closing(sqlite3.connect(workspace.folder / ".prefect" / "prefect.db")) as history:
        stored = "\n".join(history.iterdump())
        ended = history.execute("SELECT state_type FROM task_run WHERE name LIKE 'export%'")
        assert ended.fetchall() == [("COMPLETED",)]  # the last task, which a batch could lose
    assert "slipread-ingest" in stored
    assert "| refused | 1 |" in stored
    assert receipt(0).merchant not in stored
    assert (workspace.folder / ".prefect" / "auth").read_text().partition(":")[2] not in stored
    before = {path: path.stat().st_mtime_ns for path in workspace.folder.rglob("*.parquet")}
    saved(workspace.folder / ".prefect" / "prefect.db", "a damaged history is made anew" * 40)
    assert "0 accepted, 0 for review" in slipread(*arguments).stdout
    assert {path: path.stat().st_mtime_ns for path in before} == before


def test_reconcile_and_reprocess(prefect, workspace, tmp_path):
    drawn, place = ticket(1), ("--workspace", workspace.folder)
    ingest(workspace, saved(tmp_path / "t.png", encoded(drawn.picture)))
    entries = saved(
        tmp_path / "day.csv", f"id,volume\n{drawn.delivery.ticket_id},{drawn.volume}\nB,?"
    )
    done = slipread("reconcile", entries, *place, code=3)
    assert "100% of 1 delivery confirmed" in done.stdout
    assert "day.csv, row 3" in done.stderr
    saved(
        workspace.templates / "mine.toml",
        '[meter]\nignore = ["Produit", "Product", "Producto", "Sorte", "Grade"]',
    )
    assert "→ none" in slipread("reprocess", "--dry-run", "--kind", "ticket", *place).stdout
    assert query(workspace, "documents", "product IS NULL") == [(False,)]
    slipread("reprocess", "--outdated", *place)
    assert query(workspace, "documents", "product IS NULL") == [(True,)]
    reconciled, tried, reread = map(Api().summary, Api().runs(workspace))
    assert "| confirmed | 1 |" in reconciled
    assert next(workspace.reports.iterdir()).as_uri() in reconciled
    assert "| would change | 1 |" in tried
    assert "| changed | 1 |" in reread


_FATAL = {
    "store.intake.register._follow_changes": 0,  # the original is kept, but not recorded
    "store.ledger.additions.draw_for_audit": 4,  # within a batch's transaction
    "store.export.parquet._write_partition": 0,  # between ledger and Parquet
    "store.storage.write_atomically": 2,  # between two Parquet files
}


def test_sigkill_at_one_point_after_another(prefect, scans, workspace):
    arguments = ["ingest", scans, "--workers", "1", "--workspace", workspace.folder]
    for point, calls in _FATAL.items():
        module, _, name = point.rpartition(".")
        script = f"""
import itertools, os, sys, {module} as module
from slipread.cli import main
calls, real = itertools.count(), module.{name}
module.{name} = lambda *a: os.kill(os.getpid(), 9) if next(calls) == {calls} else real(*a)
main(sys.argv[1:])
"""
        assert subprocess.run([sys.executable, "-c", script, *arguments]).returncode == -9, point
    slipread(*arguments)
    assert_each_once(workspace)
    states = [run["state_name"] for run in Api().runs(workspace)]
    assert states == ["Crashed"] * len(_FATAL) + ["Completed"]


def test_a_kill_leaves_no_process_behind(scans, workspace):
    with start("ingest", scans, "--workspace", workspace.folder) as run:
        wait_for((workspace.folder / ".prefect" / "prefect.db").exists)
        children = psutil.Process(run.pid).children()
        run.kill()
    assert children
    wait_for(
        lambda: all(not c.is_running() or c.status() == "zombie" for c in children), psutil.Error
    )


def test_pages_that_fail_are_set_aside_and_fail_their_tasks_and_the_run(
    prefect, scans, workspace, tmp_path
):
    code = r"""
import os, sys, time
if "ocr_core.workers.worker" in sys.orig_argv:
    from ocr_core.pipeline import Pipeline
    def segment(pipeline, page, real=Pipeline.segment):
        match os.path.basename(page.source):
            case "1aborts.png": os.abort()
            case "3hangs.png": time.sleep(999)
            case "4stutters.png": os.write(0, b'\x80\x05\x8c\x09abc'), time.sleep(999)
            case "0raises.png": raise KeyError
        return real(pipeline, page)
    Pipeline.segment = segment
"""
    lost = ["1aborts.png", "3hangs.png", "4stutters.png"]
    for seed, name in enumerate([*lost, "0raises.png"], 90):
        saved(scans / name, encoded(receipt(seed).picture))
    configured(workspace, "page_seconds = 6")
    arguments = ("ingest", scans, "--workers", 2, "--workspace", workspace.folder)
    slipread(*arguments, code=1, env=planted(tmp_path, code))
    assert_each_once(workspace)
    refused = "WHERE status = 'refused' AND reasons[1] LIKE '%crashed, hung%' ORDER BY 1"
    assert query(workspace, "documents", "source", refused) == [(str(scans / n),) for n in lost]
    [run] = Api().runs(workspace)
    assert run["state_name"] == "Failed"
    assert "slipread failed: 1." in run["state"]["message"]
    assert workspace.fault_log.as_uri() in Api().summary(run)
    tasks = wait_for(lambda: Api().tasks(run, until="export"))
    failed = [task for task in tasks if task["state_name"] == "Failed"]
    assert {task["name"] for task in failed} == {"segment"}
    assert any("Pages that failed: 1." in task["state"]["message"] for task in failed)


def test_a_commands_run_is_cancelled_from_prefect(prefect, scans, workspace):
    command = [*SLIPREAD, "ingest", scans, "--workspace", workspace.folder]
    with workspace.exclusively(pytest.fail):
        waiting = subprocess.Popen(command, stderr=subprocess.PIPE, text=True)
        assert "Waiting for another run" in waiting.stderr.readline()
        [run] = Api().runs(workspace)
        Api().post(f"/flow_runs/{run['id']}/set_state", state={"type": "CANCELLING"})
    assert "the run was cancelled" in waiting.communicate()[1]
    assert waiting.returncode == 2
    assert Api().ended(run)["state_type"] == "CANCELLED"
    assert query(workspace, "documents", "count(*)") == [(0,)]


def test_a_wrong_password_for_prefect_is_named(prefect, scans, workspace, monkeypatch):
    monkeypatch.delenv("PREFECT_API_AUTH_STRING")
    monkeypatch.setenv("PREFECT_API_KEY", "pnu_wrong")
    done = slipread("ingest", scans, "--workspace", workspace.folder, code=2)
    assert "refuses the API key or password. Check PREFECT_API_KEY" in done.stderr
    assert "pnu_wrong" not in done.stderr


def test_a_disk_that_is_full_or_fills_during_reading(scans, workspace, tmp_path):
    fills = """import sys
if "ingest" in sys.orig_argv:
    import psutil
    from store.ledger.recorder import Recorder
    def record(*arguments, real=Recorder.record):
        recorded = real(*arguments)
        for process in (psutil.Process(), *psutil.Process().children()):
            process.rlimit(psutil.RLIMIT_FSIZE, (1, 1))
        return recorded
    Recorder.record = record"""

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))

    arguments = ("ingest", scans, "--workers", 1, "--workspace", workspace.folder)
    assert "free space" in slipread(*arguments, code=2, preexec_fn=limit).stderr
    said = slipread(*arguments, code=2, env=planted(tmp_path, fills)).stderr
    assert "the ledger cannot be used" in said
    assert "free space" in said
    assert "prefect" not in said.lower()
    assert 0 < backlog.unread_count(workspace) < COUNT
    read_backlog(workspace)
    parquet.export(workspace)
    assert_each_once(workspace)


def test_two_runs_at_once(prefect, scans, workspace):
    runs = [start("ingest", scans, "--workspace", workspace.folder) for _ in range(2)]
    assert [run.wait() for run in runs] == [0, 0]
    assert_each_once(workspace)


def test_a_cluster_with_postgresql_and_s3_loses_a_worker(
    prefect, postgresql, bucket, workspace, tmp_path
):
    import psycopg

    count, port = 40, free_port()
    for seed in range(count):
        bucket.put_object(Key=f"in/{seed}.png", Body=encoded(receipt(seed).picture))
    configured(
        workspace, f'[storage]\nledger = "{postgresql}"\noriginals = "s3://{bucket.name}/kept"'
    )
    address, dask = f"tcp://127.0.0.1:{port}", [sys.executable, "-m", "dask"]
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    how = {
        "env": os.environ | {"DO_NOT_TRACK": "1", "PREFECT_HOME": str(tmp_path)},
        "cwd": tmp_path,
    }
    worker = [*dask, "worker", address, "--nthreads", "1", "--no-nanny", *local]
    commands = [[*dask, "scheduler", "--port", str(port), *local], worker, worker]
    cluster = [subprocess.Popen(command, **how) for command in commands]

    def recorded():
        with psycopg.connect(postgresql) as ledger:
            return ledger.execute("SELECT count(*) FROM documents").fetchone()[0]

    try:
        source = f"s3://{bucket.name}/in"
        with start(
            "ingest", source, "--workspace", workspace.folder, "--scheduler", address
        ) as run:
            # A worker has short-lived children while it starts, before there is a ledger.
            wait_for(lambda: run.poll() or recorded() >= 0, psycopg.errors.UndefinedTable)
            wait_for(lambda: run.poll() or psutil.Process(cluster[1].pid).children())
            cluster[1].kill()
            assert recorded() < count
        assert run.returncode == 0
    finally:
        for process in cluster:
            process.kill()
            process.wait()
    assert_each_once(workspace, count)
