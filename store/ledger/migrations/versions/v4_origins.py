"""Where files came from: their tags, options and containers."""

import sqlalchemy as sa
from alembic import op

revision = "4"
down_revision = "3"


def upgrade() -> None:
    op.create_table(
        "file_tags",
        sa.Column("sha256", sa.String(), primary_key=True),
        sa.Column("key", sa.String(), primary_key=True),
        sa.Column("value", sa.String(), primary_key=True),
    )
    op.create_index("ix_file_tags_by_tag", "file_tags", ["key", "value"])
    op.create_table(
        "file_options",
        sa.Column("sha256", sa.String(), primary_key=True),
        sa.Column("kind", sa.String()),
        sa.Column("locale", sa.String()),
    )
    op.create_table(
        "members",
        sa.Column("sha256", sa.String(), primary_key=True),
        sa.Column("source", sa.String(), primary_key=True),
        sa.Column("container", sa.String(), nullable=False),
        sa.Column("container_sha256", sa.String(), nullable=False),
        sa.Column("sender", sa.String()),
        sa.Column("subject", sa.String()),
        sa.Column("seen_at", sa.DateTime(), nullable=False),
    )
    op.create_index("ix_members_container_sha256", "members", ["container_sha256"])
    op.create_table(
        "passed_over",
        sa.Column("source", sa.String(), primary_key=True),
        sa.Column("container", sa.String()),
    )
    op.create_table(
        "forgotten_files",
        sa.Column("sha256", sa.String(), primary_key=True),
        sa.Column("at", sa.DateTime(), nullable=False),
    )
    op.create_index("ix_passed_over_container", "passed_over", ["container"])
