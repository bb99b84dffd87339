"""What a contract's Alembic revisions are written with. docs/databases.md is the guide."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from driftgate.migrate.sql.schema import Schema

__all__ = ["Schema"]


def __getattr__(name: str) -> Any:
    """Alembic is slow to import, and the second process of a long migration has no use for it."""
    if name not in __all__:
        raise AttributeError(name)
    from driftgate.migrate.sql.schema import Schema

    return Schema
