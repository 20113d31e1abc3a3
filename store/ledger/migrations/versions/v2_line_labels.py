"""Lines that planners have labelled."""

import sqlalchemy as sa
from alembic import op

revision = "2"
down_revision = "1"


def upgrade() -> None:
    op.create_table(
        "labels",
        sa.Column("reading", sa.Integer(), primary_key=True, autoincrement=False),
        sa.Column("position", sa.Integer(), primary_key=True, autoincrement=False),
        sa.Column("document_id", sa.String(), nullable=False),
        sa.Column("box", sa.JSON(), nullable=False),
        sa.Column("text", sa.String(), nullable=False),
        sa.Column("planner", sa.String(), nullable=False),
        sa.Column("labelled_at", sa.DateTime(), nullable=False),
    )
    op.create_index("ix_labels_document_id", "labels", ["document_id"])
