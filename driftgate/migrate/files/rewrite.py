"""Turns a plan into the new content of a store's files."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

from driftgate.errors import GateError
from driftgate.migrate.files.edits import Edit, Edits, as_text, utf8
from driftgate.migrate.files.revised import revise_run
from driftgate.migrate.files.splice import Style, splice, style_of
from driftgate.migrate.plan import Plan
from driftgate.progress import tracked
from driftgate.stores.files.encoding import from_utf8
from driftgate.stores.files.layout import Members
from driftgate.stores.files.rows import Rows
from driftgate.stores.files.store import FileStore, StoredTable
from driftgate.stores.files.text import Text
from driftgate.stores.scratch import Spool
from driftgate.stores.sharing import shared
from driftgate.stores.values import Record

_SLOT = "\0"


class Rewrite:
    def __init__(self, store: FileStore, plan: Plan) -> None:
        self._store, self._plan = store, plan
        self._edits = Edits()
        self._new_siblings: dict[Path, Iterable[bytes]] = {}
        self._model = next(stored for stored in store.stored.values() if stored.file is store.main)
        # The stored name of each table in the result's main file.
        self.stored_names = dict(store.stored_names)
        kept = {name: self._revise(name, stored) for name, stored in store.stored.items()}
        for name, records in plan.added.items():
            if name in kept:
                self._append(store.stored[name], records, has_rows=kept[name] > 0)
            elif store.is_bare:
                self._new_siblings[store.sibling(name)] = self._sibling(records)
            elif not store.main.layout.dexie:
                self._add_key(name, records)
        if dexie := store.main.layout.dexie:
            self._update_dexie(dexie, kept)

    def contents(self) -> dict[Path, Iterable[bytes]]:
        """Of the main file first, and then of each sibling that changes."""
        main = self._store.main
        return {
            path: from_utf8(self._edits.applied_to(file.text), file.encoding)
            for path, file in self._store.files.items()
            if file is main or self._edits.touch(file.text)
        } | {path: from_utf8(content, main.encoding) for path, content in self._new_siblings.items()}

    def _revise(self, name: str, stored: StoredTable) -> int:
        """Returns how many records stay."""
        edits, read, removed = self._edits.series(stored.rows.text), 0, 0
        work = shared(partial(revise_run, self._plan.reviser, name, stored), len(stored.rows.runs))
        for run in tracked(work, f"Migrating {name}", partial(self._store.count, name)):
            made: list[Edit] = []
            for offset, edit, if_first in run.edits:
                made.append(if_first if if_first and read + offset == removed else edit)
                removed += if_first is not None
            edits.extend(made)
            self._plan.absorb(run.account)
            read += len(run)
        return read - removed

    def _append(self, stored: StoredTable, records: Iterable[Record], has_rows: bool) -> None:
        rows, edits = stored.rows, self._edits.series(stored.rows.text)
        style, joint = _row_style(rows if rows.runs else self._model.rows)
        texts = (style.render(stored.row(record)) for record in records)
        pieces: Iterable[str]
        if rows.is_lines:
            at = rows.end
            is_open = has_rows and rows.text.read(at - 1, at) not in (b"\n", b"\r")
            pieces = chain([joint] if is_open else [], (text + joint for text in texts))
        elif rows.runs:
            at = rows.runs[-1].end
            pieces = _joined(texts, joint, joint if has_rows else "")
        else:
            at = rows.start
            lead, tail = _padding(self._model.rows)
            pieces = chain(_joined(texts, joint, lead), [tail] if rows.start == rows.end else [])
        _insert(edits, at, pieces)

    def _list(self, records: Iterable[Record]) -> Iterator[str]:
        """A new table, laid out like the store's first."""
        rows = self._model.rows
        style, joint = _row_style(rows)
        texts = map(style.render, records)
        if rows.is_lines:
            return (text + joint for text in texts)
        lead, tail = _padding(rows)
        return chain(_joined(texts, joint, f"[{lead}"), [f"{tail}]"])

    def _sibling(self, records: Iterable[Record]) -> Iterator[bytes]:
        rows = self._model.rows
        yield rows.text.read(0, rows.text.start)
        yield from map(utf8, self._list(records))
        yield rows.text.read(rows.end + 1, rows.text.size)

    def _add_key(self, name: str, records: Iterable[Record]) -> None:
        stored_name = self._model.stored_name
        holder = self._store.main.layout.holders[stored_name]
        if name in holder.members:
            place = holder.text.place(holder.members[name].key_start)
            raise GateError(
                f"{place}: {name} is not a list, so records cannot be added to it", "make it a list"
            )
        key = max((key for key in holder.members if stored_name.endswith(key)), key=len)
        self.stored_names[name] = stored_name.removesuffix(key) + name
        style, pieces = _member_style(holder), self._list(records)
        if self._model.rows.text is not holder.text:
            pieces = chain('"', (json.dumps(piece, ensure_ascii=False)[1:-1] for piece in pieces), '"')
        at = max(member.end for member in holder.members.values())
        _insert(
            self._edits.series(holder.text), at, chain([style.comma, json.dumps(name), style.colon], pieces)
        )

    def _update_dexie(self, data: Members, kept: dict[str, int]) -> None:
        """Declare the new tables, and move each `rowCount` by as much as its rows changed."""
        added, names = self._plan.added, self.stored_names
        growth = {
            names[name]: kept[name] + len(added.get(name, ())) - self._store.count(name) for name in kept
        }
        old = data.value("tables")
        if not isinstance(old, list) or not all(isinstance(entry, dict) for entry in old):
            raise GateError(
                f"{data.text.name}: this Dexie export lists no tables", "export the database again"
            )
        entries: list[dict[str, Any]] = [
            entry | {"rowCount": entry["rowCount"] + growth[entry["name"]]}
            if isinstance(entry.get("rowCount"), int) and growth.get(str(entry.get("name")))
            else entry
            for entry in old
        ]
        last = data.node("data")[-1]
        style = _member_style(last)
        outer = replace(style, newline=style.newline.removesuffix(style.indent))
        for name in [name for name in added if name not in kept]:
            table = self._plan.tables[name]
            names[name] = name
            key = table.key[0] if len(table.key) == 1 else f"[{'+'.join(table.key)}]"
            declared = {"name": name, "schema": ",".join([key, *table.references]), "rowCount": 0}
            entry = next((entry for entry in entries if entry.get("name") == name), declared)
            entries = [other for other in entries if other is not entry] + [
                entry | {"rowCount": len(added[name])}
            ]
            shell = outer.render({"tableName": name, "inbound": True, "rows": _SLOT})
            head, tail = shell.split(json.dumps(_SLOT))
            pieces = chain([outer.comma, head], self._list(added[name]), [tail])
            _insert(self._edits.series(data.text), last.end + 1, pieces)
        member = data.members["tables"]
        text = as_text(data.text.read(member.start, member.end))
        self._edits.add(data.text, member.start, member.end, splice(text, old, entries, _member_style(data)))


def _insert(edits: Spool[Edit], position: int, pieces: Iterable[str]) -> None:
    for piece in pieces:
        edits.extend([(position, position, utf8(piece))])


def _joined(texts: Iterable[str], joint: str, first: str) -> Iterator[str]:
    return ((joint if number else first) + text for number, text in enumerate(texts))


def _padding(rows: Rows) -> tuple[str, str]:
    """The white space inside a list's brackets."""
    if not rows.runs or rows.is_lines:
        return "", ""
    read = rows.text.read
    return as_text(read(rows.start, rows.runs[0].start)), as_text(read(rows.runs[-1].end, rows.end))


def _row_style(rows: Rows) -> tuple[Style, str]:
    """The style of the first record, and what stands between two records."""
    if not rows.runs:
        return Style(), ","
    first = rows.runs[0]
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
