"""Archives, mails and born-digital PDFs, through the commands."""

import io
import json
from datetime import date

import pytest
from reportlab.pdfgen.canvas import Canvas

import slipread as package
from store.intake.arrivals import take_in_groups
from store.intake.choices import Choices
from store.intake.sources import LocalFile
from tests.mails import mail, outlook_mail, zipped
from tests.support import configured, query, saved, shared_set, slipread


def bill(total, day="2026-03-23", hidden=""):
    page = Canvas(content := io.BytesIO(), (300, 400))
    lines = ["Café Økonomi", f"Date {day} 14:05", "Milk 1.00", f"Bread {total - 1}.00"]
    for row, line in enumerate([*lines, f"TOTAL {total}.00", f"CARD {total}.00"]):
        page.drawString(40, 350 - 20 * row, line)
    page.setFillGray(1)
    page.drawString(40, 200, hidden)
    page.save()
    return content.getvalue()


def test_read_opens_what_is_nested(tmp_path):
    archive = zipped({"a.pdf": bill(5), "b.msg": outlook_mail(("b.pdf", bill(6)), subject="Old")})
    path = saved(tmp_path / "m.eml", mail(("day.zip", archive), ("c.pdf", b"junk")).as_bytes())
    printed = map(json.loads, slipread("read", "--json", path, code=3).stdout.splitlines())
    found = {
        one["source"].removeprefix(f"{path}/"): (one["status"], one["container"], one["subject"])
        for one in printed
    }
    assert found == {
        "day.zip/a.pdf": ("accepted", str(path), "Fuel"),
        "day.zip/b.msg/b.pdf": ("accepted", str(path), "Old"),
        "c.pdf": ("refused", str(path), "Fuel"),
    }
    assert [one.fields["total"].value for one in package.read(archive)] == ["5.00", "6.00"]


def test_a_pdf_s_text_is_taken_to_the_letter_unless_it_is_hidden():
    [plain], [forged] = (package.read(bill(5, hidden=text)) for text in ("", "TOTAL 99.00"))
    assert plain.lines[0].text == "Café Økonomi"
    assert plain.picture_size != forged.picture_size  # the second was drawn for the networks
    assert plain.fields["total"].value == forged.fields["total"].value == "5.00"
    assert "99" not in "".join(line.text for line in forged.lines)


def test_each_file_keeps_its_own_locale_and_tags_into_the_results(workspace, prefect):
    workspace = configured(workspace, '[[sources]]\npath = "in/{truck}/*"\nlocale = "en_GB"')
    left = saved(workspace.folder / "us.pdf", bill(5, "03/04/2026"))
    list(take_in_groups(workspace, [LocalFile(left)], Choices(locale="en_US")))  # and is killed
    saved(workspace.folder / "in/T7/m.eml", mail(("a.pdf", bill(6, "03/04/2026"))).as_bytes())
    saved(workspace.folder / "in/T7/notes.txt", "x")
    here = "--workspace", workspace.folder
    slipread("ingest", workspace.folder / "in", "--tag", "trip=Oslo", *here)
    assert query(workspace, "documents", "date, sender", "ORDER BY total") == [
        (date(2026, 3, 4), None),
        (date(2026, 4, 3), "truck1@example.org"),
    ]
    tags = {"trip": "Oslo", "truck": "T7"}
    assert query(workspace, "documents", "tags", "WHERE total = 6") == [(tags,)]
    assert json.loads(slipread("status", "--json", *here).stdout)["passed_over"] == 1


@pytest.mark.parametrize(
    ("name", "totals"),
    [
        ("invoice.pdf", ["119.00"]),
        ("text-over-background.pdf", ["10.92"]),
        ("filled-form.pdf", ["10.92"]),
        ("with-preview.tif", ["30.97"]),
        ("receipt.avif", ["30.97"]),
        ("stored.zip", ["11.08", "8.35"]),
        ("mail.eml", ["7.61"]),
    ],
)
def test_the_real_set_of_formats(name, totals):
    readings = package.read(shared_set("cases") / "files" / name)
    assert [one.fields["total"].value for one in readings] == totals
