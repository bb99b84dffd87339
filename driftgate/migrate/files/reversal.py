"""`undo --merge` on an export: finds each journaled record as it is now, and rewrites it."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from driftgate.errors import GateError
from driftgate.migrate.files.chunk_edits import RowEdit, removal
from driftgate.migrate.files.edits import Edit, as_text, utf8
from driftgate.migrate.files.rewrite import NewRow, Rewrite
from driftgate.migrate.files.splice import splice
from driftgate.migrate.merge import Merge
from driftgate.stores.files.store import FileStore
from driftgate.stores.scratch import Index, Spool
from driftgate.values import Record, decode, digest, same

_IN_MEMORY = 20_000


@dataclass
class _Entry:
    table: str
    key: str | None
    before: Record | None
    after: Record | None
    # The old row in the backup, which has the digits and the types that the journal may lack.
    text: bytes | None = None
    # The key of the last record before it that the migration did not remove; empty when there is none.
    follows: str = ""
    is_found: bool = False


class _Queues:
    """Numbers by name. Records may share a key, or be equal."""

    def __init__(self) -> None:
        self._numbers: Index[list[int]] = Index(10 * _IN_MEMORY)

    def put(self, name: str, number: int) -> None:
        numbers = self._numbers.get(name, [])
        numbers.append(number)
        self._numbers[name] = numbers

    def take(self, name: str, only: bool = False) -> int | None:
        numbers: list[int] = self._numbers.get(name, [])
        if not numbers or (only and len(numbers) > 1):
            return None
        first, self._numbers[name] = numbers.pop(0), numbers
        return first


class Reversal:
    """`is_old_written` says that the app wrote to the backup after the migration."""

    def __init__(
        self, old: FileStore, journal: Iterable[Record], now: FileStore, is_old_written: bool
    ) -> None:
        self.merge, self.rewrite = Merge(), Rewrite(now)
        self._old, self._now = old, now
        self._entries: Index[_Entry] = Index(_IN_MEMORY)
        # The number of the entry for a record, by its table and its position there.
        self._entry_at: Index[int] = Index(10 * _IN_MEMORY)
        self._added: dict[str, set[str]] = defaultdict(set)
        # The rows to put back, by their table and the key that they follow.
        self._restored: Index[tuple[str, list[NewRow]]] = Index(_IN_MEMORY)
        # What the result must come to, by table.
        self._digests: Counter[str] = Counter()
        olds, news, removed, count = _Queues(), _Queues(), _Queues(), 0
        for count, line in enumerate(journal, 1):
            entry = self._entries[str(count)] = _Entry(
                line["table"], line["record"], line["before"], line["after"]
            )
            for queues, record in ((olds, entry.before), (news, entry.after)):
                if record is not None:
                    queues.put(_name(entry.table, entry.key, record), count)
            if entry.before is None and entry.key:
                self._added[entry.table].add(entry.key)
            elif entry.after is None and is_old_written:
                removed.put(f"{entry.table} {entry.key}", count)
        self._read_backup(olds, removed, is_old_written)
        self._match(news, count)
        for table in now.stored:
            self._revert_table(table)
        homeless: dict[str, Spool[NewRow]] = defaultdict(Spool)
        for _, (table, rows) in self._restored.items():
            if rows:
                homeless[table].extend(rows)
        for table, spool in homeless.items():
            self.rewrite.add(table, spool, len(spool))

    def prove(self, result: FileStore) -> None:
        for table in {*self._digests, *result.tables}:
            if sum(map(digest, result.batches(table))) != self._digests[table]:
                cause = f"the records of {table} would not read back as they were merged"
                raise GateError(
                    cause, "nothing was changed; this is a fault in driftgate, so please report it"
                )

    def _read_backup(self, olds: _Queues, removed: _Queues, is_written: bool) -> None:
        for table, stored in self._old.stored.items():
            present: Index[None] = Index()
            for _, key, _ in _keyed(self._now, table) if is_written else ():
                present[str(key)] = None
            pieces = (piece for chunk in stored.rows.chunks for piece in stored.rows.pieces(chunk))
            previous = ""
            for (_, key, record), piece in zip(_keyed(self._old, table), pieces, strict=True):
                number = olds.take(_name(table, key, record))
                if is_missing := is_written and key and key not in present:
                    # A removed record that the app has edited in the backup comes back once, as edited.
                    number = number or removed.take(f"{table} {key}", only=True)
                if number and not (entry := self._entries.get(str(number))).text:
                    entry.before, entry.text, entry.follows = record, piece, previous
                    self._entries[str(number)] = entry
                    if entry.after is None:
                        continue
                elif is_missing:
                    self._restore(table, previous, record, piece)
                    continue
                previous = key or previous

    def _match(self, news: _Queues, count: int) -> None:
        """First the records that are as the migration left them, and then the others by their keys."""
        others = _Queues()
        for table in self._now.stored:
            for position, key, record in _keyed(self._now, table):
                if number := news.take(_name(table, key, record)):
                    self._entry_at[f"{table} {position}"] = number
                    entry = self._entries.get(str(number))
                    entry.is_found = True
                    self._entries[str(number)] = entry
                elif key:
                    others.put(f"{table} {key}", position)
        for number in range(1, count + 1):
            if (entry := self._entries.get(str(number))).is_found:
                continue
            if entry.key and (at := others.take(f"{entry.table} {entry.key}", only=True)) is not None:
                self._entry_at[f"{entry.table} {at}"] = number
            elif record := self.merge.revert(entry.table, entry.key, entry.before, entry.after, None):
                self._restore(entry.table, entry.follows, record, entry.text)

    def _restore(self, table: str, follows: str, record: Record, text: bytes | None) -> None:
        _, rows = self._restored.get(f"{table} {follows}", (table, []))
        rows.append(as_text(text) if text else record)
        self._restored[f"{table} {follows}"] = table, rows
        self._digests[table] += digest([record])

    def _put_back(self, table: str, follows: str, at: int) -> Iterator[Edit]:
        if rows := self._restored.get(f"{table} {follows}", (table, []))[1]:
            self._restored[f"{table} {follows}"] = table, []
            yield self.rewrite.insertion(table, rows, at, is_first=not follows)

    def _revert_table(self, table: str) -> None:
        added, chunks = self._added[table], Spool[list[RowEdit]](in_memory=1)
        referenced = self._now.referenced(table, added) if added else set()
        removed = 0
        for number in range(len(self._now.stored[table].rows.chunks)):
            chunks.extend([edits := list(self._revert_chunk(table, number, referenced))])
            removed += sum(if_first is not None for *_, if_first in edits)
        if table not in self._old.tables and 0 < removed == self._now.count(table):
            self.rewrite.drop(table)
        else:
            self.rewrite.edit(table, chunks)

    def _revert_chunk(self, table: str, number: int, referenced: set[str]) -> Iterator[RowEdit]:
        stored = self._now.stored[table]
        chunk = stored.rows.chunks[number]
        pieces = stored.rows.pieces(chunk)
        spans = stored.rows.spans(chunk, pieces)
        for offset, now in enumerate(stored.records(chunk)):
            record, (start, end) = now, spans[offset]
            if found := self._entry_at.get(f"{table} {stored.chunk_starts[number] + offset}"):
                entry = self._entries.get(str(found))
                if entry.before is None and entry.key in referenced:
                    self.merge.keep(table, entry.key, now)
                elif (record := self.merge.revert(table, entry.key, entry.before, entry.after, now)) is None:
                    yield removal(stored.rows, number, spans, offset)
                    continue
            edits = list(self._put_back(table, "", start)) if number == offset == 0 else []
            if record is not now:
                edits.append((start, end, self._text(entry, record, pieces[offset])))
            if type(record) is dict and (key := self._now.tables[table].key_of(record)):
                edits += self._put_back(table, key, end)
            yield from ((offset, edit, None) for edit in edits)
            self._digests[table] += digest([record])

    def _text(self, entry: _Entry, record: Record, piece: bytes) -> bytes:
        stored = self._now.stored[entry.table]
        if (
            entry.text
            and same(record, entry.before)
            and (not stored.rows.is_lines or b"\n" not in entry.text)
        ):
            return entry.text
        rows = [decode(text) for text in (piece, entry.text) if text]
        return utf8(splice(as_text(piece), rows[0], stored.row(record, *rows)))


def _keyed(store: FileStore, table: str) -> Iterator[tuple[int, str | None, Any]]:
    """Each value of the table, with its position and its key."""
    values = (value for batch in store.batches(table, "Comparing") for value in batch)
    for position, value in enumerate(values):
        yield position, store.tables[table].key_of(value) if type(value) is dict else None, value


def _name(table: str, key: str | None, record: Any) -> str:
    return f"{table} {digest([record])} {key}"
