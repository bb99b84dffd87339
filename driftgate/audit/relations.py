"""Checks across records that most contracts need. They share the audit's one pass over each table."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from itertools import compress, count, repeat
from operator import is_not
from typing import Any, NamedTuple

from driftgate.audit.checks import Check, Problem
from driftgate.fields.model import Table, Tables
from driftgate.stores.base import Batches, Filters
from driftgate.stores.scratch import Index, Spool
from driftgate.values import id_text, joined_key, other_id_text

# A problem, with its record's position in its table.
Placed = tuple[int, Problem]
# A table and a field.
Place = tuple[str, str]


class Batch(NamedTuple):
    table: Table
    start: int
    keys: list[str | None]
    columns: dict[str, list[Any]]
    # The offsets of the records whose key an earlier record has.
    repeats: list[int]

    def pointers(self, field: str) -> list[tuple[int, str | None, Any]]:
        """The position, the key and the value in `field`, of each record that has an id there."""
        values = self.columns[field]
        offsets = compress(count(), map(is_not, values, repeat(None)))
        return [(self.start + at, self.keys[at], values[at]) for at in offsets if id_text(values[at])]


class Watcher(ABC):
    """One run of a relation: it sees each batch of the relation's tables, and then concludes."""

    @abstractmethod
    def see(self, batch: Batch) -> None: ...

    @abstractmethod
    def problems(self, keys: dict[str, Index[None]]) -> Iterator[Placed]:
        """`keys` holds all the keys of each table."""


class Relation(Check, ABC):
    def __init__(self, name: str, clause: str, tables: Sequence[str], fields: Sequence[str]) -> None:
        super().__init__(name, [clause], tables)
        # Those that its watcher reads.
        self.fields = fields
        # The table whose keys it compares.
        self.keyed_table: str | None = tables[-1]

    @abstractmethod
    def watcher(self) -> Watcher: ...

    def places(self) -> list[Place]:
        """The fields that its author named."""
        return [(self.tables[0], field) for field in self.fields]

    def needs(self, tables: Tables) -> list[Place]:
        """The fields without which it would find fault with every record, or with none."""
        return [(keyed, field) for field in tables[keyed].key] if (keyed := self.keyed_table) else []


class Unique(Relation):
    """No two records have the same key or, when `fields` are given, the same values in all of them."""

    def __init__(self, clause: str, table: str, *fields: str) -> None:
        name = f"unique {table}.{'+'.join(fields)}" if fields else f"unique {table}"
        super().__init__(name, clause, [table], fields)
        self.keyed_table = None if fields else table

    def watcher(self) -> Watcher:
        return _Repeats(self.clauses[0], self.fields)

    def needs(self, tables: Tables) -> list[Place]:
        return self.places() or super().needs(tables)

    def suspects(self, filters: Filters) -> Batches | None:
        return filters.repeated(self.tables[0], self.fields)


class Refers(Relation):
    """The id in `field`, where there is one, is the key of a record of the table `to`.

    With `tombstone`, a record that has no value in that field must not refer to one that has.
    """

    def __init__(self, clause: str, table: str, field: str, *, to: str, tombstone: str | None = None) -> None:
        fields = [field, tombstone] if tombstone else [field]
        super().__init__(f"{table}.{field} refers to {to}", clause, [table, to], fields)
        self.field, self.tombstone = field, tombstone

    def watcher(self) -> Watcher:
        return _Dangling(self)

    def places(self) -> list[Place]:
        return list(zip(self.tables, self.fields, strict=False))

    def suspects(self, filters: Filters) -> Batches | None:
        return None if self.tombstone else filters.dangling(self.tables[0], self.field, self.tables[1])


class Acyclic(Relation):
    """Following `field` from record to record never leads back to the start."""

    def __init__(self, clause: str, table: str, field: str) -> None:
        super().__init__(f"{table}.{field} is acyclic", clause, [table], [field])

    def watcher(self) -> Watcher:
        return _Cycles(self.clauses[0], self.fields[0])


class Mirrors(Relation):
    """A record lists another's key in `field` exactly when the other lists its key in `back`.

    A record that has a value in `tombstone` counts as gone.
    """

    def __init__(self, clause: str, table: str, field: str, *, back: str, tombstone: str) -> None:
        super().__init__(f"{table}.{back} mirrors {field}", clause, [table], [field, back, tombstone])

    def watcher(self) -> Watcher:
        return _OneSided(self.clauses[0], *self.fields)


def repeats_among(keys: list[str | None], seen: Index[None]) -> list[int]:
    """The offsets of the keys that were seen before, here or earlier. Adds the keys to `seen`."""
    present: dict[Any, None] = dict.fromkeys(keys)
    present.pop(None, None)
    new = seen.update_new(present)
    if len(new) == len(keys):
        return []
    fresh, repeats = set(new), []
    for offset, key in enumerate(keys):
        if key in fresh:
            fresh.remove(key)
        elif key is not None:
            repeats.append(offset)
    return repeats


def _key_named(value: Any, keys: Index[Any]) -> str:
    """The id as it is written, unless the keys have it only in the other way."""
    other = other_id_text(value)
    return other if other and str(value) not in keys and other in keys else str(value)


class _Repeats(Watcher):
    def __init__(self, clause: str, fields: Sequence[str]) -> None:
        self.clause, self.fields = clause, tuple(fields)
        self.seen: Index[None] = Index()
        self.found: Spool[tuple[int, str | None, str, str | None]] = Spool()

    def see(self, batch: Batch) -> None:
        values, repeats = batch.keys, batch.repeats
        fields = self.fields or batch.table.key
        if len(fields) > 1:
            rows = list(zip(*(batch.columns[field] for field in fields), strict=True))
            values = list(map(joined_key, rows))
            # Joined by slashes, a/b and c would be the same as a and b/c.
            exact = [value and repr(list(map(id_text, row))) for value, row in zip(values, rows, strict=True)]
            repeats = repeats_among(exact, self.seen)
        elif self.fields:
            values = list(map(id_text, batch.columns[fields[0]]))
            repeats = repeats_among(values, self.seen)
        field = "+".join(fields)
        self.found.extend([(batch.start + at, batch.keys[at], field, values[at]) for at in repeats])

    def problems(self, keys: dict[str, Index[None]]) -> Iterator[Placed]:
        for position, key, field, value in self.found:
            yield position, Problem(self.clause, "an earlier record has the same", field, value, record=key)


class _Dangling(Watcher):
    def __init__(self, check: Refers) -> None:
        self.check = check
        self.pointers: Spool[tuple[int, str | None, Any]] = Spool()
        self.deleted: Index[None] = Index()
        self.deleted_referrers: Index[None] = Index()

    def see(self, batch: Batch) -> None:
        table, to = self.check.tables
        if batch.table.name == table:
            self.pointers.extend(batch.pointers(self.check.field))
            self._note_deleted(batch, self.deleted_referrers)
        if batch.table.name == to:
            self._note_deleted(batch, self.deleted)

    def _note_deleted(self, batch: Batch, deleted: Index[None]) -> None:
        if self.check.tombstone and any(marks := batch.columns[self.check.tombstone]):
            deleted.update({key: None for key, mark in zip(batch.keys, marks, strict=True) if mark and key})

    def problems(self, keys: dict[str, Index[None]]) -> Iterator[Placed]:
        (clause,), to = self.check.clauses, self.check.tables[1]
        for pointers in self.pointers.batches():
            unknown = keys[to].missing(str(value) for _, _, value in pointers)
            for position, key, value in pointers:
                target = str(value)
                if target in unknown and (target := _key_named(value, keys[to])) == str(value):
                    message = f"no record of {to} has this id"
                elif target in self.deleted and (key or "") not in self.deleted_referrers:
                    message = f"this record of {to} is deleted"
                else:
                    continue
                yield position, Problem(clause, message, self.check.field, target, record=key)


class _Cycles(Watcher):
    def __init__(self, clause: str, field: str) -> None:
        self.clause, self.field = clause, field
        self.steps: Index[tuple[int, Any]] = Index(in_memory=250_000)

    def see(self, batch: Batch) -> None:
        pointers = batch.pointers(self.field)
        self.steps.update({key: (position, value) for position, key, value in pointers if key})

    def problems(self, keys: dict[str, Index[None]]) -> Iterator[Placed]:
        # Each record is walked over once. A walk that meets its own trail has found a cycle.
        walked_by: Index[int] = Index(in_memory=250_000)
        for walk, (key, (_, value)) in enumerate(self.steps.items()):
            if _key_named(value, self.steps) not in self.steps:
                continue
            while key not in walked_by and (step := self.steps.get(key)):
                walked_by[key] = walk
                key = _key_named(step[1], self.steps)
            if walked_by.get(key) == walk:
                yield from self._cycle_through(key)

    def _cycle_through(self, first: str) -> Iterator[Placed]:
        key = first
        while True:
            position, value = self.steps.get(key)
            target = _key_named(value, self.steps)
            yield (
                position,
                Problem(self.clause, "this leads back to the record", self.field, target, record=key),
            )
            if (key := target) == first:
                return


class _OneSided(Watcher):
    def __init__(self, clause: str, field: str, back: str, tombstone: str) -> None:
        self.clause, self.opposite, self.tombstone = clause, {field: back, back: field}, tombstone
        self.ends: Spool[tuple[int, str, str, str]] = Spool()
        self.known: Index[None] = Index()

    def see(self, batch: Batch) -> None:
        for field in self.opposite:
            lists = batch.columns[field]
            ends = [
                (batch.start + at, key, field, other)
                for at in compress(range(len(lists)), lists)
                if (key := batch.keys[at])
                and type(lists[at]) is list
                and not batch.columns[self.tombstone][at]
                for other in filter(None, map(id_text, lists[at]))
            ]
            self.ends.extend(ends)
            self.known.update({repr(end[1:]): None for end in ends})

    def problems(self, keys: dict[str, Index[None]]) -> Iterator[Placed]:
        for position, key, field, other in self.ends:
            if repr((other, self.opposite[field], key)) not in self.known:
                message = f"no live record with this id lists {key} in {self.opposite[field]}"
                yield position, Problem(self.clause, message, field, other, record=key)
