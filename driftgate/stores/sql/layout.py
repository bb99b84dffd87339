"""Which column of a stored table holds which field, and how a row becomes a record and back."""

from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache, partial
from itertools import chain
from typing import Any

from driftgate.fields.model import Table
from driftgate.fields.names import folded
from driftgate.findings import ABSENT
from driftgate.stores.limits import too_deep
from driftgate.stores.spelling import spelling_of
from driftgate.stores.sql.cells import (
    BrokenText,
    TooDeep,
    cell_for,
    empty_cell,
    read_any_json,
    read_json,
    reader,
)
from driftgate.stores.sql.database import Batch, Column, Database, Row, StoredTable
from driftgate.values import Record, encode, same

# In the configured columns, the field that stands for the whole record.
WHOLE_RECORD = "$"


class Layout:
    """A record is the fields in its columns, overlaid by those in one JSON column if the table has that."""

    def __init__(self, table: Table, stored: StoredTable, document: str, given: Mapping[str, str]) -> None:
        self.table, self.stored = table, stored
        self.document = document or None
        self._document_at = stored.names.index(self.document) if self.document else None
        # A configured column may have been dropped since.
        self.given = {field: name for field, name in given.items() if not name or name in stored.names}
        # By field, which is dotted when the column holds a part of an object.
        self.columns = self._assign(
            {field: name for field, name in self.given.items() if field != WHOLE_RECORD}
        )
        field_of = {column.name: field for field, column in self.columns.items()}
        self._fields = [field_of.get(name) for name in stored.names]
        readers = ((field, reader(table, field, column)) for field, column in self.columns.items())
        self._readers = {field: read for field, read in readers if read}
        empties = ((field, empty_cell(table, field, column)) for field, column in self.columns.items())
        self.empty_cells = {field: cell for field, cell in empties if cell is not None}
        self._parts = {field: field.split(".", 1) for field in self.columns if self._is_part(field)}
        self._split = {whole for whole, _ in self._parts.values()}
        self._spelling_of = lru_cache(1000)(partial(spelling_of, table))

    def __reduce__(self) -> tuple[Any, ...]:
        return Layout, (self.table, self.stored, self.document or "", self.given)

    def _is_part(self, field: str) -> bool:
        return "." in field and (field in self.given or field in self.table.spellings.values())

    def _assign(self, given: Mapping[str, str]) -> dict[str, Column]:
        by_name = {column.name: column for column in self.stored.data if column.name != self.document}
        columns = {field: by_name.pop(name) for field, name in given.items() if name in by_name}
        declared = {name: field for name in by_name if (field := self.table.field_for(name))}
        taken = {*given, *(field.partition(".")[0] for field in given)}
        # Of two columns for one field, the one with its own name wins, and a whole object over its parts.
        for name, field in sorted(declared.items(), key=lambda pair: folded(pair[0]) != folded(pair[1])):
            if field not in {*taken, *columns} and field.partition(".")[0] not in columns:
                columns[field] = by_name.pop(name)
        if (key := self._unnamed_key(by_name)) and self.table.key[0] not in {*taken, *columns}:
            columns[self.table.key[0]] = by_name.pop(key)
        for name, column in by_name.items() if not self.document else ():
            columns[f"column {name}" if declared.get(name) == name else name] = column
        return columns

    def _unnamed_key(self, spare: Mapping[str, Column]) -> str | None:
        """A primary key under a name of the app's own. A number there may only count the rows."""
        key = [column for column in self.stored.columns if column.is_key]
        if self.document or len(key) != 1 or len(self.table.key) != 1 or key[0].kind == "number":
            return None
        return key[0].name if key[0].name in spare else None

    def records(self, batch: Batch) -> list[Any]:
        rows = batch.rows
        if batch.may_hold_broken_text and BrokenText in set(map(type, chain.from_iterable(rows))):
            rows = [tuple(cell.text if type(cell) is BrokenText else cell for cell in row) for row in rows]
        try:
            records: list[Any] = self._from_columns(rows)
            if (at := self._document_at) is not None:
                documents = [read_json(row[at]) for row in rows]
                records = [
                    record | self._as_fields(document) if type(document) is dict else document
                    for record, document in zip(records, documents, strict=True)
                ]
        except TooDeep:
            raise too_deep(f"{batch.database}: {self.stored.name}") from None
        return records

    def _as_fields(self, document: Record) -> Record:
        spelling = self._spelling_of(tuple(document))
        return spelling.view(document) if spelling else document

    def _from_columns(self, rows: list[Row]) -> list[Record]:
        """Column by column, so that what to do with a cell is decided once and not for each row."""
        records: list[Record] = [{} for _ in rows]
        for field, cells in zip(self._fields, zip(*rows, strict=True), strict=False):
            if not field:
                continue
            read, empty, pairs = (
                self._readers.get(field),
                self.empty_cells.get(field),
                zip(records, cells, strict=True),
            )
            if field in self._parts or empty is not None:
                whole, name = self._parts.get(field, ("", field))
                for record, cell in pairs:
                    if cell is not None and cell != empty:
                        (record.setdefault(whole, {}) if whole else record)[name] = (
                            read(cell) if read else cell
                        )
            else:
                for record, cell in pairs:
                    if cell is not None:
                        record[field] = read(cell) if read else cell
        return records

    def changes(self, before: Record, after: Record) -> dict[str, Any]:
        """The new value of each field that differs, ABSENT if it is gone, by the fields of the columns."""
        changed = {field: ABSENT for field in before if field not in after}
        changed |= {field: new for field, new in after.items() if not same(before.get(field, ABSENT), new)}
        for whole in self._split.intersection(changed) if not self.document else ():
            old, new = before.get(whole, {}), changed.pop(whole)
            parts = self.changes(old, new if isinstance(new, dict) else {})
            changed |= {f"{whole}.{part}": value for part, value in parts.items()}
        return changed

    def unplaced(self, changes: Mapping[str, Any]) -> dict[str, Any]:
        """The new values that have no column."""
        fields = () if self.document else [field for field in changes if field not in self.columns]
        return {field: changes[field] for field in fields if changes[field] not in (None, ABSENT)}

    def cell(self, field: str, value: Any) -> Any:
        if value is ABSENT or value is None:
            return self.empty_cells.get(field)
        return cell_for(value, self.columns[field], self._readers.get(field) in (read_json, read_any_json))

    def cells(self, changes: Mapping[str, Any], row: Row | None) -> dict[str, Any]:
        """What to write, by column, for these changes to a row or for a new one. Omits what has no column."""
        if not self.document:
            known = filter(self.columns.__contains__, changes)
            return {self.columns[field].name: self.cell(field, changes[field]) for field in known}
        old = dict(zip(self.stored.names, row or (), strict=False))
        text = old.get(self.document, "{}")
        stored, cells = read_json(text.text if type(text) is BrokenText else text), {}
        document, spelling = self._as_fields(stored), self._spelling_of(tuple(stored))
        for field, value in changes.items():
            name = self.columns[field].name if field in self.columns else None
            if name and self._follows(field, old.get(name), document.get(field, ABSENT), value):
                cells[name] = self.cell(field, value)
            if value is ABSENT:
                document.pop(field, None)
            elif field in document or old.get(name or "") is None:
                document[field] = value
        written = encode(spelling.stored(document, stored) if spelling else document)
        return cells | {self.document: written if type(text) is bytes else written.decode()}

    def _follows(self, field: str, cell: Any, old: Any, new: Any) -> bool:
        """Whether a column beside the JSON takes the new value: not when it has a form of its own."""
        if old is ABSENT or new is ABSENT:
            return True
        read = self._readers.get(field)
        return bool((read(cell) if read else cell) == old) and isinstance(old, dict) == isinstance(new, dict)


def find_layout(
    database: Database, table: Table, stored: StoredTable, document: str, given: Mapping[str, str]
) -> Layout:
    """A column of plain text keeps that form. It holds one part of an object, such as a place's name."""
    layout = Layout(table, stored, document, given)
    parts = {
        f"{field}.{part}": column.name
        for field, part in table.plain_text.items()
        if (column := layout.columns.get(field)) and not document and field not in given
        if database.holds_plain_text(stored, column)
    }
    return Layout(table, stored, document, {**parts, **given}) if parts else layout


def find_document(table: Table, stored: StoredTable, sample: list[Row]) -> tuple[str, set[str]] | None:
    """The column whose JSON objects hold more of the table's fields than its columns do, and their keys."""

    def likeness(names: Iterable[str]) -> int:
        return len(set(map(table.field_for, names)) - {None, *table.key})

    candidates = [
        (name, set(_keys(row[at] for row in sample)))
        for at, name in enumerate(stored.names)
        if table.field_for(name) not in table.json
    ]
    best = max(candidates, key=lambda candidate: likeness(candidate[1]), default=None)
    return best if best and likeness(best[1]) > likeness(stored.names) else None


def _keys(cells: Iterable[Any]) -> Iterator[str]:
    for cell in cells:
        try:
            value = read_json(cell)
        except TooDeep:
            continue
        yield from value if type(value) is dict else ()
