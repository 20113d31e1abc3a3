"""The rows of each data set, from a range of a ledger's table."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, Table, select

from schemas import arrow
from store.export.provenance import provenance_of
from store.forgetting.tables import erasures
from store.ledger.documents import document, present, present_values
from store.ledger.events import EventType
from store.ledger.partitions import PartitionGroup
from store.ledger.tables import cases, conclusions, decisions, documents, events
from store.matching.tables import matches

ParquetRow = dict[str, Any]
ParquetRows = Iterator[tuple[str, ParquetRow]]  # each with its data set


def _reasons(stored: list[dict[str, str]]) -> ParquetRow:
    return {
        "reasons": [reason["message"] for reason in stored],
        "reason_codes": [reason["code"] for reason in stored],
    }


def _documents(ledger: Connection, in_partition: Any) -> ParquetRows:
    query = present().where(in_partition, ~documents.c.is_retired).order_by(documents.c.number)
    rows = ledger.execute(query).all()
    provenance = provenance_of(ledger, rows)
    for row in rows:
        content, own = row.content, {"document_id": row.document_id}
        standing = {**row._asdict(), **_reasons(row.reasons), "reader_version": row.version or None}
        values = present_values(content)
        columns = {name: values.get(name) for name in arrow.FIELD_COLUMNS}
        yield "documents", {**content, **standing, **columns, **provenance[row.document_id]}
        for name, field in content["fields"].items():
            yield "fields", {**own, "name": name, **field}
        own["items_add_up"] = content["items_add_up"]
        # A sum over items or taxes must have each purchase once, without a join.
        for name in ("lines",) if row.duplicate_of else ("items", "taxes", "lines"):
            for position, entry in enumerate(content[name], 1):
                yield name, {**own, "position": position, **entry}


def _open_cases(ledger: Connection, in_partition: Any) -> ParquetRows:
    shown = (column for column in cases.c if column.name != "words")
    second = documents.alias()
    query = (
        select(*shown, documents.c.source, documents.c.page, second.c.number.label("second_part"))
        .select_from(cases)
        .outerjoin(documents, documents.c.document_id == cases.c.document_id)
        .outerjoin(second, second.c.document_id == cases.c.document_id + ".2")
    )
    for row in ledger.execute(query.where(in_partition).order_by(cases.c.number)).all():
        if not row.closed_at:
            # A reading is large, so it is fetched only where its page has had parts.
            may_be_part = row.second_part or "." in (row.document_id or "")
            part = document(ledger, row.document_id).content.get("part") if may_be_part else None
            yield "queue", {**row._asdict(), **_reasons(row.reasons), "part": part}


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


def _matches(ledger: Connection, in_partition: Any) -> ParquetRows:
    query = select(matches.c.content).where(in_partition).order_by(matches.c.number)
    return (("matches", content) for content in ledger.scalars(query))


def _erasures(ledger: Connection, in_partition: Any) -> ParquetRows:
    query = select(erasures).where(in_partition).order_by(erasures.c.number)
    return (("erasures", row._asdict()) for row in ledger.execute(query))


@dataclass(frozen=True)
class Source:
    table: Table
    records: Callable[[Connection, Any], ParquetRows]
    data_sets: tuple[str, ...]


SOURCES = {
    # `documents` comes last, so that whatever it lists is in the others.
    PartitionGroup.DOCUMENTS: Source(
        documents, _documents, ("fields", "items", "taxes", "lines", "documents")
    ),
    PartitionGroup.QUEUE: Source(cases, _open_cases, ("queue",)),
    PartitionGroup.CONCLUSIONS: Source(conclusions, _conclusions, ("reconciliation", "gaps")),
    PartitionGroup.DECISIONS: Source(decisions, _decisions, ("decisions",)),
    PartitionGroup.EVENTS: Source(events, _bill_changes, ("billing",)),
    PartitionGroup.MATCHES: Source(matches, _matches, ("matches",)),
    PartitionGroup.ERASURES: Source(erasures, _erasures, ("erasures",)),
}
