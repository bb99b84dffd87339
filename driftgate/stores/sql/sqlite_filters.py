"""Filters for SQLite, where any column may hold any type, and a comparison may convert what it compares."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import count

from driftgate.fields.model import Field
from driftgate.fields.rules import Rule
from driftgate.stores.sql.cells import reader
from driftgate.stores.sql.database import Column, Database, Row, StoredTable, quoted
from driftgate.stores.sql.filters import Reading, SqlFilters, any_of, covers_primary_key
from driftgate.stores.sql.layout import Layout
from driftgate.values import id_text, other_id_text

# A text that comes back from a day number as it went in is a real time in that form.
_ROUND_TRIPS = {
    "local": ["datetime(julianday({0}))"],
    "utc": [f"strftime('%Y-%m-%dT%H:%M:{seconds}Z', julianday({{0}}))" for seconds in ("%S", "%f")],
    "sql": [
        "datetime(julianday(substr({0}, 1, 19))) || printf('.%06d', abs(substr({0}, 21, 6)))",
        "datetime(julianday({0}))",
    ],
    "date": ["date(julianday({0}))"],
}
_function_numbers = count()


class SqliteFilters(SqlFilters):
    def __init__(self, database: Database, layouts: Mapping[str, Layout]) -> None:
        super().__init__(database, layouts)
        # Looking up references jumps about in a table, for which the usual 2 MB are too few.
        database.run("PRAGMA cache_size = -32000")

    def readings(self, layout: Layout, field: Field) -> list[Reading]:
        column = layout.columns[field.name]
        # The plus sign keeps a comparison from converting either side.
        value = f"+{quoted('t', column.name)}"
        if not reader(layout.table, field.name, column):
            text = Reading("string", f"typeof({value}) = 'text'", f"{value} COLLATE BINARY")
            integer = Reading("integer", f"typeof({value}) = 'integer'", value)
            # Text and bytes sort after every number.
            number = Reading("number", f"{value} BETWEEN -1e15 AND 1e15", value)
            likeliest_first = {"text": [text, integer, number], "integer": [integer, number, text]}
            return likeliest_first.get(_id_type(column) or "", [number, text, integer])
        is_flag = field.name in layout.table.booleans or column.kind == "boolean"
        is_flag = is_flag and field.name not in layout.table.json and column.kind != "text"
        return [Reading("boolean", f"{value} IN (0, 1)", value)] if is_flag else []

    def literal(self, text: str) -> str:
        return "'" + text.replace("'", "''") + "'"

    def has_form(self, rule: Rule, column: Column, value: str) -> str:
        """SQLite has no regular expressions, so it calls the rule itself, on bytes that may be no text."""
        encoding = self.database.run("PRAGMA encoding")[0][0]
        holds = re.compile(rule.argument).fullmatch if rule.kind == "pattern" else rule.holds

        def obeys(data: bytes) -> bool:
            try:
                return bool(holds(data.decode(encoding)))
            except UnicodeDecodeError:
                return False

        name = f"driftgate_{next(_function_numbers)}"
        self.database.connection.create_function(name, 1, obeys, deterministic=True)
        trips = _ROUND_TRIPS.get(rule.argument, []) if rule.kind == "time" else []
        quick = [f"({value} = {trip.format(value)} AND {value} >= '1')" for trip in trips]
        return any_of([*quick, f"(typeof({value}) = 'text' AND {name}(CAST({value} AS BLOB)))"])

    def grouping(self, layout: Layout, field: str) -> str | None:
        column = layout.columns[field]
        if reader(layout.table, field, column):
            return None
        value = quoted("t", column.name)
        return f"{value} COLLATE BINARY" if _id_type(column) else self._id(value)

    def has_no_repeats(self, layout: Layout, fields: Sequence[str]) -> bool:
        return covers_primary_key(layout, fields) and all(_id_type(layout.columns[field]) for field in fields)

    def is_orphan(self, child: Layout, field: str, parent: Layout) -> str | None:
        (key_field,) = parent.table.key
        own, key = child.columns[field], parent.columns[key_field]
        if reader(child.table, field, own) or reader(parent.table, key_field, key):
            return None
        value, target, source = quoted("t", own.name), quoted("p", key.name), f"FROM {parent.stored.sql} AS p"
        self.database.connection.create_function("driftgate_other_id", 1, other_id_text, deterministic=True)
        keys, is_number = f"(SELECT {self._id(target)} {source})", f"typeof({value}) IN ('integer', 'real')"
        found = [
            f"{value} IS NULL",
            f"{self._id(value)} IN {keys}",
            f"({is_number} AND driftgate_other_id({value}) IN {keys})",
        ]
        if (kind := _id_type(key)) and kind == _id_type(own):
            # This can use the key's index, and spares nearly every row the conversion.
            found.insert(
                0, f"(typeof({value}) = '{kind}' AND {value} COLLATE BINARY IN (SELECT {target} {source}))"
            )
        return f"{any_of(found)} IS NOT TRUE"

    def rows(self, table: StoredTable, condition: str) -> Iterator[list[Row]]:
        order = ", ".join(quoted("t", name) for name in table.locator)
        return self.database.stream(
            table, f"{self.database.select(table)} WHERE {condition} ORDER BY {order}"
        )

    def _id(self, value: str) -> str:
        self.database.connection.create_function("driftgate_id", 1, id_text, deterministic=True)
        is_plain = f"typeof({value}) IN ('integer', 'text')"
        return (
            f"(CASE WHEN {is_plain} THEN CAST({value} AS TEXT) ELSE driftgate_id({value}) END) COLLATE BINARY"
        )


def _id_type(column: Column) -> str | None:
    """The type to which the column converts what it is given, so that it never holds both 7 and '7'."""
    return "integer" if "INT" in column.type.upper() else "text" if column.kind == "text" else None
