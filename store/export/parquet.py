"""`results/`: the ledger's present state as Parquet.

A partition is replaced atomically, so a query never sees a document twice or not at all.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, time
from decimal import Decimal
from itertools import islice
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq
from sqlalchemy import Connection, Table, delete, func, select

from schemas import arrow
from store.ledger.documents import present, present_values
from store.ledger.events import EventType
from store.ledger.partitions import PartitionGroup
from store.ledger.tables import cases, conclusions, decisions, documents, events, stale_parts
from store.storage import Storage
from store.workspace import Workspace

ParquetRow = dict[str, Any]
ParquetRows = Iterator[tuple[str, ParquetRow]]  # each with its data set

_RECORDS_AT_ONCE = 2_000  # a whole part of them would not stay in the cache


_has_present_columns: set[tuple[Storage, PartitionGroup]] = set()  # on S3, looking is slow


def _reasons(stored: list[dict[str, str]]) -> ParquetRow:
    return {
        "reasons": [reason["message"] for reason in stored],
        "reason_codes": [reason["code"] for reason in stored],
    }


def _documents(ledger: Connection, in_partition: Any) -> ParquetRows:
    query = present().where(in_partition, ~documents.c.is_retired).order_by(documents.c.number)
    for row in ledger.execute(query):
        content, own = row.content, {"document_id": row.document_id}
        standing = {**row._asdict(), **_reasons(row.reasons), "reader_version": row.version or None}
        values = present_values(content)
        columns = {name: values.get(name) for name in arrow.FIELD_COLUMNS}
        yield "documents", {**content, **standing, **columns}
        for name, field in content["fields"].items():
            yield "fields", {**own, "name": name, **field}
        own["items_add_up"] = content["items_add_up"]
        for name in ("items", "taxes", "lines"):
            for position, entry in enumerate(content[name], 1):
                yield name, {**own, "position": position, **entry}


def _open_cases(ledger: Connection, in_partition: Any) -> ParquetRows:
    shown = (column for column in cases.c if column.name != "words")
    query = select(*shown, documents.c.source, documents.c.page)
    query = query.outerjoin(documents, documents.c.document_id == cases.c.document_id)
    for row in ledger.execute(query.where(in_partition).order_by(cases.c.number)):
        if not row.closed_at:
            yield "queue", {**row._asdict(), **_reasons(row.reasons)}


def _conclusions(ledger: Connection, in_partition: Any) -> ParquetRows:
    query = select(conclusions.c.content).where(in_partition).order_by(conclusions.c.number)
    for content in ledger.scalars(query):
        yield "reconciliation" if "outcome" in content else "gaps", content


def _decisions(ledger: Connection, in_partition: Any) -> ParquetRows:
    shown = (column for column in decisions.c if column.name != "content")
    query = select(*shown).where(in_partition, decisions.c.undone_at.is_(None))
    for row in ledger.execute(query.order_by(decisions.c.number)):
        own = {"decision": row.number, "billed_volume": row.volume if row.delivery else None}
        for change in row.changes or [{}]:
            yield "decisions", {**row._asdict(), **own, **change}


def _bill_changes(ledger: Connection, in_partition: Any) -> ParquetRows:
    query = select(events).where(in_partition, events.c.type == EventType.BILLED)
    for row in ledger.execute(query.order_by(events.c.number)):
        yield "billing", {"number": row.number, "changed_at": row.at, **row.content}


@dataclass(frozen=True)
class _Source:
    table: Table
    records: Callable[[Connection, Any], ParquetRows]
    data_sets: tuple[str, ...]


_SOURCES = {
    # `documents` comes last, so that whatever it lists is in the others.
    PartitionGroup.DOCUMENTS: _Source(
        documents, _documents, ("fields", "items", "taxes", "lines", "documents")
    ),
    PartitionGroup.QUEUE: _Source(cases, _open_cases, ("queue",)),
    PartitionGroup.CONCLUSIONS: _Source(conclusions, _conclusions, ("reconciliation", "gaps")),
    PartitionGroup.DECISIONS: _Source(decisions, _decisions, ("decisions",)),
    PartitionGroup.EVENTS: _Source(events, _bill_changes, ("billing",)),
}


def export(workspace: Workspace, restore: bool = False) -> None:
    """Write the partitions that have changed; with `restore`, also those that have gone missing."""
    with workspace.lock("export"):
        with workspace.ledger.reading() as ledger:
            marks = ledger.execute(select(stale_parts)).all()
        for group in PartitionGroup:
            parts = {mark.part for mark in marks if mark.data_sets == group.label}
            parts |= _missing(workspace, group) if restore else set()
            is_unchecked = (key := (workspace.results, group)) not in _has_present_columns
            if (restore or is_unchecked) and _has_older_columns(workspace, group):
                parts |= set(range(latest_partition(workspace, group) + 1))
            # Readers take their columns from the first file, so it must be the last to gain one.
            for part in sorted(parts, reverse=True):
                _write_partition(workspace, group, part)
            _has_present_columns.add(key)
        if marks:
            with workspace.ledger.writing() as ledger:
                for mark in marks:
                    ledger.execute(delete(stale_parts).where(stale_parts.c.mark == mark.mark))


def _name(part: int) -> str:
    return f"part-{part:05}.parquet"


def latest_partition(workspace: Workspace, group: PartitionGroup = PartitionGroup.DOCUMENTS) -> int:
    """Return the number of the partition that has the latest row."""
    with workspace.ledger.reading() as ledger:
        last: int = ledger.scalar(select(func.max(_SOURCES[group].table.c.number))) or 0
    return last // group.size


def _missing(workspace: Workspace, group: PartitionGroup) -> set[int]:
    whole = set.intersection(*map(workspace.results.names, _SOURCES[group].data_sets))
    return {
        part for part in range(latest_partition(workspace, group) + 1) if _name(part) not in whole
    }


def _has_older_columns(workspace: Workspace, group: PartitionGroup) -> bool:
    """Whether an earlier release wrote the first partition, and so perhaps the others."""
    for data_set in _SOURCES[group].data_sets:
        if workspace.results.has(name := f"{data_set}/{_name(0)}"):
            with workspace.results.local(name) as path, suppress(pa.ArrowInvalid):
                if pq.read_schema(path).names == arrow.DATA_SETS[data_set].names:
                    continue
            return True
    return False


def _write_partition(workspace: Workspace, group: PartitionGroup, part: int) -> None:
    source = _SOURCES[group]
    in_partition = source.table.c.number.between(part * group.size, (part + 1) * group.size - 1)
    tables: dict[str, list[pa.Table]] = {
        name: [typed_table(arrow.DATA_SETS[name], [])] for name in source.data_sets
    }
    with workspace.ledger.reading() as ledger:
        records = source.records(ledger, in_partition)
        while some := list(islice(records, _RECORDS_AT_ONCE)):
            for name, found in tables.items():
                own = [record for data_set, record in some if data_set == name]
                found.append(typed_table(arrow.DATA_SETS[name], own))
    for name, found in tables.items():
        sink = pa.BufferOutputStream()
        pq.write_table(pa.concat_tables(found).combine_chunks(), sink, compression="zstd")
        workspace.results.write(f"{name}/{_name(part)}", sink.getvalue().to_pybytes())


def typed_table(schema: pa.Schema, records: list[ParquetRow]) -> pa.Table:
    """Build a table from records that have their decimals, dates and times as text."""
    columns = {
        name: _typed([record.get(name) for record in records], kind)
        for name, kind in zip(schema.names, schema.types, strict=True)
    }
    return pa.table(columns, schema)


def _typed(values: list[Any], kind: pa.DataType) -> list[Any]:
    def decimal(text: str) -> Decimal | None:
        # A misread barcode can pass for an amount; `fields/` still has its text.
        fits = Decimal(text).adjusted() < kind.precision - kind.scale - 1
        return round(Decimal(text), kind.scale) if fits else None

    parsers: list[tuple[bool, Callable[[str], object]]] = [
        (pa.types.is_decimal(kind), decimal),
        (pa.types.is_date(kind), date.fromisoformat),
        (pa.types.is_time(kind), time.fromisoformat),
    ]
    parse = next((parse for applies, parse in parsers if applies), None)
    return [value and parse(value) for value in values] if parse else values
