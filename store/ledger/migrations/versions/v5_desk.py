"""The search index, drafts and uploads, and each case's reasons and currency."""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects.postgresql import TSVECTOR

from store.cases.stakes import weight

revision = "5"
down_revision = "4"

_ADD = "INSERT INTO search_fts(rowid, terms) VALUES (new.number, new.terms);"
_DROP = "INSERT INTO search_fts(search_fts, rowid, terms) VALUES ('delete', old.number, old.terms);"
_FULL_TEXT = {
    "sqlite": (
        "CREATE VIRTUAL TABLE search_fts USING fts5(terms, content=search_entries, "
        "content_rowid=number, tokenize=\"ascii tokenchars '_'\", detail=none, columnsize=0)",
        f"CREATE TRIGGER search_fts_add AFTER INSERT ON search_entries BEGIN {_ADD} END",
        f"CREATE TRIGGER search_fts_drop AFTER DELETE ON search_entries BEGIN {_DROP} END",
        "CREATE TRIGGER search_fts_set AFTER UPDATE ON search_entries "
        f"WHEN old.terms <> new.terms BEGIN {_DROP} {_ADD} END",
    ),
    "postgresql": ("CREATE INDEX search_fts ON search_entries USING gin (terms)",),
}


def upgrade() -> None:
    _add_search()
    _add_tables()
    _widen_cases()


def _add_search() -> None:
    op.create_table(
        "search_entries",
        sa.Column("number", sa.Integer(), primary_key=True),
        sa.Column("key", sa.String(), nullable=False, unique=True),
        sa.Column("terms", sa.String().with_variant(TSVECTOR(), "postgresql"), nullable=False),
    )
    for statement in _FULL_TEXT[op.get_bind().dialect.name]:
        op.execute(statement)
    op.create_table(
        "unindexed",
        sa.Column("key", sa.String(), primary_key=True),
        sa.Column("number", sa.Integer(), nullable=False),
    )
    op.execute(
        "INSERT INTO unindexed (key, number) SELECT document_id, number FROM documents UNION ALL "
        "SELECT case_id, number FROM conclusions WHERE substr(case_id, 1, 14) = 'reconciliation'"
    )
    op.create_index("ix_unindexed_number", "unindexed", ["number"])


def _add_tables() -> None:
    op.create_table(
        "drafts",
        sa.Column("case_id", sa.String(), primary_key=True),
        sa.Column("planner", sa.String(), primary_key=True),
        sa.Column("typed", sa.JSON(), nullable=False),
        sa.Column("saved_at", sa.DateTime(), nullable=False),
        sa.Column("decision", sa.Integer()),
    )
    op.create_table(
        "uploads",
        sa.Column("number", sa.Integer(), primary_key=True),
        sa.Column("planner", sa.String(), nullable=False),
        sa.Column("source", sa.String(), nullable=False),
        sa.Column("sha256", sa.String(), nullable=False),
        sa.Column("was_known", sa.Boolean(), nullable=False),
        sa.Column("sent_at", sa.DateTime(), nullable=False),
    )
    op.create_index("ix_uploads_planner", "uploads", ["planner"])
    op.create_index("ix_uploads_sha256", "uploads", ["sha256"])
    op.create_index("ix_decisions_document_id", "decisions", ["document_id"])


def _widen_cases() -> None:
    op.add_column("cases", sa.Column("codes", sa.String()))
    op.add_column("cases", sa.Column("amount", sa.Double()))
    op.add_column("cases", sa.Column("currency", sa.String()))
    op.execute("UPDATE cases SET codes = ' ' || code || ' ', amount = stake")
    ledger = op.get_bind()
    query = sa.text(
        "SELECT cases.number, cases.kind, stake, cases.reasons, content FROM cases "
        "LEFT JOIN documents ON documents.document_id = cases.document_id "
        "LEFT JOIN readings ON readings.number = documents.reading WHERE closed_at IS NULL"
    ).columns(reasons=sa.JSON(), content=sa.JSON())
    rows = []
    for case in ledger.execute(query):
        is_money = case.kind == "receipt" and case.content
        currency = case.content["fields"].get("currency", {}).get("value", "") if is_money else None
        codes = " ".join(["", *dict.fromkeys(reason["code"] for reason in case.reasons), ""])
        stake = case.stake if currency is None else weight(case.stake, currency)
        rows.append({"number": case.number, "codes": codes, "currency": currency, "stake": stake})
    if rows:
        changed = "codes = :codes, currency = :currency, stake = :stake"
        ledger.execute(sa.text(f"UPDATE cases SET {changed} WHERE number = :number"), rows)
    is_open = sa.text("closed_at IS NULL")
    op.create_index(
        "ix_open_cases_codes",
        "cases",
        ["codes", "stake", "number", "closed_at"],
        sqlite_where=is_open,
        postgresql_where=is_open,
    )
    op.drop_index("ix_open_cases_code", "cases")
