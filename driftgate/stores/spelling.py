"""Tables whose keys are spelled otherwise than the contract's fields, such as `due_date` for `dueDate`."""

from collections.abc import Callable, Collection
from typing import Any

from driftgate.fields.model import Table
from driftgate.fields.names import camel_case, snake_case
from driftgate.values import Record


class Spelling:
    def __init__(self, fields: dict[str, str], style: Callable[[str], str] = str) -> None:
        self._fields = fields
        self._keys = {field: key for key, field in fields.items()}
        self._style = style

    def view(self, row: Any) -> Any:
        if type(row) is not dict:
            return row
        return {self._field(key, row): value for key, value in row.items()}

    def stored(self, record: Record, *old_rows: Any) -> Record:
        keys = {self._field(key, row): key for row in reversed(old_rows) for key in row}
        return {keys.get(field) or self._key(field): value for field, value in record.items()}

    def _field(self, key: str, row: Record) -> str:
        field = self._fields.get(key, key)
        return key if field in row else field

    def _key(self, field: str) -> str:
        return self._keys.get(field) or self._style(field)


def spelling_of(table: Table, keys: Collection[str]) -> Spelling | None:
    """None when the table uses the contract's spelling. A stray key there is unknown data."""
    known = {key: field for key in keys if (field := table.field_for(key)) and "." not in field}
    others = {key: field for key, field in known.items() if field not in keys}
    if any(key == field and "_" in snake_case(key).strip("_") for key, field in known.items()):
        others = {key: field for key, field in others.items() if key in table.spellings}
        return Spelling(others) if others else None
    fits = {style: sum(key == style(field) for key, field in others.items()) for style in _STYLES}
    if fits[style := max(fits, key=fits.__getitem__)]:
        unseen = {style(field): field for field in table.fields if field not in known.values()}
        return Spelling(unseen | others, style)
    return Spelling(others) if others else None


def _lower_camel_case(name: str) -> str:
    return name[:1].lower() + camel_case(name)[1:]


def _pascal_case(name: str) -> str:
    return name[:1].upper() + camel_case(name)[1:]


_STYLES = (snake_case, _lower_camel_case, _pascal_case)
