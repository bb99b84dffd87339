"""Matchers for rows whose columns the contract does not name."""

from collections.abc import Iterator
from typing import Any

from driftgate.verify import one_of, satisfying

__all__ = ["holding"]


def holding(values: list[Any]) -> Any:
    """A row that has each of these somewhere: in any column, at any depth, and a text also inside a text."""

    def holds(row: Any, wanted: Any) -> bool:
        if isinstance(wanted, str):
            return any(isinstance(leaf, str) and wanted in leaf for leaf in _leaves(row))
        return any(map(one_of(wanted).accepts, _leaves(row)))

    described = [getattr(value, "description", value) for value in values]
    return satisfying(f"holding {described}", lambda row: all(holds(row, value) for value in values))


def _leaves(value: Any) -> Iterator[Any]:
    if isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _leaves(item)
    else:
        yield value
