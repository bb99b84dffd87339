"""Reads PostgreSQL. All but the plainest types travel as their text, so that they can be put back exactly."""

from collections.abc import Generator, Iterator, Sequence
from contextlib import closing, contextmanager
from itertools import count
from typing import Any

import psycopg
from psycopg import errors

from driftgate.errors import GateError
from driftgate.stores.sql.address import Address
from driftgate.stores.sql.database import Column, Database, Kind, Link, Row, StoredTable, quoted

PHYSICAL_LOCATOR = ("tableoid", "ctid")
_KINDS: dict[str, Kind] = {
    **dict.fromkeys(("text", "varchar"), "text"),
    **dict.fromkeys(("int2", "int4", "int8", "float4", "float8"), "number"),
    **dict.fromkeys(("json", "jsonb"), "json"),
    **dict.fromkeys(("_text", "_varchar", "_int2", "_int4", "_int8", "_float4", "_float8", "_bool"), "array"),
    "numeric": "decimal",
    "bool": "boolean",
    "bytea": "bytes",
    "tsvector": "search",
    "timestamptz": "instant",
    **dict.fromkeys(("uuid", "enum", "bpchar", "citext", "name", "timestamp", "date", "time"), "other"),
}
# Each column with the type that it is built on, through any domains and one array.
_COLUMNS = """
WITH RECURSIVE layers (number, type, is_array) AS (
  SELECT attnum, atttypid, false FROM pg_attribute WHERE attrelid = $1::regclass UNION ALL
  SELECT number, CASE typtype WHEN 'd' THEN typbasetype ELSE typelem END, is_array OR typtype <> 'd'
  FROM layers JOIN pg_type ON oid = type WHERE typtype = 'd' OR typcategory = 'A')
SELECT attname, format_type(atttypid, atttypmod), coalesce(base.typname, own.typname),
  CASE innermost.typtype WHEN 'e' THEN 'enum' ELSE innermost.typname END, is_array,
  attnotnull, atthasdef OR attidentity <> '', pg_get_expr(adbin, adrelid)
FROM pg_attribute JOIN pg_type AS own ON own.oid = atttypid
LEFT JOIN pg_type AS base ON base.oid = own.typbasetype
LEFT JOIN pg_attrdef ON (adrelid, adnum) = (attrelid, attnum)
JOIN layers ON number = attnum JOIN pg_type AS innermost ON innermost.oid = layers.type
WHERE attrelid = $1::regclass AND attnum > 0 AND NOT attisdropped AND attgenerated = ''
AND innermost.typtype <> 'd' AND innermost.typcategory <> 'A' ORDER BY attnum
"""
# The text of a value must not depend on the server's settings, and a row policy must not hide rows.
_SETTINGS = {
    "TimeZone": "UTC",
    "DateStyle": "ISO, YMD",
    "IntervalStyle": "postgres",
    "extra_float_digits": "3",
    "row_security": "off",
    "lock_timeout": "2s",
    "statement_timeout": "0",
    "idle_in_transaction_session_timeout": "0",
}
_HINTS = {
    errors.DiskFull: "nothing was changed; free some disk space on the server, and run again",
    errors.InsufficientPrivilege: "connect as the owner of the tables",
    errors.ReadOnlySqlTransaction: "connect to the primary server as the tables' owner, for a dry run too",
    errors.IntegrityError: "nothing was changed; loosen that constraint or mend the record, and run again",
}
_cursor_numbers = count()


class Postgres(Database):
    sigil = "$"
    bytewise = '"C"'

    def __init__(self, connection: psycopg.Connection[Row], name: str, schema: str | None = None) -> None:
        self.connection, self.name, self.schema = connection, name, schema

    def run(self, statement: str, values: Sequence[Any] = ()) -> list[Row]:
        with psycopg.RawCursor(self.connection) as cursor:
            cursor.execute(statement.encode(), values or None)
            return cursor.fetchall() if cursor.description else []

    def begin(self, mode: str) -> None:
        """The settings end with the transaction, so a pool hands on the connection as it was."""
        settings = "".join(f"SET LOCAL {name} = '{value}';" for name, value in _SETTINGS.items())
        self.run(f"BEGIN ISOLATION LEVEL {mode}; {settings}")
        if self.schema:
            first = "SELECT set_config('search_path', $1 || ', ' || current_setting('search_path'), true)"
            self.run(first, [quoted(self.schema)])

    def table_names(self) -> list[tuple[str | None, str, bool]]:
        return self.run(
            "SELECT nspname, relname, pg_table_is_visible(c.oid) FROM pg_class AS c "
            "JOIN pg_namespace AS n ON n.oid = relnamespace WHERE relkind IN ('r', 'p') "
            "AND NOT relispartition AND nspname !~ '^(pg_|information_schema$)' "
            "AND has_schema_privilege(n.oid, 'USAGE') ORDER BY 1, 2"
        )

    def reflect(self, schema: str | None, name: str) -> StoredTable:
        table = [quoted(schema, name)]
        key = self.run(
            "SELECT attname FROM pg_constraint, unnest(conkey) WITH ORDINALITY AS k (number, place), "
            "pg_attribute WHERE conrelid = $1::regclass AND contype = 'p' AND attrelid = conrelid "
            "AND attnum = number ORDER BY place",
            table,
        )
        columns = tuple(
            Column(column, declared, _kind(*types), is_required, has_default, (column,) in key, default)
            for column, declared, *types, is_required, has_default, default in self.run(_COLUMNS, table)
        )
        return StoredTable(schema, name, columns, tuple(name for (name,) in key) or PHYSICAL_LOCATOR)

    def index_names(self, table: StoredTable) -> list[str]:
        query = "SELECT indexname FROM pg_indexes WHERE schemaname = $1 AND tablename = $2"
        return [name for (name,) in self.run(query, [table.schema, table.name])]

    def links_to(self, table: StoredTable) -> list[Link]:
        found = self.run(
            "SELECT nspname, relname, array_agg(own.attname::text), array_agg(parent.attname::text) "
            "FROM pg_constraint AS f JOIN pg_class AS c ON c.oid = conrelid "
            "JOIN pg_namespace AS n ON n.oid = relnamespace, "
            "unnest(conkey, confkey) AS k (own_at, parent_at), pg_attribute AS own, pg_attribute AS parent "
            "WHERE confrelid = $1::regclass AND conparentid = 0 "
            "AND (own.attrelid, own.attnum, parent.attrelid, parent.attnum) "
            "= (conrelid, own_at, confrelid, parent_at) GROUP BY f.oid, 1, 2",
            [table.sql],
        )
        return [Link(quoted(*row[:2]), list(zip(*row[2:], strict=True))) for row in found]

    def enum_labels(self, table: StoredTable) -> dict[str, list[str]]:
        query = (
            "SELECT attname, array_agg(enumlabel::text) FROM pg_attribute "
            "JOIN pg_enum ON enumtypid = atttypid WHERE attrelid = $1::regclass GROUP BY 1"
        )
        return dict(self.run(query, [table.sql]))

    def may_read(self, table: StoredTable) -> bool:
        query = "SELECT has_table_privilege($1::text, 'SELECT') AND NOT row_security_active($1::text)"
        return self.run(query, [table.sql]) == [(True,)]

    def selection(self, table: StoredTable) -> str:
        locator = (f"{quoted('t', name)}::text" for name in table.locator)
        return ", ".join((*(cell_of(column, quoted("t", column.name)) for column in table.columns), *locator))

    def rows(self, table: StoredTable) -> Iterator[list[Row]]:
        if table.locator == PHYSICAL_LOCATOR:
            # With no index to resume from, each keyset batch would scan the rest of the table.
            return self.stream(table, f"{self.select(table)} ORDER BY t.tableoid, t.ctid")
        return super().rows(table)

    def stream(self, table: StoredTable, query: str) -> Generator[list[Row], None, None]:
        cursor, limit = f"driftgate_{next(_cursor_numbers)}", 16
        self.run(f"DECLARE {cursor} CURSOR FOR {query}")
        try:
            while batch := self.run(f"FETCH {limit} FROM {cursor}"):
                limit = self._next_limit(table, batch)
                yield batch
        finally:
            if self.connection.info.transaction_status == psycopg.pq.TransactionStatus.INTRANS:
                self.run(f"CLOSE {cursor}")


def _kind(base: str, innermost: str, is_array: bool) -> Kind:
    if base in _KINDS:
        return _KINDS[base]
    if _KINDS.get(innermost) in ((None, "bytes", "search") if is_array else (None,)):
        return "opaque"
    return "array_text" if is_array else "other"


def cell_of(column: Column, value: str) -> str:
    """The expression that reads a value of this column."""
    if column.kind == "instant":
        return f"to_json({value}) #>> '{{}}'"
    return value if column.kind in ("text", "number", "boolean", "bytes", "array") else f"{value}::text"


@contextmanager
def connect(address: Address) -> Iterator[Postgres]:
    """The driver opens no transaction of its own here. Closing rolls back one that is open."""
    options: dict[str, Any] = {"client_encoding": "utf8", "fallback_application_name": "driftgate"}
    options |= address.secrets
    if "connect_timeout" not in address.url:
        options["connect_timeout"] = 15
    try:
        # Nothing is prepared, since a migration changes what its statements return.
        opened = psycopg.connect(address.url, autocommit=True, prepare_threshold=None, **options)
    except psycopg.Error as error:
        cause = f"cannot connect to {address.name}: {first_line(error)}"
        raise GateError(cause, "check the URL, the password and that the server is running") from None
    try:
        with closing(opened):
            yield Postgres(opened, address.name, address.schema)
    except (errors.LockNotAvailable, errors.DeadlockDetected) as error:
        cause = f"{address.name} is locked by another program or another migration"
        raise GateError(cause, "nothing was changed; stop it or wait for it, and run again") from error
    except (errors.FeatureNotSupported, errors.DependentObjectsStillExist) as error:
        cause = "; ".join(filter(None, [first_line(error), error.diag.message_detail]))
        hint = "nothing was changed; drop what is in the way, run again, and then create it anew"
        raise GateError(f"{address.name}: {cause}", hint) from error
    except psycopg.Error as error:
        hints = (hint for kind, hint in _HINTS.items() if isinstance(error, kind))
        hint = next(hints, "the transaction did not commit; mend that on the server, and run again")
        if "row-level security" in str(error):
            hint = "not every row would be seen; connect as a superuser, or as a role with BYPASSRLS"
        raise GateError(f"{address.name}: {first_line(error)}", hint) from error


def first_line(error: psycopg.Error) -> str:
    return str(error).strip().partition("\n")[0]
