"""A JSON export, with the sibling files that hold the other tables of a bare list."""

import json
import os
import re
from bisect import bisect_right
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import accumulate, chain
from pathlib import Path
from typing import Any

from driftgate.errors import GateError
from driftgate.paths import shown
from driftgate.progress import tracked
from driftgate.stores.base import Result, Store, StoreRequest
from driftgate.stores.files import encoding
from driftgate.stores.files.dexie import DexieRows, untyped
from driftgate.stores.files.history import History
from driftgate.stores.files.layout import BARE, Layout, scan
from driftgate.stores.files.naming import match_lists
from driftgate.stores.files.rows import Rows, Run
from driftgate.stores.files.text import Text
from driftgate.stores.sharing import shared
from driftgate.stores.spelling import Spelling, spelling_of
from driftgate.stores.tables import Table, declared_tables
from driftgate.stores.values import Record, id_text

_LINES_SUFFIXES = (".jsonl", ".ndjson")
_QUOTE = re.compile(rb'\\{0,7}"')


@dataclass
class File:
    path: Path
    encoding: str
    text: Text
    layout: Layout
    # Its size and time of modification when it was opened.
    signature: tuple[int, int]


@dataclass
class StoredTable:
    file: File
    stored_name: str
    rows: Rows
    # Each turns a row into the next one's row, and the last into a record.
    codecs: list[DexieRows | Spelling] = field(default_factory=list)

    def records(self, run: Run) -> list[Any]:
        values = self.rows.values(run)
        for codec in self.codecs:
            for offset, value in enumerate(values):
                try:
                    values[offset] = codec.view(value)
                except ValueError as error:
                    place = self.rows.text.place(self.rows.spans(run, self.rows.pieces(run))[offset][0])
                    hint = "driftgate would misread this row; export it as plain JSON instead"
                    raise GateError(f"{place}: {error}", hint) from error
        return values

    def row(self, record: Record, old_row: Any = None) -> Any:
        """How to store a record, in place of `old_row` if there is one."""
        old_rows = [old_row]
        for codec in self.codecs[:-1]:
            old_rows.append(old_row and codec.view(old_rows[-1]))
        for codec, old in reversed(list(zip(self.codecs, old_rows, strict=False))):
            record = codec.stored(record, old)
        return record

    @cached_property
    def run_starts(self) -> list[int]:
        return [0, *accumulate(run.length for run in self.rows.runs)]


class FileStore(Store):
    """`stand_ins` names files to read in place of others; None stands for no file."""

    holds_its_journal = False

    def __init__(self, request: StoreRequest, stand_ins: Mapping[Path, Path | None]) -> None:
        self.path = Path(request.location)
        self.name = shown(self.path)
        self._encoding = request.encoding
        self._stand_ins = stand_ins
        self._spans: tuple[Run | None, str, list[tuple[int, int]]] = (None, "", [])
        self.files: dict[Path, File] = {}
        with ExitStack() as self._open:
            self.main = self._read_file(self.path)
            outline = {name: _keys(rows) for name, rows in self.main.layout.lists.items()}
            if not any(outline.values()):
                _refuse_empty(self.main)
            match = partial(match_lists, file_name=self.path.stem, is_chosen=bool(request.contract))
            self.contract, self.stored_names = request.recognise(self.name, outline, match)
            self.stored: dict[str, StoredTable] = {}
            declared = declared_tables(self.contract)
            for table in declared.values():
                if table.name in self.stored_names:
                    self._attach(table, self.main, self.stored_names[table.name])
                elif self.is_bare:
                    self._attach_sibling(table)
            self.tables = {name: declared[name] for name in self.stored}
            self._open = self._open.pop_all()

    def close(self) -> None:
        self._open.close()

    @property
    def is_bare(self) -> bool:
        return BARE in self.stored_names.values()

    def sibling(self, table: str) -> Path:
        return self.path.with_name(f"{self.path.stem}.{table}{self.path.suffix}")

    def read(self, table: str) -> Iterator[list[Any]]:
        stored = self.stored[table]
        return map(stored.records, stored.rows.runs)

    def mapped(self, table: str, work: Callable[[list[Any]], Result], label: str) -> Iterator[Result]:
        stored = self.stored[table]
        results = shared(partial(_work_on_run, work, stored), len(stored.rows.runs))
        return tracked(results, f"{label} {table}", partial(self.count, table))

    def count(self, table: str) -> int:
        return self.stored[table].run_starts[-1]

    def path_of(self, table: str) -> str:
        return self.stored[table].file.text.name if table in self.stored else self.name

    def line_of(self, table: str, position: int) -> int:
        stored = self.stored[table]
        number = bisect_right(stored.run_starts, position) - 1
        run = stored.rows.runs[number]
        if self._spans[:2] != (run, table):
            self._spans = (run, table, stored.rows.spans(run, stored.rows.pieces(run)))
        return stored.rows.text.line_at(self._spans[2][position - stored.run_starts[number]][0])

    def referenced(self, table: str, keys: Collection[str]) -> set[str]:
        found: set[str] = set()
        for other in self.tables.values():
            fields = [field for field, to in other.references.items() if to == table != other.name]
            for record in self.records(other.name) if fields else ():
                found.update(key for field in fields if (key := id_text(record.get(field))) and key in keys)
        # What no table declares may refer to anything, so there any string that equals a key counts.
        tokens = {
            json.dumps(key, ensure_ascii=is_ascii)[1:-1].encode("utf-8", "surrogatepass"): key
            for key in keys
            for is_ascii in (True, False)
        }
        known = [stored.rows for stored in self.stored.values() if stored.file is self.main]
        return found | {tokens[token] for token in _strings_outside(self.main.text, known) if token in tokens}

    def _read_file(self, path: Path) -> File:
        name = shown(path)
        try:
            raw = self._open.enter_context((self._stand_ins.get(path.resolve()) or path).open("rb"))
        except OSError as error:
            raise GateError(
                f"cannot read {name}: {error.strerror}", "give an export file or a database"
            ) from error
        if not raw.seekable():
            raise GateError(f"{name} is a pipe, which can be read only once", "save it to a file first")
        status = os.fstat(raw.fileno())
        found = encoding.detect(raw, self._encoding)
        text = Text(self._open.enter_context(encoding.as_utf8(raw, found, name)), name)
        layout = scan(text, prefer_lines=path.suffix.lower() in _LINES_SUFFIXES)
        self.files[path] = File(path, found, text, layout, (status.st_size, status.st_mtime_ns))
        return self.files[path]

    def _attach_sibling(self, table: Table) -> None:
        path = self.sibling(table.name)
        source = self._stand_ins.get(path.resolve(), path)
        if source and source.exists():
            file = self._read_file(path)
            if BARE not in file.layout.lists:
                cause = (
                    f"{file.text.name} should hold the {table.name} of {self.name}, but is no list of records"
                )
                raise GateError(cause, "rename it, or make it a JSON list")
            if file.text.token(file.text.start)[1]:
                self._attach(table, file, BARE)

    def _attach(self, table: Table, file: File, stored_name: str) -> None:
        rows = file.layout.lists[stored_name]
        if isinstance(rows, GateError):
            raise rows
        stored = self.stored[table.name] = StoredTable(file, stored_name, rows)
        if file.layout.dexie:
            is_inbound = file.layout.holders[stored_name].value("inbound") is not False
            stored.codecs.append(DexieRows(is_inbound, table.key[0]))
        if spelling := spelling_of(table, _keys(rows)):
            stored.codecs.append(spelling)


def open_store(request: StoreRequest) -> closing[FileStore]:
    """After a migration or an undo that was cut short, this reads the state that a rerun starts from."""
    return closing(FileStore(request, History(Path(request.location)).stand_ins()))


def _work_on_run(work: Callable[[list[Any]], Result], stored: StoredTable, number: int) -> Result:
    return work(stored.records(stored.rows.runs[number]))


def _keys(rows: Rows | GateError) -> set[str]:
    """The keys that occur in the first and last records."""
    if isinstance(rows, GateError):
        return set()
    runs = dict.fromkeys(rows.runs[:1] + rows.runs[-1:])
    values = (untyped(row)[0] for run in runs for row in rows.values(run))
    records = (value[-1] if type(value) is list and len(value) == 2 else value for value in values)
    return {key for record in records if type(record) is dict for key in record}


def _refuse_empty(file: File) -> None:
    lists = file.layout.lists.values()
    if not any(isinstance(rows, GateError) or rows.runs for rows in lists):
        raise GateError(
            f"{file.text.name} has no record to check", "docs/audit.md lists the shapes of an export"
        )


def _strings_outside(text: Text, known: list[Rows]) -> Iterator[bytes]:
    """Every stretch between quotes, at any depth of quoting, that lies in none of the known lists."""
    holes = [(rows.start, rows.end) for rows in known if rows.text is text]
    inner_texts = {inner: inner.quoted for rows in known for inner in rows.text.nesting() if inner.quoted}
    for inner, quoted in inner_texts.items():
        if quoted.outer is text:
            holes.append((quoted.start, quoted.end))
            yield from _strings_outside(inner, known)
    edges = [0, *chain.from_iterable(sorted(holes)), text.size]
    for start, end in zip(edges[::2], edges[1::2], strict=True):
        rest = b""
        for block in text.blocks(start, end):
            *tokens, rest = _QUOTE.split(rest[-1000:] + block)
            yield from tokens
