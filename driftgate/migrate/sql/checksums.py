"""Checksums of tables cell by cell, to prove that a revision or an undo left exactly what it should."""

import marshal
from collections.abc import Iterable, Mapping
from itertools import repeat
from operator import itemgetter
from typing import Any
from zlib import crc32

from driftgate.migrate.sql.snapshot import Snapshot
from driftgate.stores.sql.layout import Layout
from driftgate.stores.sql.store import SqlStore

# By declared table: its columns, and the count and checksum of their rows in any order.
Checksums = dict[str, tuple[list[str], int, int]]


def take(store: SqlStore | Snapshot, layouts: Mapping[str, Layout]) -> Checksums:
    """Of the columns that these layouts have."""
    columns = {table: [column.name for column in each.stored.data] for table, each in layouts.items()}
    return {table: (names, *_measure(store, table, names)) for table, names in columns.items()}


def first_difference(store: SqlStore | Snapshot, expected: Checksums) -> str | None:
    """A table that has lost one of those columns, or holds other cells in them."""
    for table, (names, count, total) in expected.items():
        is_whole = table in store.layouts and set(names) <= set(store.layouts[table].stored.names)
        if not is_whole or _measure(store, table, names) != (count, total):
            return table
    return None


def _measure(store: SqlStore | Snapshot, table: str, names: list[str]) -> tuple[int, int]:
    cells = itemgetter(*map(store.layouts[table].stored.names.index, names))
    return checksum(list(map(cells, rows)) for rows in store.rows(table, "Checking"))


def checksum(batches: Iterable[list[Any]]) -> tuple[int, int]:
    """The count of the rows, and a sum that their order does not affect."""
    count = total = 0
    for rows in batches:
        count += len(rows)
        # The second format is the last that writes equal values alike, however they are shared.
        total += sum(map(crc32, map(marshal.dumps, rows, repeat(2))))
    return count, total
