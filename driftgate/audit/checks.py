"""The kinds of audit check, and how a contract's are found."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

from driftgate.catalog import Contract
from driftgate.findings import ABSENT
from driftgate.stores.base import Store
from driftgate.stores.values import Record


class Problem(NamedTuple):
    """One breach of a clause. Only a store check has to name the table and the record."""

    clause: str
    message: str
    field: str | None = None
    value: Any = ABSENT
    table: str | None = None
    record: str | None = None


class Check:
    name: str
    clauses: Sequence[str]
    # The check runs when the store has all of these.
    tables: Sequence[str]


@dataclass(eq=False)
class RecordCheck(Check):
    name: str
    clauses: Sequence[str]
    tables: Sequence[str]
    function: Callable[[Record], Iterable[Problem]]
    skip_valid: str | None


@dataclass(eq=False)
class StoreCheck(Check):
    name: str
    clauses: Sequence[str]
    tables: Sequence[str]
    function: Callable[[Store], Iterable[Problem]]


def record_check(
    table: str, *, clauses: Sequence[str], skip_valid: str | None = None
) -> Callable[[Callable[[Record], Iterable[Problem]]], RecordCheck]:
    """Declares a function that yields the problems of one record.

    `skip_valid` names a file in the contract's `schemas` folder: a record that it accepts is not passed in.
    """
    return lambda function: RecordCheck(_name(function), clauses, [table], function, skip_valid)


def store_check(
    *tables: str, clauses: Sequence[str]
) -> Callable[[Callable[[Store], Iterable[Problem]]], StoreCheck]:
    """Declares a function that reads the store as it likes. It runs when the store has all these tables."""
    return lambda function: StoreCheck(_name(function), clauses, tables, function)


def _name(function: Callable[..., object]) -> str:
    return function.__name__.replace("_", "-")


def applicable_checks(contract: Contract, present: Collection[str]) -> list[Check]:
    return [check for check in load_checks(contract) if all(table in present for table in check.tables)]


@cache
def load_checks(contract: Contract) -> list[Check]:
    """Every check that a module of the contract's `audit` holds, by itself or in a list."""
    values = [
        value
        for module in contract.root.load_all(contract.folder / "audit")
        for value in vars(module).values()
    ]
    items = [item for value in values for item in (value if isinstance(value, list | tuple) else [value])]
    return list(dict.fromkeys(item for item in items if isinstance(item, Check)))
