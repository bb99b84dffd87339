"""The tables as they are at one moment, read once and kept in temporary files."""

import marshal
import pickle
import shutil
import weakref
from collections.abc import Callable, Collection, Iterator, Mapping
from functools import cached_property, partial
from pathlib import Path
from tempfile import mkdtemp
from typing import Any

from driftgate.progress import tracked
from driftgate.stores.base import Result, Store
from driftgate.stores.sharing import shared
from driftgate.stores.sql.database import Row
from driftgate.stores.sql.layout import Layout
from driftgate.stores.sql.store import SqlStore


class BatchFiles:
    """One table, with a file for each batch of rows, so that a second process can work on some of them."""

    def __init__(self, store: SqlStore, table: str, folder: Path) -> None:
        layout, self._folder = store.layouts[table], folder
        self._layout_of = (store.contract, table, layout.stored, layout.document or "", layout.given)
        self.batches = self.count = 0
        self._has_records = False
        folder.mkdir()
        for rows in store.rows(table, "Reading"):
            (folder / str(self.batches)).write_bytes(pickle.dumps(rows))
            self.batches += 1
            self.count += len(rows)
        self.name, self.may_hold_broken_text = store.name, store.database.may_hold_broken_text

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "layout"}

    @cached_property
    def layout(self) -> Layout:
        contract, table, *rest = self._layout_of
        return Layout(contract.tables[table], *rest)  # type: ignore[arg-type]

    def rows(self, number: int) -> list[Row]:
        rows: list[Row] = pickle.loads((self._folder / str(number)).read_bytes())
        return rows

    def records(self, number: int) -> list[Any]:
        if not self._has_records:
            return self.layout.records(self.rows(number), self)
        records: list[Any] = marshal.loads((self._folder / f"{number}.records").read_bytes())
        return records

    def read(self) -> Iterator[list[Any]]:
        """The first pass saves the records, since loading them is quicker than making them again."""
        if self._has_records:
            yield from map(self.records, range(self.batches))
            return
        for number, records in enumerate(shared(self.records, self.batches)):
            (self._folder / f"{number}.records").write_bytes(marshal.dumps(records))
            yield records
        self._has_records = True


class Snapshot(Store):
    """Quicker to read again than the database, and still there for the proof once that has changed."""

    def __init__(self, store: SqlStore) -> None:
        self.name, self.contract, self.tables = store.name, store.contract, store.tables
        self.layouts, self._store = store.layouts, store
        self._indexes = {table: store.indexes(table) for table in store.tables}
        folder = Path(mkdtemp(prefix="driftgate-"))
        weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        self.files = {
            table: BatchFiles(store, table, folder / str(at)) for at, table in enumerate(store.tables)
        }

    def read(self, table: str) -> Iterator[list[Any]]:
        return self.files[table].read()

    def rows(self, table: str, activity: str) -> Iterator[list[Row]]:
        files = self.files[table]
        return tracked(map(files.rows, range(files.batches)), f"{activity} {table}", lambda: files.count)

    def mapped(self, table: str, work: Callable[[list[Any]], Result], label: str) -> Iterator[Result]:
        return self.for_batches(table, partial(_apply, work, self.files[table]), label)

    def for_batches(self, table: str, work: Callable[[int], Result], activity: str) -> Iterator[Result]:
        """The work's result for the number of each batch. It may be done in another process."""
        files = self.files[table]
        return tracked(shared(work, files.batches), f"{activity} {table}", lambda: files.count)

    def count(self, table: str) -> int:
        return self.files[table].count

    def columns(self, table: str) -> Mapping[str, str] | None:
        return self._store.columns(table)

    def labels(self, table: str) -> Mapping[str, Collection[str]]:
        return self._store.labels(table)

    def misfits(self, table: str) -> Mapping[str, str]:
        return self._store.misfits(table)

    def doubts(self, table: str) -> Mapping[str, str]:
        return self._store.doubts(table)

    def undeclared(self) -> Collection[str]:
        return self._store.undeclared()

    def fields_of(self, undeclared: str) -> Collection[str]:
        return self._store.fields_of(undeclared)

    def indexes(self, table: str) -> Collection[str]:
        return self._indexes[table]

    def utc_evidence(self) -> str | None:
        return self._store.utc_evidence()

    def referenced(self, table: str, keys: Collection[str]) -> set[str]:
        """Asks the database as it is now, since the answer depends on tables that are not kept here."""
        return self._store.again().referenced(table, keys)


def _apply(work: Callable[[list[Any]], Result], files: BatchFiles, number: int) -> Result:
    return work(files.records(number))
