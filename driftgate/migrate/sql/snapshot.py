"""The tables as they were before the clean-up, read once and kept in temporary files."""

import marshal
from collections.abc import Collection, Iterator, Mapping
from typing import Any

from driftgate.progress import tracked
from driftgate.stores.base import Store
from driftgate.stores.scratch import Spool
from driftgate.stores.sql.database import Row
from driftgate.stores.sql.store import SqlStore


class Snapshot(Store):
    """Quicker to read again than the database, and still there for the proof once that has changed."""

    def __init__(self, store: SqlStore) -> None:
        self.name, self.contract, self.tables = store.name, store.contract, store.tables
        self.layouts, self._store = store.layouts, store
        self._indexes = {table: store.indexes(table) for table in store.tables}
        self._rows = {table: Spool[Row](in_memory=1) for table in store.tables}
        self._records = {table: Spool[bytes](in_memory=1) for table in store.tables}
        for table, layout in store.layouts.items():
            for rows in store.rows(table, "Reading"):
                self._rows[table].extend(rows)
                self._records[table].extend([marshal.dumps(layout.records(rows, store.database))])

    def read(self, table: str) -> Iterator[list[Any]]:
        return map(marshal.loads, self._records[table])

    def rows(self, table: str, activity: str) -> Iterator[list[Row]]:
        """In the same batches as `read`."""
        rows = self._rows[table]
        return tracked(filter(None, rows.batches()), f"{activity} {table}", rows.__len__)

    def count(self, table: str) -> int:
        return len(self._rows[table])

    def columns(self, table: str) -> Mapping[str, str] | None:
        return self._store.columns(table)

    def misfits(self, table: str) -> Mapping[str, str]:
        return self._store.misfits(table)

    def indexes(self, table: str) -> Collection[str]:
        return self._indexes[table]

    def utc_evidence(self) -> str | None:
        return self._store.utc_evidence()

    def referenced(self, table: str, keys: Collection[str]) -> set[str]:
        """Asks the database as it is now, since the answer depends on tables that are not kept here."""
        return self._store.again().referenced(table, keys)
