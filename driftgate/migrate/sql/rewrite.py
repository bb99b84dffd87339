"""Carries out a plan in a database: first the room for the new values, then the rows and their journal."""

import pickle
from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import partial
from typing import Any

from driftgate.errors import GateError
from driftgate.migrate.plan import Plan
from driftgate.migrate.sql.batch_edits import Edits, edit_batch
from driftgate.migrate.sql.checksums import Checksums
from driftgate.migrate.sql.editor import Alteration
from driftgate.migrate.sql.journal import ROWS, packed, undo_entries
from driftgate.migrate.sql.pending import PendingWrites
from driftgate.migrate.sql.read_back import Written, read_back
from driftgate.migrate.sql.schema_editor import CLEAN_UP, SchemaEditor
from driftgate.migrate.sql.snapshot import Snapshot
from driftgate.migrate.sql.unsafe_columns import Safety
from driftgate.progress import tracked
from driftgate.stores.sharing import shared
from driftgate.stores.sql.database import Row, StoredTable, quoted
from driftgate.stores.sql.layout import Layout
from driftgate.values import Record


class Rewrite:
    """Making one reads every record and writes nothing."""

    def __init__(
        self,
        schema: SchemaEditor,
        before: Snapshot,
        plan: Plan,
        old_columns: Mapping[str, list[str]],
        retired: Mapping[str, Collection[str]],
        drops_columns: bool,
    ) -> None:
        self.plan, self._schema, self._editor = plan, schema, schema.editor
        store, editor = schema.store, schema.editor
        self.pending = {
            table: PendingWrites(editor, it, retired[table]) for table, it in store.layouts.items()
        }
        for table, pending in self.pending.items():
            layout = pending.layout
            columns = old_columns.get(table, layout.stored.names)
            work = partial(edit_batch, plan.transformer, layout, columns, retired[table])
            for batch in before.mapped_rows(table, work, "Migrating"):
                plan.collect(batch.outcome)
                pending.collect(batch)
        self.old_checksums: Checksums = {
            it: (names, *self.pending[it].old_sums) for it, names in old_columns.items()
        }
        for table, added in plan.added.items():
            if table in self.pending:
                _require_likeness(self.pending[table].layout)
            else:
                missing = StoredTable(*schema.place(table), columns=(), locator=())
                self.pending[table] = PendingWrites(
                    editor, Layout(store.declared[table], missing, "", {}), ()
                )
            for records in added.batches():
                self.pending[table].add(records)
        self.alterations: dict[str, Alteration] = {}
        # Sentences for the report.
        self.notes: list[str] = []
        for table, pending in self.pending.items():
            change, reasons = pending.alteration(drops_columns)
            self.alterations |= {table: change} if change else {}
            stored = pending.layout.stored
            self.notes += [f"The column {stored.name}.{name} stays: {why}." for name, why in reasons.items()]
            if not drops_columns and pending.retired & pending.examples.keys():
                self.notes.append(
                    "Emptied columns stay. Once the app no longer names them, add --drop-columns."
                )

    def unsafe_fields(self) -> Iterator[tuple[str, str, str]]:
        """The table, the field and the reason, for each field that this plan changes and must not."""
        for table, pending in self.pending.items():
            change = self.alterations.get(table, Alteration())
            held = Safety(self._editor, pending, change, self._schema.store.orm).held_fields()
            yield from ((table, field, reason) for field, reason in held.items())

    def moving_tables(self) -> list[str]:
        """Those whose rows could not be found again once their columns are altered."""
        changes = self.alterations.items()
        return [name for name, it in changes if self._editor.moves_rows(self.pending[name].layout.stored, it)]

    def dropped_empty_cells(self) -> dict[str, dict[str, Any]]:
        found: dict[str, dict[str, Any]] = {}
        for table, change in self.alterations.items():
            layout = self.pending[table].layout
            for field, cell in layout.empty_cells.items():
                if (name := layout.columns[field].name) in change.drop:
                    found.setdefault(table, {})[name] = cell
        return found

    def make_room(self) -> None:
        for table, change in self.alterations.items():
            self._schema.alter(CLEAN_UP, table, change)
        for table, pending in self.pending.items():
            if pending.new_fields:
                self._schema.before_changing(CLEAN_UP, table)
                self._add_columns(table, pending)

    def _add_columns(self, table: str, pending: PendingWrites) -> None:
        schema, stored = self._schema, pending.layout.stored
        names = {field: schema.column_name(table, field) for field in pending.new_fields}
        if stored.columns:
            for field, name in names.items():
                self._editor.add_column(stored, name, pending.new_type(field))
                schema.note_added(table, field)
            return
        parts = [f"{quoted(name)} {pending.new_type(field)}" for field, name in names.items()]
        if key := ", ".join(quoted(schema.column_name(table, field)) for field in pending.layout.table.key):
            parts.append(f"PRIMARY KEY ({key})")
        self._editor.database.run(f"CREATE TABLE {stored.sql} ({', '.join(parts)})")
        schema.note_added(table)

    def write(self) -> None:
        """Additions, changes and then removals, which is the order that foreign keys allow."""
        layouts, added = self._schema.store.layouts, self.plan.added
        written = {*added, *(table for table, it in self.pending.items() if it.edits or it.removals)}
        with self._editor.without_triggers([it.stored for table, it in layouts.items() if table in written]):
            for table in filter(added.__contains__, layouts):
                self._write_additions(table, layouts[table])
            for table, pending in self.pending.items():
                self._write_edits(table, layouts[table], pending)
            for table, pending in reversed(self.pending.items()):
                for rows in filter(None, pending.removals.batches()):
                    self._delete(table, pending.layout.stored, rows)

    def _write_additions(self, table: str, layout: Layout) -> None:
        """They come a few at a time, which is too few to share."""
        batches = filter(None, self.plan.added[table].batches())
        self._journal(table, (read_back(layout, self._insert(layout, records)) for records in batches))

    def _write_edits(self, table: str, layout: Layout, pending: PendingWrites) -> None:
        batches = tracked(
            pending.edits, f"Writing {table}", lambda: pending.edit_count, lambda it: len(it.each)
        )
        written = (self._update(pending.layout, layout, edits) for edits in batches)
        self._journal(table, shared(partial(read_back, layout), written))
        self._schema.journal.write(ROWS, pending.untouched)

    def _journal(self, table: str, checked: Iterable[tuple[int, list[bytes]]]) -> None:
        for checksum, entries in checked:
            self.plan.proof.expect_written(table, checksum)
            self._schema.journal.write(ROWS, entries)

    def _insert(self, layout: Layout, records: list[Record]) -> Written:
        # An unset field stays unset, where its column allows that.
        unset = {c.name: None for c in layout.columns.values() if c.has_default and not c.is_required}
        cells = [unset | layout.cells(layout.changes({}, record), None) for record in records]
        rows = self._editor.insert(layout.stored, cells)
        return Written(self._editor.database.batch(rows), pickle.dumps(records), [None] * len(records), [])

    def _update(self, old: Layout, new: Layout, edits: Edits) -> Written:
        dropped = set(old.stored.names) - set(new.stored.names)
        writes, olds, unwritten = [], list[dict[str, Any] | None](), []
        for at, edit in enumerate(edits.each):
            cells, old_cells = edit.cells, edit.old_cells
            if edit.unplaced:
                # A merge may have to keep a new column, and then empties it wherever this run filled it.
                placed = new.cells(edit.unplaced, None)
                cells, old_cells = cells | placed, dict.fromkeys(placed) | old_cells
            if dropped:
                cells = {name: cell for name, cell in cells.items() if name not in dropped}
            olds.append(old_cells)
            if cells:
                writes.append((edit.locator, cells))
            else:  # It only loses the value of a dropped column.
                unwritten.append(at)
        rows = self._editor.update(new.stored, writes) if writes else []
        return Written(self._editor.database.batch(rows), edits.records, olds, unwritten)

    def _delete(self, table: str, stored: StoredTable, rows: list[Row]) -> None:
        self._editor.delete(stored, list(map(stored.locate, rows)))
        olds = (packed(self._editor.cells_of(stored, row)) for row in rows)
        self._schema.journal.write(ROWS, undo_entries(table, [(None, cells) for cells in olds]))


def _require_likeness(layout: Layout) -> None:
    """An app may use the name for a table of its own, which must not get the contract's records."""
    table, marks = layout.table, layout.table.marks
    fields = {field.partition(".")[0] for field in layout.columns}
    if marks and not layout.document and all(map(fields.isdisjoint, marks)):
        wanted = " and ".join((*table.key, *marks[0]))
        raise GateError(
            f"the table {layout.stored.name} has no column for {marks[0][0]}, so it may hold other records",
            f"nothing was changed; name that column under `columns` in the configuration, or create "
            f"another table with {wanted} and give --table {table.name}=NAME",
        )
