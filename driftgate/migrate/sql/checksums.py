"""Checksums of tables cell by cell, to prove that a revision or an undo left exactly what it should."""

import marshal
from dataclasses import replace
from zlib import crc32

from driftgate.stores.progress import tracked
from driftgate.stores.sql.database import Database, StoredTable
from driftgate.stores.sql.store import SqlStore

# By declared table: its columns, and the count and checksum of their rows in any order.
Checksums = dict[str, tuple[list[str], int, int]]


def take(store: SqlStore) -> Checksums:
    tables = {table: replace(each.stored, columns=each.stored.data) for table, each in store.layouts.items()}
    return {table: (stored.names, *_measure(store.database, stored)) for table, stored in tables.items()}


def first_difference(store: SqlStore, expected: Checksums) -> str | None:
    """A table that has lost one of those columns, or holds other cells in them."""
    for table, (names, *figures) in expected.items():
        stored = store.layouts[table].stored if table in store.layouts else None
        columns = {column.name: column for column in stored.columns} if stored else {}
        if not stored or set(names) - set(columns):
            return table
        if (
            list(_measure(store.database, replace(stored, columns=tuple(map(columns.__getitem__, names)))))
            != figures
        ):
            return table
    return None


def _measure(database: Database, table: StoredTable) -> tuple[int, int]:
    count, total, width = 0, 0, len(table.columns)
    for rows in tracked(database.rows(table), f"Checking {table.name}", lambda: database.count(table)):
        count += len(rows)
        # The second format is the last that writes equal values alike, however they are shared.
        total += sum(crc32(marshal.dumps(row[:width], 2)) for row in rows)
    return count, total
