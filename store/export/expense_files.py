"""Expenses as files. A name such as =SUM(A1) stays text in each."""

import io
from collections.abc import Callable

from openpyxl import Workbook
from openpyxl.chart import BarChart, Reference

from store.export.expenses import Sum
from store.export.html import render
from store.export.spreadsheets import Cells, add_sheet, as_csv

Tables = dict[str, list[Sum]]  # by heading


def _rows(sums: list[Sum]) -> list[Cells]:
    return [(row.name, row.currency, row.receipts, row.total) for row in sums]


def _as_csv(tables: Tables, _: list[str]) -> bytes:
    rows = [(heading, *row) for heading, sums in tables.items() for row in _rows(sums)]
    text = as_csv([("by", "name", "currency", "receipts", "total"), *rows])
    return text.encode("utf-8-sig", "replace")  # without the mark, Excel misreads umlauts


def _as_xlsx(tables: Tables, _: list[str]) -> bytes:
    book = Workbook(write_only=True)
    for heading, sums in tables.items():
        sheet = add_sheet(book, heading, [(heading, "currency", "receipts", "total"), *_rows(sums)])
        known = dict.fromkeys(row.currency for row in sums if row.currency)
        for place, currency in enumerate(known):
            rows = [n for n, row in enumerate(sums, 2) if row.currency == currency]
            chart = BarChart()
            chart.title, chart.legend = f"{currency} by {sheet.title}", None
            chart.x_axis.delete = chart.y_axis.delete = False
            chart.add_data(Reference(sheet, 4, rows[0], 4, rows[-1]))
            chart.set_categories(Reference(sheet, 1, rows[0], 1, rows[-1]))
            sheet.add_chart(chart, f"F{2 + 16 * place}")
    written = io.BytesIO()
    book.save(written)
    return written.getvalue()


WRITERS: dict[str, Callable[[Tables, list[str]], bytes]] = {
    ".csv": _as_csv,
    ".xlsx": _as_xlsx,
    ".html": lambda tables, notes: render("expenses.html", tables=tables, notes=notes).encode(),
}
