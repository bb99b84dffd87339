"""The tables as they were before a migration, kept in temporary files as they are first read."""

import pickle
from collections.abc import Callable, Collection, Iterator
from functools import partial
from operator import itemgetter
from typing import Any

from driftgate.progress import tracked
from driftgate.stores.base import Result
from driftgate.stores.scratch import Spool
from driftgate.stores.sharing import shared
from driftgate.stores.sql.database import Batch
from driftgate.stores.sql.store import SqlStore

# The length of a batch, and the batch. It stays pickled, which is how a second process takes it.
_Kept = tuple[int, bytes]


class Snapshot(SqlStore):
    """Quicker to read again than the database, and still there for the proof once that has changed.

    Every table must have been read to its end before the first write.
    """

    def __init__(self, store: SqlStore) -> None:
        vars(self).update(vars(store))
        self._live = store
        self._indexes = {table: store.indexes(table) for table in store.tables}
        self._counts = {table: store.count(table) for table in store.tables}
        self._kept = {table: Spool[_Kept](in_memory=1) for table in store.tables}
        self._unread = {table: store.database.rows(it.stored) for table, it in store.layouts.items()}

    def _batches(self, table: str) -> Iterator[_Kept]:
        kept, number = self._kept[table], 0
        while number < len(kept) or self._keep_another(table):
            yield kept.batch(number)[0]
            number += 1

    def _keep_another(self, table: str) -> bool:
        if rows := next(self._unread[table], None):
            self._kept[table].extend([(len(rows), pickle.dumps(self.database.batch(rows)))])
        return bool(rows)

    def read(self, table: str) -> Iterator[list[Any]]:
        return (self.layouts[table].records(pickle.loads(batch)) for _, batch in self._batches(table))

    def mapped_rows(self, table: str, work: Callable[[Batch], Result], label: str) -> Iterator[Result]:
        kept = tracked(self._batches(table), f"{label} {table}", partial(self.count, table), itemgetter(0))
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
