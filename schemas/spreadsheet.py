"""From the bytes of a CSV, xlsx or Parquet file to rows of cells. Content decides the format."""

import csv
import io
import warnings
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

import pyarrow as pa
import pyarrow.parquet as pq

from ocr_core.errors import RefusedError
from ocr_core.load.text import decode

# A number or a date is one that the file itself stores as such.
Cell = str | Decimal | date

_SEPARATORS = ";\t,|"
_SAVE_AGAIN = "Save it as CSV, xlsx or Parquet."


@dataclass(frozen=True)
class Sheet:
    title: str  # empty where a file has only one
    rows: list[tuple[int, list[Cell]]]  # each with the number that its user would see
    separator: str = ""


def sheets_of(content: bytes, name: str) -> list[Sheet]:
    """Return a workbook's sheets, or a text file once for each separator that it might use."""
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise RefusedError(name, "the workbook is encrypted, or of the old xls kind", _SAVE_AGAIN)
    try:
        if content.startswith(b"PK\x03\x04"):
            return _workbook(content)
        if content.startswith(b"PAR1"):
            return [_parquet(content)]
        text = decode(content)
        return [_separated(text, separator) for separator in _SEPARATORS if separator in text]
    except Exception as error:
        cause = f"the table is damaged or cut short ({str(error).rstrip('.')})"
        raise RefusedError(name, cause, _SAVE_AGAIN) from error


def _cell(value: object) -> Cell:
    if isinstance(value, datetime):
        return value.date()
    if isinstance(value, date | Decimal):
        return value
    if isinstance(value, int | float) and not isinstance(value, bool):
        # Fifteen digits are all that a spreadsheet shows; the rest is binary noise.
        number = Decimal(value if isinstance(value, int) else f"{value:.15g}")
        return number if number.is_finite() else ""
    return "" if value is None else str(value).replace("\0", "").strip(" \t\n\xa0\ufeff\u200b\x1a")


def _workbook(content: bytes) -> list[Sheet]:
    import openpyxl  # slow to import, and seldom needed

    with warnings.catch_warnings(action="ignore"):
        book = openpyxl.load_workbook(io.BytesIO(content), data_only=True)
    shown = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    return [
        Sheet(
            sheet.title if len(shown) > 1 else "",
            [(n, list(map(_cell, row))) for n, row in enumerate(sheet.values, 1)],
        )
        for sheet in shown
    ]


def _parquet(content: bytes) -> Sheet:
    table = pq.read_table(pa.BufferReader(content))
    columns = [
        # Through text, since widening a float32 would turn 1902.1 into 1902.0999.
        column.cast(pa.string()).cast(pa.float64()) if column.type == pa.float32() else column
        for column in table.columns
    ]
    rows = [table.column_names, *zip(*(column.to_pylist() for column in columns), strict=True)]
    return Sheet("", [(number, list(map(_cell, row))) for number, row in enumerate(rows)])


def _separated(text: str, separator: str) -> Sheet:
    lines = io.StringIO(text).readlines()
    spaced = separator != "\t"
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=spaced, strict=True)
    rows, first = [], 1
    try:
        for row in reader:
            rows.append((first, row))
            first = reader.line_num + 1
    except csv.Error:
        # A stray quote must not swallow the rows below it.
        rows += [
            (number, next(csv.reader([line], delimiter=separator, skipinitialspace=spaced)))
            for number, line in enumerate(lines[first - 1 :], first)
        ]
    return Sheet("", [(number, list(map(_cell, row))) for number, row in rows], separator)
