"""Runs a contract's checks over a store."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from driftgate.audit.checks import Check, Problem, RecordCheck, StoreCheck
from driftgate.audit.inspector import Inspection, Inspector, Offending, blaming_content
from driftgate.audit.loading import applicable_checks
from driftgate.audit.relations import Batch, Relation, Watcher, repeats_among
from driftgate.stores.base import Batches, Store
from driftgate.stores.scratch import Index

# Takes the table, the record's key, its position where that is known, and the problem.
Sink = Callable[[str, str | None, int | None, Problem], None]
# Takes a table and a batch's problems, may count some of them, and returns those that are for the sink.
Tally = Callable[[str, list[Offending]], list[Offending]]


@dataclass
class Examined:
    checks: Sequence[Check]
    # Each table's count of records.
    counts: dict[str, int] = field(default_factory=dict)
    # Each table's columns, or else the keys that occur in its records. An empty list of a file has no entry.
    fields: dict[str, set[str]] = field(default_factory=dict)

    def lacks(self, table: str, name: str) -> bool:
        return table in self.fields and name not in self.fields[table]


def examine(
    store: Store,
    sink: Sink,
    tally: Tally = lambda table, problems: problems,
    digests: Counter[str] | None = None,
) -> Examined:
    """Gives each problem to `sink`. `digests` gets each table's checksum, for which every record is read."""
    with blaming_content(store.contract):
        return _Examination(store, sink, tally, digests).run()


def unmet_precondition(store: Store) -> Problem | None:
    """Why the store is not of a kind that the contract's other checks and its migration understand."""
    with blaming_content(store.contract):
        for check in applicable_checks(store.contract, store.tables):
            for found in (
                check.function(store) if isinstance(check, StoreCheck) and check.is_precondition else ()
            ):
                return found._replace(table=found.table or check.tables[0])
    return None


class _Examination:
    def __init__(self, store: Store, sink: Sink, tally: Tally, digests: Counter[str] | None) -> None:
        self._store, self._sink, self._tally, self._digests = store, sink, tally, digests
        self._examined = Examined(applicable_checks(store.contract, store.tables))

    def run(self) -> Examined:
        store, examined = self._store, self._examined
        whole, suspects = self._divide()
        relations = [check for check in examined.checks if isinstance(check, Relation)]
        watchers = {check: check.watcher() for check in relations}
        keys: dict[str, Index[None]] = {name: Index() for name in store.tables}
        for name in store.tables:
            if name in whole:
                watching = [
                    watchers[each] for each in relations if name in each.tables and each not in suspects
                ]
                self._read_whole(name, watching, keys[name])
            else:
                examined.counts[name] = store.count(name)
            if (columns := store.columns(name)) is not None:
                examined.fields[name] = {column.partition(".")[0] for column in columns} | {*columns}
        for check, batches in suspects.items():
            self._read_suspects(check, batches, watchers[check] if isinstance(check, Relation) else None)
        for relation, watcher in watchers.items():
            if not any(examined.lacks(*place) for place in relation.needs(store.tables)):
                for position, found in watcher.problems(keys):
                    self._sink(
                        relation.tables[0], found.record, None if relation in suspects else position, found
                    )
        keys.clear()
        for check in examined.checks:
            for found in check.function(store) if isinstance(check, StoreCheck) else ():
                self._sink(found.table or check.tables[0], found.record, None, found)
        return examined

    def _divide(self) -> tuple[set[str], dict[Check, Batches]]:
        """The tables to read whole, and for the checks of the others, the records that the store suspects."""
        filters = self._store.filters() if self._digests is None else None
        if not filters:
            return set(self._store.tables), {}
        checks = [check for check in self._examined.checks if not isinstance(check, StoreCheck)]
        offers = {check: check.suspects(filters) for check in checks}
        whole = {table for check, offer in offers.items() if offer is None for table in check.tables}
        whole |= {table for table in self._store.tables if self._store.columns(table) is None}
        return whole, {
            check: offer for check, offer in offers.items() if offer and not whole.issuperset(check.tables)
        }

    def _read_whole(self, name: str, watchers: list[Watcher], keys: Index[None]) -> None:
        store, fields = self._store, self._examined.fields
        inspector = Inspector(
            store.contract, name, self._examined.checks, with_digest=self._digests is not None
        )
        self._examined.counts[name] = 0
        for start, seen in self._watched(name, store.mapped(name, inspector, "Auditing"), watchers, keys):
            self._report(name, seen, start)
            self._examined.counts[name] += len(seen)
            if seen.fields:
                fields.setdefault(name, set()).update(seen.fields)
            if self._digests is not None:
                self._digests[name] += seen.digest

    def _read_suspects(self, check: Check, batches: Batches, watcher: Watcher | None) -> None:
        name = check.tables[0]
        inspector = Inspector(self._store.contract, name, [check])
        for _, seen in self._watched(name, map(inspector, batches), [watcher] if watcher else [], Index()):
            if isinstance(check, RecordCheck):
                self._report(name, seen, None)

    def _watched(
        self, name: str, inspections: Iterable[Inspection], watchers: list[Watcher], keys: Index[None]
    ) -> Iterator[tuple[int, Inspection]]:
        """Each inspection with the position at which it starts, after the watchers have seen it."""
        start = 0
        for seen in inspections:
            repeats = repeats_among(seen.keys, keys) if watchers else []
            for watcher in watchers:
                watcher.see(Batch(self._store.tables[name], start, seen.keys, seen.columns, repeats))
            yield start, seen
            start += len(seen)

    def _report(self, name: str, seen: Inspection, start: int | None) -> None:
        for offset, *problem in self._tally(name, seen.problems):
            position = None if start is None else start + offset
            self._sink(name, seen.keys[offset], position, Problem(*problem))
