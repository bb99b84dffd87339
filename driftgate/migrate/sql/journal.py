"""The journal of a database, which is a table in it, so that it commits with the changes."""

import zlib
from base64 import b64decode, b64encode
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import count
from math import isfinite
from typing import Any

import msgspec

from driftgate.errors import GateError
from driftgate.migrate.sql.editor import Editor
from driftgate.stores.sql.cells import BrokenText
from driftgate.stores.sql.database import OWN_PREFIX
from driftgate.stores.values import Record, decode, encode
from driftgate.textfiles import require_version

FORMAT_VERSION = 1
TABLE = f"{OWN_PREFIX}journal"
# The kind of the entries that `undo_entries` makes.
ROWS = "rows"
# Few, since one entry may hold a whole batch of rows.
_ENTRIES_PER_QUERY = 4
# What `undo` knows a record by: its key and checksum. Its place will not do, since a vacuum moves rows.
Fingerprint = tuple[str | None, int]
# A record's fingerprint after the run (None if it was removed), and its old cells (None if it was added).
UndoRecord = tuple[Fingerprint | None, dict[str, Any] | None]


class _Change(msgspec.Struct):
    table: str
    record: msgspec.Raw
    changes: msgspec.Raw
    before: dict[str, msgspec.Raw] | None
    after: dict[str, msgspec.Raw] | None


_decode_change = msgspec.json.Decoder(_Change).decode


class Journal:
    """Entries of text, each of a kind, in numbered runs."""

    def __init__(self, editor: Editor, is_undoing: bool = False) -> None:
        self._editor, self._execute = editor, editor.database.run
        self._exists = editor.definition(None, TABLE) is not None
        last = self._execute(f"SELECT coalesce(max(run), 0) FROM {TABLE}")[0][0] if self._exists else 0
        # What `undo` needs to know of the last run.
        self.header: Record | None = next(self._read("run", last), None) if last else None
        if self.header:
            require_version(self.header.get("version"), FORMAT_VERSION, f"{editor.database.name}: {TABLE}")
        # The run that is being made, or undone.
        self.run = last + (not is_undoing)
        self._positions = count(1)

    def write(self, kind: str, entries: Iterable[bytes]) -> None:
        if not self._exists:
            self._execute(
                f"CREATE TABLE {TABLE} (run INTEGER NOT NULL, place BIGINT NOT NULL, kind TEXT NOT NULL, "
                "entry TEXT NOT NULL, PRIMARY KEY (run, place))"
            )
            self._exists = True
        rows = ((self.run, next(self._positions), kind, entry.decode().rstrip()) for entry in entries)
        self._editor.append(TABLE, rows)

    def write_changes(self, lines: Iterable[bytes]) -> None:
        """For people to read. `undo` needs none of them."""
        self.write("change", map(_abridged, lines))

    def undo_records(self) -> Iterator[tuple[str, list[UndoRecord]]]:
        return self._read(ROWS, self.run, lambda entry: decode(zlib.decompress(b64decode(entry))))

    def close_run(self, header: Record) -> None:
        self.write("run", [encode({"version": FORMAT_VERSION, **header})])

    def _read(self, kind: str, run: int, parse: Callable[[bytes], Any] = decode) -> Iterator[Any]:
        mark, place = self._editor.database.marks, 0
        query = (
            f"SELECT place, entry FROM {TABLE} WHERE kind = {mark(1)} AND run = {mark(1, 2)} "
            f"AND place > {mark(1, 3)} ORDER BY place LIMIT {_ENTRIES_PER_QUERY}"
        )
        while self._exists and (rows := self._execute(query, [kind, run, place])):
            place = rows[-1][0]
            try:
                yield from (parse(entry.encode()) for _, entry in rows)
            except (ValueError, zlib.error) as error:
                cause = f"{self._editor.database.name}: {TABLE} is damaged: {error}"
                raise GateError(cause, "restore the database from its backup") from error

    def take(self, kind: str) -> list[Any]:
        """This run's entries of a kind, which are removed."""
        entries, mark = list(self._read(kind, self.run)), self._editor.database.marks
        if entries:
            self._execute(
                f"DELETE FROM {TABLE} WHERE kind = {mark(1)} AND run = {mark(1, 2)}", [kind, self.run]
            )
        return entries

    def forget_run(self) -> None:
        self._execute(
            f"DELETE FROM {TABLE} WHERE run = {self.run:d}" if self.run > 1 else f"DROP TABLE {TABLE}"
        )


def undo_entries(table: str, undo_records: list[UndoRecord]) -> list[bytes]:
    """The entries that hold these: one, or none."""
    return [b64encode(zlib.compress(encode([table, undo_records]), 1))] if undo_records else []


def _abridged(line: bytes) -> bytes:
    """Without the fields that are the same before and after, which the table still has."""
    try:
        change = _decode_change(line)
    except ValueError:  # The header, or half an emoji in a field's name.
        return line
    if not (change.before and change.after):
        return line
    for field, value in list(change.before.items()):
        if change.after.get(field) == value:
            del change.before[field], change.after[field]
    return encode(change)


def packed(cells: Mapping[str, Any]) -> dict[str, Any]:
    """Cells as JSON data that gives back the same types and bytes."""
    return {name: _pack(cell) if type(cell) not in (str, int) else cell for name, cell in cells.items()}


def _pack(cell: Any) -> Any:
    if isinstance(cell, bytes):
        return {"text" if type(cell) is BrokenText else "blob": b64encode(cell).decode()}
    if isinstance(cell, list):
        return list(map(_pack, cell))
    return {"real": repr(cell)} if isinstance(cell, float) and not isfinite(cell) else cell


def unpacked(cells: Mapping[str, Any]) -> dict[str, Any]:
    return {name: _unpack(cell) for name, cell in cells.items()}


def _unpack(cell: Any) -> Any:
    match cell:
        case {"text": data}:
            return BrokenText(b64decode(data))
        case {"blob": data}:
            return b64decode(data)
        case {"real": number}:
            return float(number)
        case list():
            return list(map(_unpack, cell))
    return cell
