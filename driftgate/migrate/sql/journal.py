"""The journal of a database, which is a table in it, so that it commits with the changes."""

import zlib
from base64 import b64decode, b64encode
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import count
from math import isfinite
from typing import Any

import msgspec
from msgspec.structs import asdict

from driftgate.errors import GateError
from driftgate.fields.model import Table
from driftgate.migrate.sql.checksums import Checksums
from driftgate.migrate.sql.editor import Editor
from driftgate.stores.sql.cells import BrokenText
from driftgate.stores.sql.database import OWN_PREFIX
from driftgate.stores.sql.store import SqlStore
from driftgate.textfiles import conform, require_version
from driftgate.values import Record, decode, digests, encode

FORMAT_VERSION = 2
TABLE = f"{OWN_PREFIX}journal"
# The kind of the entries that `undo_entries` makes.
ROWS = "rows"
_CHANGE, _HEADER = "change", "run"
# Holds what is left in force of the runs that `undo --merge` took back in part.
_REMAINDERS = 0
# What `undo` knows a record by: its key and checksum. Its place will not do, since a vacuum moves rows.
Fingerprint = tuple[str | None, int]
# A record's fingerprint after the run (None if it was removed), and its old cells (None if it was added).
UndoRecord = tuple[Fingerprint | None, dict[str, Any] | None]


class Header(msgspec.Struct):
    """What a run writes down for its undo."""

    contract: str
    # How the store was read afterwards.
    tables: dict[str, str]
    columns: dict[str, dict[str, str]]
    # The definition afterwards of each table that was altered.
    definitions: dict[str, Any]
    # The revision and the cells before.
    revision: str | None
    checksums: Checksums
    backup: str | None
    # By table, what stood for no value in each dropped column that forbade NULL. Version 1 has none.
    empty_cells: dict[str, dict[str, Any]] = {}


class Journal:
    """Entries of text, each of a kind, in numbered runs."""

    def __init__(self, editor: Editor, is_undoing: bool = False) -> None:
        self._editor, self._execute = editor, editor.database.run
        self._exists = editor.definition(None, TABLE) is not None
        last = self._execute(f"SELECT coalesce(max(run), 0) FROM {TABLE}")[0][0] if self._exists else 0
        self.header = self._header(last)
        # The run that is being made, or undone.
        self.run: int = last + (not is_undoing)
        self._positions = count(1)

    def _header(self, run: int) -> Header | None:
        where = f"{self._editor.database.name}: {TABLE}"
        for header in self._read(_HEADER, run):
            if header.get("version") != 1:
                require_version(header.get("version"), FORMAT_VERSION, where)
            return conform(header, Header, where, "restore the database's backup")
        return None

    def runs_on(self, store: SqlStore) -> dict[int, str | None]:
        """The earlier runs on these very tables, each with the revision that it started from."""
        tables = store.spelled_out()[0].items()
        headers = {run: header for run in range(1, self.run) if (header := self._header(run))}
        return {run: header.revision for run, header in headers.items() if header.tables.items() & tables}

    def write(self, kind: str, entries: Iterable[bytes]) -> None:
        if not self._exists:
            self._execute(
                f"CREATE TABLE {TABLE} (run INTEGER NOT NULL, place BIGINT NOT NULL, kind TEXT NOT NULL, "
                "entry TEXT NOT NULL, PRIMARY KEY (run, place))"
            )
            self._exists = True
        rows = ((self.run, next(self._positions), kind, entry.decode().rstrip()) for entry in entries)
        self._editor.append(TABLE, rows)

    def changes(self, runs: Iterable[int], with_remainders: bool = True) -> Iterator[Record]:
        """The lines of these runs, as in the journal of a file."""
        for run in [_REMAINDERS, *runs] if with_remainders else runs:
            yield from self._read(_CHANGE, run)

    def undo_records(self) -> Iterator[tuple[str, list[UndoRecord]]]:
        return self._read(ROWS, self.run, lambda entry: decode(zlib.decompress(b64decode(entry))))

    def close_run(self, lines: Iterable[bytes], header: Header) -> None:
        self.write(_CHANGE, lines)
        self.write(_HEADER, [encode({"version": FORMAT_VERSION, **asdict(header)})])

    def _read(self, kind: str, run: int, parse: Callable[[bytes], Any] = decode) -> Iterator[Any]:
        # One entry of rows holds a whole batch.
        mark, place, limit = self._editor.database.marks, 0, 4 if kind == ROWS else 200
        query = (
            f"SELECT place, entry FROM {TABLE} WHERE kind = {mark(1)} AND run = {mark(1, 2)} "
            f"AND place > {mark(1, 3)} ORDER BY place LIMIT {limit}"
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

    def forget_run(self, remainder: Iterable[Record]) -> None:
        """`remainder` has the run's changes that stay in force."""
        if lines := list(remainder):
            lines.insert(0, next(self._read(_CHANGE, self.run)))
        self._execute(f"DELETE FROM {TABLE} WHERE run = {self.run:d}")
        ((last,),) = self._execute(f"SELECT coalesce(max(place), 0) FROM {TABLE}")
        self.run, self._positions = _REMAINDERS, count(last + 1)
        self.write(_CHANGE, map(encode, lines))
        if not last and not lines:
            self._execute(f"DROP TABLE {TABLE}")


def fingerprints(table: Table, records: list[Any]) -> list[Fingerprint]:
    return list(zip(table.keys_of(records), digests(records), strict=True))


def undo_entries(table: str, records: list[UndoRecord]) -> list[bytes]:
    """The entries that hold these: one, or none."""
    return [b64encode(zlib.compress(encode([table, records]), 1))] if records else []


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
