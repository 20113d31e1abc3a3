"""What the desk keeps for planners, beside the queue."""

from sqlalchemy import JSON, Boolean, Column, DateTime, Integer, Table

from store.ledger.columns import key, metadata, needed

# What a planner has typed on a case, until it is decided and in case that is undone.
drafts = Table(
    "drafts",
    metadata,
    key("case_id"),
    key("planner"),
    needed("typed", JSON),
    needed("saved_at", DateTime),
    Column("decision", Integer),  # that was made of it, while that stands
)
uploads = Table(
    "uploads",
    metadata,
    key("number", Integer),
    needed("planner", index=True),
    needed("source"),
    needed("sha256", index=True),  # empty if it was too large to take
    needed("was_known", Boolean),
    needed("sent_at", DateTime),
)
