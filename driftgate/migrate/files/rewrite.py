"""Turns changed, added and removed records into the new content of a store's files."""

import json
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any

from driftgate.errors import GateError
from driftgate.fields.model import Table
from driftgate.migrate.files.chunk_edits import RowEdit
from driftgate.migrate.files.edits import Edit, Edits, as_text, utf8
from driftgate.migrate.files.splice import Style, splice, style_of
from driftgate.stores.files.layout import BARE, Members
from driftgate.stores.files.naming import named_alike
from driftgate.stores.files.rows import Rows
from driftgate.stores.files.sources import Content, File
from driftgate.stores.files.store import FileStore, StoredTable
from driftgate.stores.files.text import Text
from driftgate.stores.scratch import Spool
from driftgate.values import Record

_SLOT = "\0"
# A record, or the text of a row that is to be written as it is.
NewRow = Record | str


class Rewrite:
    """For each table call `edit` before `add`, or else `drop`. Then call `contents`, once."""

    def __init__(self, store: FileStore) -> None:
        self._store, self._edits = store, Edits()
        self._first, self._model = next(it for it in store.stored.items() if it[1].file is store.main)
        self._new_files: dict[Path, Content] = {}
        # By table: how many records it gains.
        self._growth: Counter[str] = Counter()
        self._dropped: list[str] = []
        # The stored name of each table in the result, but for siblings.
        self.stored_names = dict(store.stored_names)
        # Where each new table goes.
        self.created: dict[str, str] = {}

    def edit(self, table: str, chunks: Iterable[list[RowEdit]]) -> None:
        rows = self._store.stored[table].rows
        edits, read, removed = self._edits.series(rows.text), 0, 0
        for row_edits, chunk in zip(chunks, rows.chunks, strict=True):
            made: list[Edit] = []
            for offset, edit, if_first in row_edits:
                made.append(if_first if if_first and read + offset == removed else edit)
                removed += if_first is not None
            edits.extend(made)
            read += chunk.length
        self._growth[table] -= removed

    def add(self, table: str, records: Iterable[NewRow], count: int) -> None:
        store = self._store
        if table in store.stored:
            self._append(store.stored[table], records, has_rows=store.count(table) + self._growth[table] > 0)
        elif store.is_bare:
            self._add_file(table, records)
        elif store.main.layout.dexie:
            self._add_dexie_table(table, records, store.main.layout.dexie)
        else:
            self._add_key(table, records)
        self._growth[table] += count

    def insertion(self, table: str, records: Sequence[NewRow], at: int, is_first: bool) -> Edit:
        """For `edit`: puts records at the end of one that stays, or at the start of the first."""
        stored = self._store.stored[table]
        style, joint = _row_style(stored.rows)
        text = joint.join(_texts(stored, style, records))
        self._growth[table] += len(records)
        return at, at, utf8(text + joint if is_first else joint + text)

    def drop(self, table: str) -> None:
        self._dropped.append(table)
        self.stored_names.pop(table, None)

    def contents(self) -> dict[Path, Content]:
        """Of the store's own path first, and then of each sibling that changes."""
        contents: dict[Path, Content] = {}
        for path, file in self._store.sources.files.items():
            dropped = [
                it.stored_name for it in map(self._store.stored.get, self._dropped) if it and it.file is file
            ]
            if file.layout.dexie:
                self._update_dexie(file, file.layout.dexie, dropped)
            elif BARE in dropped:
                contents[path] = None
            elif dropped:
                self._drop_keys(file, dropped)
            if file is self._store.main or self._edits.touch(file.text):
                contents[path] = file.encoded(self._edits.applied_to(file.text))
        return self._store.sources.on_disk(contents | self._new_files)

    def _append(self, stored: StoredTable, records: Iterable[NewRow], has_rows: bool) -> None:
        rows, edits = stored.rows, self._edits.series(stored.rows.text)
        style, joint = _row_style(rows if rows.chunks else self._model.rows)
        texts = _texts(stored, style, records)
        pieces: Iterable[str]
        if rows.is_lines:
            at = rows.end
            is_open = has_rows and rows.text.read(at - 1, at) not in (b"\n", b"\r")
            pieces = chain([joint] if is_open else [], (text + joint for text in texts))
        elif rows.chunks:
            at = rows.chunks[-1].end
            pieces = _joined(texts, joint, joint if has_rows else "")
        else:
            at = rows.start
            lead, tail = _padding(self._model.rows)
            pieces = chain(_joined(texts, joint, lead), [tail] if rows.start == rows.end else [])
        _insert(edits, at, pieces)

    def _list(self, records: Iterable[NewRow]) -> Iterator[str]:
        """A new table, laid out like the store's first."""
        rows = self._model.rows
        style, joint = _row_style(rows)
        texts = (it if isinstance(it, str) else style.render(it) for it in records)
        if rows.is_lines:
            return (text + joint for text in texts)
        lead, tail = _padding(rows)
        return chain(_joined(texts, joint, f"[{lead}"), [f"{tail}]"])

    def _named_alike(self, stored_name: str, table: str) -> str | None:
        return named_alike(self._store.tables[self._first], stored_name, table)

    def _add_file(self, table: str, records: Iterable[NewRow]) -> None:
        main, rows = self._store.main, self._model.rows
        path = self._store.sources.sibling_path(main, table)
        if self._store.sources.archive:
            path = main.path.with_stem(self._named_alike(main.path.stem, table) or path.stem)
            self.stored_names[table] = self._store.member_name(path)
        head, tail = rows.text.read(0, rows.text.start), rows.text.read(rows.end + 1, rows.text.size)
        self._new_files[path] = main.encoded(chain([head], map(utf8, self._list(records)), [tail]))
        self.created[table] = path.name

    def _add_key(self, table: str, records: Iterable[NewRow]) -> None:
        holder, model_key = _member_of(self._store.main, self._model.stored_name)
        key = self._named_alike(model_key, table) or table
        if key in holder.members:
            place = holder.text.place(holder.members[key].key_start)
            raise GateError(
                f"{place}: {key} is not a list, so records cannot be added to it", "make it a list"
            )
        self._name(table, key, model_key)
        style, pieces = _member_style(holder), self._list(records)
        for _ in range(self._model.rows.text.nesting().index(holder.text)):
            pieces = chain('"', (json.dumps(piece, ensure_ascii=False)[1:-1] for piece in pieces), '"')
        at = max(member.end for member in holder.members.values())
        _insert(
            self._edits.series(holder.text), at, chain([style.comma, json.dumps(key), style.colon], pieces)
        )

    def _name(self, table: str, key: str, model_key: str) -> None:
        self.created[table] = key
        self.stored_names[table] = self.stored_names[self._first].removesuffix(model_key) + key

    def _drop_keys(self, file: File, stored_names: list[str]) -> None:
        places = [_member_of(file, name) for name in stored_names]
        for holder in {id(holder): holder for holder, _ in places}.values():
            spans = [(it.key_start, it.end, (holder, key) in places) for key, it in holder.members.items()]
            self._edits.series(holder.text).extend(list(_cuts(spans)))

    def _add_dexie_table(self, table: str, records: Iterable[NewRow], data: Members) -> None:
        self._name(table, table, self._model.stored_name)
        last = data.node("data")[-1]
        style = _member_style(last)
        outer = replace(style, newline=style.newline.removesuffix(style.indent))
        shell = outer.render({"tableName": table, "inbound": True, "rows": _SLOT})
        head, tail = shell.split(json.dumps(_SLOT))
        _insert(
            self._edits.series(data.text),
            last.end + 1,
            chain([outer.comma, head], self._list(records), [tail]),
        )

    def _update_dexie(self, file: File, data: Members, dropped: list[str]) -> None:
        """Bring the list of tables up to date, and move each `rowCount` by as much as its rows changed."""
        old = data.value("tables")
        if not isinstance(old, list) or not all(isinstance(entry, dict) for entry in old):
            raise GateError(
                f"{data.text.name}: this Dexie export lists no tables", "export the database again"
            )
        stored = self._store.stored
        growth = {it.stored_name: self._growth[name] for name, it in stored.items() if it.file is file}
        entries: list[dict[str, Any]] = [
            entry | {"rowCount": entry["rowCount"] + gain}
            if isinstance(entry.get("rowCount"), int) and (gain := growth.get(str(entry.get("name"))))
            else entry
            for entry in old
            if entry.get("name") not in dropped
        ]
        for table in self.created if file is self._store.main else ():
            declared = {"name": table, "schema": dexie_schema(self._store.contract.tables[table])}
            entry = next((entry for entry in entries if entry.get("name") == table), declared)
            entries = [it for it in entries if it is not entry] + [entry | {"rowCount": self._growth[table]}]
        member = data.members["tables"]
        text = as_text(data.text.read(member.start, member.end))
        self._edits.add(data.text, member.start, member.end, splice(text, old, entries, _member_style(data)))
        spans = [
            (it.start - 1, it.end + 1, it.value("tableName") in dropped) for it in data.node("data") or ()
        ]
        self._edits.series(data.text).extend(list(_cuts(spans)))


def dexie_schema(table: Table) -> str:
    """Its primary key, and an index for each reference."""
    key = table.key[0] if len(table.key) == 1 else f"[{'+'.join(table.key)}]"
    return ",".join(dict.fromkeys([key, *table.references]))


def _member_of(file: File, stored_name: str) -> tuple[Members, str]:
    """The object in which a list lies, and its key there."""
    holder = file.layout.holders[stored_name]
    return holder, max((key for key in holder.members if stored_name.endswith(key)), key=len)


def _cuts(spans: Sequence[tuple[int, int, bool]]) -> Iterator[Edit]:
    """Removes each marked part with the comma before it or, until one stays, with the comma after it."""
    is_leading = True
    for at, (start, end, is_removed) in enumerate(spans):
        is_leading &= is_removed
        if is_leading:
            yield start, spans[at + 1][0] if at + 1 < len(spans) else end, b""
        elif is_removed:
            yield spans[at - 1][1], end, b""


def _texts(stored: StoredTable, style: Style, records: Iterable[NewRow]) -> Iterator[str]:
    return (it if isinstance(it, str) else style.render(stored.row(it)) for it in records)


def _insert(edits: Spool[Edit], position: int, pieces: Iterable[str]) -> None:
    for piece in pieces:
        edits.extend([(position, position, utf8(piece))])


def _joined(texts: Iterable[str], joint: str, first: str) -> Iterator[str]:
    return ((joint if number else first) + text for number, text in enumerate(texts))


def _padding(rows: Rows) -> tuple[str, str]:
    """The white space inside a list's brackets."""
    if not rows.chunks or rows.is_lines:
        return "", ""
    read = rows.text.read
    return as_text(read(rows.start, rows.chunks[0].start)), as_text(read(rows.chunks[-1].end, rows.end))


def _row_style(rows: Rows) -> tuple[Style, str]:
    """The style of the first record, and what stands between two records."""
    if not rows.chunks:
        return Style(), ","
    first = rows.chunks[0]
    data = rows.text.read(first.start, first.end + 2)
    style = replace(style_of(as_text(rows.pieces(first)[0])), is_ascii=data.isascii() and b"\\u" in data)
    if rows.is_lines:
        return style, _line_end(data)
    lead = _padding(rows)[0]
    return style, f",{lead}" if "\n" in lead else style.comma


def _line_end(data: bytes) -> str:
    return next((end for end in ("\r\n", "\n", "\r") if end.encode() in data), "\n")


def _member_style(holder: Members) -> Style:
    text: Text = holder.text
    first = min(member.start for member in holder.members.values())
    last = max(member.end for member in holder.members.values())
    return style_of(
        as_text(text.read(holder.start - 1, first) + b"0" + text.read(last, holder.end + 1))
    ).inside()
