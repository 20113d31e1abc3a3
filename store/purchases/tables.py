"""What is known of each receipt as a purchase, and which receipts resemble each other."""

from sqlalchemy import JSON, Boolean, Column, Index, Integer, String, Table

from store.ledger.columns import key, metadata, needed

# A row for each receipt that is, by its own reading, accepted or in review.
purchases = Table(
    "purchases",
    metadata,
    key("document_id"),
    needed("arrival", Integer),  # its document's number
    *(Column(name, String) for name in ("total", "day", "time", "receipt_number")),
    needed("receipt", JSON),
    needed("imprint", JSON),
    Column("scan", String, index=True),  # a hash of how its picture was read
    # Set for the same picture in another file, which has nothing in the columns above.
    Column("same_scan_as", String, index=True),
    Column("duplicate_of", String, index=True),
    needed("is_suspect", Boolean),  # it waits for a planner to say whether it is a copy
    needed("is_settled", Boolean),  # a card payment has removed its doubts
    needed("claims", JSON),  # the values of each tag, over all copies
    Index("ix_purchases_by_day", "total", "day"),
    Index("ix_purchases_by_time", "total", "time"),
    Index("ix_purchases_by_number", "total", "receipt_number"),
    Index("ix_purchases_by_moment", "day", "time"),
)
# Each pair stands in both directions. Receipts that plainly differ have no row.
resemblances = Table(
    "resemblances", metadata, key("document_id"), key("other", index=True), needed("likeness")
)
changed_receipts = Table(
    "changed_receipts",
    metadata,
    key("document_id"),
    needed("is_backlog", Boolean, index=True),  # from before the ledger knew of purchases
)
