"""The columns that a ledger made by a team's own scripts has no place for.

Each takes null, so those scripts' statements keep working, and a row that is already there gains no value
that nobody recorded.
"""

from typing import Any

from alembic import op
from sqlalchemy import BigInteger, Column, DateTime, Integer, Text, func

from driftgate.migrate.sql import Schema

revision = "0002"
down_revision = "0001"
schema = Schema(revision)

_OWN_TEXTS = {
    "identity.users": ["email"],
    "identity.accounts": [],
    "identity.role_profiles": [],
    "logbook.items": [],
    "logbook.events": [],
    "logbook.attachments": [],
    "logbook.kv": [],
    "scm.repos": [],
    "scm.svn_revisions": ["author_user_id"],
    "scm.git_commits": ["author_user_id"],
    "scm.mrs": ["title", "author_raw"],
    "scm.review_events": ["actor_raw"],
    "scm.patch_blobs": [],
}


def upgrade() -> None:
    for table, names in _OWN_TEXTS.items():
        instant = Text().with_variant(DateTime(timezone=True), "postgresql")
        _ensure_with_default(table, Column("created_at", instant), func.now())
        schema.ensure_columns(table, *(Column(name, Text) for name in ("created_by", *names)))
        _ensure_with_default(table, Column("source", Text), "tool")
    schema.ensure_columns("scm.mrs", Column("iid", BigInteger().with_variant(Integer, "sqlite")))


def downgrade() -> None:
    schema.revert()


def _ensure_with_default(table: str, column: Column[Any], default: Any) -> None:
    """The default comes afterwards, so that it holds for later rows only. SQLite cannot do that."""
    if (stored := schema.table(table)) is None or column.key in stored.c:
        return
    schema.ensure_columns(table, column)
    if op.get_context().dialect.name == "postgresql" and column.key in getattr(schema.table(table), "c", ()):
        op.alter_column(stored.name, column.name, server_default=default, schema=stored.schema)
