"""Purchases and their copies, card statements, erasures, and the stamps of Parquet files."""

import sqlalchemy as sa
from alembic import op

revision = "7"
down_revision = "6"


def upgrade() -> None:
    op.create_table(
        "purchases",
        sa.Column("document_id", sa.String(), primary_key=True),
        sa.Column("arrival", sa.Integer(), nullable=False),
        sa.Column("total", sa.String()),
        sa.Column("day", sa.String()),
        sa.Column("time", sa.String()),
        sa.Column("receipt_number", sa.String()),
        sa.Column("receipt", sa.JSON(), nullable=False),
        sa.Column("imprint", sa.JSON(), nullable=False),
        sa.Column("scan", sa.String()),
        sa.Column("same_scan_as", sa.String()),
        sa.Column("duplicate_of", sa.String()),
        sa.Column("is_suspect", sa.Boolean(), nullable=False),
        sa.Column("is_settled", sa.Boolean(), nullable=False),
        sa.Column("claims", sa.JSON(), nullable=False),
    )
    op.create_index("ix_purchases_by_day", "purchases", ["total", "day"])
    op.create_index("ix_purchases_by_moment", "purchases", ["day", "time"])
    op.create_index("ix_purchases_by_number", "purchases", ["total", "receipt_number"])
    op.create_index("ix_purchases_by_time", "purchases", ["total", "time"])
    op.create_index("ix_purchases_duplicate_of", "purchases", ["duplicate_of"])
    op.create_index("ix_purchases_same_scan_as", "purchases", ["same_scan_as"])
    op.create_index("ix_purchases_scan", "purchases", ["scan"])
    op.create_table(
        "resemblances",
        sa.Column("document_id", sa.String(), primary_key=True),
        sa.Column("other", sa.String(), primary_key=True),
        sa.Column("likeness", sa.String(), nullable=False),
    )
    op.create_index("ix_resemblances_other", "resemblances", ["other"])
    op.create_table(
        "changed_receipts",
        sa.Column("document_id", sa.String(), primary_key=True),
        sa.Column("is_backlog", sa.Boolean(), nullable=False),
    )
    op.create_index("ix_changed_receipts_is_backlog", "changed_receipts", ["is_backlog"])
    op.create_table(
        "statements",
        sa.Column("sha256", sa.String(), primary_key=True),
        sa.Column("source", sa.String(), nullable=False),
        sa.Column("stamp", sa.String(), nullable=False),
        sa.Column("first_day", sa.String(), nullable=False),
        sa.Column("last_day", sa.String(), nullable=False),
        sa.Column("lag_days", sa.Integer(), nullable=False),
        sa.Column("cards", sa.JSON(), nullable=False),
        sa.Column("count", sa.Integer(), nullable=False),
        sa.Column("checked_at", sa.DateTime(), nullable=False),
    )
    op.create_index("ix_statements_last_day", "statements", ["last_day"])
    op.create_table(
        "payments",
        sa.Column("payment_id", sa.String(), primary_key=True),
        sa.Column("total", sa.String(), nullable=False),
        sa.Column("day", sa.String(), nullable=False),
        sa.Column("lag_days", sa.Integer(), nullable=False),
        sa.Column("source", sa.String(), nullable=False),
        sa.Column("content", sa.JSON(), nullable=False),
        sa.Column("needs_receipt", sa.Boolean(), nullable=False),
        sa.Column("is_receipt_erased", sa.Boolean(), nullable=False),
    )
    op.create_index("ix_payments_by_day", "payments", ["day"])
    op.create_index("ix_payments_by_total", "payments", ["total", "day"])
    op.create_table(
        "listings",
        sa.Column("sha256", sa.String(), primary_key=True),
        sa.Column("payment_id", sa.String(), primary_key=True),
    )
    op.create_index("ix_listings_payment_id", "listings", ["payment_id"])
    op.create_table(
        "unpaired",
        sa.Column("total", sa.String(), primary_key=True),
        sa.Column("day", sa.String(), primary_key=True),
    )
    op.create_table(
        "matches",
        sa.Column("number", sa.Integer(), primary_key=True),
        sa.Column("key", sa.String(), nullable=False, unique=True),
        sa.Column("outcome", sa.String(), nullable=False),
        sa.Column("is_open", sa.Boolean(), nullable=False),
        sa.Column("day", sa.String(), nullable=False),
        sa.Column("document_id", sa.String()),
        sa.Column("content", sa.JSON(), nullable=False),
    )
    op.create_index("ix_matches_by_outcome", "matches", ["outcome", "is_open", "day"])
    op.create_index("ix_matches_document_id", "matches", ["document_id"])
    op.create_table(
        "erasures",
        sa.Column("number", sa.Integer(), primary_key=True),
        sa.Column("erased_by", sa.String(), nullable=False),
        sa.Column("chosen_by", sa.String(), nullable=False),
        sa.Column("documents", sa.Integer(), nullable=False),
        sa.Column("files", sa.Integer(), nullable=False),
        sa.Column("started_at", sa.DateTime(), nullable=False),
        sa.Column("finished_at", sa.DateTime()),
    )
    op.create_table(
        "doomed_documents",
        sa.Column("document_id", sa.String(), primary_key=True),
        sa.Column("is_erased", sa.Boolean(), nullable=False),
    )
    op.create_index("ix_doomed_documents_is_erased", "doomed_documents", ["is_erased"])
    op.create_table(
        "doomed_files",
        sa.Column("sha256", sa.String(), primary_key=True),
    )
    op.create_table(
        "closed_deliveries",
        sa.Column("case_id", sa.String(), primary_key=True),
        sa.Column("bill_key", sa.String()),
        sa.Column("volumes", sa.JSON(), nullable=False),
        sa.Column("latest_document", sa.Integer(), nullable=False),
    )
    op.create_index("ix_closed_deliveries_bill_key", "closed_deliveries", ["bill_key"])
    op.create_table(
        "written_parts",
        sa.Column("name", sa.String(), primary_key=True),
        sa.Column("stamp", sa.String(), nullable=False),
    )
    op.execute(
        "INSERT INTO changed_receipts (document_id, is_backlog)"
        " SELECT document_id, TRUE FROM documents WHERE kind = 'receipt' AND NOT is_retired"
    )
