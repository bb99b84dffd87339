"""Carries out a plan in a database: first the room for the new values, then the rows and their journal."""

from collections import Counter
from collections.abc import Collection, Mapping

from driftgate.errors import GateError
from driftgate.migrate.plan import Plan
from driftgate.migrate.reviser import Account
from driftgate.migrate.sql.journal import ROWS, UndoRecord, packed, undo_entries
from driftgate.migrate.sql.pending import Edit, PendingWrites, fingerprints
from driftgate.migrate.sql.schema_editor import SchemaEditor
from driftgate.migrate.sql.snapshot import Snapshot
from driftgate.progress import tracked
from driftgate.stores.sql.cells import is_alike
from driftgate.stores.sql.database import Row, StoredTable, quoted
from driftgate.stores.sql.layout import Layout
from driftgate.stores.values import Record, digest, digests

# The owner of the changes of schema that no revision makes.
CLEAN_UP = "clean-up"


class Rewrite:
    """Making one reads every record and writes nothing."""

    def __init__(
        self, schema: SchemaEditor, before: Snapshot, plan: Plan, retired: Mapping[str, Collection[str]]
    ) -> None:
        self.plan, self._schema_editor, self._editor = plan, schema, schema.editor
        store = schema.store
        self._pending = {
            table: PendingWrites(schema.editor, layout) for table, layout in store.layouts.items()
        }
        for table, pending in self._pending.items():
            for rows, records in zip(before.rows(table, "Migrating"), before.read(table), strict=True):
                checksums = digests(records)
                pending.revise(rows, records, checksums, plan.revise(table, records, sum(checksums)))
        for table, added in plan.added.items():
            if table in self._pending:
                _require_likeness(self._pending[table].layout)
            else:
                missing = StoredTable(*schema.place(table), columns=(), locator=())
                self._pending[table] = PendingWrites(
                    schema.editor, Layout(store.declared[table], missing, "", {})
                )
            for records in added.batches():
                self._pending[table].add(records)
        changes = {
            table: pending.alteration(retired.get(table, ())) for table, pending in self._pending.items()
        }
        self.alterations = {table: change for table, change in changes.items() if change}

    def make_room(self) -> None:
        schema = self._schema_editor
        for table, change in self.alterations.items():
            schema.alter(CLEAN_UP, table, change)
        for table, pending in self._pending.items():
            if pending.new_fields:
                schema.before_changing(CLEAN_UP, table)
                self._add_columns(table, pending)
        schema.refresh()

    def _add_columns(self, table: str, pending: PendingWrites) -> None:
        schema, stored = self._schema_editor, pending.layout.stored
        columns = {schema.column_name(table, field): pending.new_type(field) for field in pending.new_fields}
        if stored.columns:
            for column, declared in columns.items():
                self._editor.add_column(stored, column, declared)
                schema.changes.append(f"add the column {stored.name}.{column}")
        else:
            key = ", ".join(quoted(schema.column_name(table, field)) for field in pending.layout.table.key)
            listed = ", ".join(f"{quoted(column)} {declared}" for column, declared in columns.items())
            self._editor.database.run(f"CREATE TABLE {stored.sql} ({listed}, PRIMARY KEY ({key}))")
            schema.changes.append(f"add the table {stored.name}")

    def write(self) -> None:
        """Additions, changes and then removals, which is the order that foreign keys allow."""
        layouts, journal, added = (
            self._schema_editor.store.layouts,
            self._schema_editor.journal,
            self.plan.added,
        )
        written = {
            *added,
            *(table for table, pending in self._pending.items() if pending.edits or pending.removals),
        }
        with self._editor.without_triggers(
            [layout.stored for table, layout in layouts.items() if table in written]
        ):
            for table in filter(added.__contains__, layouts):
                for records in filter(None, added[table].batches()):
                    journal.write(ROWS, undo_entries(table, self._insert(layouts[table], records)))
            for table, pending in self._pending.items():
                for edits in tracked(pending.edits.batches(), f"Writing {table}", pending.edits.__len__):
                    journal.write(
                        ROWS, undo_entries(table, self._update(pending.layout, layouts[table], edits))
                    )
                journal.write(ROWS, pending.untouched)
            for table, pending in reversed(self._pending.items()):
                for rows in filter(None, pending.removals.batches()):
                    journal.write(ROWS, undo_entries(table, self._delete(pending.layout, rows)))

    # Each of these writes rows, and gives the undo_records that take them back.

    def _insert(self, layout: Layout, records: list[Record]) -> list[UndoRecord]:
        # An unset field stays unset, where its column allows that.
        unset = {c.name: None for c in layout.columns.values() if c.has_default and not c.is_required}
        cells = [unset | layout.cells(layout.changes({}, record), None) for record in records]
        stored = self._read_back(layout, records, self._editor.insert(layout.stored, cells), are_new=True)
        return [(fingerprint, None) for fingerprint in fingerprints(layout.table, stored)]

    def _update(self, old: Layout, new: Layout, edits: list[Edit]) -> list[UndoRecord]:
        places, names = {name: at for at, name in enumerate(old.stored.names)}, set(new.stored.names)
        # A JSON column is edited from the old row, and its table has gained no column.
        writer = old if old.document else new
        writes, olds = {}, []
        for at, edit in enumerate(edits):
            cells = writer.cells(edit.changes, edit.row)
            changed = [*cells, *(old.columns[field].name for field in edit.changes if field in old.columns)]
            olds.append(packed({name: edit.row[places[name]] for name in changed if name in places}))
            # A row that only loses the value of a dropped column needs no writing.
            if cells := {name: cell for name, cell in cells.items() if name in names}:
                writes[at] = (old.stored.locate(edit.row), cells)
        rows = self._editor.update(new.stored, list(writes.values())) if writes else []
        stored = dict(
            zip(writes, self._read_back(new, [edits[at].after for at in writes], rows), strict=True)
        )
        afters = [stored.get(at, edit.after) for at, edit in enumerate(edits)]
        return list(zip(fingerprints(new.table, afters), olds, strict=True))

    def _delete(self, old: Layout, rows: list[Row]) -> list[UndoRecord]:
        self._editor.delete(old.stored, list(map(old.stored.locate, rows)))
        return [(None, packed(self._editor.cells_of(old.stored, row))) for row in rows]

    def _read_back(
        self, layout: Layout, wanted: list[Record], rows: list[Row], are_new: bool = False
    ) -> list[Record]:
        """The written records as they read back. The proof is told of the forms that columns gave them."""
        table = layout.table
        if len(rows) != len(wanted):
            cause = f"the table {layout.stored.name} did not take every row that was written to it"
            raise GateError(cause, "nothing was changed; look for a rule or a conflict clause on it")
        stored = layout.records(rows, self._editor.database)
        for written, read in zip(wanted, stored, strict=True):
            # A new row may have gained defaults.
            for field in () if written == read else written if are_new else written | read:
                if not is_alike(written.get(field), read.get(field)):
                    raise GateError(
                        f"{table.name}[{table.key_of(written)}].{field} cannot hold "
                        f"{written.get(field)!r:.80}, which reads back as {read.get(field)!r:.80}",
                        "nothing was changed; give that column a type that holds it, and run again",
                    )
        shift = Counter({table.name: digest(stored) - digest(wanted)})
        self.plan.proof.expect(Account(table.name, 0, digests=shift))
        return stored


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
