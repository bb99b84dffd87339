"""What a contract's Alembic revisions are written with. docs/databases.md is the guide."""

from driftgate.migrate.sql.schema import Schema

__all__ = ["Schema"]
