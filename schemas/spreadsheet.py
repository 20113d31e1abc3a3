"""From a CSV, workbook or Parquet file to rows of cells. Content decides the format."""

import csv
import io
from dataclasses import dataclass
from datetime import date, datetime, time
from decimal import Decimal

import pyarrow as pa
import pyarrow.parquet as pq

from ocr_core.errors import RefusedError
from ocr_core.load.text import decode
from schemas.workbooks import OLE_MAGIC, ZIP_MAGIC, Unusable, sheets_in

# A number or a date is one that the file itself stores as such.
Cell = str | Decimal | date | Unusable

_SEPARATORS = ";\t,|"
_EXACT_BELOW = 10**15  # a spreadsheet keeps fifteen digits
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
_SAVE_AGAIN = "Save it as CSV, xlsx or Parquet."


@dataclass(frozen=True)
class Sheet:
    title: str  # empty where a file has only one
    rows: list[tuple[int, list[Cell]]]  # each with the number that its user would see
    separator: str = ""


def sheets_of(content: bytes, name: str) -> list[Sheet]:
    """Return a workbook's sheets, or a text file once for each separator that it might use."""
    if content.startswith(OLE_MAGIC) and _ENCRYPTED in content:
        raise RefusedError(name, "the workbook is encrypted", "Save a copy without the password.")
    try:
        if content.startswith((OLE_MAGIC, ZIP_MAGIC)):
            return _workbook(content)
        if content.startswith(b"PAR1"):
            return [_parquet(content)]
        text = decode(content)
        return [_separated(text, separator) for separator in _SEPARATORS if separator in text]
    except Exception as error:
        cause = f"the table is damaged or cut short ({str(error).rstrip('.')})"
        raise RefusedError(name, cause, _SAVE_AGAIN) from error


def _cell(value: object) -> Cell:
    if isinstance(value, datetime) and value.time() == time():
        return value.date()
    if isinstance(value, date | Decimal | Unusable):
        return value
    if isinstance(value, bytes):
        value = _text_of(value)
    if isinstance(value, int | float) and not isinstance(value, bool):
        # Fifteen digits are all that a spreadsheet shows; the rest is binary noise.
        number = Decimal(value if isinstance(value, int) else f"{value:.15g}")
        return number if number.is_finite() else ""
    return "" if value is None else str(value).replace("\0", "").strip(" \t\n\xa0\ufeff\u200b\x1a")


def _text_of(binary: bytes) -> str:
    """Return the text that a binary cell holds, or else its bytes in hexadecimal."""
    text = binary.rstrip(b"\0").decode(errors="surrogateescape")
    return text if text.strip().isprintable() else binary.hex()


def is_rounded(number: Decimal) -> bool:
    """Whether a cell's number had more digits than its file kept."""
    return number >= _EXACT_BELOW and "E+" in str(number)


def _workbook(content: bytes) -> list[Sheet]:
    def cell(value: object) -> Cell:
        return _cell(float(value) if isinstance(value, int) and value >= _EXACT_BELOW else value)

    sheets = sheets_in(content)
    return [
        Sheet(title if len(sheets) > 1 else "", [(n, [*map(cell, row)]) for n, row in rows.items()])
        for title, rows in sheets.items()
    ]


def _parquet(content: bytes) -> Sheet:
    table = pq.ParquetFile(pa.BufferReader(content)).read()
    rows = [table.column_names, *zip(*map(_values, table.columns), strict=True)]
    return Sheet("", [(number, list(map(_cell, row))) for number, row in enumerate(rows)])


def _values(column: pa.ChunkedArray) -> list[object]:
    kind = column.type
    if kind == pa.float32():
        # Through text, since widening it would turn 1902.1 into 1902.0999.
        column = column.cast(pa.string()).cast(pa.float64())
    elif pa.types.is_timestamp(kind):  # Python has no nanoseconds
        column = column.cast(pa.timestamp("us", kind.tz), safe=False)
    elif pa.types.is_time64(kind):
        column = column.cast(pa.time64("us"), safe=False)
    elif pa.types.is_duration(kind):
        column = column.cast(pa.duration("us"), safe=False)
    try:
        return list(column.to_pylist())
    except (ValueError, OverflowError):
        return list(map(_value_or_none, column))


def _value_or_none(scalar: pa.Scalar) -> object:
    """Return nothing for what Python cannot hold, such as the year 10000, so the row is kept."""
    try:
        return scalar.as_py()
    except (ValueError, OverflowError):
        return None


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
