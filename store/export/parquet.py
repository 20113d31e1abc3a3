"""`results/`: the ledger's present state as Parquet.

A partition is replaced atomically, so a query never sees a document twice or not at all.
"""

import zlib
from collections.abc import Callable
from datetime import date, time
from decimal import Decimal
from itertools import islice
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq
from sqlalchemy import delete, func, select

from schemas import arrow
from store.export.rows import SOURCES, ParquetRow
from store.export.tables import written_parts
from store.ledger.database import upsert
from store.ledger.partitions import PartitionGroup
from store.ledger.tables import stale_parts
from store.purchases.record import complete_purchases
from store.storage import Storage
from store.workspace import Workspace

_RECORDS_AT_ONCE = 2_000  # a whole part of them would not stay in the cache

_checked: set[tuple[Storage, PartitionGroup]] = set()  # on S3, looking is slow


def export(workspace: Workspace, restore: bool = False) -> None:
    """Write the partitions that have changed; with `restore`, also missing and damaged ones."""
    complete_purchases(workspace)
    with workspace.lock("export"):
        with workspace.ledger.reading() as ledger:
            marks = ledger.execute(select(stale_parts)).all()
        stamps: dict[str, str] = {}
        for group in PartitionGroup:
            parts = {mark.part for mark in marks if mark.data_sets == group.label}
            if restore or (workspace.results, group) not in _checked:
                parts |= _unsound(workspace, group)
            # Readers take their columns from the first file, so it must be the last to gain one.
            for part in sorted(parts, reverse=True):
                stamps |= _write_partition(workspace, group, part)
            _checked.add((workspace.results, group))
        if marks or stamps:
            with workspace.ledger.writing() as ledger:
                upsert(ledger, written_parts, [{"name": n, "stamp": s} for n, s in stamps.items()])
                for mark in marks:
                    ledger.execute(delete(stale_parts).where(stale_parts.c.mark == mark.mark))


def _name(part: int) -> str:
    return f"part-{part:05}.parquet"


def latest_partition(workspace: Workspace, group: PartitionGroup = PartitionGroup.DOCUMENTS) -> int:
    """Return the number of the partition that has the latest row."""
    with workspace.ledger.reading() as ledger:
        last: int = ledger.scalar(select(func.max(SOURCES[group].table.c.number))) or 0
    return last // group.size


def _stamp(data_set: str, of_file: str) -> str:
    """Return a mark that changes with the file, and with the columns that it should have."""
    return f"{of_file}/{zlib.crc32(' '.join(arrow.DATA_SETS[data_set].names).encode()):x}"


def _unsound(workspace: Workspace, group: PartitionGroup) -> set[int]:
    """Return the partitions of which a file is missing, damaged, or from an earlier release."""
    with workspace.ledger.reading() as ledger:
        written = {row.name: row.stamp for row in ledger.execute(select(written_parts))}
    parts, found = range(latest_partition(workspace, group) + 1), set[int]()
    for data_set in SOURCES[group].data_sets:
        there = workspace.results.stamps(data_set)
        for part in (part for part in parts if part not in found):
            stamp = _stamp(data_set, there.get(_name(part), ""))
            if written.get(f"{data_set}/{_name(part)}") != stamp:
                found.add(part)
    return found


def _write_partition(workspace: Workspace, group: PartitionGroup, part: int) -> dict[str, str]:
    """Write a partition's files, and return their stamps by their names."""
    source = SOURCES[group]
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
    stamps = {}
    for name, found in tables.items():
        sink = pa.BufferOutputStream()
        pq.write_table(pa.concat_tables(found).combine_chunks(), sink, compression="zstd")
        workspace.results.write(file := f"{name}/{_name(part)}", sink.getvalue().to_pybytes())
        stamps[file] = _stamp(name, workspace.results.stamp(file))
    return stamps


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
