"""Reads SQLite."""

import re
import sqlite3
from collections.abc import Iterator, Sequence
from typing import Any

from driftgate.errors import GateError
from driftgate.stores.sql.cells import BrokenText
from driftgate.stores.sql.database import Batch, Column, Database, Kind, Link, Row, StoredTable, quoted

# The first that is part of a declared type decides, as in SQLite's own rules of affinity.
_KINDS: dict[str, Kind] = {
    "BOOL": "boolean",
    "JSON": "json",
    "INT": "number",
    **dict.fromkeys(("CHAR", "CLOB", "TEXT"), "text"),
    "BLOB": "bytes",
    **dict.fromkeys(("REAL", "FLOA", "DOUB"), "number"),
}
_SHADOW = re.compile(
    r"(.*)_(data|idx|content|docsize|config|segments|segdir|stat|node|parent|rowid|rowids|info|chunks"
    r"|auxiliary|(?:vector_chunks|metadatachunks|metadatatext)\d+)",
    re.DOTALL,
)
_OBJECTIONS = (sqlite3.SQLITE_ERROR, sqlite3.SQLITE_ERROR_MISSING_COLLSEQ, sqlite3.SQLITE_CORRUPT_VTAB)


class Sqlite(Database):
    sigil = "?"
    bytewise = "BINARY"

    def __init__(self, connection: sqlite3.Connection, name: str) -> None:
        self.connection, self.name = connection, name

    def run(self, statement: str, values: Sequence[Any] = ()) -> list[Row]:
        if BrokenText in map(type, values):
            statement = _casting_broken_text(statement, values)
        try:
            rows: list[Row] = self.connection.execute(statement, values).fetchall()
        except sqlite3.OperationalError as error:
            if "Could not decode" not in str(error):
                raise
            self.connection.text_factory = _lenient_text
            rows = self.connection.execute(statement, values).fetchall()
        return rows

    def batch(self, rows: list[Row]) -> Batch:
        return Batch(rows, self.name, may_hold_broken_text=self.connection.text_factory is _lenient_text)

    def attempt(self, statement: str, values: Sequence[Any] = ()) -> list[Row] | None:
        """None when SQLite objects to the statement. Any other error may have ended the transaction."""
        try:
            return self.run(statement, values)
        except sqlite3.DatabaseError as error:
            if error.sqlite_errorcode not in _OBJECTIONS:
                raise
            return None

    def stream(self, table: StoredTable, query: str) -> Iterator[list[Row]]:
        # A cursor cannot be resumed after text that it fails to decode.
        self.connection.text_factory, usual = _lenient_text, self.connection.text_factory
        try:
            cursor, limit = self.connection.execute(query), 1
            while batch := cursor.fetchmany(limit):
                limit = self._next_limit(table, batch)
                yield batch
        finally:
            self.connection.text_factory = usual

    def virtual_tables(self) -> dict[str, str]:
        """Known by their text alone: one whose module is absent cannot be asked anything."""
        query = "SELECT name, sql FROM sqlite_master WHERE type = 'table' AND rootpage = 0"
        return dict(self.run(query))

    def table_names(self) -> list[tuple[str | None, str, bool]]:
        virtual = self.virtual_tables()
        return [
            (None, name, True)
            for (name,) in self.run("SELECT name FROM sqlite_master WHERE type = 'table' AND rootpage > 0")
            if not name.startswith("sqlite_")
            and not ((part := _SHADOW.fullmatch(name)) and part[1] in virtual)
        ]

    def reflect(self, schema: str | None, name: str) -> StoredTable:
        found = self.run(
            'SELECT name, type, "notnull", dflt_value, pk, hidden FROM pragma_table_xinfo(?)', [name]
        )
        columns = tuple(
            Column(column, type, _kind(type), bool(is_required), default is not None, bool(in_key), default)
            for column, type, is_required, default, in_key, is_generated in found
            if not is_generated
        )
        return StoredTable(None, name, columns, self._locator(name, {row[0].lower() for row in found}))

    def _primary_key(self, table: str) -> tuple[str, ...]:
        return tuple(
            name
            for (name,) in self.run("SELECT name FROM pragma_table_info(?) WHERE pk ORDER BY pk", [table])
        )

    def _locator(self, table: str, taken: set[str]) -> tuple[str, ...]:
        key = self._primary_key(table)
        # A key with no index that leads to a rowid is the rowid itself, or the key of a table without one.
        leads_to_rowid = self.run(
            "SELECT 1 FROM pragma_index_list(?) AS i, pragma_index_xinfo(i.name) AS c "
            "WHERE i.origin = 'pk' AND c.cid = -1",
            [table],
        )
        if key and not leads_to_rowid:
            return key
        for alias in ("rowid", "_rowid_", "oid"):
            if alias not in taken:
                return (alias,)
        raise GateError(f"{self.name}: the columns of {table} hide its rowid", "rename its column oid")

    def index_names(self, table: StoredTable) -> list[str]:
        return [name for (name,) in self.run("SELECT name FROM pragma_index_list(?)", [table.name])]

    def links_to(self, table: StoredTable) -> list[Link]:
        key = self._primary_key(table.name)
        links: dict[tuple[str, int], Link] = {}
        for child, number, place, own, parent in self.run(
            'SELECT m.name, f.id, f.seq, f."from", f."to" FROM sqlite_master AS m, '
            "pragma_foreign_key_list(m.name) AS f WHERE m.type = 'table' AND m.rootpage > 0 "
            'AND f."table" = ? COLLATE NOCASE',
            [table.name],
        ):
            if parent or place < len(key):
                link = links.setdefault((child, number), Link(quoted(child), []))
                link.columns.append((own, parent or key[place]))
        return list(links.values())

    def may_read(self, table: StoredTable) -> bool:
        """Not when its key or a generated column needs a collation or a function of the app's own."""
        return self.attempt(f"{self.select(table)} LIMIT 0") is not None

    def count(self, table: StoredTable) -> int:
        # Through an index is quicker, but that may need a collation of the app's own.
        query = f"SELECT count(*) FROM {table.sql}"
        return int((self.attempt(query) or self.run(f"{query} NOT INDEXED"))[0][0])

    def selection(self, table: StoredTable) -> str:
        return ", ".join(quoted("t", name) for name in (*table.names, *table.locator))


def _kind(declared: str) -> Kind:
    return next((kind for part, kind in _KINDS.items() if part in declared.upper()), "other")


def _lenient_text(data: bytes) -> str | BrokenText:
    try:
        return data.decode()
    except UnicodeDecodeError:
        return BrokenText(data)


def _casting_broken_text(statement: str, values: Sequence[Any]) -> str:
    """The driver binds such text only as a BLOB."""

    def cast(found: re.Match[str]) -> str:
        is_broken = found[1] and type(values[int(found[1]) - 1]) is BrokenText
        return f"CAST({found[0]} AS TEXT)" if is_broken else found[0]

    return re.sub(r'"[^"]*"|\?(\d+)', cast, statement)
