"""All that is to be written to one table, gathered before the first write, and the room that it needs."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from typing import Any

import msgspec

from driftgate.findings import ABSENT
from driftgate.migrate.draft import Draft
from driftgate.migrate.sql.editor import Alteration, Editor
from driftgate.migrate.sql.journal import Fingerprint, undo_entries
from driftgate.stores.scratch import Spool
from driftgate.stores.sql.database import Row
from driftgate.stores.sql.layout import Layout
from driftgate.stores.tables import Table
from driftgate.stores.values import Record, digests


class Edit(msgspec.Struct):
    row: Row
    after: Record
    changes: dict[str, Any]


def fingerprints(table: Table, records: list[Any], checksums: list[int] | None = None) -> list[Fingerprint]:
    keys = [table.key_of(record) if type(record) is dict else None for record in records]
    return list(zip(keys, checksums or digests(records), strict=True))


class PendingWrites:
    """`layout` is the table as it was read. One that is yet to be created has no columns."""

    def __init__(self, editor: Editor, layout: Layout) -> None:
        self.layout, self._editor = layout, editor
        # In the batches in which they were read, which are sized by their bytes.
        self.edits: Spool[Edit] = Spool(in_memory=1)
        self.removals: Spool[Row] = Spool(in_memory=1)
        # The journal's entries for the records that stay as they are.
        self.untouched: Spool[bytes] = Spool(in_memory=1)
        # The types of the values of each field that has no column.
        self.new_fields: dict[str, set[type]] = defaultdict(set)
        # The fields that some record will have.
        self._held: set[str] = set()
        # The columns that must take NULL, and those that must take a value of another type.
        self._emptied: set[str] = set()
        self._outgrown: set[str] = set()

    def revise(
        self, rows: list[Row], records: list[Any], checksums: list[int], drafts: Mapping[int, Draft]
    ) -> None:
        layout = self.layout
        kept = [record for at, record in enumerate(records) if at not in drafts]
        edits = [
            Edit(rows[at], draft.record, layout.changes(draft.original, draft.record))
            for at, draft in drafts.items()
            if not draft.removed
        ]
        self.edits.extend(edits)
        self.removals.extend([rows[at] for at, draft in drafts.items() if draft.removed])
        fingerprinted = enumerate(fingerprints(layout.table, records, checksums))
        self.untouched.extend(
            undo_entries(
                layout.table.name,
                [(fingerprint, {}) for at, fingerprint in fingerprinted if at not in drafts],
            )
        )
        # Where the JSON column holds no object, nothing is known of the columns beside it.
        self._held.update(*(record if type(record) is dict else layout.columns for record in kept))
        self._held.update(*(edit.after for edit in edits))
        self._measure([(edit.changes, edit.row) for edit in edits])

    def add(self, records: list[Record]) -> None:
        self._held.update(*records)
        news = [self.layout.changes({}, record) for record in records]
        self._measure([(new, None) for new in news])
        for field, column in self.layout.columns.items():
            if not column.has_default and any(field not in new for new in news):
                self._emptied.add(column.name)

    def _measure(self, writes: list[tuple[dict[str, Any], Row | None]]) -> None:
        layout, by_column = self.layout, defaultdict(list)
        for changes, row in writes:
            for name, cell in layout.cells(changes, row).items():
                by_column[name].append(cell)
            for field in changes if not layout.document else ():
                if field not in layout.columns and changes[field] not in (None, ABSENT):
                    self.new_fields[field].add(type(changes[field]))
        for column in layout.stored.columns:
            cells = [cell for cell in by_column[column.name] if cell is not None]
            if len(cells) < len(by_column[column.name]):
                self._emptied.add(column.name)
            if cells and not self._editor.accepts(layout.stored, column, cells):
                self._outgrown.add(column.name)

    def alteration(self, retired: Collection[str]) -> Alteration:
        """What must change in the columns that the table has. Notes each retired column that stays."""
        change = self._retire(retired)
        for column in self.layout.columns.values():
            if column.name in change.drop:
                continue
            is_locator = column.name in self.layout.stored.locator
            if column.name in self._emptied and column.is_required and not is_locator:
                change.relax.append(column.name)
            if column.name in self._outgrown:
                change.widen.append(column.name)
        return change

    def _retire(self, retired: Collection[str]) -> Alteration:
        """An index on nothing but columns that go has nothing left to index, so it goes with them."""
        stored, columns = self.layout.stored, self.layout.columns
        names = {field: column.name for field, column in columns.items() if field in retired}
        reasons = {name: "it still holds values" for field, name in names.items() if field in self._held}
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
        self._editor.notes += [
            f"The column {stored.name}.{name} stays: {why}." for name, why in reasons.items()
        ]
        return Alteration(drop=going, drop_indexes=indexes if going else {})

    def new_type(self, field: str) -> str:
        """For a field with no column. Values of several types go into JSON."""
        types, declared = self.new_fields[field], self._editor.types
        if field in self.layout.table.json:
            return declared[str]
        only = float if types == {int, float} else next(iter(types)) if len(types) == 1 else dict
        return declared.get(only, declared[dict])
