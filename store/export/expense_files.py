"""Expenses as files. A name such as =SUM(A1) stays text in each."""

import csv
import io
import re
from collections.abc import Callable

from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.chart import BarChart, Reference
from openpyxl.styles import Font

from store.export.expenses import Sum
from store.export.html import render

Tables = dict[str, list[Sum]]  # by heading


def _as_csv(tables: Tables, _: list[str]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(("by", "name", "currency", "receipts", "total"))
    for heading, sums in tables.items():
        for row in sums:
            name = re.sub(r"^(?=\s*[=+@-])", "'", row.name)
            writer.writerow((heading, name, row.currency, row.receipts, row.total))
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel misreads umlauts


def _as_xlsx(tables: Tables, _: list[str]) -> bytes:
    book = Workbook()
    book.remove(book.worksheets[0])
    for heading, sums in tables.items():
        sheet = book.create_sheet(heading)
        sheet.append((heading, "currency", "receipts", "total"))
        for number, row in enumerate(sums, 2):
            sheet.append(
                (ILLEGAL_CHARACTERS_RE.sub("", row.name), row.currency, row.receipts, row.total)
            )
            sheet.cell(number, 1).data_type = "s"
            sheet.cell(number, 1).quotePrefix = True
            sheet.cell(number, 4).number_format = "#,##0.00"
        for cell in sheet[1]:
            cell.font = Font(bold=True)
        sheet.column_dimensions["A"].width = 36
        for place, currency in enumerate(dict.fromkeys(row.currency for row in sums)):
            rows = [n for n, row in enumerate(sums, 2) if row.currency == currency]
            chart = BarChart()
            chart.title, chart.legend = f"{currency} by {heading}".strip(), None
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
