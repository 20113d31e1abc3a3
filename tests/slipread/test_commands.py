import csv
import json
import subprocess
import sys

import openpyxl
import pypdfium2
import pytest
from PIL import Image

import slipread as package
from ocr_core.reading import Kind
from tests.support import (
    configured,
    encoded,
    planted,
    receipt,
    record,
    saved,
    slipread,
    stated,
    ticket,
)


@pytest.fixture
def scan(tmp_path):
    return saved(tmp_path / "scans" / "[red]a.png", encoded(receipt(1).picture))


def test_one_import_and_one_call_need_no_heavy_library(scan):
    script = """import slipread, sys
print(slipread.read(sys.argv[1])[0].fields["total"].value)
print({"prefect", "tensorflow", "pyarrow", "sqlalchemy", "pydantic"} & sys.modules.keys())"""
    printed = subprocess.check_output([sys.executable, "-c", script, scan], text=True)
    assert printed.split() == [str(receipt(1).total), "set()"]


def test_json_lines_in_order_with_any_number_of_workers(scan):
    for seed in range(14):
        saved(scan.with_name(f"{seed}.png"), encoded(receipt(seed).picture))
    saved(scan.with_name("3b.jpg"), "junk")
    alone, together = (
        slipread("read", "--json", scan.parent, "--workers", n, code=3) for n in (1, 2)
    )
    assert alone.stdout == together.stdout
    readings = list(map(json.loads, alone.stdout.splitlines()))
    assert [(r["status"], r["page"]) for r in readings if not r["kind"]] == [("refused", None)]
    assert readings[-1]["fields"]["total"].items() >= {
        ("value", str(receipt(1).total)),
        ("reliability", "HIGH"),
    }


def test_with_workers_a_file_that_crashes_its_decoder_as_it_is_opened_stops_no_other(tmp_path):
    crash = """import os
from ocr_core.load import pictures as load
real = load.PictureFile.__init__
load.PictureFile.__init__ = lambda f, c, name: os.abort() if c == b"poison" else real(f, c, name)"""
    for number in range(7):
        content = b"poison" if number == 2 else encoded(receipt(number).picture)
        saved(tmp_path / "scans" / f"{number}.png", content)
    arguments = ("read", "--json", tmp_path / "scans", "--workers", 2)
    done = slipread(*arguments, code=3, env=planted(tmp_path, crash))
    kinds = [json.loads(line)["kind"] for line in done.stdout.splitlines()]
    assert kinds == ["receipt", "receipt", None, *["receipt"] * 4]
    assert "2.png: The reader crashed" in done.stderr


def test_the_table_is_coloured_and_names_are_no_markup(scan, monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.delenv("NO_COLOR", raising=False)
    shown = slipread("read", scan).stdout
    assert "[red]a.png" in shown
    assert "\x1b[32mHIGH" in shown


def test_explain_names_templates_and_draws_the_stages(tmp_path):
    scan = saved(tmp_path / "t.png", encoded(ticket(1).picture))
    shown = slipread("read", "--explain", scan, cwd=tmp_path).stdout
    assert ": totaliser_before" in shown
    assert "which agrees" in shown
    assert len(Image.open(tmp_path / "explained" / "t-page-1.png").getcolors(1 << 24)) > 300


def test_verify(tmp_path):
    drawn = ticket(1)
    scan = saved(tmp_path / "t.png", encoded(drawn.picture))
    assert slipread("verify", scan, "--volume", drawn.volume).stdout.startswith("confirmed")
    wrong = slipread("verify", scan, "--json", "--volume", drawn.volume + 1, code=4)
    assert json.loads(wrong.stdout)["outcome"] == "mismatch"
    assert package.verify(scan, drawn.volume).confirmed


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        ("read nowhere", "nowhere: there is no such file"),
        ("read . --locale German!", "not a locale"),
        ("verify x --volume 1.902", "could be 1902 or 1.902"),
        ("ingest nowhere", "there is no such file"),
        ("status", "there is no workspace here"),
        ("replica x -o x.gif", "Use .png, .html or .pdf"),
    ],
)
def test_a_wrong_call_says_what_to_do_and_leaves_nothing(tmp_path, arguments, says):
    assert says in slipread(*arguments.split(), code=2, cwd=tmp_path).stderr
    assert list(tmp_path.iterdir()) == []


def test_replicas(scan, tmp_path):
    for suffix in ("png", "html", "pdf"):
        slipread("replica", scan, "-o", tmp_path / f"copy.{suffix}")
    assert Image.open(tmp_path / "copy.png").width > 2 * 600
    assert (tmp_path / "copy.html").read_text().count("<tspan") > 100
    page = pypdfium2.PdfDocument(tmp_path / "copy.pdf")[0]
    text = page.get_textpage()
    start, _ = text.search(f"{receipt(1).bought_at:%H:%M}").get_next()
    left, bottom, *_ = text.get_charbox(start)
    assert left > 0.75 * page.get_width()  # at the bottom right, where it is printed
    assert bottom < 0.25 * page.get_height()


def test_expenses(workspace, tmp_path):
    def bought(source, merchant, total, day="2026-01-31", currency="EUR", **more):
        values = {"merchant": merchant, "total": total, "date": day, "currency": currency}
        return stated(source, Kind.RECEIPT, time="10:00", **values, **more)

    workspace = configured(workspace, '[categories]\nfood = ["market"]')
    record(
        workspace,
        bought("1", "Corner Market", "10.00"),
        bought("again", "Corner Market", "10.00"),
        bought("2", "CORNER MARKET", "2.50", "2026-02-01"),
        bought("3", "=SUM(A1)", "7.00", currency="GBP"),
        bought("4", "Supermarketing", "99.00", doubt="total"),
    )
    for suffix in ("csv", "xlsx", "html"):
        shown = slipread(
            "expenses", "--workspace", workspace.folder, "-o", tmp_path / f"e.{suffix}"
        ).stdout
    assert "waiting for review: 1" in shown
    assert "scanned twice: 1" in shown
    assert list(csv.reader((tmp_path / "e.csv").read_text("utf-8-sig").splitlines()))[1:] == [
        ["month", "2026-01", "EUR", "1", "10.00"],
        ["month", "2026-02", "EUR", "1", "2.50"],
        ["month", "2026-01", "GBP", "1", "7.00"],
        ["merchant", "Corner Market", "EUR", "2", "12.50"],
        ["merchant", "'=SUM(A1)", "GBP", "1", "7.00"],
        ["category", "food", "EUR", "2", "12.50"],
        ["category", "uncategorised", "GBP", "1", "7.00"],
    ]
    cell = openpyxl.load_workbook(tmp_path / "e.xlsx")["merchant"]["A3"]
    assert (cell.value, cell.data_type) == ("=SUM(A1)", "s")
    assert "width: 25.0%" in (tmp_path / "e.html").read_text()
