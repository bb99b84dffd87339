"""What a contract's migration is written with. docs/data-checks.md is the guide."""

from driftgate.migrate.draft import Draft
from driftgate.migrate.migration import Migration, Options, Transform

__all__ = ["Draft", "Migration", "Options", "Transform"]
