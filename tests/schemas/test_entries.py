import io
import zipfile
from datetime import date, datetime
from decimal import Decimal

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xlwt
from hypothesis import given
from hypothesis import strategies as st

from ocr_core.errors import RefusedError
from ocr_core.values.locale import Locale
from schemas.entries import Entry, read_entries
from schemas.spreadsheet import sheets_of


def read(content, locale=None, **aliases):
    content = content.encode() if isinstance(content, str) else content
    return read_entries(content, "day.csv", aliases, Locale.named(locale))


def volumes(*cells, locale=None):
    table = read("id;volume\n" + "\n".join(f"{n};{c}" for n, c in enumerate(cells)), locale)
    return [str(entry.volume) for entry in table.entries]


@given(
    st.decimals(1, 39_999, places=1),
    st.sampled_from(";\t,|"),
    st.sampled_from([",.", ".,", "'.", " ,", "\xa0,"]),
    st.sampled_from(["", " L", "ltr"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
)
def test_as_people_export_them(volume, separator, marks, unit, encoding):
    figures = f"{volume:,}".translate(str.maketrans(",.", marks))
    rows = [
        "Deliveries, week 5",
        "",
        "BELEG-NR.¦Menge¦Fahrer",
        "¦¦",
        f'007¦"{figures}{unit}"¦Jörg',
        "",
    ]
    table = read("\r\n".join(rows).replace("¦", separator).encode(encoding))
    assert table.entries == [Entry("007", volume, "L" if unit else None, driver="Jörg")]
    assert table.bad_rows == []


def test_a_mark_that_could_be_either_is_settled_by_the_column_or_the_locale():
    assert volumes("1.902", "850,5") == ["1902", "850.5"]
    assert volumes("1.902", "850.5") == ["1.902", "850.5"]
    assert volumes("1.902", "2.300", "850") == ["1902", "2300", "850"]
    assert volumes("1.902", locale="de_DE") == ["1902"]
    [refused] = read("id;volume\nA;1.902").bad_rows
    assert str(refused).startswith("day.csv, row 2: '1.902' could be 1902 or 1.902.")


def test_a_bad_row_is_reported_by_number_and_the_others_go_on():
    table = read('ticket_id,volume\nA,10\nB,lots\n,30\nD,1902,5\n"E,50\nF,60\nTotal,2052\n#N/A,7')
    assert [entry.ticket_id for entry in table.entries] == ["A", "F"]
    assert [bad.subject for bad in table.bad_rows] == [f"day.csv, row {n}" for n in (3, 4, 5, 6, 9)]


def test_headings_from_the_settings_and_a_unit_in_one():
    table = read("Ref,Pumped (gal)\nA,10", ticket_id=("ref",), volume=("Pumped",))
    assert table.entries == [Entry("A", Decimal(10), "gal")]


def test_dates_are_settled_by_the_column_or_left_out():
    def days(*cells):
        return [
            e.date for e in read("id,volume,date\n" + "\n".join(f"A,1,{c}" for c in cells)).entries
        ]

    assert days("03/04/2026", "03/14/2026") == [date(2026, 3, 4), date(2026, 3, 14)]
    assert days("03/04/2026") == [None]
    assert days("16 Nov 2026", "46342") == [date(2026, 11, 16)] * 2


def test_an_exponent_and_a_row_in_another_encoding():
    table = read("id;volume;driver\nA;2.5E+03;Jörg\n".encode() + "B;1;Zoë".encode("cp1252"))
    assert [(e.volume, e.driver) for e in table.entries] == [(2500, "Jörg"), (1, "Zoë")]


def test_xlsx_and_parquet_keep_their_own_types():
    book, workbook, columns = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    for row in (
        ["Deliveries"],
        ["Ticket ID", "Volume", "Date"],
        [7, 1902.1, datetime(2026, 1, 31)],
    ):
        book.active.append(row)
    book.save(workbook)
    volume = pa.array([1902.1], pa.float32())
    pq.write_table(pa.table({"id": [7], "volume": volume, "date": [date(2026, 1, 31)]}), columns)
    for content in (workbook, columns):
        expected = Entry("7", Decimal("1902.1"), date=date(2026, 1, 31))
        assert read(content.getvalue()).entries == [expected]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("a,b\n1,2", "no header"),
        ("id,Volume (L),Volume (gal)", "could each"),
        (b"PK\3\4", "damaged"),
    ],
)
def test_a_table_that_cannot_be_understood_is_refused(content, cause):
    with pytest.raises(RefusedError, match=cause):
        read(content)


@given(st.text(',;"\n A1.-\0', max_size=60))
def test_no_rows_break_the_reader(rows):
    assert all(entry.volume >= 0 for entry in read(f"id,volume\n{rows}").entries)


def pairs(table):
    return [(entry.ticket_id, entry.volume) for entry in table.entries]


def causes(table):
    return [(bad.subject.removeprefix("day.csv, "), bad.cause) for bad in table.bad_rows]


def workbook(change=lambda sheet: None, **sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    change(sheet)
    book.save(content)
    return content.getvalue()


def old_workbook(rows):
    book, content = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Monday")
    for number, row in enumerate(rows):
        for place, value in enumerate(row):
            style = xlwt.easyxf(
                num_format_str="YYYY-MM-DD" if isinstance(value, date) else "General"
            )
            sheet.write(number, place, value, style)
    book.save(content)
    return content.getvalue()


def open_document(rows, below=""):
    def cell(value):
        kind = {str: "string", date: "date"}.get(type(value), "float")
        own = {"string": "", "date": f'office:date-value="{value}"'}.get(
            kind, f'office:value="{value}"'
        )
        shown = f"<text:p>{value}</text:p>"
        return f'<table:table-cell office:value-type="{kind}" {own}>{shown}</table:table-cell>'

    names = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "manifest")
    )
    lines = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    body = f'<table:table table:name="Monday">{lines}{below}</table:table>'
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", f"<manifest:manifest {names}/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {names}><office:body><office:spreadsheet>{body}"
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return content.getvalue()


def test_a_unit_column_counts_unless_it_names_trucks():
    table = read("id,volume,unit\nA,1000,gal\nB,5,Litres\nC,7,\nD,9,kg\nE,3 L,gal")
    assert [(e.ticket_id, e.unit) for e in table.entries] == [("A", "gal"), ("B", "L"), ("C", None)]
    assert [place for place, _ in causes(table)] == ["row 5", "row 6"]
    assert read("id,volume,Unit\nA,10,T12").entries[0].other_columns == {"Unit": "T12"}


def test_the_locale_outranks_a_guess_at_thousands():
    assert volumes("12.345", "9.876", "12", locale="en_US") == ["12.345", "9.876", "12"]


def test_ids_that_a_spreadsheet_has_rounded_are_reported():
    as_text = read('id,volume\n1.23E+11,10\n"4,5E+11",20\n1E5,30')
    as_numbers = read(workbook(a=[["id", "volume"], [12345678901234500, 1], [123456789012, 2]]))
    assert (pairs(as_text), pairs(as_numbers)) == ([("1E5", 30)], [("123456789012", 2)])
    assert ["has rounded" in cause for _, cause in causes(as_text) + causes(as_numbers)] == [
        True
    ] * 3


def test_rows_of_sums_are_no_deliveries_and_deliveries_are_no_sums():
    rows = "A,10|Total T1,10|B,5|T2 Ergebnis,5|Subtotal,5|Total général:,15|,15"
    rows += "|Total 4711,7|TOTAL-1,22"
    table = read("id,volume\n" + rows.replace("|", "\n"))
    assert (pairs(table), table.bad_rows) == (
        [("A", 10), ("B", 5), ("Total 4711", 7), ("TOTAL-1", 22)],
        [],
    )


def test_a_sheet_with_figures_and_no_known_header_is_named():
    content = workbook(
        Monday=[["id", "volume"], ["A", 1]],
        Notes=[["Call first"]],
        Tuesday=[["Ref", "Got"], ["B", 2]],
    )
    table = read(content)
    assert (pairs(table), [place for place, _ in causes(table)]) == ([("A", 1)], ["sheet Tuesday"])


def test_far_cells_cost_no_memory():
    def reach(sheet):
        sheet["Z1048576"].number_format = "0.00"

    content = workbook(reach, a=[["id", "volume"], ["A", 1]])
    [sheet] = sheets_of(content, "day.xlsx")
    assert (len(sheet.rows), pairs(read(content))) == (2, [("A", 1)])


def test_formulas_without_values_are_reported():
    rows = [
        ["id", "volume"],
        ["A", "=1+1"],
        ['="B"', "=2"],
        ["#N/A", 4],
        ["D", 5],
        ["Total", "=SUM(B2:B5)"],
    ]
    table = read(workbook(a=rows))
    assert (pairs(table), causes(table)) == (
        [("D", 5)],
        [
            ("row 2", "the volume is a formula whose value was not saved"),
            ("row 3", "the ticket id is a formula whose value was not saved"),
            ("row 4", "the ticket id is a formula that gives an error"),
        ],
    )


def test_nanoseconds_and_binary_ids_in_parquet():
    moment = pa.array([1_769_868_300_000_000_001] * 2, pa.timestamp("ns"))
    columns = {"id": [b"DT7", b"\xff\x01"], "volume": [1, 2], "sent": moment, "date": moment}
    columns["nested"] = pa.StructArray.from_arrays([moment], ["at"])
    pq.write_table(pa.table(columns), content := io.BytesIO())
    table = read(content.getvalue())
    assert pairs(table) == [("DT7", 1), ("ff01", 2)]
    first = table.entries[0]
    assert (first.date, first.other_columns["sent"]) == (date(2026, 1, 31), "2026-01-31 14:05:00")


@pytest.mark.parametrize("save", [old_workbook, open_document])
def test_xls_and_ods(save):
    rows = [
        ["Week 5"],
        ["Beleg", "Menge", "Datum", "Kunde"],
        [7, 1902.1, date(2026, 1, 31), "Süd"],
        ["B", "x"],
    ]
    table = read(content := save(rows))
    assert table.entries == [Entry("7", Decimal("1902.1"), date=date(2026, 1, 31))]
    assert table.entries[0].other_columns == {"Datum": "2026-01-31", "Kunde": "Süd"}
    assert [place for place, _ in causes(table)] == ["row 4"]
    with pytest.raises(RefusedError, match="damaged"):
        read(content[:600])


def test_other_columns_are_kept_under_their_headings():
    [entry] = read("Customer;id;Order no.;volume;Note;note\nAcme;A;0042;10;a;b").entries
    assert entry.other_columns == {
        "Customer": "Acme",
        "Order no.": "0042",
        "Note": "a",
        "note (2)": "b",
    }


def test_a_far_cell_in_ods_does_no_harm():
    rows, cells = (
        [["id", "volume"], ["A", 1]],
        '<table:table-cell table:number-columns-repeated="16000"/>',
    )
    empty = f'<table:table-row table:number-rows-repeated="1048000">{cells}</table:table-row>'
    assert pairs(read(open_document(rows, empty))) == [("A", 1)]
    far = f'{cells}<table:table-cell office:value-type="float" office:value="1"/>'
    with pytest.raises(RefusedError):
        read(open_document(rows, f"{empty}<table:table-row>{far}</table:table-row>"))
