"""The tables as they are at one moment, read once and kept in temporary files."""

import pickle
from collections.abc import Callable, Collection, Iterator, Mapping
from functools import partial
from operator import itemgetter
from typing import Any

from driftgate.migrate.sql.checksums import Checksums, columns_of, measure, summed
from driftgate.progress import tracked
from driftgate.stores.base import Result
from driftgate.stores.scratch import Spool
from driftgate.stores.sharing import shared
from driftgate.stores.sql.database import Batch
from driftgate.stores.sql.layout import Layout
from driftgate.stores.sql.store import SqlStore


class Snapshot(SqlStore):
    """Quicker to read again than the database, and still there for the proof once that has changed.

    `checksums` are taken on the way, of the columns that the `measured` layouts have.
    """

    def __init__(self, store: SqlStore, measured: Mapping[str, Layout]) -> None:
        vars(self).update(vars(store))
        self._live = store
        self._indexes = {table: store.indexes(table) for table in store.tables}
        # The length of each batch, and the batch. It stays pickled, which is how the partner takes it.
        self._batches = {table: Spool[tuple[int, bytes]](in_memory=1) for table in store.tables}
        self._counts = dict.fromkeys(store.tables, 0)
        self.checksums: Checksums = {}
        for table, layout in self.layouts.items():
            names = columns_of(measured.get(table, layout))
            sums = summed(shared(partial(_unpickling, measure(layout, names)), self._keep(table)))
            if table in measured:
                self.checksums[table] = (names, *sums)

    def _keep(self, table: str) -> Iterator[bytes]:
        for batch in self._live.rows(table, "Reading"):
            self._batches[table].extend([(len(batch.rows), pickled := pickle.dumps(batch))])
            self._counts[table] += len(batch.rows)
            yield pickled

    def read(self, table: str) -> Iterator[list[Any]]:
        return (self.layouts[table].records(pickle.loads(batch)) for _, batch in self._batches[table])

    def mapped_rows(self, table: str, work: Callable[[Batch], Result], label: str) -> Iterator[Result]:
        kept = tracked(self._batches[table], f"{label} {table}", partial(self.count, table), itemgetter(0))
        return shared(partial(_unpickling, work), map(itemgetter(1), kept))

    def count(self, table: str) -> int:
        return self._counts[table]

    def filters(self) -> None:
        return None

    def indexes(self, table: str) -> Collection[str]:
        return self._indexes[table]

    def referenced(self, table: str, keys: Collection[str]) -> set[str]:
        """Asks the database as it is now, since the answer depends on tables that are not kept here."""
        return self._live.again().referenced(table, keys)


def _unpickling(work: Callable[[Batch], Result], batch: bytes) -> Result:
    return work(pickle.loads(batch))
