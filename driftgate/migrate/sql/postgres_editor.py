"""Changes PostgreSQL."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import psycopg
from psycopg import errors

from driftgate.errors import GateError
from driftgate.migrate.sql import postgres_columns
from driftgate.migrate.sql.editor import Cells, Editor, Reshaping
from driftgate.stores.sql.cells import BrokenText, is_alike
from driftgate.stores.sql.database import Column, Row, StoredTable, quoted
from driftgate.stores.sql.postgres import Postgres, cell_of

_TYPES = {
    str: "text",
    bool: "boolean",
    int: "bigint",
    float: "double precision",
    bytes: "bytea",
    dict: "jsonb",
}
_CELL_TYPES = {"boolean": (bool,), "number": (int, float), "decimal": (int, float, str), "array": (list,)}
_ADVISORY_LOCK = int.from_bytes(b"driftgat")
_ENABLING = {"O": "ENABLE", "A": "ENABLE ALWAYS"}


class PostgresEditor(Editor):
    database: Postgres
    dialect = "postgresql+psycopg://"
    types = _TYPES

    def __init__(self, database: Postgres) -> None:
        super().__init__()
        self.database = database
        # By table, the clause that turns on each suspended trigger that keeps a search column.
        self._searches: dict[str, dict[str, str]] = {}

    def begin(self) -> None:
        self.database.run("BEGIN ISOLATION LEVEL READ COMMITTED")
        self.database.run(f"SELECT pg_advisory_xact_lock({_ADVISORY_LOCK})")

    def lock(self, tables: Iterable[StoredTable]) -> None:
        self.database.run(f"LOCK TABLE {', '.join(table.sql for table in tables)} IN EXCLUSIVE MODE")

    def definition(self, schema: str | None, name: str) -> Any:
        return postgres_columns.describe(self.database, quoted(schema, name))

    def has_index(self, schema: str | None, name: str) -> bool:
        return self.database.run("SELECT to_regclass($1)", [quoted(schema, name)]) != [(None,)]

    def users_of(self, table: StoredTable, column: str) -> list[str]:
        return postgres_columns.users_of(self.database, table, column)

    def accepts(self, table: StoredTable, column: Column, cells: list[Any]) -> bool:
        if column.kind in _CELL_TYPES:
            return all(type(cell) in _CELL_TYPES[column.kind] for cell in cells)
        if column.kind in ("json", "bytes") or column.type == "text":
            return True
        run, texts = self.database.run, list({str(cell) for cell in cells})
        query = f"SELECT given, {cell_of(column, f'given::{column.type}')} FROM unnest($1::text[]) AS given"
        run("SAVEPOINT trying")
        try:
            return all(is_alike(given, stored) for given, stored in run(query, [texts]))
        except (errors.DataError, errors.IntegrityError):
            return False
        finally:
            run("ROLLBACK TO trying; RELEASE trying")

    def reshape(self, table: StoredTable, change: Reshaping) -> None:
        postgres_columns.reshape(self.database, table, change)

    def reopen(self, table: StoredTable, definition: Any) -> None:
        for column in definition:
            if column["name"] not in table.names and not column["is_computed"]:
                self.add_column(table, column["name"], column["type"] + column["collation"])

    def restore(self, table: StoredTable, definition: Any) -> None:
        postgres_columns.restore(self.database, table, definition)

    def faults(self, tables: Collection[StoredTable]) -> dict[str, int]:
        """The server refuses what would break a view or a key, but carries out a cascade without a word."""
        found: dict[str, int] = defaultdict(int)
        for table in tables:
            for link in self.database.links_to(table):
                if link.child not in {known.sql for known in tables}:
                    own = ", ".join(quoted(name) for name, _ in link.columns)
                    ((linked,),) = self.database.run(
                        f"SELECT count(*) FROM {link.child} WHERE ({own}) IS NOT NULL"
                    )
                    found[f"leave rows of {link.child} without their parents"] -= linked
        return found

    @contextmanager
    def quiet(self, tables: Collection[StoredTable]) -> Iterator[None]:
        every: dict[str, dict[str, str]] = defaultdict(dict)
        self._searches = defaultdict(dict)
        for table in tables:
            for name, state, source in self.database.run(
                "SELECT tgname, tgenabled::text, prosrc FROM pg_trigger JOIN pg_proc AS f ON f.oid = tgfoid "
                "WHERE tgrelid = $1::regclass AND NOT tgisinternal AND tgenabled IN ('O', 'A')",
                [table.sql],
            ):
                every[table.sql][name] = _ENABLING[state]
                if "tsvector" in source.lower():
                    self._searches[table.sql][name] = _ENABLING[state]
        for name, triggers in every.items():
            self._switch(name, dict.fromkeys(triggers, "DISABLE"))
        self.database.run("SET CONSTRAINTS ALL DEFERRED")
        yield
        self.database.run("SET CONSTRAINTS ALL IMMEDIATE")
        for name, triggers in every.items():
            self._switch(name, triggers)

    def _switch(self, table: str, triggers: dict[str, str]) -> None:
        # A table with checks pending cannot be altered.
        self.database.run("SET CONSTRAINTS ALL IMMEDIATE")
        actions = ", ".join(f"{action} TRIGGER {quoted(name)}" for name, action in triggers.items())
        self.database.run(f"ALTER TABLE {table} {actions}")

    @contextmanager
    def _searching(self, table: StoredTable) -> Iterator[None]:
        searches = self._searches.get(table.sql)
        if searches:
            self._switch(table.sql, searches)
        yield
        if searches:
            self._switch(table.sql, dict.fromkeys(searches, "DISABLE"))

    def update(self, table: StoredTable, edits: Sequence[tuple[Row, Cells]]) -> list[Row]:
        rows = self._write_updates(table, edits)
        if not self._searches.get(table.sql):
            return rows
        # A function that keeps a search column may move a time as well, so the row is then written once more.
        names = [name for name in table.names if name not in table.locator]
        wanted = [
            {name: cell for name, cell in self.cells_of(table, row).items() if name in names} for row in rows
        ]
        with self._searching(table):
            rows = self._write_updates(table, list(zip(map(table.locate, rows), wanted, strict=True)))
        return self._write_updates(table, list(zip(map(table.locate, rows), wanted, strict=True)))

    def _write_updates(self, table: StoredTable, edits: Sequence[tuple[Row, Cells]]) -> list[Row]:
        writes = [(tuple(cells), [*cells.values(), *locator]) for locator, cells in edits]
        return self._write(table, lambda names: self._update(table, names), writes)

    def insert(self, table: StoredTable, rows: Sequence[Cells]) -> list[Row]:
        writes = [(tuple(cells), list(cells.values())) for cells in rows]
        with self._searching(table):
            stored = self._write(
                table, lambda names: self._insert(table, names, "OVERRIDING SYSTEM VALUE"), writes
            )
        if not self._searches.get(table.sql):
            return stored
        again = [{name: cells[name] for name in cells if name not in table.locator} for cells in rows]
        return self._write_updates(table, list(zip(map(table.locate, stored), again, strict=True)))

    def _write(
        self,
        table: StoredTable,
        statement: Callable[[Sequence[str]], str],
        writes: list[tuple[Row, list[Any]]],
    ) -> list[Row]:
        """Rows that set the same columns go together, with no wait for each answer."""
        groups: dict[Row, list[int]] = defaultdict(list)
        for at, (names, values) in enumerate(writes):
            groups[names].append(at)
            if BrokenText in map(type, values):
                cause = (
                    f"a new value for {table.name} holds half of a surrogate pair, which PostgreSQL cannot"
                )
                raise GateError(cause, "nothing was changed; mend that text, which a JSON column holds now")
        rows: dict[int, Row] = {}
        with psycopg.RawCursor(self.database.connection) as cursor:
            for names, places in groups.items():
                query = f"{statement(names)} RETURNING {self.database.selection(table)}".encode()
                cursor.executemany(query, [writes[at][1] for at in places], returning=True)
                for at in places:
                    rows.update((at, row) for row in cursor.fetchall())
                    cursor.nextset()
        return [rows[at] for at in sorted(rows)]

    def delete(self, table: StoredTable, locators: Sequence[Row]) -> None:
        with self._searching(table):
            super().delete(table, locators)

    def run_many(self, statement: str, rows: Sequence[Sequence[Any]]) -> None:
        with psycopg.RawCursor(self.database.connection) as cursor:
            cursor.executemany(statement.encode(), rows)

    def append(self, table: str, rows: Iterator[tuple[int, int, str, str]]) -> None:
        with self.database.connection.cursor().copy(f"COPY {table} FROM STDIN".encode()) as copy:
            for row in rows:
                copy.write_row(row)
