"""`results/`: the ledger's present state as Parquet.

A document always lies in the same part, and a part is replaced atomically, so a reader never
sees a document twice or not at all.
"""

from collections.abc import Iterator
from datetime import date, time
from decimal import Decimal
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq
from sqlalchemy import Connection, delete, func, select

from schemas import arrow
from store.documents import PART_SIZE, present_values
from store.tables import cases, conclusions, documents, readings, stale_parts
from store.workspace import Workspace, write_atomically

Record = dict[str, Any]

_BY_DOCUMENT = {
    "fields": arrow.FIELDS,
    "items": arrow.ITEMS,
    "taxes": arrow.TAXES,
    "lines": arrow.LINES,
    "documents": arrow.DOCUMENTS,  # last, so that whatever it lists is in the others
}
_CONCLUSIONS = {"reconciliation": arrow.RECONCILIATION, "gaps": arrow.GAPS}


def export(workspace: Workspace) -> None:
    """Write the parts that have changed or gone missing."""

    def path(data_set: str, part: int = 0) -> Path:
        return workspace.results / data_set / f"part-{part:05}.parquet"

    with workspace.ledger.begin() as ledger:
        stale = set(ledger.scalars(select(stale_parts.c.part)))
        last = ledger.scalar(select(func.max(documents.c.number))) or 0
        for part in range(last // PART_SIZE + 1):
            if part in stale or not all(path(name, part).exists() for name in _BY_DOCUMENT):
                records = _part(ledger, part)
                for name, schema in _BY_DOCUMENT.items():
                    _write(path(name, part), records[name], schema)
        _write(path("queue"), list(_open_cases(ledger)), arrow.QUEUE)
        for name, schema in _CONCLUSIONS.items():
            rows = select(conclusions.c.content).where(conclusions.c.data_set == name)
            _write(path(name), list(ledger.scalars(rows.order_by(conclusions.c.position))), schema)
        ledger.execute(delete(stale_parts).where(stale_parts.c.part.in_(stale)))


def _reasons(stored: list[dict[str, str]]) -> Record:
    return {
        "reasons": [reason["message"] for reason in stored],
        "reason_codes": [reason["code"] for reason in stored],
    }


def _part(ledger: Connection, part: int) -> dict[str, list[Record]]:
    records: dict[str, list[Record]] = {name: [] for name in _BY_DOCUMENT}
    query = (
        select(documents, readings.c.content, readings.c.version, readings.c.read_at)
        .join(readings, readings.c.number == documents.c.reading)
        .where(documents.c.number.between(part * PART_SIZE, (part + 1) * PART_SIZE - 1))
        .where(~documents.c.is_retired)
        .order_by(documents.c.number)
    )
    for row in ledger.execute(query):
        content, own = row.content, {"document_id": row.document_id}
        values = present_values(content)
        standing = {**row._asdict(), **_reasons(row.reasons), "reader_version": row.version or None}
        records["documents"].append({**content, **values, **standing})
        records["fields"] += [{**own, "name": n, **field} for n, field in content["fields"].items()]
        for name in ("items", "taxes", "lines"):
            records[name] += [
                {**own, "position": position, "items_add_up": content["items_add_up"], **entry}
                for position, entry in enumerate(content[name], 1)
            ]
    return records


def _open_cases(ledger: Connection) -> Iterator[Record]:
    query = (
        select(cases, documents.c.source, documents.c.page)
        .outerjoin(documents, documents.c.document_id == cases.c.document_id)
        .where(cases.c.closed_at.is_(None))
        .order_by(cases.c.opened_at, cases.c.case_id)
    )
    return ({**row._asdict(), **_reasons(row.reasons)} for row in ledger.execute(query))


def _typed(value: Any, kind: pa.DataType) -> Any:
    if not isinstance(value, str):
        return value
    if pa.types.is_decimal(kind):
        number = Decimal(value)
        # A misread barcode can pass for an amount; `fields/` still has its text.
        fits = number.adjusted() < kind.precision - kind.scale - 1
        return round(number, kind.scale) if fits else None
    if pa.types.is_date(kind):
        return date.fromisoformat(value)
    return time.fromisoformat(value) if pa.types.is_time(kind) else value


def _write(path: Path, records: list[Record], schema: pa.Schema) -> None:
    columns = {
        column.name: [_typed(record.get(column.name), kind) for record in records]
        for column in schema
        for kind in [column.type]
    }
    sink = pa.BufferOutputStream()
    pq.write_table(pa.table(columns, schema), sink, compression="zstd")
    content = sink.getvalue().to_pybytes()
    if not path.exists() or path.read_bytes() != content:
        write_atomically(path, content)
