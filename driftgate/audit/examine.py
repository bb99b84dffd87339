"""Runs a contract's checks over a store."""

from collections import Counter
from collections.abc import Callable

from driftgate.audit.checks import Problem, StoreCheck, applicable_checks
from driftgate.audit.inspector import Inspector, blaming_content
from driftgate.audit.relations import Batch, Relation, repeats_among
from driftgate.stores.base import Store
from driftgate.stores.scratch import Index

# Takes the table, the record's key, its position where that is known, and the problem.
Sink = Callable[[str, str | None, int | None, Problem], None]


def examine(
    store: Store,
    sink: Sink,
    only_counts: Callable[[Counter[str]], bool] = lambda counts: False,
    digests: Counter[str] | None = None,
) -> dict[str, int]:
    """Gives each problem to `sink`, and returns each table's count of records.

    `only_counts` may take a batch's problems by their counts alone. `digests` gets each table's checksum.
    """
    checks = applicable_checks(store.contract, store.tables)
    watchers = {check: check.watcher() for check in checks if isinstance(check, Relation)}
    keys: dict[str, Index[None]] = {name: Index() for name in store.tables}
    counts = dict.fromkeys(store.tables, 0)
    with blaming_content(store.contract):
        for name, table in store.tables.items():
            watching = [watcher for check, watcher in watchers.items() if name in check.tables]
            inspector = Inspector(store.contract, store.tables, table, with_digest=digests is not None)
            for seen in store.mapped(name, inspector, "Auditing"):
                repeats = repeats_among(seen.keys, keys[name]) if watching else []
                for watcher in watching:
                    watcher.see(Batch(table, counts[name], seen.keys, seen.columns, repeats))
                for offset, *problem in () if only_counts(seen.clause_counts()) else seen.problems:
                    sink(name, seen.keys[offset], counts[name] + offset, Problem(*problem))
                counts[name] += len(seen)
                if digests is not None:
                    digests[name] += seen.digest
        for relation, watcher in watchers.items():
            for position, found in watcher.problems(keys):
                sink(relation.tables[0], found.record, position, found)
        keys.clear()
        for check in checks:
            for found in check.function(store) if isinstance(check, StoreCheck) else ():
                sink(found.table or check.tables[0], found.record, None, found)
    return counts
