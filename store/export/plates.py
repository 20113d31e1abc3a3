"""The asset list: one row for each plate."""

import re
from decimal import Decimal
from pathlib import PurePosixPath
from typing import Any

from sqlalchemy import Connection

from ocr_core.documents.kinds import PLATE
from ocr_core.errors import UsageError
from ocr_core.reading import Reliability, Status
from ocr_core.templates.vocabulary import RATINGS
from ocr_core.values.field_type import FieldType
from ocr_core.values.locale import Locale
from store.export.provenance import provenance_of
from store.export.spreadsheets import Cells, csv_file, xlsx_file
from store.ledger.documents import Document, present, present_values
from store.ledger.tables import documents
from store.storage import write_at
from store.workspace import Workspace

Record = dict[str, Any]

_FIRST = ("status", "manufacturer", "model", "serial_number", "year")
_LAST = ("unsure", "reasons", "decided_by", "source", "page", "part", "document_id")
_OF_A_RATING = re.compile(rf"({'|'.join(RATINGS)})(?:_(\d+))?(?:_unit|_label)?")
_AT_ONCE = 500


def save_plates(workspace: Workspace, address: str, locale: Locale | None = None) -> list[Record]:
    """Write the plates that are accepted or wait for review, and return them."""
    if (suffix := PurePosixPath(address).suffix.lower()) not in (".csv", ".xlsx"):
        raise UsageError(address, "this format cannot be written", "Use .csv or .xlsx.")
    with workspace.ledger.reading() as ledger:
        plates = _plates(ledger)
    columns = _columns({name for plate in plates for name in plate})
    rows: list[Cells] = [columns, *([plate.get(name) for name in columns] for plate in plates)]
    write_at(address, csv_file(rows, locale) if suffix == ".csv" else xlsx_file({"plates": rows}))
    return plates


def _plates(ledger: Connection) -> list[Record]:
    is_listed = documents.c.status.in_((Status.ACCEPTED, Status.REVIEW)) & ~documents.c.is_retired
    query = present().where(documents.c.kind == PLATE.kind, is_listed).order_by(documents.c.number)
    plates, last = list[Record](), 0
    while rows := ledger.execute(query.where(documents.c.number > last).limit(_AT_ONCE)).all():
        provenance, last = provenance_of(ledger, rows), rows[-1].number
        plates += [_record(row, provenance[row.document_id]["tags"]) for row in rows]
    return plates


def _record(row: Document, tags: dict[str, str]) -> Record:
    fields = row.content["fields"].items()
    unsure = (name for name, field in fields if field["reliability"] == Reliability.LOW)
    return {
        **{_heading(name): _cell(name, text) for name, text in present_values(row.content).items()},
        **{f"tag_{key}": value for key, value in tags.items()},
        **{name: getattr(row, name) for name in ("decided_by", "source", "page", "document_id")},
        "status": str(row.status),
        "unsure": " ".join(unsure) or None,
        "reasons": " ".join(reason["message"] for reason in row.reasons) or None,
        "part": row.content.get("part"),
    }


def _heading(name: str) -> str:
    """Return a field's column. A user's own may be called as one of ours is."""
    return f"own_{name}" if name in ("status", *_LAST) or name.startswith("tag_") else name


def _cell(name: str, text: str) -> object:
    """Return a single figure as a number. 230/400 and codes stay text."""
    spec = PLATE.field(name)
    is_figure = spec and spec.type in (FieldType.RATING, FieldType.YEAR)
    return Decimal(text) if is_figure and re.fullmatch(r"\d+(\.\d+)?", text) else text


def _columns(names: set[str]) -> list[str]:
    """Return the columns: each rating's three, as often as any plate has that rating."""
    most = dict.fromkeys(RATINGS, 1)
    for found in filter(None, map(_OF_A_RATING.fullmatch, names)):
        most[found[1]] = max(most[found[1]], int(found[2] or 1))
    ratings = [
        f"{rating}{f'_{number}' * (number > 1)}{part}"
        for rating, count in most.items()
        for number in range(1, count + 1)
        for part in ("", "_unit", "_label")
    ]
    return [*_FIRST, *ratings, *sorted(names - {*_FIRST, *ratings, *_LAST}), *_LAST]
