"""The first ledger."""

import sqlalchemy as sa
from alembic import op

revision = "1"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "cases",
        sa.Column("number", sa.Integer(), nullable=False),
        sa.Column("case_id", sa.String(), nullable=False),
        sa.Column("topic", sa.String(), nullable=False),
        sa.Column("document_id", sa.String()),
        sa.Column("ticket_id", sa.String()),
        sa.Column("kind", sa.String()),
        sa.Column("code", sa.String(), nullable=False),
        sa.Column("stake", sa.Double(), nullable=False),
        sa.Column("revision", sa.Integer(), nullable=False),
        sa.Column("opened_at", sa.DateTime(), nullable=False),
        sa.Column("closed_at", sa.DateTime()),
        sa.Column("postponed_until", sa.DateTime()),
        sa.Column("reserved_by", sa.String()),
        sa.Column("reserved_until", sa.DateTime()),
        sa.Column("basis", sa.String(), nullable=False),
        sa.Column("title", sa.String(), nullable=False),
        sa.Column("reasons", sa.JSON(), nullable=False),
        sa.Column("words", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("number"),
        sa.UniqueConstraint("case_id"),
    )
    op.create_index("ix_cases_document_id", "cases", ["document_id"])
    op.create_index("ix_cases_reserved_by", "cases", ["reserved_by"])
    op.create_index(
        "ix_open_cases_code",
        "cases",
        ["code", "stake", "number", "closed_at"],
        sqlite_where=sa.text("closed_at IS NULL"),
        postgresql_where=sa.text("closed_at IS NULL"),
    )
    op.create_index(
        "ix_open_cases_kind",
        "cases",
        ["kind", "stake", "number", "closed_at"],
        sqlite_where=sa.text("closed_at IS NULL"),
        postgresql_where=sa.text("closed_at IS NULL"),
    )
    op.create_index(
        "ix_open_cases_opened_at",
        "cases",
        ["opened_at", "closed_at"],
        sqlite_where=sa.text("closed_at IS NULL"),
        postgresql_where=sa.text("closed_at IS NULL"),
    )
    op.create_index(
        "ix_open_cases_stake",
        "cases",
        ["stake", "number", "closed_at"],
        sqlite_where=sa.text("closed_at IS NULL"),
        postgresql_where=sa.text("closed_at IS NULL"),
    )
    op.create_table(
        "conclusions",
        sa.Column("number", sa.Integer(), nullable=False),
        sa.Column("case_id", sa.String(), nullable=False),
        sa.Column("anchor", sa.String(), nullable=False),
        sa.Column("tally", sa.String(), nullable=False),
        sa.Column("litres", sa.Double(), nullable=False),
        sa.Column("content", sa.JSON(), nullable=False),
        sa.PrimaryKeyConstraint("number"),
        sa.UniqueConstraint("case_id"),
    )
    op.create_index("ix_conclusions_anchor", "conclusions", ["anchor"])
    op.create_index("ix_conclusions_by_tally", "conclusions", ["tally", "litres"])
    op.create_table(
        "decisions",
        sa.Column("number", sa.Integer(), nullable=False),
        sa.Column("case_id", sa.String(), nullable=False),
        sa.Column("topic", sa.String(), nullable=False),
        sa.Column("document_id", sa.String()),
        sa.Column("planner", sa.String(), nullable=False),
        sa.Column("action", sa.String(), nullable=False),
        sa.Column("note", sa.String(), nullable=False),
        sa.Column("basis", sa.String(), nullable=False),
        sa.Column("volume", sa.String()),
        sa.Column("previous", sa.Integer()),
        sa.Column("decided_at", sa.DateTime(), nullable=False),
        sa.Column("undone_at", sa.DateTime()),
        sa.Column("changes", sa.JSON(), nullable=False),
        sa.Column("content", sa.JSON(none_as_null=True)),
        sa.PrimaryKeyConstraint("number"),
    )
    op.create_index("ix_decisions_case_id", "decisions", ["case_id"])
    op.create_index("ix_decisions_decided_at", "decisions", ["decided_at"])
    op.create_index("ix_decisions_planner", "decisions", ["planner"])
    op.create_table(
        "documents",
        sa.Column("number", sa.Integer(), nullable=False),
        sa.Column("document_id", sa.String(), nullable=False),
        sa.Column("sha256", sa.String(), nullable=False),
        sa.Column("page", sa.Integer()),
        sa.Column("source", sa.String(), nullable=False),
        sa.Column("reading", sa.Integer(), nullable=False),
        sa.Column("decision", sa.Integer()),
        sa.Column("kind", sa.String()),
        sa.Column("date", sa.String()),
        sa.Column("status", sa.String(), nullable=False),
        sa.Column("reasons", sa.JSON(), nullable=False),
        sa.Column("is_retired", sa.Boolean(), nullable=False),
        sa.Column("added_at", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("number"),
        sa.UniqueConstraint("document_id"),
    )
    op.create_index("ix_documents_added_at", "documents", ["added_at"])
    op.create_index("ix_documents_sha256", "documents", ["sha256"])
    op.create_index("ix_documents_source", "documents", ["source"])
    op.create_table(
        "entries",
        sa.Column("file", sa.Integer(), nullable=False),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("ticket_id", sa.String(), nullable=False),
        sa.Column("volume", sa.String(), nullable=False),
        sa.Column("unit", sa.String()),
        sa.Column("date", sa.String()),
        sa.Column("driver", sa.String()),
        sa.Column("truck", sa.String()),
        sa.PrimaryKeyConstraint("file", "position"),
    )
    op.create_index("ix_entries_key", "entries", ["key"])
    op.create_table(
        "entry_files",
        sa.Column("number", sa.Integer(), nullable=False),
        sa.Column("source", sa.String(), nullable=False),
        sa.Column("sha256", sa.String(), nullable=False),
        sa.Column("stamp", sa.String(), nullable=False),
        sa.Column("count", sa.Integer(), nullable=False),
        sa.Column("taken_at", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("number"),
    )
    op.create_index("ix_entry_files_sha256", "entry_files", ["sha256"])
    op.create_index("ix_entry_files_source", "entry_files", ["source"])
    op.create_table(
        "files",
        sa.Column("sha256", sa.String(), nullable=False),
        sa.Column("source", sa.String(), nullable=False),
        sa.Column("pages", sa.Integer(), nullable=False),
        sa.Column("is_read", sa.Boolean(), nullable=False),
        sa.Column("taken_at", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("sha256"),
    )
    op.create_index("ix_files_is_read", "files", ["is_read"])
    op.create_index("ix_files_source", "files", ["source"])
    op.create_table(
        "logins",
        sa.Column("token_hash", sa.String(), nullable=False),
        sa.Column("planner", sa.String(), nullable=False),
        sa.Column("expires_at", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("token_hash"),
    )
    op.create_table(
        "names",
        sa.Column("kind", sa.String(), nullable=False),
        sa.Column("text", sa.String(), nullable=False),
        sa.Column("seen", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("kind", "text"),
    )
    op.create_table(
        "nights",
        sa.Column("day", sa.String(), nullable=False),
        sa.Column("ran_at", sa.DateTime(), nullable=False),
        sa.Column("error", sa.String()),
        sa.Column("summary", sa.JSON(), nullable=False),
        sa.PrimaryKeyConstraint("day"),
    )
    op.create_table(
        "passes",
        sa.Column("document_id", sa.String(), nullable=False),
        sa.Column("meter", sa.String(), nullable=False),
        sa.Column("position", sa.Double(), nullable=False),
        sa.Column("has_serial", sa.Boolean(), nullable=False),
        sa.Column("opened_at", sa.String()),
        sa.Column("closed_at", sa.String()),
        sa.Column("ticket_id", sa.String()),
        sa.Column("unit", sa.String()),
        sa.PrimaryKeyConstraint("document_id"),
    )
    op.create_index("ix_passes_in_order", "passes", ["meter", "position", "document_id"])
    op.create_table(
        "planners",
        sa.Column("name", sa.String(), nullable=False),
        sa.Column("password_hash", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("name"),
    )
    op.create_table(
        "readings",
        sa.Column("number", sa.Integer(), nullable=False),
        sa.Column("document_id", sa.String(), nullable=False),
        sa.Column("version", sa.String(), nullable=False),
        sa.Column("options", sa.JSON(), nullable=False),
        sa.Column("read_at", sa.DateTime(), nullable=False),
        sa.Column("content", sa.JSON(), nullable=False),
        sa.PrimaryKeyConstraint("number"),
    )
    op.create_index("ix_readings_document_id", "readings", ["document_id"])
    op.create_table(
        "rereads",
        sa.Column("document_id", sa.String(), nullable=False),
        sa.Column("request", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("document_id"),
    )
    op.create_table(
        "scan_keys",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("document_id", sa.String(), nullable=False),
        sa.Column("binds", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("key", "document_id"),
    )
    op.create_index("ix_scan_keys_document_id", "scan_keys", ["document_id"])
    op.create_table(
        "sightings",
        sa.Column("source", sa.String(), nullable=False),
        sa.Column("sha256", sa.String(), nullable=False),
        sa.Column("stamp", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("source", "sha256"),
    )
    op.create_index("ix_sightings_sha256", "sightings", ["sha256"])
    op.create_table(
        "stale_parts",
        sa.Column("data_sets", sa.String(), nullable=False),
        sa.Column("part", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("mark", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("data_sets", "part"),
    )
    op.create_table(
        "tallies",
        sa.Column("tally", sa.String(), nullable=False),
        sa.Column("count", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("tally"),
    )
    op.create_table(
        "unreconciled",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("awaits_entry", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("key"),
    )
    op.create_index("ix_unreconciled_awaits_entry", "unreconciled", ["awaits_entry"])
