"""Drafts from a contract in version 3 of the Open Data Contract Standard."""

import re
from pathlib import Path
from typing import Any

import msgspec

from driftgate.drafting.declaration import Declaration, Keys
from driftgate.drafting.json_schema import TIME_FORM, Schema, SchemaReader
from driftgate.errors import GateError
from driftgate.textfiles import conform

_JSON_TYPES = ("string", "integer", "number", "boolean", "object", "array")
# What each metric counts, when a quality rule demands none of it. Version 3.0 has the second spellings.
_MISSING, _DUPLICATES = ("nullValues", "nullCount"), ("duplicateValues", "duplicateCount")
_INVALID = ("invalidValues", "validValues")

# A time's `format` is a pattern of Java's, given here without its quotes.
_SECONDS = r"HH:mm:ss(\[?\.S+\]?)?"
_TIME_FORMATS = {
    "date": "yyyy-MM-dd",
    "sql": f"yyyy-MM-dd {_SECONDS}",
    "sql-offset": f"yyyy-MM-dd {_SECONDS} ?[XZx]+",
    "offset": f"yyyy-MM-ddT{_SECONDS}[XZx]+",
    "iso": f"yyyy-MM-ddT{_SECONDS}",
}


class _Quality(msgspec.Struct, rename="camel"):
    type: str = "library"
    metric: str | None = None
    rule: str | None = None
    name: str | None = None
    arguments: dict[str, Any] = {}
    valid_values: list[Any] | None = None
    must_be: Any = None


class _Relationship(msgspec.Struct):
    to: str | list[str]
    origin: str | list[str] = msgspec.field(name="from", default="")


class _Choice(msgspec.Struct):
    value: Any


class _Element(msgspec.Struct, rename="camel"):
    """A table, a column, or the items of an array."""

    name: str = ""
    id: str | None = None
    physical_name: str | None = None
    physical_type: str | None = None
    description: str | None = None
    logical_type: str | None = None
    logical_type_options: dict[str, Any] | None = None
    required: bool | None = None
    unique: bool | None = None
    deprecated: bool | None = None
    enum: list[_Choice] | None = None
    primary_key: bool | None = None
    primary_key_position: int | None = None
    properties: list["_Element"] | None = None
    items: "_Element | None" = None
    quality: list[_Quality] | None = None
    relationships: list[_Relationship] | None = None

    @property
    def stored_name(self) -> str:
        return self.physical_name or self.name


def is_contract(document: Any) -> bool:
    return isinstance(document, dict) and document.get("kind") == "DataContract"


def from_contract(document: dict[str, Any], path: Path) -> Declaration:
    if not (version := str(document.get("apiVersion"))).startswith("v3"):
        raise GateError(f"{path} has the apiVersion {version}", "convert it to version 3 of ODCS")
    objects = conform(document.get("schema") or [], list[_Element], f"{path}: schema", "correct that key")
    declaration = Declaration()
    # A relationship gives a property by its name or by its id.
    stored = {
        reference: (each.stored_name, column.stored_name)
        for each in objects
        for column in each.properties or ()
        for reference in (f"{each.name}.{column.name}", f"schema/{each.id}/properties/{column.id}")
    }
    for each in objects:
        if each.properties:
            declaration.tables.append(_table(SchemaReader({}, declaration, path), each, stored))
        else:
            declaration.omit("an object without properties", each.name)
    for section in ("servers", "slaProperties"):
        if document.get(section):
            declaration.omit("a section that is not about records", section)
    return declaration


def _table(reader: SchemaReader, element: _Element, stored: dict[str, tuple[str, str]]) -> Keys:
    declaration, name, columns = reader.declaration, element.stored_name, element.properties or []
    schema = _schema(declaration, element, name)
    key = sorted(
        (each for each in columns if each.primary_key), key=lambda each: each.primary_key_position or 0
    )
    table: Keys = {"name": name, **({"key": [each.stored_name for each in key]} if key else {})}
    table |= reader.table(name, schema)
    links = [(each.origin, each.to) for each in element.relationships or ()]
    for column in columns:
        if column.unique or any(_demands_none(each, _DUPLICATES) for each in column.quality or ()):
            declaration.add_unique(table, [column.stored_name])
        links += [(f"{element.name}.{column.name}", each.to) for each in column.relationships or ()]
    for check in element.quality or ():
        named = [stored.get(f"{element.name}.{each}") for each in check.arguments.get("properties", ())]
        if _demands_none(check, _DUPLICATES) and named and all(named):
            declaration.add_unique(table, [each[1] for each in named if each])
        else:
            declaration.omit("a quality rule", f"{name} ({_label(check)})")
    for origin, target in links:
        ends = [
            stored.get((end if isinstance(end, str) else " ".join(end)).lstrip("/"))
            for end in (origin, target)
        ]
        if ends[0] and ends[1] and ends[0][0] == name:
            table["fields"][ends[0][1]]["references"] = (ends[1][0], [ends[1][1]])
        else:
            declaration.omit("a relationship of several fields, or to another contract", f"{name} ({target})")
    return table


def _value_schema(declaration: Declaration, element: _Element, place: str) -> Schema:
    """As JSON Schema, whose keywords ODCS uses for a type's options."""
    schema, kind = dict(element.logical_type_options or {}), element.logical_type
    if kind in _JSON_TYPES:
        schema["type"] = kind
    elif kind in ("date", "timestamp"):
        if form := _time_form(schema.pop("format", None), element.physical_type):
            schema[TIME_FORM] = form
        else:
            declaration.omit(f"the form of a {kind}; add `time`", place)
    elif kind:
        declaration.omit(f"`logicalType: {kind}`", place)
    choices = [each.value for each in element.enum or ()]
    others = {"enum": choices, "deprecated": element.deprecated, "description": element.description}
    return schema | {key: value for key, value in others.items() if value}


def _schema(declaration: Declaration, element: _Element, place: str) -> Schema:
    schema = _value_schema(declaration, element, place)
    if element.items:
        schema["items"] = _schema(declaration, element.items, f"{place}[]")
    for part in element.properties or ():
        inner = _schema(declaration, part, at := f"{place}.{part.stored_name}")
        is_required = bool(part.required) or part.name in schema.get("required", ())
        for check in part.quality or ():
            if _demands_none(check, _MISSING):
                is_required = True
            elif _demands_none(check, _INVALID) and (allowed := _allowed(check)):
                inner |= allowed
            elif not _demands_none(check, _DUPLICATES):
                declaration.omit("a quality rule", f"{at} ({_label(check)})")
        schema.setdefault("properties", {})[part.stored_name] = inner | {"nullable": not is_required}
        if is_required:
            schema["required"] = [*schema.get("required", []), part.stored_name]
    return schema


def _time_form(pattern: object, physical_type: str | None) -> str | None:
    """The logical type alone does not say it: before version 3.1, a timestamp too is a `date`."""
    if pattern is None:
        return "date" if (physical_type or "").lower() == "date" else None
    bare = str(pattern).replace("'", "")
    return next((form for form, shape in _TIME_FORMATS.items() if re.fullmatch(shape, bare)), None)


def _demands_none(check: _Quality, metrics: tuple[str, ...]) -> bool:
    return (check.metric or check.rule) in metrics and (check.must_be == 0 or bool(check.valid_values))


def _allowed(check: _Quality) -> Schema:
    found = {"enum": check.valid_values or check.arguments.get("validValues"), **check.arguments}
    return {
        key: found[key]
        for key, kind in (("enum", list), ("pattern", str))
        if isinstance(found.get(key), kind)
    }


def _label(check: _Quality) -> str:
    return check.name or check.metric or check.rule or check.type
