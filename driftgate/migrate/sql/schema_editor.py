"""Changes of schema, each journaled under its owner so that it can be taken back."""

import re
from typing import Any, NamedTuple

from driftgate.errors import GateError, suggestion
from driftgate.fields.names import camel_case, snake_case
from driftgate.migrate.impact import Kind
from driftgate.migrate.sql.editor import Alteration, Editor
from driftgate.migrate.sql.journal import TABLE, Journal
from driftgate.stores.sql.database import Place, StoredTable, quoted
from driftgate.stores.sql.layout import Layout
from driftgate.stores.sql.store import SqlStore
from driftgate.values import encode

# The owner of the changes of schema that no revision makes.
CLEAN_UP = "clean-up"


class Change(NamedTuple):
    """For the report. One that concerns an index has only its phrase."""

    phrase: str
    table: str | None = None
    field: str | None = None
    name: str = ""
    kind: Kind = "changed"
    detail: str = ""


class Step(NamedTuple):
    """How a table or an index was before its owner first changed it. One that was not there has None."""

    schema: str | None
    name: str
    definition: Any = None
    is_index: bool = False


class SchemaEditor:
    def __init__(self, editor: Editor, store: SqlStore, journal: Journal) -> None:
        self.editor, self.store, self.journal = editor, store, journal
        self.changes: list[Change] = []
        self.altered: set[str] = set()
        self.has_altered_columns = False
        self._old_places = {entry[:2] for entry in editor.database.table_names()}
        # For an undo: the columns that the app has added to each table, or None if it has changed more.
        self.app_columns: dict[Place, list[str] | None] = {}
        # Whether the app may have written to what the run added, and a sentence for each thing that stays.
        self.keeps_data = False
        self.kept: list[str] = []
        self._steps: set[tuple[str, Step]] = set()
        main = next(iter(store.layouts.values())).stored
        names = [name for name in main.names if re.search("[a-z0-9][_A-Z][a-zA-Z]", name)]
        self._is_camel = sum("_" not in name.strip("_") for name in names) > len(names) / 2

    def layout(self, table: str) -> Layout | None:
        if table not in self.store.declared:
            hint = suggestion(table, self.store.declared, "declare it in the contract's tables.yaml")
            raise GateError(f"the contract {self.store.contract.name} has no table {table}", hint)
        return self.store.layouts.get(table)

    def column_name(self, table: str, field: str) -> str:
        """That of the field's column; for a new one, as configured or in the style of the main table."""
        layout = self.layout(table)
        if layout and field in layout.columns:
            return layout.columns[field].name
        declared = self.store.declared[table]
        name = next(
            (name for name, part in declared.spellings.items() if part == field and "." in part), field
        )
        if declared.field_for(name) is None:
            return name
        return camel_case(name) if self._is_camel else snake_case(name)

    def place(self, table: str) -> Place:
        """The schema and name of a table. A new one goes beside the main table unless it names a schema."""
        if layout := self.layout(table):
            return layout.stored.place
        schema, _, name = table.rpartition(".")
        return (schema or self.store.home, name) if self.store.home else (None, table.replace(".", "_"))

    def before_changing(self, owner: str, table: str) -> None:
        schema, name = self.place(table)
        self.altered.add(table)
        self.record(owner, Step(schema, name, self.editor.definition(schema, name)))

    def record(self, owner: str, step: Step) -> None:
        if (known := (owner, step._replace(definition=None))) not in self._steps:
            self._steps.add(known)
            self.journal.write(f"schema {owner}", [encode(step)])

    def alter(self, owner: str, table: str, change: Alteration) -> None:
        layout = self.store.layouts[table]
        stored = layout.stored
        for name, definition in change.drop_indexes.items():
            self.record(owner, Step(stored.schema, name, definition, is_index=True))
            self.editor.database.run(f"DROP INDEX {quoted(stored.schema, name)}")
            self.changes.append(Change(f"drop the index {name}, with its columns"))
        self.before_changing(owner, table)
        self.editor.alter(stored, change)
        self.has_altered_columns = True
        fields = {column.name: field.partition(".")[0] for field, column in layout.columns.items()}
        kinds: list[tuple[list[str], str, Kind, str]] = [
            (change.drop, "drop the column", "dropped", ""),
            (change.relax, "allow NULL in", "changed", "now takes NULL"),
            (change.widen, "allow any text in", "changed", "its type is now text"),
        ]
        for columns, verb, kind, detail in kinds:
            for column in columns:
                name = f"{stored.name}.{column}"
                self.changes.append(Change(f"{verb} {name}", table, fields[column], name, kind, detail))
        self.refresh()

    def note_added(self, table: str, field: str | None = None) -> None:
        """To be called once a table or a field's column is there, which the store then shows."""
        name = self.place(table)[1] + (f".{self.column_name(table, field)}" if field else "")
        phrase = f"add the {'column' if field else 'table'} {name}"
        self.changes.append(Change(phrase, table, field and field.partition(".")[0], name, "added"))
        self.refresh()

    def set_rights(self) -> None:
        """The last step of a run, since the rights may bar whoever runs it."""
        database, layouts = self.editor.database, self.store.layouts.values()
        main = next(iter(layouts))
        places = [entry[:2] for entry in database.table_names()]
        # An earlier release left the journal open to whom default privileges named.
        new = [place for place in places if place not in self._old_places or place[1] == TABLE]
        links = {layout.stored.place: _link(layout, main) for layout in layouts}
        self.editor.set_rights(main.stored, {database.reflect(*place): links.get(place) for place in new})

    def refresh(self) -> None:
        self.store = self.store.again()

    def take_steps(self, owner: str) -> list[Step]:
        """The owner's steps, last first. The journal forgets them."""
        self._steps = {known for known in self._steps if known[0] != owner}
        return [Step(*entry) for entry in reversed(self.journal.take(f"schema {owner}"))]

    def reopen(self, steps: list[Step]) -> None:
        for step in steps:
            if step.definition and not step.is_index:
                self.editor.reopen(self._reflect(step), step.definition)
        self.refresh()

    def revert(self, steps: list[Step]) -> None:
        run = self.editor.database.run
        for step in steps:
            if step.is_index and not step.definition:
                run(f"DROP INDEX IF EXISTS {quoted(step.schema, step.name)}")
            elif step.is_index:
                if not self.editor.has_index(step.schema, step.name):
                    run(step.definition)
            elif step.definition:
                self._restore(self._reflect(step), step.definition)
            elif self.keeps_data and self.editor.database.has_row(self._reflect(step)):
                self.kept.append(f"The table {step.name} stays, since it holds what the app has written.")
            else:
                run(f"DROP TABLE IF EXISTS {quoted(step.schema, step.name)}")
        self.refresh()

    def _restore(self, table: StoredTable, definition: Any) -> None:
        editor, own = self.editor, self.app_columns.get(table.place, [])
        if own is None:
            self.kept.append(f"The table {table.name} keeps its columns, since the app has changed them.")
            return
        needed = []
        if self.keeps_data:
            added = set(editor.columns_added(table, definition)[0]) - set(own)
            needed = [it.name for it in table.columns if it.name in added and editor.holds_values(table, it)]
            needed += editor.misfits(table, definition)
        self.kept += [
            f"The column {table.name}.{it} stays as it is, for what the app has written." for it in needed
        ]
        editor.restore(table, definition, [*own, *needed])

    def _reflect(self, step: Step) -> StoredTable:
        return self.editor.database.reflect(step.schema, step.name)


def _link(layout: Layout, main: Layout) -> tuple[str, str] | None:
    """The table's column that names a record of the main table, and the key's column there."""
    fields = (field for field, target in layout.table.references.items() if target == main.table.name)
    own = next(filter(None, map(layout.columns.get, fields)), None)
    key = main.columns.get(main.table.key[0]) if len(main.table.key) == 1 else None
    return (own.name, key.name) if own and key else None
