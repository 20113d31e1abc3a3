"""Card statements, their payments, and what each was paired with."""

from sqlalchemy import JSON, Boolean, Column, DateTime, Index, Integer, String, Table

from store.ledger.columns import key, metadata, needed

statements = Table(
    "statements",
    metadata,
    key("sha256"),
    needed("source"),
    needed("stamp"),  # of the way in which it was read; empty while it has bad rows
    needed("first_day"),
    needed("last_day", index=True),
    needed("lag_days", Integer),
    needed("cards", JSON),  # their last digits, where it gives them
    needed("count", Integer),
    needed("checked_at", DateTime),
)
payments = Table(
    "payments",
    metadata,
    key("payment_id"),
    needed("total"),  # that its receipt would have
    needed("day"),
    needed("lag_days", Integer),
    needed("source"),  # the first statement that had it
    needed("content", JSON),
    needed("needs_receipt", Boolean),
    needed("is_receipt_erased", Boolean),
    Index("ix_payments_by_total", "total", "day"),
    Index("ix_payments_by_day", "day"),
)
listings = Table("listings", metadata, key("sha256"), key("payment_id", index=True))
# Totals that must be paired again around a day.
unpaired = Table("unpaired", metadata, key("total"), key("day"))
matches = Table(
    "matches",
    metadata,
    key("number", Integer),
    needed("key", unique=True),  # the payment's id, or that of a receipt without one
    needed("outcome"),
    needed("is_open", Boolean),
    needed("day"),
    Column("document_id", String, index=True),
    needed("content", JSON),
    Index("ix_matches_by_outcome", "outcome", "is_open", "day"),
)
