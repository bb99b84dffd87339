"""Executable data contracts.

The public API is what this package, `driftgate.lint`, `driftgate.verify`, `driftgate.audit` and
`driftgate.migrate` list in `__all__`.
"""

from driftgate.errors import GateError

__all__ = ["GateError"]
