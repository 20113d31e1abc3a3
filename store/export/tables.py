"""The Parquet files as they were written, by which a damaged one is told."""

from sqlalchemy import Table

from store.ledger.columns import key, metadata, needed

written_parts = Table("written_parts", metadata, key("name"), needed("stamp"))
