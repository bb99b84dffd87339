"""The columns that take over from rev_id and commit_id, and the one that holds a blob's evidence URI."""

from sqlalchemy import BigInteger, Column, Integer, Text
from sqlalchemy.dialects.postgresql import JSONB

from driftgate.migrate.sql import Schema

revision = "0001"
down_revision = None
schema = Schema(revision)


def upgrade() -> None:
    schema.ensure_columns(
        "scm.svn_revisions", Column("rev_num", BigInteger().with_variant(Integer, "sqlite"))
    )
    schema.ensure_columns("scm.git_commits", Column("commit_sha", Text))
    json = Text().with_variant(JSONB(), "postgresql")
    schema.ensure_columns("scm.patch_blobs", Column("meta_json", json, nullable=False, server_default="{}"))


def downgrade() -> None:
    schema.revert()
