import io
from datetime import date, datetime
from decimal import Decimal

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocr_core.errors import RefusedError
from ocr_core.values.locale import Locale
from schemas.entries import Entry, read_entries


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
    table = read('ticket_id,volume\nA,10\nB,lots\n,30\nD,1902,5\n"E,50\nF,60\nTotal,2052')
    assert [entry.ticket_id for entry in table.entries] == ["A", "F"]
    assert [bad.subject for bad in table.bad_rows] == [f"day.csv, row {n}" for n in (3, 4, 5, 6)]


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
