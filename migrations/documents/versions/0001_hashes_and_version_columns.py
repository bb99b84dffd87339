"""The hash of each content, and a version's reason and diff, which older versions are left without."""

from sqlalchemy import Column, Text

from driftgate.migrate.sql import Schema

revision = "0001"
down_revision = None
schema = Schema(revision)


def upgrade() -> None:
    schema.ensure_columns("documents", Column("content_hash", Text))
    fields = ("reason", "content_hash", "diff_format", "diff_text")
    schema.ensure_columns("document_versions", *(Column(field, Text) for field in fields))


def downgrade() -> None:
    schema.revert()
