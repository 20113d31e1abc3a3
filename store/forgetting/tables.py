"""The log of erasures, what they have yet to do, and the bills that outlive their tickets."""

from sqlalchemy import JSON, Boolean, Column, DateTime, Integer, String, Table

from store.ledger.columns import key, metadata, needed

erasures = Table(
    "erasures",
    metadata,
    key("number", Integer),
    needed("erased_by"),
    needed("chosen_by"),  # the kind of choice, never its value
    needed("documents", Integer),
    needed("files", Integer),
    needed("started_at", DateTime),
    Column("finished_at", DateTime),
)
# Noted before anything is erased, so that a later run can finish what a killed one began.
doomed_documents = Table(
    "doomed_documents", metadata, key("document_id"), needed("is_erased", Boolean, index=True)
)
doomed_files = Table("doomed_files", metadata, key("sha256"))
closed_deliveries = Table(
    "closed_deliveries",
    metadata,
    key("case_id"),
    Column("bill_key", String, index=True),
    needed("volumes", JSON),  # entered or billed, when its ticket was erased
    needed("latest_document", Integer),  # at that time
)
