"""The ledger's tables as they are now. A change here needs a migration."""

from sqlalchemy import (
    JSON,
    BigInteger,
    Boolean,
    Column,
    DateTime,
    ForeignKey,
    Integer,
    MetaData,
    String,
    Table,
)

metadata = MetaData()

# A file is known by its content. Its first name is the one that its documents carry.
files = Table(
    "files",
    metadata,
    Column("sha256", String, primary_key=True),
    Column("source", String, nullable=False),
    Column("pages", Integer, nullable=False),
    Column("is_read", Boolean, nullable=False, index=True),
    Column("taken_at", DateTime, nullable=False),
)
sightings = Table(
    "sightings",
    metadata,
    Column("source", String, primary_key=True),
    Column("sha256", String, primary_key=True, index=True),
    Column("stamp", String, nullable=False),  # size and time, which spare hashing it again
)
documents = Table(
    "documents",
    metadata,
    Column("number", Integer, primary_key=True),  # decides the Parquet part
    Column("document_id", String, nullable=False, unique=True),
    Column("sha256", String, nullable=False, index=True),
    Column("page", Integer),
    Column("source", String, nullable=False, index=True),
    Column("kind", String, index=True),
    # The present standing: the reading's, unless reconciliation has had a say.
    Column("status", String, nullable=False),
    Column("reasons", JSON, nullable=False),
    Column("reading", Integer, ForeignKey("readings.number"), nullable=False),
    Column("is_retired", Boolean, nullable=False),  # a refused file that was later replaced
)
readings = Table(
    "readings",
    metadata,
    Column("number", Integer, primary_key=True),
    Column("document_id", String, nullable=False, index=True),
    Column("version", String, nullable=False),
    Column("options", JSON, nullable=False),
    Column("content", JSON, nullable=False),
    Column("read_at", DateTime, nullable=False),
)
cases = Table(
    "cases",
    metadata,
    Column("case_id", String, primary_key=True),
    Column("topic", String, nullable=False),
    Column("document_id", String, index=True),
    Column("ticket_id", String),
    Column("reasons", JSON, nullable=False),
    Column("opened_at", DateTime, nullable=False),
    Column("closed_at", DateTime, index=True),
)
stale_parts = Table(
    "stale_parts", metadata, Column("part", Integer, primary_key=True, autoincrement=False)
)
entry_files = Table(
    "entry_files",
    metadata,
    Column("number", Integer, primary_key=True),  # a later file corrects an earlier one
    Column("source", String, nullable=False),
    Column("sha256", String, nullable=False),
    Column("taken_at", DateTime, nullable=False),
)
entries = Table(
    "entries",
    metadata,
    Column("file", Integer, ForeignKey("entry_files.number"), primary_key=True),
    Column("row", Integer, primary_key=True),
    Column("ticket_id", String, nullable=False),
    Column("volume", String, nullable=False),
    Column("unit", String),
    Column("date", String),
    Column("driver", String),
    Column("truck", String),
)
# The last reconciliation's rows, for each of its Parquet data sets.
conclusions = Table(
    "conclusions",
    metadata,
    Column("data_set", String, primary_key=True),
    Column("position", Integer, primary_key=True),
    Column("content", JSON, nullable=False),
)
names = Table(
    "names",
    metadata,
    Column("kind", String, primary_key=True),
    Column("text", String, primary_key=True),
    Column("seen", BigInteger, nullable=False),
)
