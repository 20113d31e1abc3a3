import io
import signal
import subprocess
from dataclasses import replace
from datetime import date, timedelta
from itertools import pairwise

import numpy as np
import pyarrow.parquet as pq
import pytest
from reportlab.pdfgen.canvas import Canvas
from sqlalchemy import select, text

from ocr_core.arrangement import Arrangement
from ocr_core.reading import Kind, Reading, Status
from ocr_core.reasons import Reason, ReasonCode
from slipread.cli import main
from store.cases import labels
from store.export import parquet
from store.forgetting import run
from store.forgetting.plan import Request
from store.ledger.database import now
from store.ledger.rearranging import rearrange
from store.ledger.tables import documents, names
from store.matching.report import write_report
from store.workspace import original_name
from tests.store.receipts import bought, id_of, in_one_file, keep, queued, slip, statement, statuses
from tests.store.steps import decide, enter, feed, handed_over, ingest, passing, undo
from tests.support import (
    SLIPREAD,
    configured,
    encoded,
    planted,
    query,
    receipt,
    record,
    results,
    saved,
    stated,
)

SECRET = bought(
    "/in/zebulon/visit.jpg",
    "77.31",
    merchant="Zebulon Clinic",
    rows=["Zebulon serum 77.31"],
    items=[("Zebulon serum", "77.31"), ("Bag", "0.00")],
)
OTHER = bought("/in/other/shop.jpg", date="2026-03-20", items=[("Bag", "12.50")])


def forget(workspace, **choice):
    request = Request(**choice)
    run.forget(workspace, request, plan := run.planned(workspace, request), "operator")
    return plan


def places_with(word, workspace):
    """The files and tables that hold a word, with Parquet unpacked."""
    found = set()
    for path in filter(lambda path: path.is_file(), workspace.folder.rglob("*")):
        held = (
            str(pq.read_table(path).to_pylist()).encode()
            if path.suffix == ".parquet"
            else path.read_bytes()
        )
        found |= (
            {str(path.relative_to(workspace.folder))} if word.encode() in held.lower() else set()
        )
    with workspace.ledger.reading() as ledger:
        for table in ledger.dialect.get_table_names(ledger):
            found |= (
                {table}
                if word in str(ledger.execute(text(f"SELECT * FROM {table}")).all()).lower()
                else set()
            )
    return found


def skipped(code):
    return Reading("", 1, None, Status.SKIPPED, (Reason(code, "It is no document."),))


@pytest.fixture
def workspace(workspace):
    return configured(workspace, "[accept]\naudit_share = 0\n")


def test_nothing_of_a_document_stays_and_the_others_keep_theirs(either):
    doubtful = bought(
        "/in/zebulon/two.jpg", "5.00", merchant="Zebulon Cafe", time="12:00", doubt="total"
    )
    keep(either, SECRET, doubtful, patient="zebulon")
    keep(either, OTHER)
    decide(either, typed={"merchant": "Zebulon Bistro"}, reason="doubtful_total")
    with either.ledger.writing() as ledger:
        reading = ledger.scalar(select(documents.c.reading).filter_by(source=SECRET.source))
        assert labels.save(ledger, reading, 0, "Zebulon Clinic", "p1")
    statement(either, "2026-03-01,HOTEL,90.00", "2026-03-25,HARBOUR FUEL,12.50")
    write_report(either, date(2026, 4, 1), [])
    saved(either.fault_log, f"2026-03-14 10:00:00 UTC  1  {SECRET.source!r}, page 1\nTraceback\n")
    parquet.export(either)
    assert len(places_with("zebulon", either)) > 15
    last_event = feed(either)[-1]["number"]
    forget(either, tags=(("patient", "zebulon"),))
    assert places_with("zebulon", either) == places_with("77.31", either) == set()
    assert query(either, "documents", "source") == [(OTHER.source,)]
    assert query(either, "decisions") == []
    assert len(list((either.folder / "originals").rglob("*/*"))) == 1
    with either.ledger.reading() as ledger:
        assert dict(ledger.execute(select(names.c.text, names.c.seen)).all()) == {
            "Bag": 1,
            "Harbour Fuel": 1,
        }
    log = "erased_by, chosen_by, documents, files, finished_at IS NOT NULL"
    assert query(either, "erasures", log) == [("operator", "tag", 2, 2, True)]
    assert [event["type"] for event in feed(either, last_event)] == ["forgotten"]
    assert undo(either) is None


def test_a_file_stays_until_its_last_document_goes(workspace):
    long = replace(OTHER, pages=(3, 4))
    ids = in_one_file(
        workspace, SECRET, skipped(ReasonCode.BACK), long, skipped(ReasonCode.CONTINUED)
    )
    assert forget(workspace, document_ids=(ids[3],)).shared == ["stack.pdf"]
    assert results(workspace, "documents", "page") == [(1,), (2,)]
    assert workspace.originals.has(original_name("f" * 64))
    assert forget(workspace, document_ids=(ids[0],)).shared == []
    assert results(workspace, "documents", "page") == []
    assert not workspace.originals.has(original_name("f" * 64))


def test_a_part_leaves_nothing_in_what_was_read_before_its_page_was_split(workspace, tmp_path):
    halves = slip("Kiosk", "1.10", "2.20"), slip("Zebulon", "4.10", "5.30")
    ingest(workspace, saved(tmp_path / "two.png", encoded(np.hstack(halves))))
    [(first,), *_] = results(workspace, "documents", "document_id")
    height, width = halves[0].shape
    for edges in ((0, 2 * width), (0, width, 2 * width)):
        boxes = tuple(((a, 0), (b, 0), (b, height), (a, height)) for a, b in pairwise(edges))
        rearrange(workspace, "p1", first, Arrangement(boxes=boxes))
    forget(workspace, document_ids=(f"{first}.2",))
    assert results(workspace, "documents", "merchant") == [("Kiosk",)]
    assert places_with("zebulon", workspace) == set()


def test_a_page_does_not_return_when_its_file_grows_or_is_saved_again(either, tmp_path):
    def ingested(name, *shops, title=""):
        canvas = Canvas(content := io.BytesIO(), (300, 400))
        canvas.setTitle(title)
        for shop in shops:
            for row, line in enumerate([shop, "2026-03-14", "Milk 1.00", f"TOTAL {len(shop)}.00"]):
                canvas.drawString(40, 350 - 20 * row, line)
            canvas.showPage()
        canvas.save()
        ingest(either, saved(tmp_path / name, content.getvalue()))
        return dict(results(either, "documents", "merchant, document_id"))

    forget(either, document_ids=(ingested("stack.pdf", "Abe", "Zebulon")["Zebulon"],))
    assert set(ingested("stack.pdf", "Abe", "Zebulon", "Carla")) == {"Abe", "Carla"}
    forget(either, document_ids=(ingested("one.pdf", "Zebulon Bar")["Zebulon Bar"],))
    assert len(ingested("one.pdf", "Zebulon Bar", title="Saved again")) == 2
    run.finish(either)
    assert len(list((either.folder / "originals").rglob("*/*"))) == 2
    assert places_with("zebulon", either) == places_with("one.pdf", either) == set()


def test_a_payment_keeps_its_proof_and_a_copy_takes_the_place(workspace):
    copy = replace(SECRET, source="copy.jpg")
    keep(workspace, SECRET, copy)
    statement(workspace, "2026-03-15,ZEBULON,77.31")
    assert [row.source for row in forget(workspace, source="zebulon/*").copies] == ["copy.jpg"]
    assert results(workspace, "matches", "document_id") == [(id_of(copy),)]
    forget(workspace, source="copy.jpg")
    assert results(workspace, "matches", "outcome, document_id, merchant") == [
        ("matched", None, None)
    ]
    assert queued(workspace) == []


def test_volumes_that_were_handed_over_keep_their_figures(either):
    tickets = [
        passing(id, 100 * n, 100 * n + 100, meter_id="M123") for n, id in enumerate("ABCDE", 1)
    ]
    keep(either, *tickets)
    entered = ("A,100", "B,100", "C,90", "E,100")
    enter(either, *entered)
    decide(either, bill="95", reason="mismatch")
    decide(either, meant=["ticket_alone"], reason="missing_entry")
    assert len(handed_over(either)) == 5
    billed = results(either, "reconciliation", "ticket_id, outcome, billed_volume")
    forget(either, document_ids=tuple(map(id_of, tickets[1:4])))
    enter(either, *entered, "D,100", "F,7", name="later.csv")
    assert handed_over(either) == []
    assert results(either, "reconciliation", "ticket_id, outcome, billed_volume")[:5] == billed
    assert (results(either, "gaps", "volume"), queued(either)) == ([], ["missing_ticket"])
    assert not any(place.startswith("results") for place in places_with(id_of(tickets[1]), either))
    enter(either, "B,80", name="corrected.csv")
    assert handed_over(either) == [("withdrawn", "B", "", "100")]


def test_an_open_delivery_loses_its_ticket(workspace):
    keep(workspace, stated("zebulon.jpg", ticket_id="A", volume=100, product="Zebulon oil"))
    enter(workspace, "A,90")
    forget(workspace, source="zebulon.jpg")
    assert (queued(workspace), places_with("zebulon", workspace)) == (["missing_ticket"], set())


def test_retention_is_off_by_default_and_spares_a_date_in_doubt(workspace):
    today = now().date()
    old, young = (str(today - timedelta(days)) for days in (31, 30))
    record(workspace, bought("old.jpg", date=old), bought("young.jpg", "1.00", date=young))
    record(
        workspace,
        bought("doubt.jpg", "2.00", date=old, doubt="date"),
        stated("plate.jpg", Kind.PLATE),
    )
    assert run.apply_retention(workspace, today) == 0
    workspace = configured(workspace, "[retention]\ndays = 30")
    assert [run.apply_retention(workspace, today) for _ in range(2)] == [1, 0]
    assert set(statuses(workspace)) == {"young.jpg", "doubt.jpg", "plate.jpg"}
    assert run.apply_retention(workspace, today + timedelta(32)) == 3


def test_on_s3_it_goes_and_the_next_ingest_does_not_bring_it_back(workspace, bucket, tmp_path):
    places = f'originals = "s3://{bucket.name}/o"\nresults = "s3://{bucket.name}/r"'
    workspace = configured(workspace, f"[storage]\n{places}")
    scan = saved(tmp_path / "in" / "scan.png", encoded(receipt().picture))
    ingest(workspace, scan.parent)

    def stored():
        parquet.export(workspace)
        part = bucket.Object("r/lines/part-00000.parquet").get()["Body"].read()
        return len(list(bucket.objects.filter(Prefix="o/"))), bool(pq.read_table(io.BytesIO(part)))

    assert stored() == (1, True)
    forget(workspace, source=str(scan.parent))
    saved(scan.with_name("renamed.png"), scan.read_bytes())
    ingest(workspace, scan.parent)
    assert stored() == (0, False)


@pytest.mark.parametrize("step", ["erase_files", "parquet.export"])
def test_the_next_run_finishes_what_a_kill_interrupted(workspace, tmp_path, step):
    keep(workspace, SECRET, OTHER)
    parquet.export(workspace)
    command = ["forget", "--workspace", str(workspace.folder), "--document", id_of(SECRET), "--yes"]
    kill = f"""import os, store.forgetting.run as run
run.{step} = lambda *_, **__: os.kill(os.getpid(), 9)"""
    killed = subprocess.run([*SLIPREAD, *command], env=planted(tmp_path, kill), capture_output=True)
    assert killed.returncode == -signal.SIGKILL
    assert places_with("zebulon", workspace)
    assert main(command) == 0
    assert places_with("zebulon", workspace) == set()
    assert query(workspace, "erasures", "documents, finished_at IS NOT NULL") == [(1, True)]


def test_it_shows_what_would_go_and_asks_first(workspace, monkeypatch, capsys):
    keep(workspace, SECRET, OTHER)

    def asked(*flags, typed=""):
        monkeypatch.setattr("sys.stdin", io.StringIO(typed))
        code = main(["forget", "--workspace", str(workspace.folder), *flags])
        return code, "".join(capsys.readouterr()), len(statuses(workspace))

    code, said, left = asked("--before", "2026-03-15", "--dry-run", "--yes")
    assert (code, left, OTHER.source in said) == (0, 2, False)
    assert all(word in said for word in (SECRET.source, "backups", "trained models", "sources"))
    assert asked("--before", "2026-03-15", typed="n\n")[::2] == (0, 2)
    code, said, left = asked("--before", "2026-03-15")
    assert (code, left, "--yes" in said) == (2, 2, True)
    assert asked("--document", "mistyped", "--yes")[::2] == (2, 2)
    assert asked("--source", "", "--yes")[::2] == (0, 2)
    assert asked("--before", "2026-03-15", typed="y\n")[::2] == (0, 1)
