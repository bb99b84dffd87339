"""The `columns` of the configuration, for a table whose records have keys of the app's own."""

from collections.abc import Collection, Mapping
from typing import Any

from driftgate.errors import GateError
from driftgate.fields.model import Table
from driftgate.stores.spelling import Spelling, spelling_of
from driftgate.values import Record

# Before a key that is named like a field, but is not that field.
_OWN = "column "


class Columns:
    """`given` has the key of each field, or "" for none. A dotted field is a part of an object."""

    def __init__(self, table: Table, given: Mapping[str, str], keys: Collection[str]) -> None:
        self._table, self._keys = table, given
        self._fields = {key: field for field, key in given.items() if key}
        self._taken = {field.partition(".")[0] for field in given}
        others = [key for key in keys if not self._field(key)]
        self._spelling = spelling_of(table, others) or Spelling({})

    def view(self, row: Any) -> Any:
        if type(row) is not dict:
            return row
        record = self._spelling.view(self._others(row))
        for key, value in row.items():
            if field := self._field(key):
                whole, _, part = field.partition(".") if field in self._keys else (field, "", "")
                record[whole] = record.get(whole, {}) | {part: value} if part else value
        return record

    def stored(self, record: Record, *old_rows: Any) -> Record:
        own = {field: key for row in old_rows for key in row if (field := self._field(key))}
        row: Record = {}
        others: Record = {}
        for field, value in record.items():
            if field in self._taken:
                row |= self._cells(field, value)
            elif field in own:
                row[own[field]] = value
            else:
                others[field] = value
        for key, value in self._spelling.stored(others, *map(self._others, old_rows)).items():
            if self._field(key):
                raise self._homeless(key)
            row[key] = value
        return {key: row[key] for old in old_rows for key in old if key in row} | row

    def _field(self, key: str) -> str | None:
        """None for a key of which the configuration says nothing."""
        is_namesake = (self._table.field_for(key) or key) in self._taken
        return self._fields.get(key) or (_OWN + key if is_namesake else None)

    def _others(self, row: Record) -> Record:
        return {key: value for key, value in row.items() if not self._field(key)}

    def _cells(self, field: str, value: Any) -> Record:
        is_split = field not in self._keys and type(value) is dict
        cells = {f"{field}.{part}": item for part, item in value.items()} if is_split else {field: value}
        for name in cells:
            if not self._keys.get(name):
                raise self._homeless(name)
        return {self._keys[name]: cell for name, cell in cells.items()}

    def _homeless(self, field: str) -> GateError:
        return GateError(
            f"{self._table.name}.{field} must be written, but `columns` leaves no key for it",
            "nothing was changed; name a key for it under `columns` in the configuration",
        )
