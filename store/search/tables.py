"""The search index's tables.

The migration adds the full-text index over `terms`, named `search_fts`: an FTS5 table that triggers
keep on SQLite, and a GIN index on PostgreSQL.
"""

from sqlalchemy import Integer, String, Table
from sqlalchemy.dialects.postgresql import TSVECTOR

from store.ledger.columns import key, metadata, needed

search_entries = Table(
    "search_entries",
    metadata,
    key("number", Integer),  # a later entry is listed first
    needed("key", unique=True),  # a document's id, or a delivery's case id
    needed("terms", String().with_variant(TSVECTOR(), "postgresql")),
)
# What a ledger held before it had an index. The desk works this off.
unindexed = Table("unindexed", metadata, key("key"), needed("number", Integer, index=True))
