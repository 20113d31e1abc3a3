"""Rows as CSV or as a sheet. A text such as =SUM(A1) stays text in each."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

from ocr_core.values.locale import Locale

Cells = Sequence[object]

_FORMULA = re.compile(r"\s*[=+@-]")
_LONGEST_CELL = 32_767


def as_csv(rows: Iterable[Cells], decimal_mark: str = ".") -> str:
    """Return CSV with commas, or with semicolons where the comma is the decimal mark."""

    def written(value: object) -> object:
        if isinstance(value, Decimal):
            return f"{value:f}".replace(".", decimal_mark)
        return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value

    text = io.StringIO()
    writer = csv.writer(text, delimiter=";" if decimal_mark == "," else ",")
    writer.writerows(map(written, row) for row in rows)
    return text.getvalue()


def csv_file(rows: Iterable[Cells], locale: Locale | None) -> bytes:
    """Return plain CSV, or for a locale, CSV as its spreadsheets open it."""
    text = as_csv(rows, (locale and locale.decimal_mark) or ".")
    return text.encode("utf-8-sig" if locale else "utf-8", "replace")


def xlsx_file(tables: dict[str, list[Cells]]) -> bytes:
    from openpyxl import Workbook  # slow to import, and seldom needed

    book, written = Workbook(write_only=True), io.BytesIO()
    for name, rows in tables.items():
        add_sheet(book, name, rows)
    book.save(written)
    return written.getvalue()


def add_sheet(book: Any, title: str, rows: Sequence[Cells]) -> Any:
    """Add a sheet, whose first row is its header, to a write-only workbook."""
    from openpyxl.cell import WriteOnlyCell  # slow to import, and seldom needed
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    def cell(value: Any, is_heading: bool) -> Any:
        if isinstance(value, str):
            text = ILLEGAL_CHARACTERS_RE.sub("", value).encode(errors="replace").decode()
            made = WriteOnlyCell(sheet, text[:_LONGEST_CELL])
            made.data_type, made.quotePrefix = "s", bool(_FORMULA.match(value))
            if is_heading:
                made.font = Font(bold=True)
            return made
        made = WriteOnlyCell(sheet, value)
        if isinstance(value, Decimal) and -2 <= int(value.as_tuple().exponent) < 0:
            made.number_format = "#,##0.00"
        return made

    sheet = book.create_sheet(re.sub(r"[\\/*?:\[\]'\x00-\x1f]", " ", title)[:28])
    sheet.freeze_panes = "A2"
    for at, column in enumerate(zip(*rows[:200], strict=True), 1):
        longest = max(len(str(value or "")) for value in column)
        sheet.column_dimensions[get_column_letter(at)].width = min(max(longest + 3, 10), 50)
    for number, row in enumerate(rows):
        sheet.append([cell(value, not number) for value in row])
    return sheet
