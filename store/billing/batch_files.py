"""A batch as a CSV, xlsx or Parquet file. A text such as =SUM(A1) stays text in each."""

import csv
import io
import re
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from pathlib import PurePosixPath
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from ocr_core.errors import UsageError
from ocr_core.values.typed import converted
from schemas.arrow import BILL_CHANGE
from store.billing.bills import Bill, Change
from store.export.parquet import typed_table

_OWN = BILL_CHANGE.append(pa.field("batch", pa.int64()))
_FORMULA = re.compile(r"\s*[=+@-]")
_SIGNED_NUMBER = re.compile(r"[+-][\d., ]+")
_ROWS_A_SHEET = 1_048_575


@dataclass(frozen=True)
class BatchRow:
    change: Change | None
    before: Bill | None
    after: Bill | None


Writer = Callable[[list[BatchRow], int | None], bytes]


def _records(rows: list[BatchRow], batch: int | None) -> tuple[pa.Schema, list[dict[str, Any]]]:
    """Return the columns, and each row by them. The entries' own come last, all as text."""
    names, records = dict[str, str](), []
    for row in rows:
        bill, before = row.after or row.before, row.before
        assert bill
        previous = before and converted(Decimal(before.volume), before.unit, bill.unit)
        record = {
            "change": row.change,
            "ticket_id": bill.ticket_id,
            "billed_volume": row.after and row.after.volume,
            "unit": bill.unit,
            "previous_volume": None if previous is None else f"{previous:f}",
            "document_id": bill.document_id,
            "batch": batch,
        }
        for heading, value in bill.other_columns.items():
            name = f"entry_{heading}" if heading.casefold() in _OWN.names else heading
            record[names.setdefault(name.casefold(), name)] = value or None
        records.append(record)
    return pa.schema([*_OWN, *((name, pa.string()) for name in names.values())]), records


def _as_csv(rows: list[BatchRow], batch: int | None) -> bytes:
    def safe(value: object) -> object:
        is_formula = isinstance(value, str) and _FORMULA.match(value)
        return f"'{value}" if is_formula and not _SIGNED_NUMBER.fullmatch(str(value)) else value

    (schema, records), text = _records(rows, batch), io.StringIO()
    writer, names = csv.writer(text), schema.names
    writer.writerow(map(safe, names))
    writer.writerows([safe(record.get(name)) for name in names] for record in records)
    return text.getvalue().encode(errors="replace")


def _as_xlsx(rows: list[BatchRow], batch: int | None) -> bytes:
    from openpyxl import Workbook  # slow to import, and seldom needed
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    def cell(value: object) -> object:
        if not isinstance(value, str):
            return value
        text = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("", value))
        text.data_type, text.quotePrefix = "s", bool(_FORMULA.match(value))
        return text

    table, book, written = typed_table(*_records(rows, batch)), Workbook(True), io.BytesIO()
    for start in range(0, max(len(table), 1), _ROWS_A_SHEET):
        sheet = book.create_sheet("deliveries")
        sheet.freeze_panes = "A2"
        sheet.append([*map(cell, table.column_names)])
        for record in table.slice(start, _ROWS_A_SHEET).to_pylist():
            sheet.append([*map(cell, record.values())])
    book.save(written)
    return written.getvalue()


def _as_parquet(rows: list[BatchRow], batch: int | None) -> bytes:
    sink = pa.BufferOutputStream()
    pq.write_table(typed_table(*_records(rows, batch)), sink, compression="zstd")
    return bytes(sink.getvalue().to_pybytes())


_WRITERS: dict[str, Writer] = {".csv": _as_csv, ".xlsx": _as_xlsx, ".parquet": _as_parquet}


def writer_for(address: str) -> Writer:
    if not (writer := _WRITERS.get(PurePosixPath(address).suffix.lower())):
        raise UsageError(address, "this format cannot be written", "Use .csv, .xlsx or .parquet.")
    return writer
