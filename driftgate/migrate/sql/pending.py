"""All that is to be written to one table, gathered before the first write, and the room that it needs."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from itertools import chain, filterfalse
from typing import Any

import msgspec

from driftgate.findings import ABSENT
from driftgate.migrate.draft import Draft
from driftgate.migrate.sql.editor import Alteration, Editor
from driftgate.migrate.sql.journal import fingerprints, undo_entries
from driftgate.stores.scratch import Spool
from driftgate.stores.sql.database import Row
from driftgate.stores.sql.layout import Layout
from driftgate.stores.values import Record


class Edit(msgspec.Struct):
    row: Row
    after: Record
    # By field, and for the fields that have a column, by column.
    changes: dict[str, Any]
    cells: dict[str, Any]
    # Whether a value leaves a field that is not retired. What is derived from that value has to go with it.
    removes_data: bool


class PendingWrites:
    """`layout` is the table as it was read. One that is yet to be created has no columns."""

    def __init__(self, editor: Editor, layout: Layout, retired_fields: Collection[str]) -> None:
        self.layout, self._editor, self._retired_fields = layout, editor, retired_fields
        self.retired = {column.name for field, column in layout.columns.items() if field in retired_fields}
        # In the batches in which they were read, which are sized by their bytes.
        self.edits: Spool[Edit] = Spool(in_memory=1)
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
        # The columns in which a number becomes text, or text a number.
        self.retyped: set[str] = set()
        # The columns that must take NULL, and those that must take a value of another type.
        self._nulled: set[str] = set()
        self._outgrown: set[str] = set()

    def revise(
        self, rows: list[Row], records: list[Any], checksums: list[int], drafts: Mapping[int, Draft]
    ) -> None:
        layout = self.layout
        edits = [self._edit(rows[at], draft) for at, draft in drafts.items() if not draft.removed]
        self.edits.extend(edits)
        self.removals.extend([rows[at] for at, draft in drafts.items() if draft.removed])
        untouched = [at for at in range(len(records)) if at not in drafts]
        kept = [records[at] for at in untouched]
        marks = fingerprints(layout.table, kept, [checksums[at] for at in untouched])
        self.untouched.extend(undo_entries(layout.table.name, [(mark, {}) for mark in marks]))
        # Where the JSON column holds no object, nothing is known of the columns beside it.
        self.occupied_fields.update(*(it if type(it) is dict else layout.columns for it in kept))
        self.occupied_fields.update(*(edit.after for edit in edits))
        self.changed_fields.update(*(edit.changes for edit in edits))
        self._note_new_fields([edit.changes for edit in edits])
        for at, column in enumerate(layout.stored.names):
            if pairs := [(edit.row[at], edit.cells[column]) for edit in edits if column in edit.cells]:
                self._note_cells(at, [new for _, new in pairs])
                if self.examples.get(column) is None:
                    self.examples[column] = next((new for _, new in pairs if new is not None), None)
                if any(_changes_type(*pair) for pair in pairs):
                    self.retyped.add(column)

    def _edit(self, row: Row, draft: Draft) -> Edit:
        before, after = draft.original, draft.record
        changes = self.layout.changes(before, after)
        gone = (field for field in before.keys() - after.keys() if field not in self._retired_fields)
        return Edit(row, after, changes, self.layout.cells(changes, row), any(map(before.get, gone)))

    def add(self, records: list[Record]) -> None:
        layout = self.layout
        self.occupied_fields.update(*records)
        news = [layout.changes({}, record) for record in records]
        self._note_new_fields(news)
        rows = [layout.cells(new, None) for new in news]
        for at, column in enumerate(layout.stored.columns):
            is_missed = not column.has_default and column in layout.columns.values()
            self._note_cells(at, [row.get(column.name) for row in rows if is_missed or column.name in row])

    def _note_new_fields(self, changes: list[dict[str, Any]]) -> None:
        layout = self.layout
        fields = dict.fromkeys(chain.from_iterable(changes)) if not layout.document else {}
        for field in filterfalse(layout.columns.__contains__, fields):
            values = (each[field] for each in changes if field in each)
            if types := {type(value) for value in values if value not in (None, ABSENT)}:
                self.new_fields[field] |= types

    def _note_cells(self, at: int, cells: list[Any]) -> None:
        stored = self.layout.stored
        column, values = stored.columns[at], [cell for cell in cells if cell is not None]
        if len(values) < len(cells):
            self._nulled.add(column.name)
        if values and column.name not in self._outgrown and not self._editor.accepts(stored, column, values):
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


def _changes_type(old: Any, new: Any) -> bool:
    return {type(old), type(new)} in ({int, str}, {float, str})
