"""What many tests share."""

import hashlib
import io
import os
import socket
import subprocess
import sys
import time
from decimal import Decimal
from functools import cache
from pathlib import Path

import duckdb
import pytest
from PIL import Image
from sqlalchemy import insert

from ocr_core.options import Options
from ocr_core.reading import Field, Kind, Reading, Status
from ocr_core.reasons import Reason
from store.export import parquet
from store.intake.backlog import Batch, FilePages
from store.ledger.database import now
from store.ledger.recorder import Recorder
from store.ledger.tables import files
from store.workspace import Workspace
from training.synth.chance import Chance
from training.synth.receipts import any_receipt
from training.synth.tickets import Condition, any_ticket

ROOT = Path(__file__).parents[1]
SLIPREAD = [sys.executable, "-m", "slipread"]


def missing(what):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(what)


def shared_set(name):
    folder = ROOT.parent / "shared" / "data" / name
    if not folder.exists():
        pytest.skip(f"needs the real set in ../shared/data/{name}")
    return folder


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def wait_for(condition, *ignoring, every=0.05):
    """The limit only keeps a broken test from hanging; nothing here is timed."""
    deadline = time.monotonic() + 300
    while time.monotonic() < deadline:
        try:
            if result := condition():
                return result
        except ignoring:
            pass
        time.sleep(every)
    pytest.fail("it never happened")


def slipread(*arguments, code=0, **how):
    done = subprocess.run([*SLIPREAD, *map(str, arguments)], capture_output=True, text=True, **how)
    assert done.returncode == code, done.stdout + done.stderr
    assert "Traceback" not in done.stderr
    return done


def planted(tmp_path, code):
    """An environment in which every Python process first runs this."""
    saved(tmp_path / "planted" / "sitecustomize.py", code)
    return os.environ | {"PYTHONPATH": f"{tmp_path / 'planted'}{os.pathsep}{ROOT}"}


@cache
def receipt(seed=0):
    return any_receipt(Chance(f"test receipt {seed}"))


@cache
def ticket(seed=0, family="plain", **condition):
    return any_ticket(
        Chance(f"test ticket {seed}"), Condition(**{"wear": 0.15} | condition), family
    )


def encoded(*pictures, format="PNG", **options):
    first, *more = (p if isinstance(p, Image.Image) else Image.fromarray(p) for p in pictures)
    content = io.BytesIO()
    first.save(
        content, format, **options, **({"save_all": True, "append_images": more} if more else {})
    )
    return content.getvalue()


def saved(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def configured(workspace, settings):
    saved(workspace.settings_file, settings)
    return Workspace(workspace.folder)


def query(workspace, data_set, columns="*", rest=""):
    """From the Parquet files as they lie."""
    pattern = str(workspace.folder / "results" / data_set / "*.parquet")
    with duckdb.connect() as database:
        return database.execute(
            f"SELECT {columns} FROM read_parquet(?) {rest}", [pattern]
        ).fetchall()


def results(workspace, data_set, columns, rest="ORDER BY ALL"):
    parquet.export(workspace, restore=True)
    return query(workspace, data_set, columns, rest)


def stated(source, kind=Kind.TICKET, doubt=None, items=(), **values):
    """A reading that says what a test needs, with no picture behind it."""
    reasons = (Reason(f"doubtful_{doubt}", f"The {doubt} is doubtful."),) if doubt else ()
    fields = {n: Field(str(v), 0.7 if n == doubt else 0.9999) for n, v in values.items()}
    proved = Decimal(values["volume"]) if "volume" in values and doubt != "volume" else None
    status = Status.REVIEW if doubt else Status.ACCEPTED
    return Reading(source, 1, kind, status, reasons, 0, fields, tuple(items), proved_volume=proved)


def record(workspace, *readings):
    for reading in readings:
        sha256 = hashlib.sha256(repr(reading).encode()).hexdigest()
        with workspace.ledger.writing() as ledger:
            row = {"sha256": sha256, "source": reading.source, "pages": 1, "is_read": False}
            ledger.execute(insert(files).values(**row, taken_at=now()))
        batch = Batch([FilePages(sha256, reading.source, (1,))], Options(), workspace.originals, 60)
        Recorder(workspace).record(batch, [reading])
