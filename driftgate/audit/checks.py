"""The kinds of audit check."""

import inspect
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from driftgate.findings import ABSENT
from driftgate.stores.base import Batches, Filters, Store
from driftgate.values import Record


class Problem(NamedTuple):
    """One breach of a clause. Only a store check has to name the table and the record."""

    clause: str
    message: str
    field: str | None = None
    value: Any = ABSENT
    table: str | None = None
    record: str | None = None


class Check:
    """It runs when the store has all of its `tables`."""

    def __init__(self, name: str, clauses: Sequence[str], tables: Sequence[str]) -> None:
        self.name, self.clauses, self.tables = name, clauses, tables
        self.origin = _caller()

    def suspects(self, filters: Filters) -> Batches | None:
        """The only records of its first table that it has to see, or None when it has to see them all."""
        return None


class RecordCheck(Check):
    def __init__(
        self,
        name: str,
        clauses: Sequence[str],
        table: str,
        function: Callable[[Record], Iterable[Problem]],
        skip_valid: str | None,
    ) -> None:
        super().__init__(name, clauses, [table])
        self.function, self.skip_valid = function, skip_valid


class StoreCheck(Check):
    def __init__(
        self,
        clauses: Sequence[str],
        tables: Sequence[str],
        function: Callable[[Store], Iterable[Problem]],
        is_precondition: bool = False,
    ) -> None:
        super().__init__(_name(function), clauses, tables)
        self.function, self.is_precondition = function, is_precondition


def record_check(
    table: str, *, clauses: Sequence[str], skip_valid: str | None = None
) -> Callable[[Callable[[Record], Iterable[Problem]]], RecordCheck]:
    """Declares a function that yields the problems of one record.

    `skip_valid` names a file in the contract's `schemas` folder: a record that it accepts is not passed in.
    """
    return lambda function: RecordCheck(_name(function), clauses, table, function, skip_valid)


def store_check(
    *tables: str, clauses: Sequence[str], precondition: bool = False
) -> Callable[[Callable[[Store], Iterable[Problem]]], StoreCheck]:
    """Declares a function that reads the store as it likes. It runs when the store has all these tables.

    If a `precondition` finds a problem, no other check runs and no migration starts.
    """
    return lambda function: StoreCheck(clauses, tables, function, precondition)


def _name(function: Callable[..., object]) -> str:
    return function.__name__.replace("_", "-")


def _caller() -> str:
    """The file and line outside this package at which a check is being made."""
    frame = inspect.currentframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
    return f"{frame.f_code.co_filename}:{frame.f_lineno}" if frame else ""
