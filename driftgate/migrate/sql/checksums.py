"""Checksums of tables cell by cell, to prove that a revision or an undo left exactly what it should."""

import marshal
from collections.abc import Iterable
from functools import partial
from itertools import repeat
from operator import itemgetter
from typing import Any
from zlib import crc32

from driftgate.stores.sql.database import Batch
from driftgate.stores.sql.layout import Layout
from driftgate.stores.sql.store import SqlStore

# A count of rows, and a sum of their checksums, which their order does not affect.
Sums = tuple[int, int]
# By declared table: its columns, and the sums of their rows.
Checksums = dict[str, tuple[list[str], int, int]]


def take(store: SqlStore) -> Checksums:
    columns = {table: columns_of(layout) for table, layout in store.layouts.items()}
    return {table: (names, *_table_sums(store, table, names)) for table, names in columns.items()}


def first_difference(store: SqlStore, expected: Checksums) -> str | None:
    """A table that has lost one of those columns, or holds other cells in them."""
    for table, (names, count, total) in expected.items():
        is_whole = table in store.layouts and set(names) <= set(store.layouts[table].stored.names)
        if not is_whole or _table_sums(store, table, names) != (count, total):
            return table
    return None


def columns_of(layout: Layout) -> list[str]:
    return [column.name for column in layout.stored.data]


def _table_sums(store: SqlStore, table: str, names: list[str]) -> Sums:
    return summed(store.mapped_rows(table, partial(batch_sums, store.layouts[table], names), "Checking"))


def batch_sums(layout: Layout, names: list[str], batch: Batch) -> Sums:
    """Of these columns."""
    cells = itemgetter(*map(layout.stored.names.index, names))
    return sums_of(list(map(cells, batch.rows)))


def sums_of(rows: list[Any]) -> Sums:
    # The second format is the last that writes equal values alike, however they are shared.
    return len(rows), sum(map(crc32, map(marshal.dumps, rows, repeat(2))))


def summed(parts: Iterable[Sums]) -> Sums:
    counts, totals = zip((0, 0), *parts, strict=True)
    return sum(counts), sum(totals)
