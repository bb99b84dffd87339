from sqlalchemy import Column, Double, Integer, Text

from driftgate.migrate.sql import Schema

revision = "0001"
down_revision = None
schema = Schema(revision)

LINES = "sales.order_lines"
retired = {LINES: ["legacyTotal"]}


def upgrade():
    schema.ensure_columns(
        LINES,
        Column("total", Integer),
        Column("rating", Double, nullable=False, server_default="1.0"),
        Column("memo", Text, nullable=False, server_default="[]"),
    )
    schema.ensure_index(LINES, "lines_by_total", "orderId", "total", descending=["total"])


def downgrade():
    schema.revert()
