"""Carries out a plan in a database: first the room for the new values, then the rows and their journal."""

from collections import Counter
from collections.abc import Collection, Mapping

from driftgate.errors import GateError
from driftgate.migrate.plan import Plan
from driftgate.migrate.reviser import Account
from driftgate.migrate.sql.journal import ROWS, Trace, packed, traced
from driftgate.migrate.sql.snapshot import Snapshot
from driftgate.migrate.sql.work import Edit, Work, seals
from driftgate.migrate.sql.workshop import Workshop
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
        self, shop: Workshop, before: Snapshot, plan: Plan, retired: Mapping[str, Collection[str]]
    ) -> None:
        self.plan, self._shop, self._editor = plan, shop, shop.editor
        store = shop.store
        self._work = {table: Work(shop.editor, layout) for table, layout in store.layouts.items()}
        for table, work in self._work.items():
            for rows, records in zip(before.rows(table, "Migrating"), before.read(table), strict=True):
                checksums = digests(records)
                work.revise(rows, records, checksums, plan.revise(table, records, sum(checksums)))
        for table, added in plan.added.items():
            if table in self._work:
                _require_likeness(self._work[table].layout)
            else:
                missing = StoredTable(*shop.place(table), columns=(), locator=())
                self._work[table] = Work(shop.editor, Layout(store.declared[table], missing, "", {}))
            for records in added.batches():
                self._work[table].add(records)
        changes = {table: work.reshaping(retired.get(table, ())) for table, work in self._work.items()}
        self.reshapings = {table: change for table, change in changes.items() if change}

    def make_room(self) -> None:
        shop = self._shop
        for table, change in self.reshapings.items():
            shop.reshape(CLEAN_UP, table, change)
        for table, work in self._work.items():
            if work.homeless:
                shop.before_changing(CLEAN_UP, table)
                self._house(table, work)
        shop.look_again()

    def _house(self, table: str, work: Work) -> None:
        shop, stored = self._shop, work.layout.stored
        columns = {shop.column_name(table, field): work.new_type(field) for field in work.homeless}
        if stored.columns:
            for column, declared in columns.items():
                self._editor.add_column(stored, column, declared)
                shop.changes.append(f"add the column {stored.name}.{column}")
        else:
            key = ", ".join(quoted(shop.column_name(table, field)) for field in work.layout.table.key)
            listed = ", ".join(f"{quoted(column)} {declared}" for column, declared in columns.items())
            self._editor.database.run(f"CREATE TABLE {stored.sql} ({listed}, PRIMARY KEY ({key}))")
            shop.changes.append(f"add the table {stored.name}")

    def write(self) -> None:
        """Additions, changes and then removals, which is the order that foreign keys allow."""
        layouts, journal, added = self._shop.store.layouts, self._shop.journal, self.plan.added
        written = {*added, *(table for table, work in self._work.items() if work.edits or work.removals)}
        with self._editor.quiet([layout.stored for table, layout in layouts.items() if table in written]):
            for table in filter(added.__contains__, layouts):
                for records in filter(None, added[table].batches()):
                    journal.write(ROWS, traced(table, self._insert(layouts[table], records)))
            for table, work in self._work.items():
                for edits in tracked(work.edits.batches(), f"Writing {table}", work.edits.__len__):
                    journal.write(ROWS, traced(table, self._update(work.layout, layouts[table], edits)))
                journal.write(ROWS, work.untouched)
            for table, work in reversed(self._work.items()):
                for rows in filter(None, work.removals.batches()):
                    journal.write(ROWS, traced(table, self._delete(work.layout, rows)))

    # Each of these writes rows, and gives the traces that take them back.

    def _insert(self, layout: Layout, records: list[Record]) -> list[Trace]:
        # An unset field stays unset, where its column allows that.
        unset = {c.name: None for c in layout.columns.values() if c.has_default and not c.is_required}
        cells = [unset | layout.cells(layout.changes({}, record), None) for record in records]
        stored = self._settle(layout, records, self._editor.insert(layout.stored, cells), are_new=True)
        return [(seal, None) for seal in seals(layout.table, stored)]

    def _update(self, old: Layout, new: Layout, edits: list[Edit]) -> list[Trace]:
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
        stored = dict(zip(writes, self._settle(new, [edits[at].after for at in writes], rows), strict=True))
        afters = [stored.get(at, edit.after) for at, edit in enumerate(edits)]
        return list(zip(seals(new.table, afters), olds, strict=True))

    def _delete(self, old: Layout, rows: list[Row]) -> list[Trace]:
        self._editor.delete(old.stored, list(map(old.stored.locate, rows)))
        return [(None, packed(self._editor.cells_of(old.stored, row))) for row in rows]

    def _settle(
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
