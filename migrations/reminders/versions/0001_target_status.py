"""The column in which an archive entry says what the back end is told."""

from sqlalchemy import Column, Text

from driftgate.migrate.sql import Schema

revision = "0001"
down_revision = None
schema = Schema(revision)


def upgrade() -> None:
    schema.ensure_columns("outbox", Column("targetStatus", Text))


def downgrade() -> None:
    schema.revert()
