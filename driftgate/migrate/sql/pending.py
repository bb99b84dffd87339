"""All that is to be written to one table, gathered before the first write, and the room that it needs."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from typing import Any

from driftgate.migrate.sql.batch_edits import BatchEdits, Edits
from driftgate.migrate.sql.checksums import Sums, summed
from driftgate.migrate.sql.editor import Alteration, Editor
from driftgate.stores.scratch import Spool
from driftgate.stores.sql.database import Row
from driftgate.stores.sql.layout import Layout
from driftgate.values import Record


class PendingWrites:
    """`layout` is the table as it was read. One that is yet to be created has no columns."""

    def __init__(self, editor: Editor, layout: Layout, retired_fields: Collection[str]) -> None:
        self.layout, self._editor = layout, editor
        self.retired = {column.name for field, column in layout.columns.items() if field in retired_fields}
        self.old_sums: Sums = (0, 0)
        # In the batches in which they were read, which are sized by their bytes.
        self.edits: Spool[Edits] = Spool(in_memory=1)
        self.edit_count = 0
        self.removals: Spool[Row] = Spool(in_memory=1)
        # The journal's entries for the records that stay as they are.
        self.untouched: Spool[bytes] = Spool(in_memory=1)
        # The fields that edits change, and those that some record will have.
        self.changed_fields: set[str] = set()
        self.occupied_fields: set[str] = set()
        # The types of the values of each field that has no column.
        self.new_fields: dict[str, set[type]] = defaultdict(set)
        # Each column that edits change, with one of its new cells. That is None only if all are.
        self.examples: dict[str, Any] = {}
        # The columns in which a number becomes text.
        self.retyped: set[str] = set()
        # The columns that must take NULL, and those that must take a value of another type.
        self._nulled: set[str] = set()
        self._outgrown: set[str] = set()

    def collect(self, batch: BatchEdits) -> None:
        edits, self.old_sums = batch.edits.each, summed([self.old_sums, batch.sums])
        self.edits.extend([batch.edits] if edits else [])
        self.edit_count += len(edits)
        self.removals.extend(batch.removals)
        self.untouched.extend(batch.untouched)
        self.occupied_fields |= batch.occupied_fields
        self.changed_fields |= {path.partition(".")[0] for _, path, *_ in batch.outcome.edits if path}
        self._note_new_fields(edit.unplaced for edit in edits)
        written, retyped = defaultdict(list), self.retyped
        for edit in edits:
            for column, cell in edit.cells.items():
                written[column].append(cell)
                if type(cell) is str and type(edit.old_cells[column]) in (int, float):
                    retyped.add(column)
        self._note_cells(written)
        for column, cells in written.items():
            if self.examples.get(column) is None:
                self.examples[column] = next((cell for cell in cells if cell is not None), None)

    def add(self, records: list[Record]) -> None:
        layout = self.layout
        self.occupied_fields.update(*records)
        news = [layout.changes({}, record) for record in records]
        self._note_new_fields(map(layout.unplaced, news))
        written = defaultdict(list)
        for new in news:
            for name, cell in layout.cells(new, None).items():
                written[name].append(cell)
        self._note_cells(written)
        missed = (
            it for it in layout.columns.values() if not it.has_default and len(written[it.name]) < len(news)
        )
        self._nulled.update(column.name for column in missed)

    def _note_new_fields(self, unplaced: Iterable[Mapping[str, Any]]) -> None:
        for values in unplaced:
            for field, value in values.items():
                self.new_fields[field].add(type(value))

    def _note_cells(self, written: Mapping[str, list[Any]]) -> None:
        stored = self.layout.stored
        for column in stored.columns:
            cells = written.get(column.name, [])
            values = [cell for cell in cells if cell is not None]
            if len(values) < len(cells):
                self._nulled.add(column.name)
            if (
                values
                and column.name not in self._outgrown
                and not self._editor.accepts(stored, column, values)
            ):
                self._outgrown.add(column.name)

    def alteration(self, drops_columns: bool) -> tuple[Alteration, dict[str, str]]:
        """What must change in the columns that the table has, and why any retired column has to stay."""
        change, reasons = self._drop() if drops_columns else (Alteration(), {})
        for column in self.layout.columns.values():
            if column.name in change.drop:
                continue
            is_locator = column.name in self.layout.stored.locator
            if column.name in self._nulled and column.is_required and not is_locator:
                change.relax.append(column.name)
            if column.name in self._outgrown:
                change.widen.append(column.name)
        return change, reasons

    def _drop(self) -> tuple[Alteration, dict[str, str]]:
        """An index on nothing but columns that go has nothing left to index, so it goes with them."""
        stored, columns = self.layout.stored, self.layout.columns
        names = {field: column.name for field, column in columns.items() if column.name in self.retired}
        reasons = {names[field]: "it still holds values" for field in names if field in self.occupied_fields}
        while going := [name for name in names.values() if name not in reasons]:
            indexes = self._editor.indexes_within(stored, going)
            users = {name: self._editor.users_of(stored, name, indexes.values()) for name in going}
            if not any(users.values()):
                break
            reasons |= {
                name: f"it is named by {' and '.join(found)}, although it is now empty"
                for name, found in users.items()
                if found
            }
        return Alteration(drop=going, drop_indexes=indexes if going else {}), reasons

    def new_type(self, field: str) -> str:
        """That of the column whose values move to the field. Else values of several types go into JSON."""
        layout, types, declared = self.layout, self.new_fields[field], self._editor.types
        for source in layout.table.declared.values():
            if source.moved_to == field and (column := layout.columns.get(source.name)):
                if types == {str} and column.kind in ("number", "instant"):
                    break
                return column.type
        if field in layout.table.json:
            return declared[str]
        only = float if types == {int, float} else next(iter(types)) if len(types) == 1 else dict
        return declared.get(only, declared[dict])
