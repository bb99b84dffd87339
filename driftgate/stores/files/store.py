"""A JSON export, with the sibling files that hold the other tables of a bare list."""

import json
import re
from bisect import bisect_right
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cached_property, partial
from itertools import accumulate, chain
from pathlib import Path
from typing import Any

from driftgate.catalog import Contract
from driftgate.errors import GateError
from driftgate.fields.model import Table
from driftgate.paths import shown
from driftgate.progress import tracked
from driftgate.stores.base import Result, Store, StoreRequest
from driftgate.stores.files.columns import Columns
from driftgate.stores.files.dexie import DexieRows, untyped
from driftgate.stores.files.history import History
from driftgate.stores.files.layout import BARE
from driftgate.stores.files.naming import match_lists
from driftgate.stores.files.rows import Chunk, Rows
from driftgate.stores.files.sources import File, Sources, unpacked_name
from driftgate.stores.files.text import Text
from driftgate.stores.matching import Outline
from driftgate.stores.sharing import shared
from driftgate.stores.spelling import Spelling, spelling_of
from driftgate.values import Record, id_text

_QUOTE = re.compile(rb'\\{0,7}"')


@dataclass
class StoredTable:
    file: File
    # The list's name in that file.
    stored_name: str
    rows: Rows
    # Each turns a row into the next one's row, and the last into a record.
    codecs: list[DexieRows | Spelling | Columns] = field(default_factory=list)

    def records(self, chunk: Chunk) -> list[Any]:
        values = self.rows.values(chunk)
        for codec in self.codecs:
            for offset, value in enumerate(values):
                try:
                    values[offset] = codec.view(value)
                except ValueError as error:
                    place = self.rows.text.place(self.rows.spans(chunk, self.rows.pieces(chunk))[offset][0])
                    hint = "driftgate would misread this row; export it as plain JSON instead"
                    raise GateError(f"{place}: {error}", hint) from error
        return values

    def row(self, record: Record, *old_rows: Any) -> Any:
        """How to store a record. What it shares with one of the old rows keeps that row's form."""
        views = [list(old_rows)]
        for codec in self.codecs[:-1]:
            views.append(list(map(codec.view, views[-1])))
        for codec, rows in reversed(list(zip(self.codecs, views, strict=False))):
            record = codec.stored(record, *rows)
        return record

    @cached_property
    def chunk_starts(self) -> list[int]:
        return [0, *accumulate(chunk.length for chunk in self.rows.chunks)]


class FileStore(Store):
    """`stand_ins` names files to read in place of others; None stands for no file."""

    holds_its_journal = False

    def __init__(self, request: StoreRequest, stand_ins: Mapping[Path, Path | None]) -> None:
        self.path = Path(request.location)
        self.name = shown(self.path)
        self._spans: tuple[Chunk | None, str, list[tuple[int, int]]] = (None, "", [])
        with ExitStack() as self._open:
            self.sources = Sources(self.path, request.encoding, stand_ins, self._open)
            self._lists = self._find_lists()
            outline = {name: _keys(file.layout.lists[key]) for name, (file, key) in self._lists.items()}
            if not any(outline.values()):
                self._refuse_if_empty()
            self.contract, self.stored_names = self._recognise(request, outline)
            declared = self.contract.tables
            # The file with the first of the tables.
            self.main, first = next(
                self._lists[self.stored_names[it]] for it in declared if it in self.stored_names
            )
            self.is_bare = first == BARE
            self.stored: dict[str, StoredTable] = {}
            for name, table in declared.items():
                place = (
                    self._lists[self.stored_names[name]] if name in self.stored_names else self._sibling(name)
                )
                if place:
                    self.stored[name] = _stored(table, *place, request.columns.get(name, {}))
            self.tables = {name: declared[name] for name in self.stored}
            self._open = self._open.pop_all()

    def _find_lists(self) -> dict[str, tuple[File, str]]:
        """By a name that is unique in the store. In an archive, a bare list has that of its member."""
        files, lists = self.sources.files.values(), {}
        is_crowded = sum(BARE not in file.layout.lists for file in files) > 1
        for file in files:
            for key in file.layout.lists:
                is_prefixed = self.sources.archive and (key == BARE or is_crowded)
                lists[f"{self.member_name(file.path)}.{key}".rstrip(".") if is_prefixed else key] = (
                    file,
                    key,
                )
        return lists

    def member_name(self, path: Path) -> str:
        return ".".join(path.relative_to(self.path).with_suffix("").parts)

    def _refuse_if_empty(self) -> None:
        lists = (file.layout.lists[key] for file, key in self._lists.values())
        if not any(isinstance(rows, GateError) or rows.chunks for rows in lists):
            hint = "an export is a JSON list of records, JSON Lines, or an object that holds such lists"
            raise GateError(f"{self.name} has no record to check", hint)

    def _recognise(self, request: StoreRequest, outline: Outline) -> tuple[Contract, dict[str, str]]:
        given = [(field, key) for columns in request.columns.values() for field, key in columns.items()]
        outline = {
            name: {*keys, *(field.partition(".")[0] for field, key in given if key in keys)}
            for name, keys in outline.items()
        }
        match = partial(
            match_lists, file_name=unpacked_name(self.path).stem, is_chosen=bool(request.contract)
        )
        return request.recognise(self.name, outline, match)

    def _sibling(self, table: str) -> tuple[File, str] | None:
        if not self.is_bare or not (file := self.sources.sibling(self.main, table)):
            return None
        if BARE not in file.layout.lists:
            cause = f"{file.text.name} should hold the {table} of {self.name}, but is no list of records"
            raise GateError(cause, "rename it, or make it a JSON list")
        return (file, BARE) if file.text.token(file.text.start)[1] else None

    def close(self) -> None:
        self._open.close()

    def read(self, table: str) -> Iterator[list[Any]]:
        stored = self.stored[table]
        return map(stored.records, stored.rows.chunks)

    def mapped(self, table: str, work: Callable[[list[Any]], Result], label: str) -> Iterator[Result]:
        return self.mapped_chunks(table, partial(_on_records, work), label)

    def mapped_chunks(
        self, table: str, work: Callable[[StoredTable, int], Result], label: str
    ) -> Iterator[Result]:
        """Like `mapped`, for work that takes the table and the number of a chunk."""
        stored = self.stored[table]
        lengths = [chunk.length for chunk in stored.rows.chunks]
        stretches = tracked(
            stored.rows.stretches(),
            f"{label} {table}",
            partial(sum, lengths),
            lambda some: sum(lengths[at] for at in some),
        )
        return chain.from_iterable(shared(partial(_on_each, partial(work, stored)), stretches))

    def count(self, table: str) -> int:
        return self.stored[table].chunk_starts[-1]

    def undeclared(self) -> Collection[str]:
        return [name for name in self._lists if name not in self.stored_names.values()]

    def fields_of(self, undeclared: str) -> Collection[str]:
        file, key = self._lists[undeclared]
        return _keys(file.layout.lists[key])

    def path_of(self, table: str) -> str:
        return self.stored[table].file.text.name if table in self.stored else self.name

    def line_of(self, table: str, position: int) -> int:
        stored = self.stored[table]
        number = bisect_right(stored.chunk_starts, position) - 1
        chunk = stored.rows.chunks[number]
        if self._spans[:2] != (chunk, table):
            self._spans = (chunk, table, stored.rows.spans(chunk, stored.rows.pieces(chunk)))
        return stored.rows.text.line_at(self._spans[2][position - stored.chunk_starts[number]][0])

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
        vague = {name for name, other in self.tables.items() if other.may_refer_to_anything and name != table}
        known = [stored.rows for name, stored in self.stored.items() if name not in vague]
        strings = (
            each for file in self.sources.files.values() for each in _strings_outside(file.text, known)
        )
        return found | {tokens[token] for token in strings if token in tokens}


def _stored(table: Table, file: File, key: str, columns: Mapping[str, str]) -> StoredTable:
    rows = file.layout.lists[key]
    if isinstance(rows, GateError):
        raise rows
    stored = StoredTable(file, key, rows)
    if file.layout.dexie:
        is_inbound = file.layout.holders[key].value("inbound") is not False
        key_field = next(iter(table.key), "id")
        stored.codecs.append(DexieRows(is_inbound, columns.get(key_field) or key_field))
    if "$" in columns:
        cause = f'`columns` gives "$" for {table.name}, which only a database can have'
        raise GateError(cause, "export the records themselves, or name the database")
    keys = _keys(rows)
    # A key may be in no record, since records leave out what is unset. With a near twin it is a slip.
    spare = [name for name in keys if name not in columns.values() and not table.field_for(name)]
    for absent in sorted(set(columns.values()) - keys):
        if (twins := get_close_matches(absent, spare, 1, 0.8)) and absent not in _keys(rows, everywhere=True):
            cause = f"`columns` names the key {absent}, which no record of {table.name} has"
            raise GateError(cause, f"did you mean {twins[0]}?")
    if codec := Columns(table, columns, keys) if columns else spelling_of(table, keys):
        stored.codecs.append(codec)
    return stored


def open_store(request: StoreRequest) -> closing[FileStore]:
    """After a migration or an undo that was cut short, this reads the state that a rerun starts from."""
    return closing(FileStore(request, History(Path(request.location)).stand_ins()))


def _on_each(work: Callable[[int], Result], numbers: list[int]) -> list[Result]:
    return list(map(work, numbers))


def _on_records(work: Callable[[list[Any]], Result], stored: StoredTable, number: int) -> Result:
    return work(stored.records(stored.rows.chunks[number]))


def _keys(rows: Rows | GateError, everywhere: bool = False) -> set[str]:
    """The keys that occur in the first and last records, or in any."""
    if isinstance(rows, GateError):
        return set()
    chunks = dict.fromkeys(rows.chunks if everywhere else rows.chunks[:1] + rows.chunks[-1:])
    values = (untyped(row)[0] for chunk in chunks for row in rows.values(chunk))
    records = (value[-1] if type(value) is list and len(value) == 2 else value for value in values)
    return {key for record in records if type(record) is dict for key in record}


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
