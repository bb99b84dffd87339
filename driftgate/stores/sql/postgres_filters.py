"""Filters for PostgreSQL."""

import re
from collections.abc import Iterator, Sequence
from contextlib import closing
from functools import cached_property
from itertools import islice
from typing import Any

import psycopg

from driftgate.fields.model import Field
from driftgate.fields.patterns import portable
from driftgate.fields.rules import Rule
from driftgate.fields.times import TIME_FORMS
from driftgate.stores.base import Batches
from driftgate.stores.sql.cells import read_any_json, reader
from driftgate.stores.sql.database import Column, Row, StoredTable, quoted
from driftgate.stores.sql.filters import Reading, SqlFilters, all_of, covers_primary_key
from driftgate.stores.sql.layout import Layout
from driftgate.stores.sql.times import can_hold, time_type

_INTEGER = re.compile(r"smallint|integer|bigint|numeric\(\d+,0\)")
_BATCH = 200


class PostgresFilters(SqlFilters):
    def is_null(self, column: Column) -> str:
        # To `IS NULL`, a composite whose parts are all null is null itself.
        return f"{quoted('t', column.name)} IS NOT DISTINCT FROM NULL"

    def readings(self, layout: Layout, field: Field) -> list[Reading]:
        column, read = (
            layout.columns[field.name],
            reader(layout.table, field.name, layout.columns[field.name]),
        )
        value = quoted("t", column.name)
        is_set = f"{value} IS NOT NULL"
        if field.name in layout.table.json or field.json_text:
            return []
        if column.kind == "boolean":
            return [Reading("boolean", is_set, value)]
        if field.time and time_type(column) and can_hold(column, field.time, is_typed=True):
            is_whole = f"{value} = date_trunc('second', {value})" if field.time == "local" else "TRUE"
            return [
                Reading("time", all_of([f"{value} BETWEEN '0001-01-02' AND '9999-12-30'", is_whole]), value)
            ]
        if column.kind in ("number", "decimal") and read in (None, read_any_json):
            if column.kind == "number" and _INTEGER.fullmatch(column.type):
                return [Reading("integer", is_set, value)]
            # A `real` is read from its shortest text, which is another number than its widening gives.
            exact = column.kind == "decimal" or column.type == "double precision"
            value = value if exact else f"{value}::text::float8"
            return [Reading("number", f"{value} BETWEEN -1e15 AND 1e15", value)]
        if not read and column.kind in ("text", "other"):
            return [Reading("string", is_set, _text(column))]
        return [Reading("time", is_set, value)] if column.kind == "instant" and not field.value_rules else []

    def literal(self, text: str) -> str:
        """It reads the same whatever `standard_conforming_strings` is."""
        return "E'" + text.replace("\\", "\\\\").replace("'", "''") + "'"

    def invalid(self, table: str) -> Batches | None:
        # In another encoding, a pattern would count bytes and a literal might have no spelling.
        return super().invalid(table) if self._is_utf8 else None

    def has_form(self, rule: Rule, column: Column, value: str) -> str:
        is_time = rule.kind == "time"
        pattern = f"^(?:{TIME_FORMS[rule.argument].usual})$" if is_time else portable(rule.argument)
        return f"{value} ~ {self.literal(pattern)}" if pattern else "FALSE"

    def grouping(self, layout: Layout, field: str) -> str | None:
        column = layout.columns[field]
        if time_type(column) or _native_id(layout, field):
            return quoted("t", column.name)
        return _text(column) if _is_id(layout, field) else None

    def has_no_repeats(self, layout: Layout, fields: Sequence[str]) -> bool:
        # A primary key does not reach into the tables that inherit from its own.
        query = "SELECT relhassubclass AND relkind = 'r' FROM pg_class WHERE oid = $1::regclass"
        return covers_primary_key(layout, fields) and not self.database.run(query, [layout.stored.sql])[0][0]

    def is_orphan(self, child: Layout, field: str, parent: Layout) -> str | None:
        (key_field,) = parent.table.key
        if not (_is_id(child, field) and _is_id(parent, key_field)):
            return None
        own, key = child.columns[field], parent.columns[key_field]
        if (kind := _native_id(child, field)) and kind == _native_id(parent, key_field):
            matches = [f"{quoted('p', key.name)} = {quoted('t', own.name)}"]
        else:
            matches = [f"{_text(key, 'p')} = {_text(own)}"]
            # A number also names the key that has a fraction of zero.
            matches += [f"{_text(key, 'p')} = ({_text(own)}) || '.0'"] if kind == "integer" else []
        absent = (f"NOT EXISTS (SELECT FROM {parent.stored.sql} AS p WHERE {match})" for match in matches)
        return " AND ".join([f"NOT {self.is_null(own)}", *absent])

    def rows(self, table: StoredTable, condition: str) -> Iterator[list[Row]]:
        """No cursor is declared, since the server would then use only one core.

        The order is that of an expression, so that the few suspects are sorted and no index is walked.
        """
        order = ", ".join(quoted("t", name) for name in table.locator)
        query = f"{self.database.select(table)} WHERE {condition} ORDER BY ROW({order})"
        with psycopg.RawCursor(self.database.connection) as cursor:
            rows: Any = cursor.stream(query.encode())
            # An unfinished stream would keep the connection locked.
            with closing(rows):
                while batch := list(islice(rows, _BATCH)):
                    yield batch

    @cached_property
    def _is_utf8(self) -> bool:
        return self.database.run("SHOW server_encoding") == [("UTF8",)]


def _text(column: Column, alias: str = "t") -> str:
    return f'{quoted(alias, column.name)}::text COLLATE "C"'


def _is_id(layout: Layout, field: str) -> bool:
    """Whether the text of a cell is the id that Python makes of it."""
    column = layout.columns[field]
    read = reader(layout.table, field, column)
    if _INTEGER.fullmatch(column.type):
        return read in (None, read_any_json)
    return not read and column.kind in ("text", "other")


def _native_id(layout: Layout, field: str) -> str | None:
    """The family of types in which two ids are the same exactly when the values are equal."""
    name = layout.columns[field].type
    family = "integer" if _INTEGER.fullmatch(name) else name
    return family if family in ("integer", "uuid") and _is_id(layout, field) else None
