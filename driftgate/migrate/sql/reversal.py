"""Finds the row of each journaled record, and works out the writes that take a run's changes back."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import partial
from itertools import count, product
from typing import Any, NamedTuple

from driftgate.findings import ABSENT
from driftgate.migrate.merge import Merge
from driftgate.migrate.sql.editor import Editor
from driftgate.migrate.sql.journal import Journal, fingerprints, unpacked
from driftgate.progress import tracked
from driftgate.stores.scratch import Index, Spool
from driftgate.stores.sql.cells import is_alike
from driftgate.stores.sql.database import Row
from driftgate.stores.sql.layout import Layout
from driftgate.stores.sql.store import SqlStore
from driftgate.values import Record, same

_FINGERPRINTS_IN_MEMORY = 200_000
# Few, since a row's cells may be whole texts.
_ROWS_IN_MEMORY = 200


class _Found(NamedTuple):
    key: str | None
    row: Row
    record: Any


class _Writes:
    """What takes one table back. Cells are packed as in the journal."""

    def __init__(self) -> None:
        self.deletes: Spool[_Found] = Spool(_ROWS_IN_MEMORY)
        self.updates: Spool[tuple[Row, Record]] = Spool(_ROWS_IN_MEMORY)
        self.inserts: Spool[Record] = Spool(_ROWS_IN_MEMORY)


class Reversal:
    """A record that is as the run left it is found by its fingerprint, and any other by its key."""

    def __init__(self, editor: Editor, layouts: Mapping[str, Layout], journal: Journal) -> None:
        self._editor, self._layouts, self._journal = editor, layouts, journal
        self._writes: dict[str, _Writes] = defaultdict(_Writes)
        # By `table[key]`: the rows that match no fingerprint, and the old cells of the missing records.
        self._strays: Index[list[_Found]] = Index(_ROWS_IN_MEMORY)
        self._missed: Index[Record | None] = Index(_ROWS_IN_MEMORY)
        self._match()

    def _match(self) -> None:
        olds, numbers = Index[Record](_ROWS_IN_MEMORY), count(1)
        # For each row that has a fingerprint: the number of its old cells, 0 if unchanged, None if added.
        expected: Index[list[int | None]] = Index(_FINGERPRINTS_IN_MEMORY)
        for table, records in self._journal.undo_records():
            for after, cells in records:
                if after:
                    number = next(numbers) if cells else None if cells is None else 0
                    if cells:
                        olds[str(number)] = cells
                    mark = f"{after[1]} {_name(table, after[0])}"
                    expected[mark] = [*expected.get(mark, ()), number]
                elif cells:
                    self._writes[table].inserts.extend([cells])
        for table, checksum, found in self._present():
            name = _name(table, found.key)
            if not (candidates := expected.get(mark := f"{checksum} {name}")):
                self._strays[name] = [*self._strays.get(name, ()), found]
                continue
            if (number := candidates.pop()) is None:
                self._writes[table].deletes.extend([found])
            elif number:
                locator = self._layouts[table].stored.locate(found.row)
                self._writes[table].updates.extend([(locator, olds.get(str(number)))])
            expected[mark] = candidates
        for mark, candidates in expected.items():
            for number in candidates:
                self._missed[mark.partition(" ")[2]] = olds.get(str(number)) if number else None

    def _present(self) -> Iterator[tuple[str, int, _Found]]:
        database = self._editor.database
        for table, layout in self._layouts.items():
            total = partial(database.count, layout.stored)
            for rows in tracked(database.rows(layout.stored), f"Comparing {table}", total):
                records = layout.records(database.batch(rows))
                marks = fingerprints(layout.table, records)
                for row, record, (key, checksum) in zip(rows, records, marks, strict=True):
                    yield table, checksum, _Found(key, row, record)

    def differing(self) -> Iterator[str]:
        """The records that do not read as the run left them."""
        yield from (name for name, _ in self._strays.items())
        yield from (name for name, _ in self._missed.items() if name not in self._strays)

    @property
    def has_the_same_keys(self) -> bool:
        return all(name in self._strays and name in self._missed for name in self.differing())

    def merge(self, merge: Merge, reopened: Mapping[str, Layout]) -> None:
        """Adds the writes for the records that differ. `reopened` has the dropped columns again."""
        for name, writes in self._writes.items():
            removed, writes.inserts = writes.inserts, Spool(_ROWS_IN_MEMORY)
            for batch in removed.batches():
                writes.inserts.extend(self._detached(name, batch, merge))
        for entry in self._journal.changes([self._journal.run], with_remainders=False):
            if (table := entry.get("table")) is None:
                continue
            name, before, after = _name(table, entry["record"]), entry["before"], entry["after"]
            # A record that shares its key with another cannot be told from that one.
            found, *twins = self._strays.get(name) or [None]
            if not (self._is_new(name) if after is None else name in self._missed):
                continue
            now: Any = found.record if found else None
            if twins or (found and type(now) is not dict):
                merge.keep(table, entry["record"], now)
                continue
            merged = merge.revert(table, entry["record"], before, _as_stored(after, now), now)
            if found and merged is None:
                self._writes[table].deletes.extend([found])
            elif found and merged is not now and merged is not None:
                cells = self._cells(
                    table, found, merged, before, self._missed.get(name) or {}, reopened[table]
                )
                self._writes[table].updates.extend([(self._layouts[table].stored.locate(found.row), cells)])

    def _detached(self, table: str, rows: list[Record], merge: Merge) -> list[Record]:
        """A foreign key lets no removed row come back with a parent that the app has deleted since."""
        stored = self._layouts[table].stored
        for parent, layout in self._layouts.items():
            links = (it for it in self._editor.database.links_to(layout.stored) if it.child == stored.sql)
            for link, cells in product(links, rows):
                key = self._key(parent, unpacked({theirs: cells.get(own) for own, theirs in link.columns}))
                if key and (name := _name(parent, key)) in self._missed and name not in self._strays:
                    merge.detach(table, self._key(table, unpacked(cells)), link.columns[0][0], key)
                    cells.update((own, None) for own, _ in link.columns)
        return rows

    def _cells(
        self, table: str, found: _Found, merged: Record, before: Record, olds: Record, reopened: Layout
    ) -> Record:
        """A field that goes back whole gets its old cell, byte for byte."""
        layout = self._layouts[table]
        cells = layout.cells(layout.changes(found.record, merged), found.row)
        for field, column in reopened.columns.items():
            whole = field.partition(".")[0]
            if column.name in olds and same(merged.get(whole, ABSENT), before.get(whole, ABSENT)):
                cells[column.name] = olds[column.name]
        return cells

    def keep_referenced(self, merge: Merge, store: SqlStore) -> None:
        """An added record stays if the app has since made something refer to it."""
        for table, writes in self._writes.items():
            keys = {found.key for found in writes.deletes if found.key}
            if keys and (referenced := store.referenced(table, keys)):
                every, writes.deletes = writes.deletes, Spool(_ROWS_IN_MEMORY)
                for found in every:
                    if found.key in referenced:
                        merge.keep(table, found.key, found.record)
                    else:
                        writes.deletes.extend([found])

    @property
    def written_tables(self) -> list[str]:
        return [name for name in self._layouts if name in self._writes]

    def write(self, reopened: Mapping[str, Layout]) -> int:
        """In the order that foreign keys allow. Gives the number of rows that were written."""
        editor, written = self._editor, 0
        tables = {name: self._writes[name] for name in self.written_tables}
        for name, writes in tables.items():
            for batch in writes.inserts.batches():
                rows = [cells for cells in map(unpacked, batch) if not self._is_taken(name, cells)]
                written += len(editor.insert(reopened[name].stored, rows))
        for name, writes in tables.items():
            for edits in tracked(writes.updates.batches(), f"Restoring {name}", writes.updates.__len__):
                updates = [(locator, unpacked(cells)) for locator, cells in edits if cells]
                written += len(editor.update(reopened[name].stored, updates))
        for name, writes in reversed(tables.items()):
            stored = self._layouts[name].stored
            for rows_found in writes.deletes.batches():
                editor.delete(stored, [stored.locate(found.row) for found in rows_found])
                written += len(rows_found)
        return written

    def _is_taken(self, table: str, cells: Record) -> bool:
        """Whether the app has given the key of this removed row to a new one."""
        key = self._key(table, cells)
        return bool(key) and self._is_new(_name(table, key))

    def _key(self, table: str, cells: Record) -> str | None:
        layout = self._layouts[table]
        records = layout.records(self._editor.database.batch([tuple(map(cells.get, layout.stored.names))]))
        return fingerprints(layout.table, records)[0][0]

    def _is_new(self, name: str) -> bool:
        return name in self._strays and name not in self._missed


def _name(table: str, key: str | None) -> str:
    return f"{table}[{key or ''}]"


def _as_stored(written: Record | None, now: Record | None) -> Record | None:
    """The journal has what a transform wrote, and a column may have given that a form of its own."""
    if written is None or now is None:
        return written
    return {
        field: now[field] if field in now and is_alike(it, now[field]) else it
        for field, it in written.items()
    }
