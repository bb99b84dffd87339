"""Changes of schema, each journaled under its owner so that it can be taken back."""

import re
from typing import Any, NamedTuple

from driftgate.errors import GateError, suggestion
from driftgate.migrate.sql.editor import Alteration, Editor
from driftgate.migrate.sql.journal import Journal
from driftgate.stores.sql.database import Place, StoredTable, quoted
from driftgate.stores.sql.layout import Layout
from driftgate.stores.sql.store import SqlStore
from driftgate.stores.tables import camel_case, snake_case
from driftgate.stores.values import encode


class Step(NamedTuple):
    """How a table or an index was before its owner first changed it. One that was not there has None."""

    schema: str | None
    name: str
    definition: Any = None
    is_index: bool = False


class SchemaEditor:
    def __init__(self, editor: Editor, store: SqlStore, journal: Journal) -> None:
        self.editor, self.store, self.journal = editor, store, journal
        # What was done, in phrases for the report.
        self.changes: list[str] = []
        self.altered: set[str] = set()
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
        stored = self.store.layouts[table].stored
        for name, definition in change.drop_indexes.items():
            self.record(owner, Step(stored.schema, name, definition, is_index=True))
            self.editor.database.run(f"DROP INDEX {quoted(stored.schema, name)}")
            self.changes.append(f"drop the index {name}, with its columns")
        self.before_changing(owner, table)
        self.editor.alter(stored, change)
        self.changes += [f"drop the column {stored.name}.{name}" for name in change.drop]
        self.changes += [f"allow NULL in {stored.name}.{name}" for name in change.relax]
        self.changes += [f"allow any text in {stored.name}.{name}" for name in change.widen]

    def tell(self, change: str) -> None:
        """To be called after each change, which the store then shows."""
        self.changes.append(change)
        self.refresh()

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

    def revert(self, steps: list[Step]) -> None:
        for step in steps:
            if not step.definition:
                what = "INDEX" if step.is_index else "TABLE"
                self.editor.database.run(f"DROP {what} IF EXISTS {quoted(step.schema, step.name)}")
            elif step.is_index:
                self.editor.database.run(step.definition)
            else:
                self.editor.restore(self._reflect(step), step.definition)

    def _reflect(self, step: Step) -> StoredTable:
        return self.editor.database.reflect(step.schema, step.name)
