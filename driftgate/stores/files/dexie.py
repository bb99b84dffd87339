"""The rows of a Dexie export, whose `$types` say which values are not what they look like.

A row is viewed as JSON.stringify would show it: an undefined field is absent, and a Date is ISO text in UTC.
"""

import copy
import re
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from driftgate.findings import ABSENT
from driftgate.values import Record, same

# By dotted path: the name of a type, or several.
Types = dict[str, Any]
_CONTAINERS = ("arrayNonindexKeys", "userObject", "set")
# Their values are carried along as they are.
_OPAQUE = re.compile(
    r"#|arrayNonindexKeys|userObject|blob2?|file|filelist|arraybuffer|dataview|imagedata|map|set|regexp|error"
    r"|bigint(Object)?|nan|infinity|negative(Infinity|Zero)|(String|Number|Boolean)Object"
    r"|(big)?(u?int|float)\d+(clamped)?array2?",
    re.IGNORECASE,
)


class _Source(NamedTuple):
    """A part of an old row: as it is stored and as it is viewed, with the whole row's types."""

    value: Any
    view: Any
    types: Types


class DexieRows:
    """Raises ValueError for a row that it cannot read."""

    def __init__(self, is_inbound: bool, key_field: str) -> None:
        self._is_inbound = is_inbound
        self._key_field = key_field

    def view(self, row: Any) -> Any:
        value = _revived(*_unwrapped(row))
        if self._is_inbound:
            return value
        if type(value) is not list or len(value) != 2:
            raise ValueError("this row of a table with outbound keys is not [key, value]")
        key, record = value
        return {self._key_field: key, **record} if type(record) is dict else record

    def stored(self, record: Record, *old_rows: Any) -> Any:
        if not old_rows:
            return record if self._is_inbound else [record.get(self._key_field), record]
        sources = [
            _Source(value, _revived(value, types), types) for value, types in map(_unwrapped, old_rows)
        ]
        old = sources[0].view
        new: Any = record
        if not self._is_inbound:
            implied = () if self._key_field in old[1] else (self._key_field,)
            new = [old[0], {field: item for field, item in record.items() if field not in implied}]
        kept: Types = {}
        value = _merged(sources, new, "", kept)
        if type(value) is dict and "$types" not in value and "$" not in kept:
            return value | {"$types": kept} if kept else value
        if kept or type(value) is dict:
            return {"$": value, "$types": {"$": kept} if kept else True}
        return value


def untyped(row: Any) -> tuple[Any, Any]:
    """A row's value and its types, however they are wrapped."""
    if type(row) is not dict or "$types" not in row:
        return row, {}
    types = row["$types"]
    if "$" in row and (types is True or (type(types) is dict and type(types.get("$")) is dict)):
        return row["$"], {} if types is True else types["$"]
    return {key: value for key, value in row.items() if key != "$types"}, types


def _unwrapped(row: Any) -> tuple[Any, Types]:
    """Each repeated reference becomes a copy, which stays right when the first occurrence is changed."""
    value, types = untyped(row)
    if type(types) is not dict:
        raise ValueError("$types is not an object")
    if "#" in types.values():
        value, types = copy.deepcopy(value), dict(types)
        while path := next((path for path, name in types.items() if _is_repeat(value, path, name)), None):
            holder, step = _slot(value, path)
            first = holder[step][1:]
            first_holder, first_step = _slot(value, first)
            holder[step] = copy.deepcopy(first_holder[first_step])
            del types[path]
            types |= {path + at[len(first) :]: name for at, name in _within(first, types).items()}
            if len(types) > 10_000:
                raise ValueError("the references of this row lead in circles")
    return value, types


def _is_repeat(value: Any, path: str, name: Any) -> bool:
    """A reference to an ancestor is a cycle, which has no copy."""
    if name != "#":
        return False
    holder, step = _slot(value, path)
    if not isinstance(holder[step], str) or not holder[step].startswith("#"):
        raise ValueError(f"the reference at {path} is not of the form #path")
    return holder[step] != "#" and not f"{path}.".startswith(f"{holder[step][1:]}.")


def _slot(value: Any, path: str) -> tuple[Any, Any]:
    try:
        for part in path.split("."):
            holder = value
            step = int(part) if type(holder) is list else part.replace("~1", ".").replace("~0", "~")
            value = holder[step]
    except (LookupError, TypeError, ValueError) as error:
        raise ValueError(f"$types names {path}, which the row lacks") from error
    return holder, step


def _below(path: str, step: str | int) -> str:
    part = str(step).replace("~", "~0").replace(".", "~1")
    # The empty path is the row's own, so an empty key must not have it.
    return f"{path}.{part}" if path else part or "''"


def _within(path: str, types: Types) -> Types:
    return {at: name for at, name in types.items() if not path or f"{at}.".startswith(f"{path}.")}


def _revived(value: Any, types: Types, path: str = "") -> Any:
    if not types:
        return value
    given = types.get(path, [])
    for name in given if isinstance(given, list) else [given]:
        if name in ("undef", "sparseUndefined"):
            return ABSENT if path else None
        if name == "date":
            return _iso(value)
        if not isinstance(name, str) or not _OPAQUE.fullmatch(name):
            raise ValueError(f"$types gives {path or 'the row'} the unknown type {name}")
    if type(value) not in (dict, list):
        return value
    prefix = f"{path}." if path else ""
    typed = {at[len(prefix) :].partition(".")[0] for at in types if at.startswith(prefix)}
    result = value.copy()
    for step in value if type(value) is dict else range(len(value)):
        if _below("", step) in typed:
            result[step] = _revived(value[step], types, _below(path, step))
    if type(value) is list:
        return [None if item is ABSENT else item for item in result]
    return {key: item for key, item in result.items() if item is not ABSENT}


def _iso(milliseconds: Any) -> str:
    try:
        return (datetime(1970, 1, 1) + timedelta(milliseconds=milliseconds)).isoformat(
            "T", "milliseconds"
        ) + "Z"
    except (TypeError, ValueError, OverflowError):
        return "Invalid Date"


def _merged(sources: list[_Source], new: Any, path: str, kept: Types) -> Any:
    """What to store for the view `new`. Each part that equals a source's view keeps its value and types."""
    for value, view, types in sources:
        if same(view, new):
            kept |= _within(path, types)
            return value
    sources = [source for source in sources if type(source.value) is type(new) in (dict, list)]
    if not sources:
        return new
    value, view, types = sources[0]
    if types.get(path) in _CONTAINERS:
        kept[path] = types[path]
    if type(new) is list:
        return [_merged(_parts(sources, at), item, _below(path, at), kept) for at, item in enumerate(new)]
    # A key that only the stored value has is undefined, and stays so.
    keys = {**{key: None for key in value if key in new or key not in view}, **new}
    return {key: _merged(_parts(sources, key), new.get(key, ABSENT), _below(path, key), kept) for key in keys}


def _parts(sources: list[_Source], step: Any) -> list[_Source]:
    return [
        _Source(value[step], view[step] if type(view) is list else view.get(step, ABSENT), types)
        for value, view, types in sources
        if (step < len(value) if type(value) is list else step in value)
    ]


def date_keys(row: Any) -> set[str]:
    """The keys of the row's record that hold a Date."""
    value, types = untyped(row)
    paths = [path for path, name in types.items() if name == "date"] if type(types) is dict else []
    return {path.removeprefix("1.") if type(value) is list else path for path in paths}
