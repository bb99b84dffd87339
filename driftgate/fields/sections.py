"""The mappings of `tables.yaml` with their lines, so that each mistake is refused where it stands."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

import msgspec
import yaml

from driftgate.errors import GateError, suggestion
from driftgate.fields.syntax import EXTENSION, FieldKeys
from driftgate.textfiles import read_text
from driftgate.yamlfiles import Entry, JsonLoader, read_yaml

# These hold mappings of their own, each of which is read as a section.
_NESTED = ("tables", "fields", "items")
# What other formats call a key or a type.
_SYNONYMS = {
    other: ours
    for ours, others in {
        "key": "primary_key primaryKey",
        "fields": "columns properties",
        "minimum": "min",
        "maximum": "max",
        "pattern": "regex",
        "enum": "values choices",
        "time": "format date datetime timestamp",
        "retired": "deprecated",
        "references": "foreign_key",
        "required": "not_null",
        "string": "text varchar uuid",
        "number": "float double real decimal numeric",
        "array": "list",
        "object": "dict json",
    }.items()
    for other in others.split()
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
        try:
            data = read_yaml(path, _Loader)
        except GateError as error:
            advice = "; a pattern needs single quotes" if "pattern:" in read_text(path) else ""
            raise GateError(error.cause, error.hint + advice) from error
        return cls(path, {}, 1).section(data, None, "`version: 2` and `tables`")

    def section(self, data: Any, key: str | None, wanted: str) -> "Section":
        """The mapping found under one of this one's keys. A key with no value has an empty one."""
        if data is not None and not isinstance(data, dict):
            raise self.mistake(key, f"{key or 'this'} is not a mapping", f"write {wanted}")
        return Section(self.path, data or {}, getattr(data, "line", None) or self._line_of(key))

    def fields(self) -> Iterator[tuple[str, "Section"]]:
        """The name and the rules of each field of this table or object."""
        fields = self.section(self.data.get("fields"), "fields", "each field as `name: {rules}`")
        for name, data in fields.data.items():
            yield name, fields.section(data, name, "its rules in braces, such as {type: string}")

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
                is_misplaced = keys is FieldKeys and _SYNONYMS.get(key, key) == "key"
                hint = "give the table a `key`, beside `name`" if is_misplaced else _correction(key, shapes)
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
            words = value if isinstance(value, list | dict) else [value]
            for word in words if choices else ():
                if word not in choices:
                    is_time = key == "type" and _SYNONYMS.get(str(word).lower()) == "time"
                    hint = "write `time` and its form" if is_time else _correction(str(word).lower(), choices)
                    raise self.mistake(key, f"{key} cannot be {word}", hint) from error
            cause, hint = str(error).partition(" - at ")[0].replace(" | null", ""), "correct its value"
            if "`bool`," in cause:
                hint = "write true or false, in lower case"
            elif key == "enum" and None in words:
                hint = "leave null out; a field may be null unless it is required"
            raise self.mistake(key, f"{key}: {cause}", hint) from error

    def _line_of(self, key: str | None) -> int:
        return int(getattr(self.data, "lines", {}).get(key, self.line))


def _correction(word: str, known: Collection[str]) -> str:
    meant = _SYNONYMS[word] if _SYNONYMS.get(word) in known else word
    return suggestion(meant, known, f"choose from {', '.join(known)}")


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
