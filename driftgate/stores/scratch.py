"""Collections that move to a temporary file when they grow, so that memory stays bounded."""

import gc
import pickle
import weakref
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import filterfalse, islice
from tempfile import SpooledTemporaryFile
from typing import TYPE_CHECKING, Any, Generic, TypeVar

if TYPE_CHECKING:
    import sqlite3

Item = TypeVar("Item")
KEYS_IN_MEMORY = 1_050_000
_ITEMS_IN_MEMORY = 1000
_KEYS_PER_QUERY = 900


class Index(Generic[Item]):
    """Facts by text key, for a check or a survey that has to remember something about every record.

    Give a lower `in_memory` when the values are larger than an id.
    """

    def __init__(self, in_memory: int | None = None) -> None:
        self._limit = in_memory or KEYS_IN_MEMORY
        self._recent: dict[str, Item] = {}
        self._disk: sqlite3.Connection | None = None

    def __setitem__(self, key: str, value: Item) -> None:
        self._recent[key] = value
        if len(self._recent) > self._limit:
            self._spill()

    def update(self, entries: Mapping[str, Item]) -> None:
        self._recent.update(entries)
        if len(self._recent) > self._limit:
            self._spill()

    def update_new(self, entries: Mapping[str, Item]) -> Collection[str]:
        """Updates, and returns the keys that were not here. In memory it looks each key up only once."""
        if self._disk or len(self._recent) + len(entries) > self._limit:
            new = self.missing(entries)
            self.update(entries)
            return new
        before = len(self._recent)
        self._recent.update(entries)
        added = len(self._recent) - before
        return entries if added == len(entries) else list(islice(reversed(self._recent), added))

    def get(self, key: str, default: Any = None) -> Item | Any:
        if self._disk and key not in self._recent:
            row = self._disk.execute("SELECT value FROM facts WHERE key = ?", [_blob(key)]).fetchone()
            return pickle.loads(row[0]) if row else default
        return self._recent.get(key, default)

    def __contains__(self, key: str) -> bool:
        return key in self._recent or (self._disk is not None and not self.missing([key]))

    def missing(self, keys: Iterable[str]) -> set[str]:
        """Those of the keys that are not here. Quicker than asking for each."""
        absent = set(filterfalse(self._recent.__contains__, keys))
        if self._disk:
            blobs = list(map(_blob, absent))
            for start in range(0, len(blobs), _KEYS_PER_QUERY):
                some = blobs[start : start + _KEYS_PER_QUERY]
                query = f"SELECT key FROM facts WHERE key IN ({','.join('?' * len(some))})"
                absent.difference_update(_text(key) for (key,) in self._disk.execute(query, some))
        return absent

    def items(self) -> Iterator[tuple[str, Item]]:
        if not self._disk:
            return iter(self._recent.items())
        rows = self._spill().execute("SELECT key, value FROM facts")
        return ((_text(key), pickle.loads(value)) for key, value in rows)

    def _spill(self) -> "sqlite3.Connection":
        import sqlite3

        if not self._disk:
            # The empty name gives a private file, which SQLite deletes on closing.
            self._disk = sqlite3.connect("")
            weakref.finalize(self, self._disk.close)
            self._disk.execute("PRAGMA cache_size = -32000")
            self._disk.execute("CREATE TABLE facts (key BLOB PRIMARY KEY, value BLOB) WITHOUT ROWID")
        rows = ((_blob(key), pickle.dumps(self._recent[key])) for key in sorted(self._recent))
        self._disk.executemany("INSERT OR REPLACE INTO facts VALUES (?, ?)", rows)
        self._recent.clear()
        return self._disk


def _blob(key: str) -> bytes:
    return key.encode("utf-8", "surrogatepass")


def _text(blob: bytes) -> str:
    return blob.decode("utf-8", "surrogatepass")


class Spool(Generic[Item]):
    """A list that is appended to and then read in order."""

    def __init__(self, in_memory: int | None = None) -> None:
        self._limit = in_memory or _ITEMS_IN_MEMORY
        self._recent: list[Item] = []
        self._file = SpooledTemporaryFile(2**20)  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        self._offsets: list[int] = []
        self._length = 0

    def __len__(self) -> int:
        return self._length

    def extend(self, items: Collection[Item]) -> None:
        self._recent += items
        self._length += len(items)
        if len(self._recent) >= self._limit:
            self._offsets.append(self._file.seek(0, 2))
            pickle.dump(self._recent, self._file)
            self._recent = []

    def batches(self) -> Iterator[list[Item]]:
        yield from map(self.batch, range(len(self._offsets)))
        yield self._recent

    def batch(self, number: int) -> list[Item]:
        """One of those that have gone to the file."""
        self._file.seek(self._offsets[number])
        items: list[Item] = pickle.load(self._file)
        return items

    def __iter__(self) -> Iterator[Item]:
        return (item for batch in self.batches() for item in batch)


@contextmanager
def rare_collections() -> Iterator[None]:
    """Records hold no cycles, and at its usual rate the garbage collector takes a third of a long pass."""
    usual = gc.get_threshold()
    gc.set_threshold(200_000, 50, 100)
    try:
        yield
    finally:
        gc.set_threshold(*usual)
