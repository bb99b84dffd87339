"""Turns a plan into rows: first all that is to be written, then the room for it, then the writing."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from driftgate.errors import GateError
from driftgate.findings import ABSENT
from driftgate.migrate.plan import Plan
from driftgate.migrate.reviser import Account
from driftgate.migrate.sql.editor import Reshaping
from driftgate.migrate.sql.journal import packed
from driftgate.migrate.sql.workshop import Workshop
from driftgate.stores.progress import tracked
from driftgate.stores.scratch import Spool
from driftgate.stores.sql.cells import is_alike
from driftgate.stores.sql.database import Row, quoted
from driftgate.stores.sql.layout import Layout
from driftgate.stores.tables import Table
from driftgate.stores.values import Record, digest, encode

# The owner of the changes of schema that no revision makes.
CLEAN_UP = "clean-up"


class Edit(NamedTuple):
    row: Row
    after: Record
    changes: dict[str, Any]


@dataclass
class Work:
    """What is to be done to one table."""

    edits: Spool[Edit] = field(default_factory=Spool)
    removals: Spool[Row] = field(default_factory=Spool)
    # The seals of the records that stay as they are, a batch at a time.
    seals: Spool[bytes] = field(default_factory=Spool)
    # The fields that some record will have, and the types of the values that have no column yet.
    held: set[str] = field(default_factory=set)
    homeless: dict[str, set[type]] = field(default_factory=lambda: defaultdict(set))
    # Columns that must take NULL, or a value of another type.
    emptied: set[str] = field(default_factory=set)
    outgrown: set[str] = field(default_factory=set)


def seal(table: Table, record: Any) -> tuple[str | None, int]:
    """What `undo` knows a record by. Its place will not do, since a vacuum moves rows."""
    return table.key_of(record) if type(record) is dict else None, digest([record])


class Rewrite:
    def __init__(self, shop: Workshop, plan: Plan) -> None:
        self._shop, self._plan, self._editor = shop, plan, shop.editor
        self._old = shop.store.layouts
        self.work: dict[str, Work] = defaultdict(Work)
        for table, layout in self._old.items():
            self._revise(table, layout)
        for table, records in plan.added.items():
            for batch in records.batches():
                self._measure_added(table, batch)

    def _revise(self, table: str, layout: Layout) -> None:
        store, work = self._shop.store, self.work[table]
        for rows in store.rows(table, "Migrating"):
            records = layout.records(rows, store.name)
            drafts = self._plan.revise(table, records)
            kept = [record for at, record in enumerate(records) if at not in drafts]
            edits = [
                Edit(rows[at], draft.record, layout.changes(draft.original, draft.record))
                for at, draft in drafts.items()
                if not draft.removed
            ]
            work.edits.extend(edits)
            work.removals.extend([rows[at] for at, draft in drafts.items() if draft.removed])
            work.seals.extend(
                [encode([table, [seal(layout.table, record) for record in kept]])] if kept else []
            )
            work.held.update(
                *(record for record in kept if type(record) is dict), *(edit.after for edit in edits)
            )
            self._measure(table, [(edit.changes, edit.row) for edit in edits])

    def _measure_added(self, table: str, records: list[Record]) -> None:
        layout, work = self._old.get(table), self.work[table]
        work.held.update(*records)
        changes = [layout.changes({}, record) if layout else record for record in records]
        self._measure(table, [(new, None) for new in changes])
        for name, column in layout.columns.items() if layout and not layout.document else ():
            if not column.has_default and any(name not in new for new in changes):
                work.emptied.add(column.name)

    def _measure(self, table: str, writes: list[tuple[dict[str, Any], Row | None]]) -> None:
        layout, work = self._old.get(table), self.work[table]
        by_column = defaultdict(list)
        for changes, row in writes:
            for name, cell in layout.cells(changes, row).items() if layout else ():
                by_column[name].append(cell)
            for name in changes if not (layout and layout.document) else ():
                if not (layout and name in layout.columns) and changes[name] not in (None, ABSENT):
                    work.homeless[name].add(type(changes[name]))
        for column in layout.stored.columns if layout else ():
            cells = [cell for cell in by_column[column.name] if cell is not None]
            if len(cells) < len(by_column[column.name]):
                work.emptied.add(column.name)
            if cells and layout and not self._editor.accepts(layout.stored, column, cells):
                work.outgrown.add(column.name)

    def reshapings(self, retired: Mapping[str, Collection[str]]) -> dict[str, Reshaping]:
        """What must change in the columns that the tables have. Notes each retired column that stays."""
        found = {}
        for table, layout in self._old.items():
            work, change = self.work[table], Reshaping()
            for name, column in layout.columns.items():
                if name in retired.get(table, ()) and self._may_drop(layout, name):
                    change.drop.append(column.name)
                    continue
                if (
                    column.name in work.emptied
                    and column.is_required
                    and column.name not in layout.stored.locator
                ):
                    change.relax.append(column.name)
                if column.name in work.outgrown:
                    change.widen.append(column.name)
            if change != Reshaping():
                found[table] = change
        return found

    def _may_drop(self, layout: Layout, field: str) -> bool:
        name = layout.columns[field].name
        if field in self.work[layout.table.name].held:
            reason = "it still holds values"
        elif users := self._editor.users_of(layout.stored, name):
            reason = f"it is named by {' and '.join(users)}, although it is now empty"
        else:
            return True
        self._editor.notes.append(f"The column {layout.stored.name}.{name} stays: {reason}.")
        return False

    def make_room(self, reshapings: Mapping[str, Reshaping]) -> None:
        shop = self._shop
        for table, change in reshapings.items():
            shop.reshape(CLEAN_UP, table, change)
        for table, work in self.work.items():
            columns = {
                shop.column_name(table, name): self._type_for(table, name, types)
                for name, types in work.homeless.items()
            }
            if not columns:
                continue
            schema, name = shop.place(table)
            shop.before_changing(CLEAN_UP, table)
            if table in self._old:
                for column, declared in columns.items():
                    self._editor.add_column(self._old[table].stored, column, declared)
                    shop.changes.append(f"add the column {name}.{column}")
            else:
                key = ", ".join(
                    quoted(shop.column_name(table, part)) for part in self._plan.tables[table].key
                )
                listed = ", ".join(f"{quoted(column)} {declared}" for column, declared in columns.items())
                self._editor.database.run(
                    f"CREATE TABLE {quoted(schema, name)} ({listed}, PRIMARY KEY ({key}))"
                )
                shop.changes.append(f"add the table {name}")
        shop.look_again()

    def _type_for(self, table: str, field: str, types: set[type]) -> str:
        if field in self._plan.tables[table].json:
            return self._editor.types[str]
        types = {float} if types == {int, float} else types
        return self._editor.types.get(types.pop() if len(types) == 1 else dict, self._editor.types[dict])

    def write(self) -> None:
        layouts, journal = self._shop.store.layouts, self._shop.journal
        written = [table for table, work in self.work.items() if work.edits or work.removals]
        with self._editor.quiet(
            [layouts[table].stored for table in layouts if table in {*written, *self._plan.added}]
        ):
            # In the order that foreign keys allow.
            for table in filter(self._plan.added.__contains__, layouts):
                for records in self._plan.added[table].batches():
                    journal.write("row", self._insert(layouts[table], records))
            for table in self._old:
                work = self.work[table]
                for edits in tracked(work.edits.batches(), f"Writing {table}", work.edits.__len__):
                    journal.write("row", self._update(layouts[table], edits))
                journal.write("seals", work.seals)
            for table in reversed(written):
                old = self._old[table].stored
                for rows in self.work[table].removals.batches():
                    self._editor.delete(layouts[table].stored, list(map(old.locate, rows)))
                    gone = (packed(self._editor.cells_of(old, row)) for row in rows)
                    journal.write("row", [encode([table, None, cells]) for cells in gone])

    def _update(self, layout: Layout, edits: list[Edit]) -> list[bytes]:
        """Writes the rows, and gives the entries that take them back."""
        table = layout.table
        old = self._old[table.name]
        places, names = {name: at for at, name in enumerate(old.stored.names)}, set(layout.stored.names)
        # A table that has its records in one JSON column gets no new column.
        writer = old if old.document else layout
        writes, olds = [], []
        for edit in edits:
            cells = writer.cells(edit.changes, edit.row)
            changed = [*cells, *(old.columns[name].name for name in edit.changes if name in old.columns)]
            olds.append({name: edit.row[places[name]] for name in changed if name in places})
            writes.append(
                (old.stored.locate(edit.row), {name: cells[name] for name in cells if name in names})
            )
        # A row that only loses a dropped column's value needs no writing.
        due = [at for at, (_, cells) in enumerate(writes) if cells]
        rows = self._editor.update(layout.stored, [writes[at] for at in due])
        stored = dict(
            zip(due, self._settle(layout, [edits[at].after for at in due], rows, False), strict=True)
        )
        return [
            encode([table.name, seal(table, stored.get(at, edit.after)), packed(olds[at])])
            for at, edit in enumerate(edits)
        ]

    def _insert(self, layout: Layout, records: list[Record]) -> list[bytes]:
        # An unset field stays unset, where its column allows that.
        unset = {
            column.name: None
            for column in layout.columns.values()
            if column.has_default and not column.is_required
        }
        cells = [unset | layout.cells(layout.changes({}, record), None) for record in records]
        stored = self._settle(layout, records, self._editor.insert(layout.stored, cells), True)
        return [encode([layout.table.name, seal(layout.table, record), None]) for record in stored]

    def _settle(self, layout: Layout, wanted: list[Record], rows: list[Row], are_new: bool) -> list[Record]:
        """The written records as they read back. The proof is told of the forms that columns gave them."""
        table, hint = (
            layout.table,
            "nothing was changed; give that column a type that holds it, and run again",
        )
        if len(rows) != len(wanted):
            cause = f"the table {layout.stored.name} did not take every row that was written to it"
            raise GateError(cause, "nothing was changed; look for a rule or a conflict clause on it")
        stored = layout.records(rows, self._shop.store.name)
        for written, read in zip(wanted, stored, strict=True):
            for name in () if written == read else (written if are_new else {**written, **read}):
                if not is_alike(written.get(name), read.get(name)):
                    where = f"{table.name}[{table.key_of(written)}].{name}"
                    values = f"{written.get(name)!r:.80}, which reads back as {read.get(name)!r:.80}"
                    raise GateError(f"{where} cannot hold {values}", hint)
        self._plan.proof.expect(
            Account(table.name, 0, digests=Counter({table.name: digest(stored) - digest(wanted)}))
        )
        return stored
