import csv
import io
import zipfile
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal

import pypdfium2 as pdfium
import pytest
from openpyxl import load_workbook
from PIL import Image

from slipread.cli import main
from store.export.expenses import gather
from store.export.selection import Selection
from store.workspace import Workspace, original_name
from tests.store.receipts import bought, in_one_file, keep, sha256_of
from tests.store.steps import rows_of
from tests.support import configured, encoded

HOSTILE = '=HYPERLINK("../../x")'
FUEL = bought(
    "fuel.jpg",
    "22.60",
    tax="2.60",
    receipt_number="0301",
    taxes=[("19.00", "1.90", "10.00"), ("7", "0.70", "10.00")],
    items=[("Diesel B7", "11.90"), ("Sandwich", "10.70")],
)
TOLL = bought("toll.jpg", "3.00", merchant="Toll", time="07:00")


@pytest.fixture(scope="module")
def month(tmp_path_factory):
    settings = '[item_categories]\nfuel = "diesel"\n[categories]\ntravel = ["harbour", "toll"]'
    workspace = configured(Workspace(tmp_path_factory.mktemp("month")), settings)
    keep(workspace, FUEL, replace(FUEL, source="copy.jpg"), driver="D1", truck="T1")
    keep(
        workspace,
        bought("refund.jpg", "-11.90", tax="-1.90", taxes=[("19", "1.90", "10.00")]),
        driver="D2",
    )
    keep(
        workspace,
        bought("formula.jpg", "5.35", merchant=HOSTILE, tax="0.35", items=[("Pen", "5.00")]),
        TOLL,
        bought("toll again.jpg", "3.00", merchant="Toll", time="18:00"),
        bought("kronor.jpg", "450.00", currency=None, taxes=[("25", "90.00")], date="2026-03-31"),
        bought("dollars.jpg", "20.00", currency=None, taxes=[("25", "1.00")], date="2026-03-01"),
        bought("doubtful.jpg", "9.00", doubt="total"),
        bought("april.jpg", "99.00", date="2026-04-01"),
    )
    return workspace


def exported(workspace, path, *flags, code=0):
    command = ["export", "receipts", "--workspace", str(workspace.folder), "-o", str(path)]
    assert main([*command, *flags]) == code
    return path


def columns(path, *names):
    return [tuple(row[name] for name in names) for row in rows_of(path)]


MARCH = ("--since", "2026-03-01", "--until", "2026-03-31")


def test_the_accountant_gets_receipts_taxes_their_sums_and_what_is_left(month, tmp_path):
    totals = [total for (total,) in columns(exported(month, tmp_path / "m.csv", *MARCH), "total")]
    assert sorted(totals) == ["-11.90", "20.00", "22.60", "3.00", "3.00", "450.00", "5.35"]
    assert len(rows_of(tmp_path / "m-taxes.csv")) == 6
    sums = columns(tmp_path / "m-tax-sums.csv", "currency", "rate", "receipts", "net", "tax")
    assert sums[:3] == [
        ("EUR", "7", "1", "10.00", "0.70"),
        ("EUR", "19", "2", "0.00", "0.00"),
        ("EUR", "", "1", "5.00", "0.35"),
    ]
    assert sorted(sums[3:]) == [("", "25", "1", "", "1.00"), ("", "25", "1", "360.00", "90.00")]
    assert columns(tmp_path / "m-attention.csv", "why", "source") == [
        ("in_review", "doubtful.jpg"),
        ("no_tax", "toll.jpg"),
        ("no_tax", "toll again.jpg"),
        ("no_currency", "dollars.jpg"),
        ("no_currency", "kronor.jpg"),
    ]
    tagged = exported(month, tmp_path / "d1.csv", "--tag", "driver=D1")
    assert columns(tagged, "total", "tax_rates", "tag_truck") == [("22.60", "19% 7%", "T1")]


def test_text_stays_text_and_figures_stay_figures(month, tmp_path):
    assert (f"'{HOSTILE}",) in columns(exported(month, tmp_path / "m.csv"), "merchant")
    assert ";-11,90;EUR;" in exported(month, tmp_path / "de.csv", "--locale", "de_DE").read_text()
    sheet = load_workbook(exported(month, tmp_path / "m.xlsx"))["receipts"]
    types = {cell.value: cell.data_type for row in sheet for cell in row}
    assert [types[value] for value in (HOSTILE, "0301", -11.9, datetime(2026, 3, 14))] == [*"ssnd"]


def test_a_zip_has_each_original_once_under_a_plain_name(month, tmp_path):
    with zipfile.ZipFile(exported(month, tmp_path / "m.zip", *MARCH)) as archive:
        rows = csv.DictReader(io.StringIO(archive.read("receipts.csv").decode()))
        held = {row["original"]: archive.read(row["original"]).decode() for row in rows}
        assert len(archive.namelist()) == len(held) + 5
    assert held.items() >= {
        ("originals/2026-03-14_Harbour-Fuel_22.60_EUR.jpg", "fuel.jpg"),
        ("originals/2026-03-14_HYPERLINK-x_5.35_EUR.jpg", "formula.jpg"),
        ("originals/2026-03-14_Toll_3.00_EUR.jpg", "toll.jpg"),
        ("originals/2026-03-14_Toll_3.00_EUR_(2).jpg", "toll again.jpg"),
    }


def test_a_stack_gives_only_the_chosen_pages_and_a_lost_original_is_told(workspace, tmp_path):
    pages = encoded(*(Image.new("L", (width, 50)) for width in (10, 20)), format="PDF")
    in_one_file(workspace, bought("", date="2026-02-01"), FUEL, content=pages)
    keep(workspace, TOLL)
    workspace.originals.delete(original_name(sha256_of(TOLL)))
    with zipfile.ZipFile(exported(workspace, tmp_path / "m.zip", *MARCH, code=3)) as archive:
        own = pdfium.PdfDocument(archive.read("originals/2026-03-14_Harbour-Fuel_22.60_EUR.pdf"))
        assert [page.get_width() for page in own] == [20]
        assert b"no_original" in archive.read("attention.csv")


@pytest.mark.parametrize(
    ("name", "flags"),
    [
        ("m.parquet", ()),
        ("m.csv", ("--new",)),
        ("m.csv", ("--since", "2026-04-01", "--until", "2026-03-01")),
    ],
)
def test_a_wrong_call_writes_nothing(month, tmp_path, name, flags):
    assert not exported(month, tmp_path / name, *flags, code=2).exists()


def test_expenses_by_tag_and_item_have_each_total_once(month):
    march = gather(month, Selection(date(2026, 3, 1), date(2026, 3, 31)))
    tables = march.tables(["month", "tag", "item"])
    assert list(tables) == ["month", "tag:driver", "tag:truck", "item"]
    in_euros = {
        heading: {row.name: str(row.total) for row in sums if row.currency}
        for heading, sums in tables.items()
    }
    assert in_euros["tag:driver"] == {"D1": "22.60", "D2": "-11.90", "untagged": "11.35"}
    assert in_euros["item"] == {
        "fuel": "11.90",
        "travel": "10.70",
        "uncategorised": "5.00",
        "tax, tips and discounts": "0.35",
        "not itemised": "-5.90",
    }
    for heading, sums in tables.items():
        assert sum(map(Decimal, in_euros[heading].values())) == Decimal("22.05")
        assert [row.total for row in sums if not row.currency] == [450, 20]


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "html"])
def test_expenses_are_written_by_any_heading(month, tmp_path, suffix):
    path, where = tmp_path / f"e.{suffix}", ["--workspace", str(month.folder)]
    assert (
        main(["expenses", *where, "--by", "tag", "item", "--tag", "driver=D1", "-o", str(path)])
        == 0
    )
    if suffix == "xlsx":
        assert [*load_workbook(path)["tag driver"].values][1:] == [("D1", "EUR", 1, 22.6)]
    else:
        assert all(text in path.read_text() for text in ("tag:driver", "D1", "22.60"))
