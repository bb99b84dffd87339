"""The five columns and two indexes of schema version 10."""

from sqlalchemy import REAL, Column, Double, Integer, Text, text

from driftgate.migrate.sql import Schema

revision = "0001"
down_revision = None
schema = Schema(revision)


def upgrade() -> None:
    # PostgreSQL's REAL has half the digits of SQLite's.
    real = REAL[float]().with_variant(Double(), "postgresql")
    schema.ensure_columns(
        "user_memory",
        Column("confidence", real, nullable=False, server_default=text("1.0")),
        Column("evidence_json", Text, nullable=False, server_default="[]"),
        Column("metadata_json", Text, nullable=False, server_default="{}"),
        Column("revision", Integer, nullable=False, server_default=text("1")),
        Column("deleted_at", Text),
    )
    for name, first in {"scope": "project_id", "type": "type"}.items():
        fields = (first, "deleted_at", "updated_at")
        index = f"idx_user_memory_{name}_active_updated"
        schema.ensure_index("user_memory", index, *fields, descending=["updated_at"])


def downgrade() -> None:
    schema.revert()
