"""Changes PostgreSQL."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any

import psycopg
from psycopg import errors

from driftgate.errors import GateError
from driftgate.migrate.sql import postgres_columns
from driftgate.migrate.sql.editor import Alteration, Cells, Editor
from driftgate.stores.sql.cells import BrokenText, is_alike
from driftgate.stores.sql.database import Column, Row, StoredTable, quoted
from driftgate.stores.sql.postgres import PHYSICAL_LOCATOR, Postgres, cell_of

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
        self.database.begin("READ COMMITTED")
        self.database.run(f"SELECT pg_advisory_xact_lock({_ADVISORY_LOCK})")

    def lock(self, tables: Iterable[StoredTable]) -> None:
        self.database.run(f"LOCK TABLE {', '.join(table.sql for table in tables)} IN EXCLUSIVE MODE")

    def definition(self, schema: str | None, name: str) -> Any:
        return postgres_columns.describe(self.database, quoted(schema, name))

    def has_index(self, schema: str | None, name: str) -> bool:
        return self.database.run("SELECT to_regclass($1)", [quoted(schema, name)]) != [(None,)]

    def indexes_within(self, table: StoredTable, columns: Collection[str]) -> dict[str, str]:
        return postgres_columns.indexes_within(self.database, table, columns)

    def users_of(self, table: StoredTable, column: str, dropped_indexes: Collection[str]) -> list[str]:
        return postgres_columns.users_of(self.database, table, column, dropped_indexes)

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

    def moves_rows(self, table: StoredTable, change: Alteration) -> bool:
        return bool(change.widen) and table.locator == PHYSICAL_LOCATOR

    def alter(self, table: StoredTable, change: Alteration) -> None:
        postgres_columns.alter(self.database, table, change)

    def reopen(self, table: StoredTable, definition: Any) -> None:
        present = {column["name"] for column in self.definition(*table.place)}
        for column in definition:
            if column["name"] not in present:
                self.add_column(table, column["name"], column["type"] + column["collation"])

    def restore(self, table: StoredTable, definition: Any) -> None:
        postgres_columns.restore(self.database, table, definition)

    def breakages(self, tables: Collection[StoredTable]) -> dict[str, int]:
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
    def without_triggers(self, tables: Collection[StoredTable]) -> Iterator[None]:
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
        if not self._searches.get(table.sql):
            return self._write_updates(table, edits)
        select = f"{self.database.select(table)} WHERE {self._located(table, 1)}"
        olds = self._run_each([(select, locator) for locator, _ in edits])
        wanted = [
            self.cells_of(table, old) | dict(cells) for old, (_, cells) in zip(olds, edits, strict=True)
        ]
        with self._searching(table):
            rows = self._write_updates(table, edits)
        return self._write_again(table, rows, wanted)

    def insert(self, table: StoredTable, rows: Sequence[Cells]) -> list[Row]:
        returning = f"RETURNING {self.database.selection(table)}"
        statement = cache(
            lambda names: f"{self._insert(table, names, 'OVERRIDING SYSTEM VALUE')} {returning}"
        )
        with self._searching(table):
            stored = self._run_each([(statement(tuple(cells)), list(cells.values())) for cells in rows])
        return self._write_again(table, stored, rows) if self._searches.get(table.sql) else stored

    def _write_again(self, table: StoredTable, rows: list[Row], wanted: Sequence[Cells]) -> list[Row]:
        """A function that keeps a search column may have moved a time too, so the rows are written again."""
        names = [column.name for column in table.data if column.name not in table.locator]
        again = [{name: cells[name] for name in names if name in cells} for cells in wanted]
        return self._write_updates(table, list(zip(map(table.locate, rows), again, strict=True)))

    def _write_updates(self, table: StoredTable, edits: Sequence[tuple[Row, Cells]]) -> list[Row]:
        returning = f"RETURNING {self.database.selection(table)}"
        statement = cache(lambda names: f"{self._update(table, names)} {returning}")
        return self._run_each([(statement(tuple(cells)), [*cells.values(), *at]) for at, cells in edits])

    def _run_each(self, statements: list[tuple[str, Sequence[Any]]]) -> list[Row]:
        """The row that each gives. Those with the same text go together, with no wait for each answer."""
        groups: dict[str, list[int]] = defaultdict(list)
        for at, (statement, values) in enumerate(statements):
            groups[statement].append(at)
            if BrokenText in map(type, values):
                cause = "a new text holds half of a surrogate pair, which PostgreSQL cannot store"
                raise GateError(cause, "nothing was changed; mend that escape, such as \\ud83d, in its JSON")
        rows: dict[int, Row] = {}
        with self._cursor() as cursor:
            for statement, places in groups.items():
                cursor.executemany(statement.encode(), [statements[at][1] for at in places], returning=True)
                for at in places:
                    rows.update((at, row) for row in cursor.fetchall())
                    cursor.nextset()
        return [rows[at] for at in sorted(rows)]

    @contextmanager
    def _cursor(self) -> Iterator[psycopg.RawCursor[Row]]:
        """For writes, which unlike the rest are worth preparing."""
        connection = self.database.connection
        connection.prepare_threshold = 0
        with psycopg.RawCursor(connection) as cursor:
            yield cursor
        connection.prepare_threshold = None

    def delete(self, table: StoredTable, locators: Sequence[Row]) -> None:
        with self._searching(table):
            super().delete(table, locators)

    def run_many(self, statement: str, rows: Sequence[Sequence[Any]]) -> None:
        with self._cursor() as cursor:
            cursor.executemany(statement.encode(), rows)

    def append(self, table: str, rows: Iterator[tuple[int, int, str, str]]) -> None:
        with self.database.connection.cursor().copy(f"COPY {table} FROM STDIN".encode()) as copy:
            for row in rows:
                copy.write_row(row)
