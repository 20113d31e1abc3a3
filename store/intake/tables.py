"""What the ledger knows of where files came from."""

from sqlalchemy import Column, DateTime, Index, String, Table

from store.ledger.columns import key, metadata, needed

# A file that was seen under two sources has the tags of both.
file_tags = Table(
    "file_tags",
    metadata,
    key("sha256"),
    key("key"),
    key("value"),
    Index("ix_file_tags_by_tag", "key", "value"),
)
# How a file is to be read, where its source or a command said so.
file_options = Table(
    "file_options", metadata, key("sha256"), Column("kind", String), Column("locale", String)
)
# Files that came in an archive or a mail. The container is the outermost one.
members = Table(
    "members",
    metadata,
    key("sha256"),
    key("source"),
    needed("container"),
    needed("container_sha256", index=True),
    Column("sender", String),
    Column("subject", String),
    needed("seen_at", DateTime),
)
passed_over = Table("passed_over", metadata, key("source"), Column("container", String, index=True))
forgotten_files = Table("forgotten_files", metadata, key("sha256"), needed("at", DateTime))
