"""Declared times in PostgreSQL's own time types, which hold a value and no particular text."""

from collections.abc import Callable

from driftgate.fields.model import Table
from driftgate.fields.times import is_count
from driftgate.stores.sql.database import Column

# The forms in which each of those types is read.
_FORMS = {
    "timestamptz": ("utc", "offset", "iso", "sql", "sql-offset"),
    "timestamp": ("local", "utc", "iso", "sql"),
    "date": ("date",),
}


def declared_form(table: Table, field: str) -> str | None:
    declared = table.declared.get(field)
    return declared.time if declared else "iso" if field in table.iso_times else None


def time_type(column: Column) -> str | None:
    if column.kind == "instant":
        return "timestamptz"
    if column.type.startswith("timestamp") and column.type.endswith("without time zone"):
        return "timestamp"
    return "date" if column.type == "date" else None


def time_reader(form: str | None, column: Column) -> Callable[[str], str] | None:
    match time_type(column), form:
        case "timestamptz", "utc":
            return lambda cell: cell.replace("+00:00", "Z")
        case "timestamptz", "sql":
            return lambda cell: cell.replace("T", " ", 1).replace("+00:00", "")
        case "timestamptz", "sql-offset":
            return lambda cell: cell.replace("T", " ", 1)
        case "timestamp", "utc":
            return lambda cell: cell.replace(" ", "T", 1) + "Z" if " " in cell else cell
        case "timestamp", "iso":
            return lambda cell: cell.replace(" ", "T", 1)
    return None


def can_hold(column: Column, form: str, is_typed: bool) -> bool:
    """In SQLite, which is not typed, any column holds text, and any but a text column holds numbers."""
    if column.kind == "text":
        return not is_count(form)
    if is_typed and (native := time_type(column)):
        return form in _FORMS[native]
    return not is_typed or column.kind not in ("number", "decimal") or is_count(form)
