"""Between what a column holds and the value of a field. A cell of an unexpected type is read as it is."""

from collections.abc import Callable
from datetime import datetime
from typing import Any

import msgspec

from driftgate.fields.model import Table
from driftgate.stores.limits import MAX_DEPTH, is_too_deep
from driftgate.stores.sql.arrays import array_literal, parse_array
from driftgate.stores.sql.database import Column
from driftgate.stores.sql.times import declared_form, time_reader
from driftgate.values import decode, digest, encode, id_text

Reader = Callable[[Any], Any]
_decode_quickly = msgspec.json.Decoder().decode
_SHALLOW = 2 * MAX_DEPTH
_FLAGS = {0: False, 1: True}
_FLAGS_AS_TEXT = {"0": False, "1": True, "false": False, "true": True}


class BrokenText(bytes):
    """What SQLite holds as text although it is not UTF-8."""

    @property
    def text(self) -> str:
        try:
            return self.decode("utf-8", "surrogatepass")
        except UnicodeDecodeError:
            return self.decode("utf-8", "surrogateescape")


class TooDeep(Exception):
    pass


def reader(table: Table, field: str, column: Column) -> Reader | None:
    """None when the cell is the value."""
    if column.kind in ("array", "opaque"):
        return None
    if column.kind == "array_text":
        return _read_json_array if _has_json_items(column) else parse_array
    if field in table.json or (column.kind == "json" and table.field_for(field) is None):
        return read_any_json if column.kind == "json" else read_json
    if field in table.json_text and column.type == "jsonb":
        return read_any_json
    if read_time := time_reader(declared_form(table, field), column):
        return read_time
    if field in table.booleans or column.kind == "boolean":
        flags: dict[Any, bool] = _FLAGS_AS_TEXT if column.kind == "text" else _FLAGS
        return lambda cell: flags.get(cell, cell)
    return read_any_json if column.kind == "decimal" else None


def _has_json_items(column: Column) -> bool:
    return column.type.startswith(("json", "numeric"))


def _read_json_array(cell: str) -> list[Any]:
    return list(map(read_any_json, parse_array(cell)))


def empty_cell(table: Table, field: str, column: Column) -> Any:
    """What stands for no value in a retired column that forbids NULL. None for any other column.

    The app's old code goes on reading that column, and a typed client fails on a NULL that it cannot expect.
    """
    declared = table.declared.get(field)
    if not (column.is_required and declared and declared.retired and not declared.moved_to):
        return None
    if field in table.booleans:
        return False if column.kind == "boolean" else 0 if "int" in column.type.lower() else None
    is_list = "array" in declared.type
    empty: dict[str, Any] = {
        "text": "[]" if is_list else "",
        "json": "[]" if is_list else None,
        "array": [],
        "array_text": "{}",
    }
    return empty.get(column.kind)


def read_json(cell: Any) -> Any:
    """A text column may hold JSON in one row and plain text in the next, where 2025 is no number."""
    # Most cells are ordinary objects and lists, too short to nest too deeply.
    if type(cell) is str and 0 < len(cell) <= _SHALLOW and cell[0] in "{[":
        try:
            return _decode_quickly(cell)
        except ValueError:
            pass
    is_json = type(cell) in (str, bytes) and (
        cell.lstrip()[:1] in ("{", "[", '"', b"{", b"[") or cell == "null"
    )
    return read_any_json(cell) if is_json else cell


def read_any_json(cell: Any) -> Any:
    if type(cell) not in (str, bytes):
        return cell
    text = cell if type(cell) is bytes else cell.encode("utf-8", "surrogatepass")
    try:
        value = decode(text)
    except ValueError:
        return cell
    except RecursionError:
        raise TooDeep from None
    if len(text) > _SHALLOW and text.count(b"[") + text.count(b"{") > MAX_DEPTH and is_too_deep(value):
        raise TooDeep
    return value


def cell_for(value: Any, column: Column, is_json: bool) -> Any:
    if value is None or (column.kind == "array" and isinstance(value, list)):
        return value
    if column.kind == "array_text" and isinstance(value, list):
        is_json = _has_json_items(column)
        return array_literal(
            [encode(item).decode() if is_json or type(item) is dict else item for item in value]
        )
    if is_json or isinstance(value, dict | list):
        return encode(value).decode()
    if isinstance(value, bool) and column.kind != "boolean":
        return int(value)
    return _storable(value) if isinstance(value, str) and not value.isascii() else value


def _storable(text: str) -> str | BrokenText:
    try:
        text.encode()
    except UnicodeEncodeError:
        try:
            return BrokenText(text.encode("utf-8", "surrogateescape"))
        except UnicodeEncodeError:
            return BrokenText(text.encode("utf-8", "surrogatepass"))
    return text


def is_alike(written: Any, read: Any) -> bool:
    """Whether a value came back as it went in, but for a column's form of a number, an instant or NULL."""
    if written == read:
        return True
    if isinstance(written, dict) and isinstance(read, dict | None):
        return all(is_alike(written.get(key), (read or {}).get(key)) for key in {*written, *(read or ())})
    if isinstance(written, str) and isinstance(read, str):
        try:
            instant = datetime.fromisoformat(written)
            return instant.tzinfo is not None and instant == datetime.fromisoformat(read)
        except ValueError:
            return False
    return (id_text(written) or digest([written])) == (id_text(read) or digest([read]))
