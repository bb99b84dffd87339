"""Passive storage: it keeps records exactly as it is given them, and decides nothing."""

import json
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from threading import RLock
from typing import Any

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    ColumnElement,
    Connection,
    Double,
    Engine,
    Executable,
    LargeBinary,
    MetaData,
    Row,
    Table,
    Text,
    bindparam,
    func,
    select,
)

from reference_impl.errors import Refusal
from reference_impl.events.rules.registry import Kind
from reference_impl.events.rules.types import Record

# Every table of the events contract, whichever module declares it.
metadata = MetaData()

_COLUMN_TYPES: dict[Kind, Any] = {
    "flag": Boolean,
    "count": BigInteger,
    "number": Double,
    "bytes": LargeBinary,
}
_SURROGATE = re.compile("[\ud800-\udfff]")
_WRITE_LOCK = 0x6576656E7473


class Store:
    """One database. Its transactions run one at a time, so a rule's reads still hold when it writes."""

    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self._turn = RLock()
        self._connection: Connection | None = None
        self._on_commit: list[Callable[[], None]] = []

    @contextmanager
    def transaction(self) -> Iterator[Connection]:
        """All or nothing. One inside another is a savepoint, so its failure can be caught and passed over."""
        with self._turn:
            outer, promised = self._connection, len(self._on_commit)
            try:
                with outer.begin_nested() if outer else self._outermost():
                    assert self._connection
                    yield self._connection
            except BaseException:
                del self._on_commit[promised:]
                raise
            while not outer and self._on_commit:
                self._on_commit.pop(0)()

    def after_commit(self, action: Callable[[], None]) -> None:
        """Run this once the present transaction has committed, and never if it is rolled back."""
        self._on_commit.append(action)

    def run(self, statement: Executable, parameters: Any = None) -> list[Row[Any]]:
        """Execute a statement in the present transaction, or else in one of its own."""
        with self._turn:
            if self._connection is None:
                with self.transaction():
                    return self.run(statement, parameters)
            result = self._connection.execute(statement, parameters)
            return list(result.all()) if result.returns_rows else []

    @contextmanager
    def _outermost(self) -> Iterator[None]:
        try:
            with self.engine.begin() as self._connection:
                if self.engine.name == "postgresql":
                    self._connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_WRITE_LOCK})")
                yield
        finally:
            self._connection = None


def record_table(
    name: str, fields: Mapping[str, Kind], *extras: Any, key: tuple[str, ...] = ("id",)
) -> Table:
    """A table with a snake_case column for each field. `table.c` takes the field's own name."""
    columns = (
        Column(
            re.sub("([A-Z])", r"_\1", field).lower(),
            _COLUMN_TYPES.get(kind, Text),
            key=field,
            primary_key=field in key,
            autoincrement=False,
            info={"kind": kind},
        )
        for field, kind in fields.items()
    )
    return Table(name, metadata, *columns, *extras)


class Records:
    """The rows of a `record_table` as records: NULL is an absent key, and nested values are JSON text."""

    def __init__(self, store: Store, table: Table) -> None:
        self._store = store
        self._table = table
        self._kinds = _kinds(table)

    def get(self, **key: Any) -> Record | None:
        return next(iter(self.find(**key)), None)

    def find(self, *conditions: ColumnElement[bool], **equal: Any) -> list[Record]:
        """The records that meet the conditions and have these values, in the order of their keys."""
        if not all(map(is_storable, equal.values())):
            return []
        statement = _matching(self._table, "select", *equal)
        rows = self._store.run(statement.where(*conditions) if conditions else statement, _bound(equal))
        return [
            {
                field: _decoded(value, kind)
                for (field, kind), value in zip(self._kinds.items(), row, strict=True)
                if value is not None
            }
            for row in rows
        ]

    def next(self, field: str, **equal: Any) -> int:
        """One more than the highest value of a field among the records that have these values, or 0."""
        ((highest,),) = self._store.run(_highest(self._table, field, *equal), _bound(equal))
        return 0 if highest is None else int(highest) + 1

    def add(self, *records: Record) -> None:
        if records:
            self._store.run(_matching(self._table, "insert"), [self._row(record) for record in records])

    def replace(self, record: Record) -> None:
        key = {column.key: record[column.key] for column in self._table.primary_key}
        self._store.run(_matching(self._table, "update", *key), self._row(record) | _bound(key))

    def remove(self, **equal: Any) -> None:
        """Delete the records that have these values: with none given, all."""
        if all(map(is_storable, equal.values())):
            self._store.run(_matching(self._table, "delete", *equal), _bound(equal))

    def _row(self, record: Record) -> Record:
        return {field: _encoded(field, record.get(field), kind) for field, kind in self._kinds.items()}


def is_storable(value: object) -> bool:
    """No text column holds half an emoji, and PostgreSQL's hold no NUL. JSON columns escape both."""
    return not isinstance(value, str) or not ("\0" in value or _SURROGATE.search(value))


@cache
def _kinds(table: Table) -> dict[str, Kind]:
    return {column.key: column.info["kind"] for column in table.c}


@cache
def _matching(table: Table, verb: str, *fields: str) -> Any:
    """Building a statement takes longer than running it, so each is built once."""
    statement = table.select().order_by(*table.primary_key) if verb == "select" else getattr(table, verb)()
    return statement.where(*_conditions(table, fields)) if fields else statement


@cache
def _highest(table: Table, field: str, *fields: str) -> Executable:
    return select(func.max(table.c[field])).where(*_conditions(table, fields))


def _conditions(table: Table, fields: tuple[str, ...]) -> list[ColumnElement[bool]]:
    return [table.c[field] == bindparam(f"{field}_is") for field in fields]


def _bound(equal: Record) -> Record:
    return {f"{field}_is": value for field, value in equal.items()}


def _encoded(field: str, value: Any, kind: Kind) -> Any:
    if value is not None and kind in ("object", "list"):
        try:
            text = json.dumps(value, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
        except (TypeError, ValueError, RecursionError) as error:
            raise Refusal("INVALID_FIELD", f"{field} cannot be stored as JSON: {error}") from error
        return _SURROGATE.sub(lambda half: f"\\u{ord(half[0]):x}", text)
    if not is_storable(value):
        raise Refusal("INVALID_FIELD", f"{field} holds NUL or half of a surrogate pair; remove it")
    return value


def _decoded(value: Any, kind: Kind) -> Any:
    if kind in ("object", "list"):
        return json.loads(value)
    return int(value) if kind == "number" and float(value).is_integer() else value
