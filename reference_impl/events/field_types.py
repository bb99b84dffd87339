"""Refuses a value that readers of its field could not trust."""

from collections.abc import Callable, Mapping
from typing import Any

from reference_impl.errors import Refusal
from reference_impl.events.registry import Kind
from reference_impl.events.types import Record

# The largest whole number that JavaScript holds exactly.
_LARGEST = 2**53
_KINDS: dict[Kind, tuple[str, Callable[[Any], bool]]] = {
    "text": ("a string", lambda value: isinstance(value, str)),
    "flag": ("true or false", lambda value: isinstance(value, bool)),
    "count": ("a whole number, 0 or more", lambda value: type(value) is int and 0 <= value <= _LARGEST),
    "number": ("a number", lambda value: type(value) in (int, float) and abs(value) <= _LARGEST),
    "object": ("an object", lambda value: isinstance(value, dict)),
    "list": ("a list", lambda value: isinstance(value, list)),
}


def check_types(record: Record, kinds: Mapping[str, Kind]) -> None:
    for field, value in record.items():
        if field not in kinds:
            raise Refusal("UNKNOWN_FIELD", f"there is no field {field!r}")
        expected, fits = _KINDS[kinds[field]]
        if not fits(value):
            raise Refusal("INVALID_FIELD", f"{field} must be {expected}, not {value!r}")


def check_mappings(mappings: list[Any], remote_key: str) -> None:
    for mapping in mappings:
        ids = [mapping.get(key) if isinstance(mapping, dict) else None for key in ("calendarId", remote_key)]
        if not all(isinstance(each, str) and each for each in ids):
            raise Refusal("INVALID_FIELD", f"the mapping {mapping!r} needs calendarId and {remote_key}")
    if len({mapping["calendarId"] for mapping in mappings}) < len(mappings):
        raise Refusal("DUPLICATE_MAPPING", "a calendar occurs twice in externalMappings; replace its mapping")
