"""The commands as users run them, and what is left after each kind of fault."""

import json
import os
import resource
import sqlite3
import subprocess
import sys
import urllib.request
from contextlib import closing

import psutil
import pytest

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

COUNT = 10


@pytest.fixture
def scans(tmp_path):
    for seed in range(COUNT):
        saved(tmp_path / "scans" / f"{seed}.png", encoded(receipt(seed).picture))
    return tmp_path / "scans"


def assert_each_once(workspace, count=COUNT):
    expected = sorted((receipt(seed).total,) for seed in range(count))
    assert query(workspace, "documents", "total", "WHERE total IS NOT NULL ORDER BY 1") == expected


def start(*arguments):
    return subprocess.Popen([*SLIPREAD, *map(str, arguments)], stdout=subprocess.DEVNULL)


def test_files_are_taken_in_while_the_first_are_read(scans, workspace, tmp_path):
    saved(scans / "z.jpg", "junk")
    sooner = """import sys
if "ingest" in sys.orig_argv:
    from flows import head_start
    from slipread import ingesting
    from store import intake
    ingesting._ENOUGH_TO_BEGIN = intake._FILES_A_GROUP = head_start._WORTH_IT_FROM = 4"""
    arguments = ("ingest", scans, "--workers", 2, "--workspace", workspace.folder)
    done = slipread(*arguments, env=planted(tmp_path, sooner), code=3)
    assert f"{COUNT} accepted, 0 for review, 0 skipped, 1 refused" in done.stdout
    assert_each_once(workspace)


def test_a_full_part_is_written_before_the_run_ends(scans, workspace, tmp_path):
    """The run is cut off at its last page, before its own export."""
    cut_off = """import os, sys
if "ingest" in sys.orig_argv:
    from slipread import ingesting
    from store.ledger.partitions import PartitionGroup
    PartitionGroup.DOCUMENTS.size, add = 4, ingesting._Run.add
    ingesting._Run.add = lambda run, one: os._exit(9) if "9.png" in one.source else add(run, one)"""
    arguments = ("ingest", scans, "--workers", 1, "--workspace", workspace.folder)
    slipread(*arguments, env=planted(tmp_path, cut_off), code=9)
    assert query(workspace, "documents", "count(*)")[0][0] >= 8


def test_the_main_job_with_nothing_started_first(scans, workspace):
    drawn = ticket(1)
    saved(scans / "t.pdf", encoded(drawn.picture, drawn.picture * 0 + 250, format="PDF"))
    saved(scans / "broken.jpg", "junk")
    arguments = ("ingest", scans, "--workspace", workspace.folder)
    done = slipread(*arguments, code=3)
    assert "1 skipped, 1 refused" in done.stdout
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
    assert receipt(0).merchant not in stored
    before = {path: path.stat().st_mtime_ns for path in workspace.folder.rglob("*.parquet")}
    assert "0 accepted, 0 for review" in slipread(*arguments).stdout
    assert {path: path.stat().st_mtime_ns for path in before} == before


def test_a_damaged_history_of_runs_is_made_anew(scans, workspace):
    saved(workspace.folder / ".prefect" / "prefect.db", "no database, but long enough" * 40)
    done = slipread("ingest", scans, "--workspace", workspace.folder)
    assert "Traceback" not in done.stderr
    assert_each_once(workspace)


def test_reconcile_and_reprocess(prefect, workspace, tmp_path):
    drawn, place = ticket(1), ("--workspace", workspace.folder)
    slipread("ingest", saved(tmp_path / "t.png", encoded(drawn.picture)), *place)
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
    assert "→ none" in slipread("reprocess", "--dry-run", *place).stdout
    assert query(workspace, "documents", "product IS NULL") == [(False,)]
    slipread("reprocess", "--outdated", *place)
    assert query(workspace, "documents", "product IS NULL") == [(True,)]
    headers = {"Content-Type": "application/json"}
    request = urllib.request.Request(
        f"{os.environ['PREFECT_API_URL']}/task_runs/filter", b"{}", headers
    )
    stages = {"deskew", "segment", "classify", "template"}
    wait_for(
        lambda: (
            stages
            <= {run["name"].split("-")[0] for run in json.load(urllib.request.urlopen(request))}
        )
    )


@pytest.mark.parametrize(
    "point",
    [
        "store.intake.arrivals._follow_new_names",  # the original is kept, but not recorded
        "store.ledger.additions.draw_for_audit",  # within a batch's transaction
        "store.export.parquet._write_partition",  # between ledger and Parquet
        "store.storage.write_atomically",  # between two Parquet files
    ],
)
def test_sigkill(prefect, scans, workspace, point):
    module, _, name = point.rpartition(".")
    fatal = {"_follow_new_names": 0, "_write_partition": 0, "write_atomically": COUNT + 2}
    calls = fatal.get(name, 4)
    script = f"""
import itertools, os, sys, {module} as module
from slipread.cli import main
calls, real = itertools.count(), module.{name}
module.{name} = lambda *a: os.kill(os.getpid(), 9) if next(calls) == {calls} else real(*a)
main(sys.argv[1:])
"""
    arguments = ["ingest", scans, "--workspace", workspace.folder]
    assert subprocess.run([sys.executable, "-c", script, *arguments]).returncode == -9
    slipread(*arguments)
    assert_each_once(workspace)


def test_sigkill_leaves_no_process_behind_and_the_next_run_starts(scans, workspace):
    def pool_size():
        return len(children := psutil.Process(run.pid).children()) >= 2 and children

    with start("ingest", scans, "--workspace", workspace.folder, "--workers", 2) as run:
        children = wait_for(pool_size)
        wait_for((workspace.folder / ".prefect" / "prefect.db").exists)
        run.kill()
    wait_for(
        lambda: all(not c.is_running() or c.status() == "zombie" for c in children), psutil.Error
    )
    slipread("ingest", scans, "--workspace", workspace.folder)
    assert_each_once(workspace)


_HALF_AN_ANSWER = "(os.write(0, b'\\x80\\x05\\x8c\\x09abc'), time.sleep(999))"


@pytest.mark.parametrize("fault", ["os.abort()", "time.sleep(999)", _HALF_AN_ANSWER])
def test_a_file_that_kills_or_hangs_its_worker_is_set_aside(
    prefect, scans, workspace, tmp_path, fault
):
    code = f"""
import os, sys, time
if "ocr_core.workers.worker" in sys.orig_argv:
    from ocr_core.pipeline import Pipeline
    real = Pipeline.segment
    Pipeline.segment = lambda e, page: {fault} if "poison" in page.source[-12:] else real(e, page)
"""
    saved(scans / "5poison.png", encoded(receipt(99).picture))
    configured(workspace, "page_seconds = 6")
    slipread("ingest", scans, "--workspace", workspace.folder, code=3, env=planted(tmp_path, code))
    assert_each_once(workspace)
    [(source, reason)] = query(
        workspace, "documents", "source, reasons[1]", "WHERE status = 'refused'"
    )
    assert source.endswith("poison.png")
    assert "crashed, hung" in reason


@pytest.mark.parametrize("room", [20_000, 500_000])
def test_a_full_disk(prefect, scans, workspace, room):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

    done = slipread("ingest", scans, "--workspace", workspace.folder, code=2, preexec_fn=limit)
    assert "free space" in done.stderr
    slipread("ingest", scans, "--workspace", workspace.folder)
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
            wait_for(lambda: run.poll() or psutil.Process(cluster[1].pid).children())
            cluster[1].kill()
            assert recorded() < count
        assert run.returncode == 0
    finally:
        for process in cluster:
            process.kill()
            process.wait()
    assert_each_once(workspace, count)
