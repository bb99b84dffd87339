"""Passive storage: rows by table name, on SQLite or PostgreSQL."""

import json
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, Literal

from sqlalchemy import (
    URL,
    ColumnElement,
    Connection,
    Executable,
    Table,
    bindparam,
    func,
    inspect,
    make_url,
    or_,
    select,
)
from sqlalchemy.exc import ArgumentError, SQLAlchemyError
from sqlalchemy.schema import CreateSchema

from reference_impl.database import claim_format, connect, formats
from reference_impl.errors import Refusal
from reference_impl.ledger.credentials import redacted
from reference_impl.ledger.failures import file_errors
from reference_impl.ledger.tables import SCHEMAS, define_tables
from reference_impl.ledger.values import JsonObject, invalid, require_storable

FORMAT_VERSION = 1
Outcome = Literal["inserted", "updated", "unchanged"]
# Columns, each with the parameters that it may equal. None stands for null.
_Shape = tuple[tuple[str, tuple[str | None, ...]], ...]
_LOCK_CLASS = 0x4C454447  # Keeps our advisory locks apart from those of other programs.


class Database:
    """`address` is a postgresql:// or sqlite:// URL, or an SQLite file. First use creates the tables."""

    def __init__(self, address: str, folder: Path) -> None:
        self._url = _parse_address(address, folder)
        try:
            self.engine = connect(self._url.render_as_string(hide_password=False))
        except ImportError as error:
            raise Refusal("CONFIG_ERROR", "PostgreSQL needs a driver: install driftgate[postgres]") from error
        self.tables = define_tables(self.engine.name)
        is_file = self.engine.name == "sqlite" and self._url.database not in (None, "", ":memory:")
        self.file = Path(str(self._url.database)) if is_file else None
        self._prepared = False

    def has_rows(self) -> bool:
        """Whether anything was ever recorded here. Creates no ledger."""
        if not self._exists():
            return False
        with self.transaction({}, None) as rows:
            return any(map(rows.has_any, self.tables))

    @contextmanager
    def transaction(self, stamp: JsonObject, lock: str | None) -> Iterator["Transaction"]:
        """Transactions that name one lock take turns, and the lock `*` excludes every other."""
        if not self._prepared:
            self._prepare()
        with self._begin() as connection:
            if lock:
                _lock(connection, lock)
            yield Transaction(connection, self.tables, stamp)

    def close(self) -> None:
        self.engine.dispose()

    def _exists(self) -> bool:
        if self._prepared or (self.file and not self.file.exists()):
            return self._prepared
        blobs = self.tables["scm.patch_blobs"]
        with self._begin() as connection:
            return _is_claimed(connection) or inspect(connection).has_table(blobs.name, blobs.schema)

    def _prepare(self) -> None:
        if self.file:
            with file_errors(self.file.parent):
                self.file.parent.mkdir(parents=True, exist_ok=True)
        with self._begin() as connection:
            _lock(connection, "format")
            is_new = not _is_claimed(connection)
            claim_format(connection, "ledger", FORMAT_VERSION)
            # Only then: a table that was dropped later must not come back empty, and be believed.
            if is_new:
                for schema in SCHEMAS if self.engine.name == "postgresql" else ():
                    connection.execute(CreateSchema(schema, if_not_exists=True))
                self.tables["logbook.items"].metadata.create_all(connection)
        self._prepared = True

    @contextmanager
    def _begin(self) -> Iterator[Connection]:
        try:
            with self.engine.begin() as connection:
                yield connection
        except (SQLAlchemyError, json.JSONDecodeError, OverflowError) as error:
            cause = str(getattr(error, "orig", error)).partition("\n")[0]
            message = f"the database {self._url.database} failed: {cause}"
            raise Refusal("DATABASE_ERROR", redacted(message, [self._url.password])) from error


class Transaction:
    """In a `where`, a list stands for any of its values. Inserted rows get the columns of `stamp`."""

    def __init__(self, connection: Connection, tables: dict[str, Table], stamp: JsonObject) -> None:
        self._connection = connection
        self._tables = tables
        self._stamp = stamp

    def rows(self, name: str, columns: Sequence[str] = (), /, **where: Any) -> list[JsonObject]:
        """In the order of the primary key."""
        table = self._tables[name]
        shape, bound = _bind(table, where)
        return [
            dict(row)
            for row in self._connection.execute(_query(table, tuple(columns), shape), bound).mappings()
        ]

    def find(self, name: str, /, **where: Any) -> JsonObject | None:
        return next(iter(self.rows(name, **where)), None)

    def has_any(self, name: str) -> bool:
        return self._connection.execute(select(*self._tables[name].primary_key).limit(1)).first() is not None

    def insert(self, name: str, values: JsonObject) -> Any:
        """Returns the new row's primary key."""
        table = self._tables[name]
        row = _checked(table, self._stamp | values)
        return self._connection.execute(table.insert().returning(*table.primary_key), row).scalar()

    def update(self, name: str, where: JsonObject, values: JsonObject) -> int:
        table = self._tables[name]
        shape, bound = _bind(table, where)
        statement = table.update().where(*_conditions(table, shape))
        return self._connection.execute(statement, bound | _checked(table, values)).rowcount

    def upsert(self, name: str, key: JsonObject, values: JsonObject) -> Outcome:
        """Safe against other writers only under a lock that they take too."""
        wanted = _checked(self._tables[name], key | values)
        if (found := self.find(name, **key)) is None:
            self.insert(name, wanted)
            return "inserted"
        # As JSON, because Python takes True for 1.
        stored = {column: found[column] for column in wanted}
        if json.dumps(stored, sort_keys=True) == json.dumps(wanted, sort_keys=True):
            return "unchanged"
        self.update(name, key, wanted)
        return "updated"


def _is_claimed(connection: Connection) -> bool:
    claim = select(formats).where(formats.c.store == "ledger")
    return inspect(connection).has_table(formats.name) and connection.execute(claim).first() is not None


def _column(table: Table, name: str) -> ColumnElement[Any]:
    older = table.c[name].info.get("or_else")
    return func.coalesce(table.c[name], table.c[older]) if older else table.c[name]


def _bind(table: Table, where: JsonObject) -> tuple[_Shape, JsonObject]:
    """Parts a condition's shape from its values, as building a statement costs more than running it."""
    shape = []
    bound: JsonObject = {}
    for name, value in _checked(table, where).items():
        options = {
            f"{name}_{at}": each for at, each in enumerate(value if isinstance(value, list) else [value])
        }
        bound |= {parameter: each for parameter, each in options.items() if each is not None}
        shape.append((name, tuple(parameter if parameter in bound else None for parameter in options)))
    return tuple(shape), bound


@cache
def _conditions(table: Table, shape: _Shape) -> list[ColumnElement[bool]]:
    return [
        or_(*(_column(table, name) == (bindparam(each) if each else None) for each in parameters))
        for name, parameters in shape
    ]


@cache
def _query(table: Table, columns: tuple[str, ...], shape: _Shape) -> Executable:
    chosen = [_column(table, column).label(column) for column in columns] or table.c
    return select(*chosen).where(*_conditions(table, shape)).order_by(*table.primary_key)


def _checked(table: Table, values: JsonObject) -> JsonObject:
    for name, value in values.items():
        if name not in table.c:
            raise invalid(f"{table.fullname} has no column {name}")
        require_storable(name, value)
    return values


def _lock(connection: Connection, name: str) -> None:
    """SQLite needs none, as each of its transactions begins by taking the write lock."""
    if connection.dialect.name != "postgresql":
        return
    if name == "*":
        connection.execute(select(func.pg_advisory_xact_lock(_LOCK_CLASS, 0)))
        return
    connection.execute(select(func.pg_advisory_xact_lock_shared(_LOCK_CLASS, 0)))
    number = zlib.crc32(name.encode(errors="replace")) >> 1 | 1
    connection.execute(select(func.pg_advisory_xact_lock(_LOCK_CLASS, number)))


def _parse_address(address: str, folder: Path) -> URL:
    # The message does not repeat the address, which may hold a password.
    refusal = Refusal(
        "CONFIG_ERROR",
        "the database is not a file's path, sqlite:///FILE or postgresql://HOST/NAME; "
        "percent-encode any @ or / in a password",
    )
    if "://" not in address:
        if "password=" in address:
            raise refusal
        return URL.create("sqlite", database=str(folder / Path(address).expanduser()))
    try:
        url = make_url(address)
    except (ArgumentError, ValueError):
        raise refusal from None
    if url.get_backend_name() == "sqlite":
        return url
    if url.get_backend_name() not in ("postgres", "postgresql") or "@" in f"{url.host}{url.database}":
        raise refusal
    return url.set(query={"connect_timeout": "15", **url.query})
