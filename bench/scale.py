"""Whether memory grows with the pages of a run, or time with the documents in the ledger."""

import argparse
import hashlib
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from datetime import date
from decimal import Decimal
from pathlib import Path
from statistics import median

import psutil
from sqlalchemy import insert

from bench.ledgers import filled
from ocr_core.drawing.canvas import encoded
from ocr_core.reading import Field, Kind, Reading, Status
from ocr_core.values.locale import Locale
from store.cases import worklist
from store.export import parquet
from store.intake import backlog
from store.intake.sources import LocalFile
from store.intake.watching import Watcher
from store.ledger import additions
from store.ledger.database import now
from store.ledger.tables import files
from store.reconciliation.entries import take_in_entries
from store.reconciliation.record import reconcile
from store.reconciliation.report import write_report
from store.workspace import Workspace
from training.synth.chance import Chance
from training.synth.receipts import printed

_A_DAY = 1_000  # deliveries


def _a_short_receipt(number: int) -> list[tuple[str, str]]:
    return [("2026-01-31", ""), *((word, f"{number}.50") for word in ("Bread", "Total", "Cash"))]


def memory(folder: Path, pages: int) -> tuple[float, float]:
    """The peak of all of `ingest`'s processes together in MB, and its seconds."""
    pictures = [encoded(printed(Chance("a"), _a_short_receipt(n)), ".jpg") for n in range(20)]
    (scans := folder / f"scans-{pages}").mkdir()
    for number in range(pages):  # bytes after the picture make each a file of its own
        (scans / f"{number}.jpg").write_bytes(pictures[number % 20] + b"%d" % number)
    command = [sys.executable, "-m", "slipread", "ingest", scans, "--workspace", f"{scans}-space"]
    started, peak = time.perf_counter(), 0
    with psutil.Popen(command, stdout=subprocess.DEVNULL) as run:
        while run.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, sum(p.memory_info().rss for p in (run, *run.children(True))))
            time.sleep(0.25)
    assert run.returncode == 0
    return peak / 1e6, time.perf_counter() - started


def _seconds(work, times: int = 21) -> float:
    def once() -> float:
        started = time.perf_counter()
        work()
        return time.perf_counter() - started

    return median(once() for _ in range(times))


def _a_days_work(workspace: Workspace) -> Path:
    rows, made = ["ticket_id,volume"], additions.Provenance("", {})
    with workspace.ledger.writing() as ledger:
        for n in range(_A_DAY):
            values = {"ticket_id": f"N{n}", "volume": "100", "meter_id": f"{100 + n % 50}"}
            values |= {"totaliser_before": f"{1000 * n}", "totaliser_after": f"{1000 * n + 100}"}
            fields = {name: Field(value, 1.0) for name, value in values.items()}
            ticket = Reading(
                f"{n}.jpg",
                1,
                Kind.TICKET,
                Status.ACCEPTED,
                fields=fields,
                proved_volume=Decimal(100),
            )
            file = {"sha256": hashlib.sha256(b"%d" % n).hexdigest(), "source": ticket.source}
            ledger.execute(insert(files).values(**file, pages=1, is_read=False, taken_at=now()))
            additions.add_page(ledger, file["sha256"], 1, ticket, made)
            rows.append(f"N{n},{100 + (n % 20 == 0)}")
    (path := workspace.folder / "day.csv").write_text("\n".join(rows))
    return path


def ledger_times(folder: Path, documents: int) -> dict[str, float]:
    (place := folder / f"ledger-{documents}" / "inbox").mkdir(parents=True)
    (place.parent / "slipread.toml").write_text('[watch]\nsources = "inbox"\nsettle_seconds = 9e9')
    workspace = filled(place.parent, documents, open_cases=1_000)
    for number in range(200):
        (place / f"{number}.jpg").write_bytes(b"x")
    entries = _a_days_work(workspace)
    parquet.export(workspace)

    def poll() -> None:
        with Watcher(workspace, print).settled(40):
            pass
        backlog.unread_count(workspace)
        parquet.export(workspace)

    def first_page() -> None:
        with workspace.ledger.reading() as ledger:
            worklist.page(ledger, worklist.Filter(), 1)
            worklist.reason_counts(ledger)

    def night() -> None:
        take_in_entries(workspace, [LocalFile(entries)], Locale())
        reconcile(workspace)
        parquet.export(workspace)
        write_report(workspace, date.today(), [])

    return {"poll": _seconds(poll), "queue": _seconds(first_page), "night": _seconds(night, 1)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["memory", "ledger"])
    what = parser.parse_args().what
    with tempfile.TemporaryDirectory() as name:
        if what == "memory":
            for pages in (1_000, 10_000):
                peak, seconds = memory(Path(name), pages)
                print(f"{pages:,} pages: {peak:,.0f} MB at most, {seconds:.0f} s", flush=True)
        else:
            small, large = (ledger_times(Path(name), count) for count in (10_000, 1_000_000))
            for work, seconds in large.items():
                ratio = seconds / small[work]
                print(f"{work}: {small[work]:.4f} s, then {seconds:.4f} s: {ratio:.2f} times")


if __name__ == "__main__":
    main()
