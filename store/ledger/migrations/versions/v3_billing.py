"""Bills, batches, events and tokens. What is billed so far waits for the first batch.

The keys and records that this writes are spelled out here, since the code that writes them may
change and this step must not.
"""

from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from decimal import Decimal
from pathlib import PurePath
from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "3"
down_revision = "2"

_JSON = sa.JSON(none_as_null=True)
_AT_ONCE = 500
_TOTALISERS = ("totaliser_before", "totaliser_after")
_ALIKE = (
    ("ticket_number", "volume"),
    ("ticket_number", "date", "time"),
    ("date", "time", "volume"),
)


def upgrade() -> None:
    _add_columns()
    _add_tables()
    ledger, known = op.get_bind(), sa.MetaData()
    known.reflect(ledger)
    _file_tickets_by_print(ledger, known)
    _name_entry_columns(ledger, known)
    for rows in _pages(ledger, sa.select(known.tables["conclusions"])):
        _carry_over_rulings(ledger, known, rows)
        _carry_over_bills(ledger, known, [row for row in rows if row.content.get("billed_volume")])
        _mark_changed(ledger, known, {key for row in rows if (key := _key_to_revisit(row))})


def _needed(name: str, kind: Any = sa.String, **more: Any) -> sa.Column[Any]:
    return sa.Column(name, kind, nullable=False, **more)


def _add_columns() -> None:
    for table, name, kind in (
        ("decisions", "delivery", sa.String()),
        ("decisions", "facts", _JSON),
        ("decisions", "unit", sa.String()),
        ("entry_files", "first_version", sa.Integer()),
        ("entries", "other_columns", _JSON),
        ("entries", "unchanged_since", sa.Integer()),
        ("entries", "withdrawn_at", sa.DateTime()),
    ):
        op.add_column(table, sa.Column(name, kind))
    op.create_index("ix_decisions_delivery", "decisions", ["delivery"])


def _add_tables() -> None:
    op.create_table(
        "bills",
        _needed("key", primary_key=True),
        _needed("case_id", index=True),
        sa.Column("content", _JSON),
        _needed("first_billed_after", sa.Integer),
        sa.Column("handed", _JSON),
        sa.Column("batch", sa.Integer),
        _needed("is_pending", sa.Boolean, index=True),
    )
    op.create_table(
        "batches",
        _needed("number", sa.Integer, primary_key=True, autoincrement=False),
        _needed("made_at", sa.DateTime),
        sa.Column("written_at", sa.DateTime),
        sa.Column("address", sa.String),
        sa.Column("sha256", sa.String),
    )
    op.create_table(
        "batch_rows",
        _needed("batch", sa.Integer, primary_key=True),
        _needed("position", sa.Integer, primary_key=True),
        _needed("key"),
        sa.Column("bill", _JSON),
        sa.Column("previous", _JSON),
    )
    op.create_table(
        "events",
        _needed("number", sa.Integer, primary_key=True),
        _needed("type"),
        _needed("at", sa.DateTime),
        _needed("content", sa.JSON),
    )
    op.create_table(
        "cursors",
        _needed("name", primary_key=True),
        _needed("event", sa.Integer),
        sa.Column("error", sa.String),
    )
    op.create_table(
        "tokens",
        _needed("name", primary_key=True),
        _needed("token_hash", unique=True),
        _needed("made_at", sa.DateTime),
    )


def _pages(ledger: sa.Connection, query: sa.Select[Any]) -> Iterator[Sequence[sa.Row[Any]]]:
    """Yield a query's rows some at a time, by their `number`."""
    number, last = query.selected_columns.number, 0
    while rows := ledger.execute(query.where(number > last).order_by(number).limit(_AT_ONCE)).all():
        yield rows
        last = rows[-1].number


def _bare(text: str) -> str:
    return "".join(text.casefold().split()).lstrip("0")


def _print_keys(content: dict[str, Any]) -> list[str]:
    values = {name: field["value"] for name, field in content["fields"].items()}
    values["volume"] = content["proved_volume"]
    figures = {name: Decimal(values[name]) for name in (*_TOTALISERS, "volume") if values.get(name)}
    texts = {name: _bare(value) for name, value in values.items() if value is not None}
    texts |= {name: f"{figure.normalize():f}" for name, figure in figures.items()}
    before, after = (figures.get(name, 0) for name in _TOTALISERS)
    return [
        "print:" + "/".join(f"{name}={texts[name]}" for name in names)
        for names in (*_ALIKE, *([_TOTALISERS] if 0 < before < after else []))
        if texts.keys() >= set(names)
    ]


def _keys_of_rejected(row: sa.Row[Any]) -> dict[str, bool]:
    values = {name: field["value"] for name, field in row.content["fields"].items()}
    loose = (PurePath(row.source).stem, values.get("ticket_number"))
    keys = {f"id:{_bare(name)}": False for name in loose if name}
    keys |= {f"id:{_bare(values['ticket_id'])}": True} if "ticket_id" in values else {}
    return keys | {f"scan:{row.document_id}": True}


def _file_tickets_by_print(ledger: sa.Connection, known: sa.MetaData) -> None:
    """Key each ticket by its print, and bring rejected ones back to their place on the meter."""
    documents, readings, decisions, scan_keys = (
        known.tables[name] for name in ("documents", "readings", "decisions", "scan_keys")
    )
    ledger.execute(sa.delete(scan_keys).where(scan_keys.c.key.startswith("totalisers:")))
    content = sa.type_coerce(sa.func.coalesce(decisions.c.content, readings.c.content), sa.JSON)
    tickets = (
        sa.select(documents, content.label("content"))
        .join(readings, readings.c.number == documents.c.reading)
        .outerjoin(decisions, decisions.c.number == documents.c.decision)
        .where(documents.c.kind == "ticket", documents.c.is_retired == sa.false())
    )
    for rows in _pages(ledger, tickets):
        filed, rejected = [], set()
        for row in rows:
            keys = dict.fromkeys(_print_keys(row.content), True)
            if "rejected" in row.content["reason_codes"]:
                keys |= _keys_of_rejected(row)
                rejected.add(f"scan:{row.document_id}")
            elif row.content["status"] == "skipped":
                continue
            filed += [
                {"key": k, "document_id": row.document_id, "binds": b} for k, b in keys.items()
            ]
        if filed:
            ledger.execute(sa.insert(scan_keys), filed)
        _mark_changed(ledger, known, rejected)


def _other_columns(row: sa.Row[Any]) -> dict[str, str]:
    return {name: value for name in ("date", "driver", "truck") if (value := getattr(row, name))}


def _name_entry_columns(ledger: sa.Connection, known: sa.MetaData) -> None:
    entries = known.tables["entries"]
    this = sa.update(entries).filter_by(file=sa.bindparam("of"), position=sa.bindparam("at"))
    for file in ledger.scalars(sa.select(known.tables["entry_files"].c.number)).all():
        rows = [
            {"of": file, "at": row.position, "other_columns": columns}
            for row in ledger.execute(sa.select(entries).filter_by(file=file))
            if (columns := _other_columns(row))
        ]
        if rows:
            ledger.execute(this, rows)


def _carry_over_rulings(
    ledger: sa.Connection, known: sa.MetaData, conclusions: Sequence[sa.Row[Any]]
) -> None:
    """Give the decisions on settled deliveries their facts, which were a list of words."""
    decisions = known.tables["decisions"]
    settled = [row.case_id for row in conclusions if row.tally.startswith("settled_")]
    query = sa.select(decisions).filter_by(topic="reconciliation")
    for row in ledger.execute(query.where(decisions.c.case_id.in_(settled))).all():
        words = row.basis.split()
        facts = {
            "entered": [word for word in words if "-" not in word],
            "scans": [word for word in words if "-" in word],
            "kept": row.document_id,
            "details": None,
        }
        this = sa.update(decisions).filter_by(number=row.number)
        ledger.execute(this.values(delivery=row.case_id, facts=facts))


def _carry_over_bills(
    ledger: sa.Connection, known: sa.MetaData, billed: Sequence[sa.Row[Any]]
) -> None:
    if not billed:
        return
    entries, columns = known.tables["entries"], dict[str, dict[str, str]]()
    query = sa.select(entries).where(entries.c.key.in_([row.anchor for row in billed]))
    for entry in ledger.execute(query.order_by(entries.c.file, entries.c.position.desc())):
        columns[entry.key] = columns.get(entry.key, {}) | _other_columns(entry)
    bills, events, moment = [], [], datetime.now(UTC).replace(tzinfo=None)
    for row in billed:
        said, volume = row.content, row.content["billed_volume"]
        about = {name: said[name] for name in ("ticket_id", "unit", "document_id")}
        bills.append(
            {
                # A ticket that was billed alone gets its own key when it is reconciled again.
                "key": f"ticket:{said['ticket_id']}" if said["entered_volume"] else row.anchor,
                "case_id": row.case_id,
                "content": about | {"volume": volume, "other_columns": columns.get(row.anchor, {})},
                "first_billed_after": 0,
                "is_pending": True,
            }
        )
        change = {"change": "new", "billed_volume": volume, "previous_volume": None}
        why = {name: said[name] for name in ("decided_by", "message")}
        events.append({"type": "billed", "at": moment, "content": change | about | why})
    ledger.execute(sa.insert(known.tables["bills"]), bills)
    ledger.execute(sa.insert(known.tables["events"]), events)


def _key_to_revisit(row: sa.Row[Any]) -> str | None:
    """Return the key that renews a conclusion, unless ticket and entry simply agreed."""
    if "outcome" not in row.content:
        return f"scan:{row.case_id.removeprefix('gap:')}"
    is_plain = row.tally == "confirmed" and row.content["paired_by"] != "planner"
    return None if is_plain and Decimal(row.content["billed_volume"]) else str(row.anchor)


def _mark_changed(ledger: sa.Connection, known: sa.MetaData, keys: set[str]) -> None:
    unreconciled = known.tables["unreconciled"]
    if keys:
        ledger.execute(sa.delete(unreconciled).where(unreconciled.c.key.in_(sorted(keys))))
        ledger.execute(sa.insert(unreconciled), [{"key": k, "awaits_entry": False} for k in keys])
