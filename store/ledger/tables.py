"""The ledger's main tables. A change here, or in a package's `tables.py`, needs a migration."""

from sqlalchemy import (
    JSON,
    Boolean,
    Column,
    DateTime,
    Double,
    Index,
    Integer,
    String,
    Table,
    text,
)

from store.ledger.columns import key, metadata, needed


def _index_of_open(*columns: str) -> Index:
    """Return an index of open cases alone, so that years of closed ones slow nothing down."""
    is_open, name = text("closed_at IS NULL"), f"ix_open_cases_{columns[0]}"
    return Index(name, *columns, "closed_at", sqlite_where=is_open, postgresql_where=is_open)


# A file is known by its content. Its first name is the one that its documents carry.
files = Table(
    "files",
    metadata,
    key("sha256"),
    needed("source", index=True),
    needed("pages", Integer),
    needed("is_read", Boolean, index=True),
    needed("taken_at", DateTime),
)
sightings = Table(
    "sightings",
    metadata,
    key("source"),
    key("sha256", index=True),
    needed("stamp"),  # size and time, which spare hashing it again
)
documents = Table(
    "documents",
    metadata,
    key("number", Integer),  # decides the Parquet part, as in the other numbered tables
    needed("document_id", unique=True),
    needed("sha256", index=True),
    Column("page", Integer),
    needed("source", index=True),
    needed("reading", Integer),  # the latest
    Column("decision", Integer),  # outranks it
    # The present standing, after reconciliation has had its say.
    Column("kind", String),
    Column("date", String),
    needed("status"),
    needed("reasons", JSON),
    needed("is_retired", Boolean),  # a later file of the same name stands for it
    needed("added_at", DateTime, index=True),
)
readings = Table(
    "readings",
    metadata,
    key("number", Integer),
    needed("document_id", index=True),
    needed("version"),
    needed("options", JSON),
    needed("read_at", DateTime),
    needed("content", JSON),
)
arrangements = Table(
    "arrangements",
    metadata,
    key("number", Integer),
    needed("sha256", index=True),
    needed("page", Integer),
    needed("content", JSON),
    needed("planner"),
    needed("made_at", DateTime),
    Column("undone_at", DateTime),
    needed("replaced", JSON),  # each document's reading and decision, before and after
)
rereads = Table("rereads", metadata, key("document_id"), needed("request"))
cases = Table(
    "cases",
    metadata,
    key("number", Integer),
    needed("case_id", unique=True),
    needed("topic"),
    Column("document_id", String, index=True),
    Column("ticket_id", String),
    Column("kind", String),
    needed("code"),  # of its first reason
    needed("stake", Double),  # its rank, in rough euros or litres
    needed("revision", Integer),
    needed("opened_at", DateTime),
    Column("closed_at", DateTime),
    Column("postponed_until", DateTime),
    Column("reserved_by", String, index=True),
    Column("reserved_until", DateTime),
    needed("basis"),  # the facts that a decision on it would rest on
    needed("title"),
    needed("reasons", JSON),
    needed("words"),  # to search in
    Column("codes", String),  # of all its reasons, each between spaces
    Column("amount", Double),  # at stake, in its currency or in litres
    Column("currency", String),  # empty for money in an unknown one
    _index_of_open("stake", "number"),
    _index_of_open("opened_at"),
    _index_of_open("codes", "stake", "number"),
    _index_of_open("kind", "stake", "number"),
)
decisions = Table(
    "decisions",
    metadata,
    key("number", Integer),
    needed("case_id", index=True),
    needed("topic"),
    Column("document_id", String, index=True),
    needed("planner", index=True),
    needed("action"),
    needed("note"),
    needed("basis"),
    Column("volume", String),  # to be billed
    Column("previous", Integer),  # the document's decision before this one
    needed("decided_at", DateTime, index=True),
    Column("undone_at", DateTime),
    needed("changes", JSON),
    Column("content", JSON(none_as_null=True)),  # the reading as the planner left it
    Column("delivery", String, index=True),  # the case of the delivery that it rules on
    Column("facts", JSON(none_as_null=True)),  # that the ruling rests on
    Column("unit", String),
)
stale_parts = Table(
    "stale_parts",
    metadata,
    key("data_sets"),
    key("part", Integer, autoincrement=False),
    needed("mark"),
)
entry_files = Table(
    "entry_files",
    metadata,
    key("number", Integer),  # a later file corrects an earlier one
    needed("source", index=True),
    needed("sha256", index=True),
    needed("stamp"),  # empty while it has bad rows
    needed("count", Integer),
    needed("taken_at", DateTime),
    Column("first_version", Integer),  # of a file that was saved again
)
entries = Table(
    "entries",
    metadata,
    key("file", Integer),
    key("position", Integer),
    needed("key", index=True),
    needed("ticket_id"),
    needed("volume"),
    *(Column(name, String) for name in ("unit", "date", "driver", "truck")),
    Column("other_columns", JSON(none_as_null=True)),
    Column("unchanged_since", Integer),  # the earlier version of its file that had it so
    Column("withdrawn_at", DateTime),
)
# What may tie a scan to an entry, or, where it binds, to another scan.
scan_keys = Table(
    "scan_keys", metadata, key("key"), key("document_id", index=True), needed("binds", Boolean)
)
unreconciled = Table(
    "unreconciled", metadata, key("key"), needed("awaits_entry", Boolean, index=True)
)
conclusions = Table(
    "conclusions",
    metadata,
    key("number", Integer),
    needed("case_id", unique=True),
    needed("anchor", index=True),  # the key whose change renews it
    needed("tally"),  # its outcome, or its gap's status
    needed("litres", Double),  # at stake
    needed("content", JSON),
    Index("ix_conclusions_by_tally", "tally", "litres"),
)
tallies = Table("tallies", metadata, key("tally"), needed("count", Integer))
bills = Table(
    "bills",
    metadata,
    key("key"),
    needed("case_id", index=True),
    Column("content", JSON(none_as_null=True)),  # null once it is withdrawn
    needed("first_billed_after", Integer),  # the number of the latest document at that time
    Column("handed", JSON(none_as_null=True)),  # as invoicing has it
    Column("batch", Integer),  # that last told invoicing of it
    needed("is_pending", Boolean, index=True),  # the next batch has a row for it
)
batches = Table(
    "batches",
    metadata,
    key("number", Integer, autoincrement=False),
    needed("made_at", DateTime),
    Column("written_at", DateTime),
    # Noted before the file is written, to tell after a crash whether it arrived.
    Column("address", String),
    Column("sha256", String),
)
batch_rows = Table(
    "batch_rows",
    metadata,
    key("batch", Integer),
    key("position", Integer),
    needed("key"),
    Column("bill", JSON(none_as_null=True)),
    Column("previous", JSON(none_as_null=True)),
)
events = Table(
    "events",
    metadata,
    key("number", Integer),
    needed("type"),
    needed("at", DateTime),
    needed("content", JSON),
)
# How far a receiver has taken the events.
cursors = Table("cursors", metadata, key("name"), needed("event", Integer), Column("error", String))
# Each meter's tickets, in the order of its totaliser.
passes = Table(
    "passes",
    metadata,
    key("document_id"),
    needed("meter"),
    needed("position", Double),
    needed("has_serial", Boolean),
    *(Column(name, String) for name in ("opened_at", "closed_at", "ticket_id", "unit")),
    Index("ix_passes_in_order", "meter", "position", "document_id"),
)
labels = Table(
    "labels",
    metadata,
    key("reading", Integer, autoincrement=False),
    key("position", Integer, autoincrement=False),  # of the line in that reading
    needed("document_id", index=True),
    needed("box", JSON),
    needed("text"),
    needed("planner"),
    needed("labelled_at", DateTime),
)
names = Table("names", metadata, key("kind"), key("text"), needed("seen", Integer))
nights = Table(
    "nights",
    metadata,
    key("day"),
    needed("ran_at", DateTime),
    Column("error", String),
    needed("summary", JSON),
)
planners = Table("planners", metadata, key("name"), needed("password_hash"))
logins = Table(
    "logins", metadata, key("token_hash"), needed("planner"), needed("expires_at", DateTime)
)
tokens = Table(
    "tokens",
    metadata,
    key("name"),
    needed("token_hash", unique=True),
    needed("made_at", DateTime),
)
