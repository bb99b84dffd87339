"""The mappings of `tables.yaml` with their lines, so that each mistake is refused where it stands."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

import msgspec
import yaml

from driftgate.errors import GateError, suggestion
from driftgate.fields.syntax import EXTENSION
from driftgate.yamlfiles import Entry, JsonLoader, read_yaml

# These hold mappings of their own, each of which is read as a section.
_NESTED = ("tables", "fields", "items")
# What other formats call a key.
_SYNONYMS = {"primary_key": "key", "primaryKey": "key", "columns": "fields", "properties": "fields"} | {
    "min": "minimum",
    "max": "maximum",
    "regex": "pattern",
    "values": "enum",
    "format": "time",
    "deprecated": "retired",
    "foreign_key": "references",
    "not_null": "required",
}


class _Entry(Entry):
    lines: dict[str, int]


class _Loader(JsonLoader):
    def construct_entry(self, node: yaml.MappingNode) -> Entry:
        entry = _Entry(super().construct_entry(node))
        entry.line = node.start_mark.line + 1
        entry.lines = {str(key.value): key.start_mark.line + 1 for key, _ in node.value}
        return entry


_Loader.add_constructor("tag:yaml.org,2002:map", _Loader.construct_entry)


@dataclass(frozen=True)
class Section:
    """One mapping of the file."""

    path: Path
    data: dict[str, Any]
    line: int

    @classmethod
    def of_file(cls, path: Path) -> "Section":
        return cls(path, {}, 1).section(read_yaml(path, _Loader), None, "`version: 2` and `tables`")

    def section(self, data: Any, key: str | None, wanted: str) -> "Section":
        """The mapping found under one of this one's keys. A key with no value has an empty one."""
        if data is not None and not isinstance(data, dict):
            raise self.mistake(key, f"{key or 'this'} is not a mapping", f"write {wanted}")
        return Section(self.path, data or {}, getattr(data, "line", None) or self._line_of(key))

    def origin(self, key: str | None = None) -> str:
        return f"{self.path}:{self._line_of(key)}"

    def mistake(self, key: str | None, cause: str, hint: str) -> GateError:
        return GateError(f"{self.origin(key)}: {cause}", hint)

    def require_among(self, key: str, name: str, known: Iterable[str], what: str) -> None:
        if name not in (known := list(known)):
            hint = suggestion(name, known, f"choose from {', '.join(known)}" if known else "declare it")
            raise self.mistake(key, f"{key} names {name}, which is no {what}", hint)

    def values(self, keys: type[msgspec.Struct]) -> dict[str, Any]:
        """The value of each key that is given, in the type that `keys` has for it. Omits nested mappings."""
        shapes = _shapes(keys)
        for key in self.data:
            if key not in shapes and not key.startswith(EXTENSION):
                meant = _SYNONYMS[key] if _SYNONYMS.get(key) in shapes else key
                hint = suggestion(meant, shapes, f"choose from {', '.join(shapes)}")
                raise self.mistake(key, f"there is no key {key} here", hint)
        for key in _required(keys).difference(self.data):
            raise self.mistake(None, f"the key {key} is missing", "add it")
        plain = {key: value for key, value in self.data.items() if key in shapes and key not in _NESTED}
        return {key: self._convert(key, value, keys) for key, value in plain.items()}

    def _convert(self, key: str, value: Any, keys: type[msgspec.Struct]) -> Any:
        try:
            return msgspec.convert([value], _holder(keys, key)).value
        except msgspec.ValidationError as error:
            choices = _choices(_shapes(keys)[key].type)
            for word in value if isinstance(value, list | dict) else [value]:
                if choices and isinstance(word, str) and word not in choices:
                    hint = suggestion(word.lower(), choices, f"choose from {', '.join(choices)}")
                    raise self.mistake(key, f"{key} cannot be {word}", hint) from error
            cause = str(error).partition(" - at ")[0].replace(" | null", "")
            hint = "write true or false, in lower case" if "`bool`," in cause else "correct its value"
            raise self.mistake(key, f"{key}: {cause}", hint) from error

    def _line_of(self, key: str | None) -> int:
        return int(getattr(self.data, "lines", {}).get(key, self.line))


@cache
def _shapes(keys: type[msgspec.Struct]) -> dict[str, msgspec.structs.FieldInfo]:
    return {field.name: field for field in msgspec.structs.fields(keys)}


@cache
def _required(keys: type[msgspec.Struct]) -> set[str]:
    return {key for key, shape in _shapes(keys).items() if shape.required}


@cache
def _holder(keys: type[msgspec.Struct], key: str) -> Any:
    """msgspec studies a struct once, and any other type at every call."""
    return msgspec.defstruct("Holder", [("value", _shapes(keys)[key].type)], array_like=True)


def _choices(shape: Any) -> list[str]:
    if get_origin(shape) is Literal:
        return list(map(str, get_args(shape)))
    return list(dict.fromkeys(choice for part in get_args(shape) for choice in _choices(part)))
