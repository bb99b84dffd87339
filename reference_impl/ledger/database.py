"""Passive storage: rows by table name, on SQLite or PostgreSQL."""

import json
import zlib
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import cached_property, lru_cache
from importlib import import_module
from pathlib import Path
from typing import Any, Literal

from sqlalchemy import ColumnElement, Connection, Executable, Table, bindparam, func, or_, select
from sqlalchemy.exc import SQLAlchemyError

from reference_impl.database import connect
from reference_impl.errors import Refusal
from reference_impl.ledger.addresses import parse_address
from reference_impl.ledger.credentials import redacted
from reference_impl.ledger.failures import file_errors
from reference_impl.ledger.layout import Layout, completed, read_layout, require_usable
from reference_impl.ledger.tables import define_tables
from reference_impl.ledger.values import JsonObject, invalid, merged, require_storable

Outcome = Literal["inserted", "updated", "unchanged"]
# Columns, each with the parameters that it may equal. None stands for null.
_Shape = tuple[tuple[str, tuple[str | None, ...]], ...]
_LOCK_CLASS = 0x4C454447  # Keeps our advisory locks apart from those of other programs.
_FOREIGN_KEY_VIOLATION = "23503"


class Database:
    """A ledger that does not exist yet reads as empty, and the first write that succeeds creates it."""

    def __init__(self, address: str, folder: Path) -> None:
        try:
            self._url = parse_address(address, folder)
            self.engine = connect(self._url.render_as_string(hide_password=False))
        except ImportError as error:
            raise Refusal("CONFIG_ERROR", "PostgreSQL needs a driver: install driftgate[postgres]") from error
        self.tables = define_tables(self.engine.name)
        is_file = self.engine.name == "sqlite" and self._url.database not in (None, "", ":memory:")
        self.file = Path(str(self._url.database)) if is_file else None
        self.layout: Layout = {}

    @contextmanager
    def transaction(self, stamp: JsonObject, lock: str | None) -> Iterator["Transaction"]:
        """Transactions that name one lock take turns, and the lock `*` excludes every other."""
        try:
            with ExitStack() as opened:
                rows = Transaction(self, opened, stamp, lock)
                yield rows
        except (SQLAlchemyError, json.JSONDecodeError, OverflowError) as error:
            raise self._refusal(getattr(error, "orig", error)) from error
        # Only now, since tables that a failed transaction created are gone again.
        self.layout = rows.layout

    def create(self) -> None:
        with self.transaction({}, None) as rows:
            rows.create_tables()

    def close(self) -> None:
        self.engine.dispose()

    def _refusal(self, cause: Any) -> Refusal:
        if getattr(cause, "sqlstate", None) == _FOREIGN_KEY_VIOLATION:
            detail = cause.diag.message_detail or cause.diag.message_primary
            return invalid(f"{detail.rstrip('.')}; record that first (a user, with identity_sync)")
        message = f"the database {self._url.database} failed: {cause}".partition("\n")[0]
        return Refusal("DATABASE_ERROR", redacted(message, [self._url.password]))


class Transaction:
    """In a `where`, a list stands for any of its values. Inserted rows get the columns of `stamp`.

    A value for an optional column is left out where the database lacks that column.
    """

    def __init__(self, database: Database, opened: ExitStack, stamp: JsonObject, lock: str | None) -> None:
        self.layout = database.layout
        self._database, self._opened, self._stamp, self._lock = database, opened, stamp, lock

    def has(self, name: str, column: str | None = None) -> bool:
        """Whether the database has this table, or this column of it."""
        file = self._database.file
        if name not in self.layout and (not file or file.exists()):
            self.layout = read_layout(self._connection)
        return name in self.layout and (column is None or column in self.layout[name].c)

    def rows(self, name: str, columns: Sequence[str] = (), /, **where: Any) -> list[JsonObject]:
        """In the order of the primary key."""
        self._check(name, where)
        if not self.has(name):
            return []
        table = require_usable(self.layout, name)
        shape, bound = _bind(where)
        return [
            dict(row)
            for row in self._connection.execute(_query(table, tuple(columns), shape), bound).mappings()
        ]

    def find(self, name: str, /, **where: Any) -> JsonObject | None:
        return next(iter(self.rows(name, **where)), None)

    def insert(self, name: str, values: JsonObject, *, or_skip: bool = False) -> Any:
        """Returns the new row's primary key. With `or_skip`, None where a unique index has no room for it."""
        table = self._writable(name, values)
        statement = _insert(table, self._database.engine.name if or_skip else None)
        return self._connection.execute(statement, _fitted(table, self._stamp | values)).scalar()

    def update(self, name: str, where: JsonObject, values: JsonObject) -> int:
        table = self._writable(name, where, values)
        shape, bound = _bind(where)
        touched = {each.name: self._stamp[each.name] for each in table.c if each.info.get("touched")}
        statement = table.update().where(*_conditions(table, shape))
        return self._connection.execute(statement, bound | _fitted(table, touched | values)).rowcount

    def upsert(self, name: str, key: JsonObject, values: JsonObject, **defaults: Any) -> Outcome:
        """`defaults` only fill what is empty, and meta_json keeps the keys that other programs gave it.

        Safe against other writers only under a lock that they take too.
        """
        table = self._writable(name, key, values, defaults)
        if (found := self.find(name, **key)) is None:
            self.insert(name, key | defaults | values)
            return "inserted"
        missing = {column: value for column, value in defaults.items() if not found.get(column)}
        wanted = _fitted(table, key | missing | values)
        if "meta_json" in wanted:
            wanted["meta_json"] = merged(found["meta_json"], wanted["meta_json"])
        # As JSON, because Python takes True for 1.
        stored = {column: found[column] for column in wanted}
        if json.dumps(stored, sort_keys=True) == json.dumps(wanted, sort_keys=True):
            return "unchanged"
        self.update(name, key, wanted)
        return "updated"

    def create_tables(self) -> None:
        if file := self._database.file:
            with file_errors(file.parent):
                file.parent.mkdir(parents=True, exist_ok=True)
        _lock(self._connection, "format")
        self.layout = completed(self._connection)

    @cached_property
    def _connection(self) -> Connection:
        """Opened as late as can be, because connecting to SQLite creates its file."""
        connection = self._opened.enter_context(self._database.engine.begin())
        if self._lock:
            _lock(connection, self._lock)
        return connection

    def _writable(self, name: str, *given: JsonObject) -> Table:
        for values in given:
            self._check(name, values)
        if not self.has(name):
            self.create_tables()
        return require_usable(self.layout, name)

    def _check(self, name: str, values: JsonObject) -> None:
        for column, value in values.items():
            if column not in self._database.tables[name].c:
                raise invalid(f"{name} has no column {column}")
            require_storable(column, value)


def _fitted(table: Table, values: JsonObject) -> JsonObject:
    """Where a team's column takes no null, an unknown value leaves what is there, or its default."""
    return {
        name: value
        for name, value in values.items()
        if name in table.c and (value is not None or table.c[name].nullable or name.endswith("_json"))
    }


def _column(table: Table, name: str) -> ColumnElement[Any]:
    older = table.c[name].info.get("or_else")
    return func.coalesce(table.c[name], table.c[older]) if older else table.c[name]


def _bind(where: JsonObject) -> tuple[_Shape, JsonObject]:
    """Parts a condition's shape from its values, as building a statement costs more than running it."""
    shape = []
    bound: JsonObject = {}
    for name, value in where.items():
        options = {
            f"{name}_{at}": each for at, each in enumerate(value if isinstance(value, list) else [value])
        }
        bound |= {parameter: each for parameter, each in options.items() if each is not None}
        shape.append((name, tuple(parameter if parameter in bound else None for parameter in options)))
    return tuple(shape), bound


@lru_cache(256)
def _conditions(table: Table, shape: _Shape) -> list[ColumnElement[bool]]:
    return [
        or_(*(_column(table, name) == (bindparam(each) if each else None) for each in parameters))
        for name, parameters in shape
    ]


@lru_cache(256)
def _query(table: Table, columns: tuple[str, ...], shape: _Shape) -> Executable:
    chosen = [_column(table, column).label(column) for column in columns] or table.c
    return select(*chosen).where(*_conditions(table, shape)).order_by(*table.primary_key)


@lru_cache(256)
def _insert(table: Table, skipping_on: str | None) -> Executable:
    if skipping_on is None:
        return table.insert().returning(*table.primary_key)
    dialect = import_module(f"sqlalchemy.dialects.{skipping_on}")
    statement: Executable = dialect.insert(table).on_conflict_do_nothing().returning(*table.primary_key)
    return statement


def _lock(connection: Connection, name: str) -> None:
    """SQLite needs none, as each of its transactions begins by taking the write lock."""
    if connection.dialect.name != "postgresql":
        return
    if name == "*":
        connection.execute(select(func.pg_advisory_xact_lock(_LOCK_CLASS, 0)))
        # Whoever excludes all writers is about to act on all rows. With this, hidden ones are an error.
        connection.exec_driver_sql("SET LOCAL row_security = off")
        return
    connection.execute(select(func.pg_advisory_xact_lock_shared(_LOCK_CLASS, 0)))
    number = zlib.crc32(name.encode(errors="replace")) >> 1 | 1
    connection.execute(select(func.pg_advisory_xact_lock(_LOCK_CLASS, number)))
