"""Runs a contract's checks over a store."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import repeat
from typing import Any

from driftgate.audit.checks import Check, Problem, RecordCheck, StoreCheck, load_checks
from driftgate.audit.relations import Batch, Relation, repeats_among
from driftgate.audit.schemas import sieve
from driftgate.catalog import Contract
from driftgate.errors import GateError
from driftgate.stores.base import Store
from driftgate.stores.scratch import Index
from driftgate.stores.tables import Table
from driftgate.stores.values import Record

NOT_AN_OBJECT = "driftgate.record-is-object"
# Takes the table, the record's key, its position where that is known, and the problem.
Sink = Callable[[str, str | None, int | None, Problem], None]
Observer = Callable[[str, list[Any]], None]


def applicable_checks(store: Store) -> list[Check]:
    return [check for check in load_checks(store.contract) if set(check.tables) <= set(store.tables)]


def examine(store: Store, sink: Sink, observe: Observer | None = None) -> dict[str, int]:
    """Gives each problem to `sink` and each batch to `observe`, and returns each table's count of records."""
    checks = applicable_checks(store)
    watchers = {check: check.watcher() for check in checks if isinstance(check, Relation)}
    keys: dict[str, Index[None]] = {}
    counts = dict.fromkeys(store.tables, 0)
    with blaming_content(store.contract):
        for name, table in store.tables.items():
            own = [check for check in checks if isinstance(check, RecordCheck) and name in check.tables]
            sieves = {check: sieve(store.contract, check.skip_valid) for check in own}
            watching = [watcher for check, watcher in watchers.items() if name in check.tables]
            keys[name] = Index()
            for values in store.batches(name, "Auditing"):
                if observe:
                    observe(name, values)
                for start, records in _objects(name, counts[name], values, sink):
                    found = _keys(table, records)
                    repeats = repeats_among(found, keys[name]) if watching else []
                    for watcher in watching:
                        watcher.see(Batch(table, start, records, found, repeats))
                    for check, rejected in sieves.items():
                        _check_records(check, records, rejected(records), found, start, sink)
                counts[name] += len(values)
        for relation, watcher in watchers.items():
            for position, problem in watcher.problems(keys):
                sink(relation.tables[0], problem.record, position, problem)
        keys.clear()
        _check_store(store, checks, sink)
    return counts


def _check_records(
    check: RecordCheck, records: list[Record], offsets: Any, keys: list[str | None], start: int, sink: Sink
) -> None:
    function, table = check.function, check.tables[0]
    for offset in offsets:
        for problem in function(records[offset]):
            sink(table, keys[offset], start + offset, problem)


def _check_store(store: Store, checks: list[Check], sink: Sink) -> None:
    for check in checks:
        if isinstance(check, StoreCheck):
            for problem in check.function(store):
                sink(problem.table or check.tables[0], problem.record, None, problem)


def _objects(table: str, start: int, values: list[Any], sink: Sink) -> Iterator[tuple[int, list[Record]]]:
    """The unbroken runs of objects in a batch, each with its position. Any other value is a problem."""
    first = 0
    if set(map(type, values)) != {dict}:
        for offset, value in enumerate(values):
            if type(value) is not dict:
                sink(
                    table, None, start + offset, Problem(NOT_AN_OBJECT, "this is not an object", None, value)
                )
                yield start + first, values[first:offset]
                first = offset + 1
    yield start + first, values[first:]


def _keys(table: Table, records: list[Record]) -> list[str | None]:
    if len(table.key) == 1:
        keys: list[Any] = list(map(dict.get, records, repeat(table.key[0])))
        if set(map(type, keys)) == {str} and all(keys):
            return keys
    return list(map(table.key_of, records))


@contextmanager
def blaming_content(contract: Contract) -> Iterator[None]:
    """Names the file and line of a check or transform that raises."""
    try:
        yield
    except (GateError, OSError):
        raise
    except Exception as error:
        if origin := contract.root.origin(error):
            cause = f"{origin}: {type(error).__name__}: {error}"
            raise GateError(cause, "mend that check or transform; the store is unchanged") from error
        raise
