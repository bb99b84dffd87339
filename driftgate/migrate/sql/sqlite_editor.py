"""Changes SQLite."""

import sqlite3
from collections.abc import Collection, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from functools import cache, partial
from itertools import pairwise
from typing import Any

from driftgate.errors import GateError
from driftgate.migrate.sql import sqlite_dependants
from driftgate.migrate.sql import sqlite_text as text
from driftgate.migrate.sql.dependants import Expression, View
from driftgate.migrate.sql.editor import Alteration, Cells, Editor
from driftgate.migrate.sql.sqlite_triggers import compiles, failing_writes, suspended
from driftgate.migrate.sql.tokens import names_in, tokens
from driftgate.stores.sql.database import Column, Row, StoredTable, quoted
from driftgate.stores.sql.sqlite import Sqlite

_TYPES = {str: "TEXT", bool: "BOOLEAN", int: "INTEGER", float: "REAL", bytes: "BLOB", dict: "JSON"}
_STRICT_TYPES = {"INT": (int, bool), "INTEGER": (int, bool), "REAL": (int, float), "BLOB": (bytes,)}
_STRICT_NAMES = {"BOOLEAN": "INTEGER", "BIGINT": "INTEGER", "DOUBLE": "REAL", "FLOAT": "REAL", "JSON": "TEXT"}
# SQLite's own tables that forget a table when it is dropped, each with the column that names it.
_SIDE_TABLES = {"sqlite_sequence": "name", "sqlite_stat1": "tbl"}


class SqliteEditor(Editor):
    database: Sqlite
    dialect = "sqlite://"
    types = _TYPES
    needs_every_value = True

    def __init__(self, database: Sqlite) -> None:
        super().__init__()
        self.database = database

    def begin(self) -> None:
        run = self.database.run
        # With foreign keys on, dropping a table deletes its children. In a transaction this is ignored.
        run("PRAGMA foreign_keys = OFF")
        if run("PRAGMA foreign_keys") != [(0,)]:
            raise GateError(
                f"cannot switch off the foreign keys of {self.database.name}", "please report this"
            )
        run("PRAGMA cache_size = -32000")
        # A reader that would block the commit is refused now, not after the work.
        run("BEGIN EXCLUSIVE")
        run("ROLLBACK")
        run("BEGIN IMMEDIATE")

    def lock(self, tables: Collection[StoredTable]) -> None:
        """The transaction holds the whole file."""

    def _rejection(self, error: Any) -> str | None:
        is_refusal = getattr(error, "sqlite_errorcode", 0) & 0xFF in (
            sqlite3.SQLITE_ERROR,
            sqlite3.SQLITE_CONSTRAINT,
        )
        # ON CONFLICT ROLLBACK ends the whole transaction.
        return str(error) if is_refusal and self.database.connection.in_transaction else None

    def definition(self, schema: str | None, name: str) -> Any:
        query = "SELECT sql FROM sqlite_master WHERE type = 'table' AND name = ? COLLATE NOCASE"
        return next((sql for (sql,) in self.database.run(query, [name])), None)

    def column_names(self, definition: Any) -> list[str]:
        return [column[0].unquoted for column in text.columns(definition).values()]

    def columns_added(self, table: StoredTable, definition: Any) -> tuple[list[str], bool]:
        now, old = self.definition(None, table.name), text.columns(definition)
        added = [name for name in self.column_names(now) if name.lower() not in old]
        return added, _words(text.altered(now, Alteration(drop=added))) == _words(definition)

    def has_index(self, schema: str | None, name: str) -> bool:
        return bool(self.database.run("SELECT 1 FROM sqlite_master WHERE name = ? COLLATE NOCASE", [name]))

    def indexes_within(self, table: StoredTable, columns: Collection[str]) -> dict[str, str]:
        given = {column.lower() for column in columns}
        every = text.columns(self.definition(None, table.name)).keys()
        hinted = self.database.run("SELECT sql FROM sqlite_master WHERE sql LIKE '%INDEXED%BY%'")
        needed = {name for (sql,) in hinted for name in names_in(sql)}
        indexes = self.database.run(
            "SELECT i.name, sql FROM pragma_index_list(?) AS i JOIN sqlite_master AS m ON m.name = i.name "
            "WHERE type = 'index' AND NOT \"unique\" ORDER BY 1",
            [table.name],
        )
        named = {name: names_in(sql[sql.index("(") :]) & every for name, sql in indexes}
        return {
            name: sql for name, sql in indexes if set() < named[name] <= given and name.lower() not in needed
        }

    def users_of(self, table: StoredTable, column: str, dropped_indexes: Collection[str]) -> list[str]:
        sql = self.definition(None, table.name)
        return sqlite_dependants.users_of(self.database, table, sql, column, dropped_indexes)

    def expressions(self, table: StoredTable) -> list[Expression]:
        return list(sqlite_dependants.expressions(self.database, table, self.definition(None, table.name)))

    def views(self, table: StoredTable) -> list[View]:
        return list(sqlite_dependants.views(self.database, table))

    def routines_relying_on_type(self, table: StoredTable, column: Column) -> list[str]:
        return list(sqlite_dependants.triggers_calculating(self.database, table, column.name))

    def is_value(self, column: Column) -> str:
        name, default = quoted(column.name), column.default or "NULL"
        return f"({name} NOTNULL AND {name} COLLATE BINARY IS NOT ({default}))"

    def accepts(self, table: StoredTable, column: Column, cells: list[Any]) -> bool:
        allowed = _STRICT_TYPES.get(column.type.upper())
        if not allowed or all(type(cell) in allowed for cell in cells):
            return True
        return not text.is_strict(self.definition(None, table.name))

    def type_in(self, table: StoredTable, declared: str) -> str:
        if not text.is_strict(self.definition(None, table.name)):
            return declared
        return declared if declared in _STRICT_TYPES else _STRICT_NAMES.get(declared, "TEXT")

    def alter(self, table: StoredTable, change: Alteration) -> None:
        with self._placeholder_collations():
            if change.relax or change.widen or not self._drop_in_place(table, change.drop):
                self._rebuild(table, text.altered(self.definition(None, table.name), change))

    @contextmanager
    def _placeholder_collations(self) -> Iterator[None]:
        """SQLite defines no table without the app's own collations, although only an index calls them."""
        connection, called = self.database.connection, set[str]()
        definitions = self.database.run("SELECT sql FROM sqlite_master WHERE sql LIKE '%COLLATE%'")
        pairs = (pair for (sql,) in definitions for pair in pairwise(tokens(sql)))
        names = {name.name for word, name in pairs if word.word == "COLLATE"} - {"binary", "nocase", "rtrim"}

        def compare(name: str, left: str, right: str) -> int:
            called.add(name)
            return (left > right) - (left < right)

        for name in names:
            connection.create_collation(name, partial(compare, name))
        try:
            yield
        finally:
            for name in names:
                connection.create_collation(name, None)
        if called:
            raise GateError(
                f"a table must be rebuilt, and one of its indexes needs the app's collation {min(called)}",
                "nothing was changed; drop that index, run again, and let the app create it anew",
            )

    def reopen(self, table: StoredTable, definition: Any) -> None:
        present = text.columns(self.definition(None, table.name))
        for name, column in text.columns(definition).items():
            if name not in present:
                # With no affinity, so that a value stays of the type that it had.
                declared = "ANY" if text.is_strict(definition) else ""
                self.database.run(f"ALTER TABLE {table.sql} ADD COLUMN {column[0].text} {declared}")

    def misfits(self, table: StoredTable, definition: Any) -> list[str]:
        old, found = text.columns(definition), []
        for column in table.columns:
            was, name = old.get(column.name.lower(), []), quoted(column.name)
            is_relaxed = not column.is_required and any(text.not_nulls(was))
            is_widened = text.is_strict(definition) and was and was[1].word in _STRICT_TYPES
            wrong = [f"{name} ISNULL"] * is_relaxed + [f"typeof({name}) = 'text'"] * bool(is_widened)
            if wrong and self.database.has_row(table, " OR ".join(wrong)):
                found.append(column.name)
        return found

    def restore(self, table: StoredTable, definition: Any, keep: Collection[str]) -> None:
        now = self.definition(None, table.name)
        definition = text.with_columns(definition, now, keep)
        added, is_otherwise_alike = self.columns_added(table, definition)
        with self._placeholder_collations():
            if is_otherwise_alike:
                self._drop_in_place(table, added)
            if self.definition(None, table.name) != definition:
                self._rebuild(table, definition)

    def _drop_in_place(self, table: StoredTable, names: list[str]) -> bool:
        """False where SQLite will not, as beside a broken view, or where it would reword other objects."""
        run = self.database.run
        others = "SELECT name, sql FROM sqlite_master WHERE name <> ?"
        before = run(others, [table.name])
        run("SAVEPOINT dropping")
        drops = (f"ALTER TABLE {table.sql} DROP COLUMN {quoted(name)}" for name in names)
        is_done = None not in map(self.database.attempt, drops) and run(others, [table.name]) == before
        if not is_done:
            run("ROLLBACK TO dropping")
        run("RELEASE dropping")
        return is_done

    def _rebuild(self, table: StoredTable, sql: str) -> None:
        """Out to a temporary table and back, with the same rowids. Nothing is renamed, so no view objects."""
        run, kept = self.database.run, text.columns(sql)
        table = self.database.reflect(None, table.name)
        names = [name for name in table.names if name.lower() in kept]
        names += [name for name in table.locator if name not in table.names]
        listed = ", ".join(map(quoted, names))
        dependents = run(
            "SELECT sql FROM sqlite_master WHERE type IN ('index', 'trigger') AND sql NOTNULL "
            "AND tbl_name = ? COLLATE NOCASE ORDER BY rowid",
            [table.name],
        )
        side_rows = {
            side: run(f"SELECT * FROM {side} WHERE {column} = ?", [table.name])
            for side, column in _SIDE_TABLES.items()
            if self.definition(None, side)
        }
        run(f"CREATE TEMP TABLE driftgate_rows ({', '.join(f'c{at}' for at in range(len(names)))})")
        run(f"INSERT INTO temp.driftgate_rows SELECT {listed} FROM {table.sql}")
        run(f"DROP TABLE {table.sql}")
        run(sql)
        run(f"INSERT OR ABORT INTO {table.sql} ({listed}) SELECT * FROM temp.driftgate_rows")
        run("DROP TABLE temp.driftgate_rows")
        for (dependent,) in dependents:
            run(dependent)
        for side, rows in side_rows.items():
            run(f"DELETE FROM {side} WHERE {_SIDE_TABLES[side]} = ?", [table.name])
            for row in rows:
                run(f"INSERT INTO {side} VALUES ({self.database.marks(len(row))})", row)

    def breakages(self, tables: Collection[StoredTable]) -> dict[str, int]:
        database, found = self.database, {}
        for (view,) in database.run("SELECT name FROM sqlite_master WHERE type = 'view'"):
            found[f"break the view {view}"] = int(not compiles(database, f"SELECT * FROM {quoted(view)}"))
        for _, name, _ in database.table_names():
            found[f"break a trigger of {name}"] = failing_writes(database, name)
            # A key that SQLite calls a mismatch cannot be checked, before or after.
            for (orphans,) in (
                database.attempt("SELECT count(*) FROM pragma_foreign_key_check(?)", [name]) or ()
            ):
                found[f"leave rows of {name} without their parents"] = orphans
        return found

    def without_triggers(self, tables: Collection[StoredTable]) -> AbstractContextManager[None]:
        return suspended(self.database, tables, self.notes)

    def update(self, table: StoredTable, edits: Sequence[tuple[Row, Cells]]) -> list[Row]:
        run, select, rows = self.database.run, self._select(table), []
        statement = cache(lambda names: self._update(table, names))
        for locator, cells in edits:
            run(statement(tuple(cells)), [*cells.values(), *locator])
            rows += run(select, list(map(cells.get, table.locator, locator)))
        return rows

    def insert(self, table: StoredTable, rows: Sequence[Cells]) -> list[Row]:
        run, select, stored = self.database.run, self._select(table), []
        statement = cache(lambda names: self._insert(table, names))
        (first, *_), is_hidden = table.locator, table.locator[0] not in table.names
        for cells in rows:
            if is_hidden and first in cells and run(select, [cells[first]]):
                # A vacuum has given this row's old rowid to another.
                cells = {**cells, first: None}
            run(statement(tuple(cells)), list(cells.values()))
            is_numbered = cells.get(first) is None
            stored += run(
                select,
                run("SELECT last_insert_rowid()")[0] if is_numbered else [*map(cells.get, table.locator)],
            )
        return stored

    def delete(self, table: StoredTable, locators: Sequence[Row]) -> None:
        statement = self._delete(table)
        for locator in locators:
            self.database.run(statement, locator)

    def cells_of(self, table: StoredTable, row: Row) -> dict[str, Any]:
        return dict(zip((*table.names, *table.locator), row, strict=True))

    def append(self, table: str, rows: Iterator[tuple[int, int, str, str]]) -> None:
        self.database.connection.executemany(f"INSERT INTO {table} VALUES (?, ?, ?, ?)", rows)


def _words(sql: str) -> list[str]:
    return [token.text for token in tokens(sql)]
