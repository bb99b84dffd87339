"""Changes PostgreSQL."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from functools import cache
from itertools import chain, count
from typing import Any, NamedTuple

import psycopg
from psycopg import errors

from driftgate.errors import GateError
from driftgate.migrate.sql import postgres_columns, postgres_dependants, postgres_rights
from driftgate.migrate.sql.dependants import Expression, View
from driftgate.migrate.sql.editor import Alteration, Cells, Editor, Rejected
from driftgate.stores.sql.arrays import parse_array
from driftgate.stores.sql.cells import BrokenText, is_alike
from driftgate.stores.sql.database import OWN_PREFIX, Column, Row, StoredTable, quoted
from driftgate.stores.sql.postgres import PHYSICAL_LOCATOR, Postgres, cell_of, first_line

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
_REFUSALS = (
    psycopg.DataError,
    psycopg.IntegrityError,
    psycopg.ProgrammingError,
    psycopg.NotSupportedError,
    errors.DependentObjectsStillExist,
)
_IS_FORCED_ON_US = """
SELECT 1 FROM pg_class WHERE oid = $1::regclass
AND row_security_active(oid) AND pg_has_role(relowner, 'USAGE')
"""
_HOOKS = f"""{postgres_dependants.FAMILY}
SELECT member::regclass::text, 'TRIGGER', tgname, tgenabled::text, prosrc ILIKE '%tsvector%'
FROM family JOIN pg_trigger ON tgrelid = member JOIN pg_proc AS f ON f.oid = tgfoid
WHERE tgenabled IN ('O', 'A') AND NOT (tgisinternal AND tgconstraint <> 0)
UNION ALL SELECT member::regclass::text, 'RULE', rulename, ev_enabled::text, false
FROM family JOIN pg_rewrite ON ev_class = member WHERE ev_enabled IN ('O', 'A')
"""


class _Hook(NamedTuple):
    """A trigger or a rule, of a table or of one of its partitions."""

    table: str
    kind: str
    name: str
    state: str
    keeps_search: bool


class PostgresEditor(Editor):
    database: Postgres
    dialect = "postgresql+psycopg://"
    types = _TYPES
    needs_undo_rehearsal = True

    def __init__(self, database: Postgres) -> None:
        super().__init__()
        self.database = database
        # By table, the suspended triggers that keep a search column.
        self._searches: dict[str, list[_Hook]] = {}
        # The tables whose row security binds their owner, except during this transaction.
        self._unforced: list[str] = []
        # The journal and the version tables that earlier runs made.
        self._own_tables: list[str] = []
        self._batches = count()

    def begin(self) -> None:
        self.database.begin("READ COMMITTED")
        self.database.run(f"SELECT pg_advisory_xact_lock({_ADVISORY_LOCK})")
        self._own_tables = self._find_own_tables()
        self._unforce(self._own_tables)

    def _find_own_tables(self) -> list[str]:
        return [
            quoted(*entry[:2]) for entry in self.database.table_names() if entry[1].startswith(OWN_PREFIX)
        ]

    def lock(self, tables: Collection[StoredTable]) -> None:
        self.database.run(f"LOCK TABLE {', '.join(table.sql for table in tables)} IN EXCLUSIVE MODE")
        children = [link.child for table in tables for link in self.database.links_to(table)]
        self._unforce([*(table.sql for table in tables), *children])

    def _unforce(self, tables: list[str]) -> None:
        for table in tables:
            if self.database.run(_IS_FORCED_ON_US, [table]):
                self.database.run(f"ALTER TABLE {table} NO FORCE ROW LEVEL SECURITY")
                self._unforced.append(table)

    def _force_again(self) -> None:
        while self._unforced:
            self.database.run(f"ALTER TABLE IF EXISTS {self._unforced.pop()} FORCE ROW LEVEL SECURITY")

    def commit(self) -> None:
        self._force_again()
        super().commit()

    def set_rights(self, main: StoredTable, created: Mapping[StoredTable, tuple[str, str] | None]) -> None:
        self._force_again()
        for table, link in created.items():
            if table.sql in self._own_tables:
                # It keeps its owner, since it may hold the old values of another owner's tables.
                postgres_rights.revoke_all(self.database, table.sql)
            elif table.name.startswith(OWN_PREFIX):
                postgres_rights.make_private(self.database, table.sql, main)
            else:
                self.notes += postgres_rights.copy_rights(self.database, table, main, link)

    def _rejection(self, error: Any) -> str | None:
        if not isinstance(error, _REFUSALS) or isinstance(error, errors.InsufficientPrivilege):
            return None
        # The detail of a broken constraint would quote the row.
        detail = error.diag.message_detail if isinstance(error, psycopg.NotSupportedError) else None
        return "; ".join(filter(None, [first_line(error), detail]))

    def definition(self, schema: str | None, name: str) -> Any:
        return postgres_columns.describe(self.database, quoted(schema, name))

    def column_names(self, definition: Any) -> list[str]:
        return [column["name"] for column in definition]

    def columns_added(self, table: StoredTable, definition: Any) -> tuple[list[str], bool]:
        now, old = self.definition(*table.place), self.column_names(definition)
        return [name for name in self.column_names(now) if name not in old], all(
            it in now for it in definition
        )

    def expressions(self, table: StoredTable) -> list[Expression]:
        return postgres_dependants.expressions(self.database, table)

    def views(self, table: StoredTable) -> list[View]:
        return postgres_dependants.views(self.database, table)

    def routines_relying_on_type(self, table: StoredTable, column: Column) -> list[str]:
        is_text = column.type.startswith(("text", "character"))
        return [] if is_text else postgres_columns.functions_reading(self.database, table, column.name)

    def as_text(self, query: str) -> str:
        return f"SELECT ROW(probed.*)::text FROM ({query}) AS probed"

    def is_value(self, column: Column) -> str:
        name = quoted(column.name)
        # As text, since json has no equality. A sequence is not asked, since that would move it on.
        default = "NULL" if not column.default or "nextval" in column.default else column.default
        return f"({name} NOTNULL AND {name}::text IS DISTINCT FROM ({default})::{column.type}::text)"

    def has_index(self, schema: str | None, name: str) -> bool:
        return self.database.run("SELECT to_regclass($1)", [quoted(schema, name)]) != [(None,)]

    def indexes_within(self, table: StoredTable, columns: Collection[str]) -> dict[str, str]:
        return postgres_columns.indexes_within(self.database, table, columns)

    def users_of(self, table: StoredTable, column: str, dropped_indexes: Collection[str]) -> list[str]:
        return postgres_columns.users_of(self.database, table, column, dropped_indexes)

    def accepts(self, table: StoredTable, column: Column, cells: list[Any]) -> bool:
        if column.kind in _CELL_TYPES:
            return all(type(cell) in _CELL_TYPES[column.kind] for cell in cells)
        if column.kind in ("json", "bytes", "opaque") or column.type == "text":
            return True
        if column.kind == "array_text" and column.type.startswith("json"):
            return True
        run, texts = self.database.run, list({str(cell) for cell in cells})
        read = parse_array if column.kind == "array_text" else str
        query = f"SELECT given, {cell_of(column, f'given::{column.type}')} FROM unnest($1::text[]) AS given"
        with suppress(Rejected), self.savepoint():
            return all(is_alike(read(given), read(stored)) for given, stored in run(query, [texts]))
        return False

    def moves_rows(self, table: StoredTable, change: Alteration) -> bool:
        return bool(change.widen) and table.locator == PHYSICAL_LOCATOR

    def alter(self, table: StoredTable, change: Alteration) -> None:
        postgres_columns.alter(self.database, table, change)

    def reopen(self, table: StoredTable, definition: Any) -> None:
        present = self.column_names(self.definition(*table.place))
        for column in definition:
            if column["name"] not in present:
                self.add_column(table, column["name"], column["type"] + column["collation"])

    def misfits(self, table: StoredTable, definition: Any) -> list[str]:
        old = {column["name"]: column for column in definition}
        known = [column for column in table.columns if column.name in old]
        found = {it.name for it in known if not self._fits(table, it, old[it.name])}
        retyped = {it.name for it in known if it.type != old[it.name]["type"]}
        # A check that compares two columns needs them to go on having the same type.
        groups = [group & retyped for group in postgres_columns.checked_together(self.database, table)]
        while joined := [group for group in groups if group & found and group - found]:
            found.update(*joined)
        return [column.name for column in known if column.name in found]

    def _fits(self, table: StoredTable, column: Column, old: postgres_columns.Described) -> bool:
        name = quoted(column.name)
        if old["is_required"] and not column.is_required and self.database.has_row(table, f"{name} IS NULL"):
            return False
        if old["type"] == column.type:
            return True
        was = column._replace(
            type=old["type"], kind="instant" if old["type"].endswith("with time zone") else "other"
        )
        batches = self.database.stream(table, f"SELECT {name}::text FROM {table.sql} WHERE {name} NOTNULL")
        with closing(batches):
            return all(self.accepts(table, was, [cell for (cell,) in rows]) for rows in batches)

    def restore(self, table: StoredTable, definition: Any, keep: Collection[str]) -> None:
        postgres_columns.restore(self.database, table, definition, keep)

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
        hooks = {it.sql: [_Hook(*row) for row in self.database.run(_HOOKS, [it.sql])] for it in tables}
        self._searches = {
            table: [hook for hook in some if hook.keeps_search] for table, some in hooks.items()
        }
        every = list(chain.from_iterable(hooks.values()))
        self._switch(every, on=False)
        self.database.run("SET CONSTRAINTS ALL DEFERRED")
        yield
        self.database.run("SET CONSTRAINTS ALL IMMEDIATE")
        self._switch(every, on=True)

    def _switch(self, hooks: list[_Hook], on: bool) -> None:
        if hooks:
            # A table with checks pending cannot be altered.
            self.database.run("SET CONSTRAINTS ALL IMMEDIATE")
        for table, kind, name, state, _ in hooks:
            action = _ENABLING[state] if on else "DISABLE"
            self.database.run(f"ALTER TABLE ONLY {table} {action} {kind} {quoted(name)}")

    @contextmanager
    def _searching(self, table: StoredTable) -> Iterator[None]:
        searches = self._searches.get(table.sql, [])
        self._switch(searches, on=True)
        yield
        self._switch(searches, on=False)

    def update(self, table: StoredTable, edits: Sequence[tuple[Row, Cells]]) -> list[Row]:
        if not self._searches.get(table.sql):
            return self._write_updates(table, edits)
        select = self._select(table)
        olds = self._run_each([(select, locator) for locator, _ in edits])
        wanted = [
            self.cells_of(table, old) | dict(cells) for old, (_, cells) in zip(olds, edits, strict=True)
        ]
        with self._searching(table):
            rows = self._write_updates(table, edits)
        return self._write_again(table, rows, wanted)

    def insert(self, table: StoredTable, rows: Sequence[Cells]) -> list[Row]:
        statement = cache(
            lambda names: self._returning(table, self._insert(table, names, "OVERRIDING SYSTEM VALUE"))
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
        statement = cache(lambda names: self._returning(table, self._update(table, names)))
        return self._run_each([(statement(tuple(cells)), [*cells.values(), *at]) for at, cells in edits])

    def _returning(self, table: StoredTable, statement: str) -> str:
        return f"{statement} RETURNING {self.database.selection(table)}"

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
                cursor.executemany(
                    self._fresh(statement), [statements[at][1] for at in places], returning=True
                )
                for at in places:
                    rows.update((at, row) for row in cursor.fetchall())
                    cursor.nextset()
        return [rows[at] for at in sorted(rows)]

    @contextmanager
    def _cursor(self) -> Iterator[psycopg.RawCursor[Row]]:
        """For writes, which unlike the rest are worth preparing."""
        connection = self.database.connection
        connection.prepare_threshold = 0
        try:
            with psycopg.RawCursor(connection) as cursor:
                yield cursor
        finally:
            connection.prepare_threshold = None

    def _fresh(self, statement: str) -> bytes:
        """In a text of its own: one that was prepared earlier has the types that the columns had then."""
        return f"{statement} -- {next(self._batches)}".encode()

    def delete(self, table: StoredTable, locators: Sequence[Row]) -> None:
        with self._searching(table), self._cursor() as cursor:
            cursor.executemany(self._fresh(self._delete(table)), locators)

    def append(self, table: str, rows: Iterator[tuple[int, int, str, str]]) -> None:
        with self.database.connection.cursor().copy(f"COPY {table} FROM STDIN".encode()) as copy:
            for row in rows:
                copy.write_row(row)
