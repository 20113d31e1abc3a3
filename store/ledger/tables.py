"""The ledger's tables as they are now. A change here needs a migration."""

from typing import Any

from sqlalchemy import (
    JSON,
    Boolean,
    Column,
    DateTime,
    Double,
    Index,
    Integer,
    MetaData,
    String,
    Table,
    text,
)

metadata = MetaData()


def _key(name: str, kind: Any = String, **more: Any) -> Column[Any]:
    return Column(name, kind, primary_key=True, **more)


def _needed(name: str, kind: Any = String, **more: Any) -> Column[Any]:
    return Column(name, kind, nullable=False, **more)


def _index_of_open(*columns: str) -> Index:
    """Return an index of open cases alone, so that years of closed ones slow nothing down."""
    is_open, name = text("closed_at IS NULL"), f"ix_open_cases_{columns[0]}"
    return Index(name, *columns, "closed_at", sqlite_where=is_open, postgresql_where=is_open)


# A file is known by its content. Its first name is the one that its documents carry.
files = Table(
    "files",
    metadata,
    _key("sha256"),
    _needed("source", index=True),
    _needed("pages", Integer),
    _needed("is_read", Boolean, index=True),
    _needed("taken_at", DateTime),
)
sightings = Table(
    "sightings",
    metadata,
    _key("source"),
    _key("sha256", index=True),
    _needed("stamp"),  # size and time, which spare hashing it again
)
documents = Table(
    "documents",
    metadata,
    _key("number", Integer),  # decides the Parquet part, as in the other numbered tables
    _needed("document_id", unique=True),
    _needed("sha256", index=True),
    Column("page", Integer),
    _needed("source", index=True),
    _needed("reading", Integer),  # the latest
    Column("decision", Integer),  # outranks it
    # The present standing, after reconciliation has had its say.
    Column("kind", String),
    Column("date", String),
    _needed("status"),
    _needed("reasons", JSON),
    _needed("is_retired", Boolean),  # a later file of the same name stands for it
    _needed("added_at", DateTime, index=True),
)
readings = Table(
    "readings",
    metadata,
    _key("number", Integer),
    _needed("document_id", index=True),
    _needed("version"),
    _needed("options", JSON),
    _needed("read_at", DateTime),
    _needed("content", JSON),
)
rereads = Table("rereads", metadata, _key("document_id"), _needed("request"))
cases = Table(
    "cases",
    metadata,
    _key("number", Integer),
    _needed("case_id", unique=True),
    _needed("topic"),
    Column("document_id", String, index=True),
    Column("ticket_id", String),
    Column("kind", String),
    _needed("code"),  # of its first reason
    _needed("stake", Double),  # money or litres
    _needed("revision", Integer),
    _needed("opened_at", DateTime),
    Column("closed_at", DateTime),
    Column("postponed_until", DateTime),
    Column("reserved_by", String, index=True),
    Column("reserved_until", DateTime),
    _needed("basis"),  # the facts that a decision on it would rest on
    _needed("title"),
    _needed("reasons", JSON),
    _needed("words"),  # to search in
    _index_of_open("stake", "number"),
    _index_of_open("opened_at"),
    _index_of_open("code", "stake", "number"),
    _index_of_open("kind", "stake", "number"),
)
decisions = Table(
    "decisions",
    metadata,
    _key("number", Integer),
    _needed("case_id", index=True),
    _needed("topic"),
    Column("document_id", String),
    _needed("planner", index=True),
    _needed("action"),
    _needed("note"),
    _needed("basis"),
    Column("volume", String),  # to be billed
    Column("previous", Integer),  # the document's decision before this one
    _needed("decided_at", DateTime, index=True),
    Column("undone_at", DateTime),
    _needed("changes", JSON),
    Column("content", JSON(none_as_null=True)),  # the reading as the planner left it
    Column("delivery", String, index=True),  # the case of the delivery that it rules on
    Column("facts", JSON(none_as_null=True)),  # that the ruling rests on
    Column("unit", String),
)
stale_parts = Table(
    "stale_parts",
    metadata,
    _key("data_sets"),
    _key("part", Integer, autoincrement=False),
    _needed("mark"),
)
entry_files = Table(
    "entry_files",
    metadata,
    _key("number", Integer),  # a later file corrects an earlier one
    _needed("source", index=True),
    _needed("sha256", index=True),
    _needed("stamp"),  # empty while it has bad rows
    _needed("count", Integer),
    _needed("taken_at", DateTime),
    Column("first_version", Integer),  # of a file that was saved again
)
entries = Table(
    "entries",
    metadata,
    _key("file", Integer),
    _key("position", Integer),
    _needed("key", index=True),
    _needed("ticket_id"),
    _needed("volume"),
    *(Column(name, String) for name in ("unit", "date", "driver", "truck")),
    Column("other_columns", JSON(none_as_null=True)),
    Column("unchanged_since", Integer),  # the earlier version of its file that had it so
    Column("withdrawn_at", DateTime),
)
# What may tie a scan to an entry, or, where it binds, to another scan.
scan_keys = Table(
    "scan_keys", metadata, _key("key"), _key("document_id", index=True), _needed("binds", Boolean)
)
unreconciled = Table(
    "unreconciled", metadata, _key("key"), _needed("awaits_entry", Boolean, index=True)
)
conclusions = Table(
    "conclusions",
    metadata,
    _key("number", Integer),
    _needed("case_id", unique=True),
    _needed("anchor", index=True),  # the key whose change renews it
    _needed("tally"),  # its outcome, or its gap's status
    _needed("litres", Double),  # at stake
    _needed("content", JSON),
    Index("ix_conclusions_by_tally", "tally", "litres"),
)
tallies = Table("tallies", metadata, _key("tally"), _needed("count", Integer))
bills = Table(
    "bills",
    metadata,
    _key("key"),
    _needed("case_id", index=True),
    Column("content", JSON(none_as_null=True)),  # null once it is withdrawn
    _needed("first_billed_after", Integer),  # the number of the latest document at that time
    Column("handed", JSON(none_as_null=True)),  # as invoicing has it
    Column("batch", Integer),  # that last told invoicing of it
    _needed("is_pending", Boolean, index=True),  # the next batch has a row for it
)
batches = Table(
    "batches",
    metadata,
    _key("number", Integer, autoincrement=False),
    _needed("made_at", DateTime),
    Column("written_at", DateTime),
    # Noted before the file is written, to tell after a crash whether it arrived.
    Column("address", String),
    Column("sha256", String),
)
batch_rows = Table(
    "batch_rows",
    metadata,
    _key("batch", Integer),
    _key("position", Integer),
    _needed("key"),
    Column("bill", JSON(none_as_null=True)),
    Column("previous", JSON(none_as_null=True)),
)
events = Table(
    "events",
    metadata,
    _key("number", Integer),
    _needed("type"),
    _needed("at", DateTime),
    _needed("content", JSON),
)
# How far a receiver has taken the events.
cursors = Table(
    "cursors", metadata, _key("name"), _needed("event", Integer), Column("error", String)
)
# Each meter's tickets, in the order of its totaliser.
passes = Table(
    "passes",
    metadata,
    _key("document_id"),
    _needed("meter"),
    _needed("position", Double),
    _needed("has_serial", Boolean),
    *(Column(name, String) for name in ("opened_at", "closed_at", "ticket_id", "unit")),
    Index("ix_passes_in_order", "meter", "position", "document_id"),
)
labels = Table(
    "labels",
    metadata,
    _key("reading", Integer, autoincrement=False),
    _key("position", Integer, autoincrement=False),  # of the line in that reading
    _needed("document_id", index=True),
    _needed("box", JSON),
    _needed("text"),
    _needed("planner"),
    _needed("labelled_at", DateTime),
)
names = Table("names", metadata, _key("kind"), _key("text"), _needed("seen", Integer))
nights = Table(
    "nights",
    metadata,
    _key("day"),
    _needed("ran_at", DateTime),
    Column("error", String),
    _needed("summary", JSON),
)
planners = Table("planners", metadata, _key("name"), _needed("password_hash"))
logins = Table(
    "logins", metadata, _key("token_hash"), _needed("planner"), _needed("expires_at", DateTime)
)
tokens = Table(
    "tokens",
    metadata,
    _key("name"),
    _needed("token_hash", unique=True),
    _needed("made_at", DateTime),
)
