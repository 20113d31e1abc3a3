"""The visible sheets of a workbook, as rows of Python values without the empty rows.

openpyxl reads xlsx, since it streams and can tell a formula that was never calculated. calamine
reads the other formats, in a child process: it holds a sheet as one block, and aborts if a
far cell or a damaged file makes that too large.
"""

import io
import pickle
import subprocess
import sys
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import closing
from enum import Enum, auto
from typing import Any

Rows = dict[int, list[object]]  # by the number that a user sees

OLE_MAGIC, ZIP_MAGIC = b"\xd0\xcf\x11\xe0", b"PK\x03\x04"
_CHILD_BYTES, _CHILD_SECONDS = 1 << 30, 120


class Unusable(Enum):
    """A cell that stands for a value which the file does not hold."""

    UNCALCULATED = auto()
    ERROR = auto()


def sheets_in(content: bytes) -> dict[str, Rows]:
    if content.startswith(ZIP_MAGIC):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if not {"content.xml", "xl/workbook.bin"} & set(archive.namelist()):
                return _xlsx(content)
    command = [sys.executable, "-P", __file__]
    child = subprocess.run(command, input=content, capture_output=True, timeout=_CHILD_SECONDS)
    if child.returncode:
        said = child.stderr.decode(errors="replace").strip().splitlines()
        raise ValueError(said[-1] if child.returncode > 0 and said else "a sheet is too large")
    sheets: dict[str, Rows] = pickle.loads(child.stdout)
    return sheets


def _trimmed(values: Iterable[object]) -> list[object]:
    row = list(values)
    while row and row[-1] in (None, ""):
        row.pop()
    return row


def _xlsx_rows(content: bytes, data_only: bool) -> Iterator[tuple[str, int, tuple[Any, ...]]]:
    import openpyxl  # slow to import, and seldom needed

    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=data_only)
    with closing(book):
        for sheet in (sheet for sheet in book.worksheets if sheet.sheet_state == "visible"):
            sheet.reset_dimensions()  # the stated size may be wrong
            for number, cells in enumerate(sheet.iter_rows(), 1):
                if cells:
                    yield sheet.title, number, cells


def _xlsx(content: bytes) -> dict[str, Rows]:
    sheets: dict[str, Rows] = {}
    with warnings.catch_warnings(action="ignore"):
        formulas = {
            (title, number, place)
            for title, number, cells in _xlsx_rows(content, data_only=False)
            for place, cell in enumerate(cells)
            if cell.data_type == "f"
        }
        for title, number, cells in _xlsx_rows(content, data_only=True):
            values = (
                _value(cell, (title, number, at) in formulas) for at, cell in enumerate(cells)
            )
            if row := _trimmed(values):
                sheets.setdefault(title, {})[number] = row
    return sheets


def _value(cell: Any, is_formula: bool) -> object:
    if cell.data_type == "e":
        return Unusable.ERROR
    # A formula that gave an empty text has the type of a text.
    is_uncalculated = is_formula and cell.value is None and cell.data_type == "n"
    return Unusable.UNCALCULATED if is_uncalculated else cell.value


def _read_as_child() -> None:
    import resource

    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    resource.setrlimit(resource.RLIMIT_AS, (_CHILD_BYTES, _CHILD_BYTES))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    book, sheets = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read())), {}
    for about in book.sheets_metadata:
        if (about.typ, about.visible) == (SheetTypeEnum.WorkSheet, SheetVisibleEnum.Visible):
            rows = map(_trimmed, book.get_sheet_by_name(about.name).to_python(False))
            sheets[about.name] = {number: row for number, row in enumerate(rows, 1) if row}
    pickle.dump({title: rows for title, rows in sheets.items() if rows}, sys.stdout.buffer)


if __name__ == "__main__":
    try:
        _read_as_child()
    except Exception as error:
        sys.exit(str(error) or "a sheet is too large")
