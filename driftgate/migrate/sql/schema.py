"""Alembic operations in a contract's own names, which add only what a database lacks."""

from collections.abc import Collection
from typing import Any

import sqlalchemy as sa
from alembic import op
from sqlalchemy.types import UserDefinedType

from driftgate.migrate.sql.schema_editor import Change, SchemaEditor, Step


class Schema:
    """Make one in a revision's module, with that revision's id. A column's name is given as its field."""

    def __init__(self, revision: str) -> None:
        self._owner = f"revision {revision}"

    @property
    def _schema_editor(self) -> SchemaEditor:
        schema: SchemaEditor = op.get_context().opts["schema_editor"]
        return schema

    def ensure_table(self, table: str, *items: sa.Column[Any] | sa.Constraint) -> bool:
        """Create the table unless the database has it. True when it was created."""
        schema = self._schema_editor
        if schema.layout(table):
            return False
        namespace, name = schema.place(table)
        schema.before_changing(self._owner, table)
        named = (self._named(table, item) if isinstance(item, sa.Column) else item for item in items)
        op.create_table(name, *named, schema=namespace)
        schema.note_added(table)
        return True

    def ensure_columns(self, table: str, *columns: sa.Column[Any]) -> None:
        """Add those that the table lacks. One that is absent, or holds its records as JSON, gets none."""
        schema = self._schema_editor
        for column in columns:
            layout = schema.layout(table)
            if layout and not layout.document and column.key not in layout.columns:
                declared = column.type.compile(op.get_context().dialect)
                if (allowed := schema.editor.type_in(layout.stored, declared)) != declared:
                    column.type = _Declared(allowed)
                schema.before_changing(self._owner, table)
                op.add_column(layout.stored.name, self._named(table, column), schema=layout.stored.schema)
                schema.note_added(table, column.key)

    def ensure_index(
        self, table: str, name: str, *fields: str, descending: Collection[str] = (), unique: bool = False
    ) -> None:
        """Create the index unless its name is taken, or one of the fields has no column."""
        schema, found = self._schema_editor, self.table(table)
        if found is None or schema.editor.has_index(found.schema, name) or set(fields) - set(found.c.keys()):
            return
        schema.record(self._owner, Step(found.schema, name, is_index=True))
        columns = (found.c[field].desc() if field in descending else found.c[field] for field in fields)
        sa.Index(name, *columns, unique=unique).create(op.get_bind())
        schema.changes.append(Change(f"add the index {name}"))

    def table(self, table: str) -> sa.Table | None:
        """The table under its stored names, for other Alembic operations. `c` takes fields."""
        if not (layout := self._schema_editor.layout(table)):
            return None
        columns = (sa.Column[Any](column.name, key=field) for field, column in layout.columns.items())
        return sa.Table(layout.stored.name, sa.MetaData(), *columns, schema=layout.stored.schema)

    def revert(self) -> None:
        """Take back what the `ensure` methods did in this revision, and nothing that was there before."""
        schema = self._schema_editor
        schema.revert(schema.take_steps(self._owner))

    def _named(self, table: str, column: sa.Column[Any]) -> sa.Column[Any]:
        column.name = self._schema_editor.column_name(table, column.key)
        return column


class _Declared(UserDefinedType[Any]):
    cache_ok = True

    def __init__(self, declared: str) -> None:
        self.declared = declared

    def get_col_spec(self, **_: Any) -> str:
        return self.declared
