"""Drafts from a JSON Schema, of any draft: of one record, of a list of them, or of an export's lists."""

import re
from collections.abc import Iterator, Mapping
from math import ceil, floor
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

from driftgate.drafting.declaration import Declaration, Keys
from driftgate.errors import GateError
from driftgate.fields.rules import has_type, is_number

Schema = dict[str, Any]
_DRAFTS = (
    "https://json-schema.org/draft/2020-12/schema",
    "http://json-schema.org/draft-07/schema#",
    "http://json-schema.org/draft-04/schema#",
)
_DEFINITIONS = ("#/$defs", "#/definitions", "#/components/schemas")
_SCHEMA_LISTS = ("allOf", "anyOf", "oneOf", "examples")
_TIMES = {"date": "date", "date-time": "offset"}
_FOR_ONE_TYPE = ("pattern", "format", "minimum", "maximum")
# Under this key, a schema that was made from an ODCS property gives the form of its time.
TIME_FORM = "x-driftgate-time"
# These demand nothing of a value.
_ANNOTATIONS = {
    *("$schema", "$id", "id", "$anchor", "$comment", "$defs", "definitions", "title", "description"),
    *("default", "examples", "example", "readOnly", "writeOnly", "nullable"),
}
_DEFAULTS = [("additionalProperties", True), ("deprecated", False), ("uniqueItems", False)]
# References can make a small schema stand for a vast number of nested fields.
_MOST_NESTED_FIELDS = 1000
# Under this key, a flattened schema keeps the references that were followed to make it.
_FOLLOWED = "x-followed"


def is_schema(document: Any) -> bool:
    """An OpenAPI document counts, for its components. An export may have a key such as `properties` too."""
    if not isinstance(document, dict):
        return False
    if "json-schema.org" in str(document.get("$schema")) or isinstance(document.get("openapi"), str):
        return True
    lists = (each for key, each in document.items() if isinstance(each, list) and key not in _SCHEMA_LISTS)
    parts = [document.get(key) for key in ("properties", "$defs", "definitions", "items")]
    has_records = any(isinstance(item, dict) for each in lists for item in each)
    return not has_records and any(part and isinstance(part, dict) for part in parts)


def from_schema(document: Schema, path: Path) -> Declaration:
    reader = SchemaReader(document, Declaration(), path)
    for name, schema in reader.records(path.name.partition(".")[0]):
        reader.declaration.tables.append(reader.table(name, schema))
    return reader.declaration


def _require_valid(schema: Schema, path: Path, pointer: str) -> None:
    import jsonschema_rs

    # Judged by the drafts that the library has at hand, so that it fetches nothing.
    unmarked = {key: value for key, value in schema.items() if key != "$schema"}
    errors = []
    for draft in _DRAFTS:
        try:
            jsonschema_rs.meta.validate(unmarked | {"$schema": draft})
        except jsonschema_rs.ValidationError as error:
            errors.append(f"at {pointer}/{'/'.join(map(str, error.instance_path))}: {error.message}")
        else:
            return
    raise GateError(f"{path} is no valid JSON Schema {errors[0]}", "correct that keyword")


class SchemaReader:
    def __init__(self, document: Schema, declaration: Declaration, path: Path) -> None:
        self._document, self._path = document, path
        self._validated: set[str] = set()
        self.declaration = declaration
        self._room = _MOST_NESTED_FIELDS

    def records(self, file_name: str) -> Iterator[tuple[str, Schema]]:
        """The name and the schema of each kind of record."""
        root = self._flat(self._schema_at("#"), file_name)
        name = _title(root) or file_name
        properties = {key: self._flat(each, key) for key, each in root.get("properties", {}).items()}
        lists = {key: self._record_in(each, key) for key, each in properties.items()}
        if record := self._record_in(root, name):
            yield _title(record) or name, record
        elif any(lists.values()) and all(lists[key] or "version" in key.lower() for key in lists):
            yield from ((key, record) for key, record in lists.items() if record)
        elif properties:
            yield name, root
        else:
            yield from self._definitions().items()

    def _definitions(self) -> dict[str, Schema]:
        references = {
            name: f"{holder}/{quote(name.replace('~', '~0').replace('/', '~1'))}"
            for holder in _DEFINITIONS
            for name in self._object_at(holder)
        }
        found = {name: self._flat({"$ref": reference}, name) for name, reference in references.items()}
        return {name: schema for name, schema in found.items() if "properties" in schema}

    def _record_in(self, schema: Schema, place: str) -> Schema | None:
        items = self._flat(schema.get("items"), place)
        return items if "properties" in items else None

    def table(self, name: str, schema: Schema) -> Keys:
        is_closed = schema.get("additionalProperties") is False and "patternProperties" not in schema
        rules = self.rules({**schema, "additionalProperties": True} if is_closed else schema, name)
        described = {"description": rules["description"]} if "description" in rules else {}
        return {
            "name": name,
            **described,
            **({"closed": True} if is_closed else {}),
            "fields": rules.get("fields", {}),
        }

    def rules(self, schema: Any, place: str, within: frozenset[str] | None = None) -> Keys:
        """What is not taken out of `rest` is listed as not carried over.

        `within` has the references that led here, and is None for a whole record.
        """
        rest = self._flat(schema, place)
        rules: Keys = {}
        if types := [name for name in _types(rest) if name != "null"]:
            rules["type"] = types[0] if len(types) == 1 else types
            del rest["type"]
        # A keyword passes a value of any type but its own, where a rule of a declaration does not.
        if types == ["string"]:
            rules |= _text_rules(rest)
        elif types and set(types) <= {"integer", "number"}:
            rules |= _limits(rest, is_whole=types == ["integer"])
        elif not types or len(types) > 1:
            for keyword in filter(rest.__contains__, _FOR_ONE_TYPE):
                self.declaration.omit(f"`{keyword}`, since the field may have another type", place)
                del rest[keyword]
        rules |= {"time": rest[TIME_FORM]} if TIME_FORM in rest else {}
        rules |= _choices(rest, types)
        if "enum" in rules:
            rules = {key: rules[key] for key in ("type", "enum") if key in rules}
        followed = frozenset(rest.pop(_FOLLOWED, ()))
        if within is None:
            rules |= self._parts(rest, types, place, followed | {"#"})
        elif self._room > 0 and within.isdisjoint(followed):
            self._room -= len(rest.get("properties", ()))
            rules |= self._parts(rest, types, place, within | followed)
        if isinstance(description := rest.get("description"), str):
            rules["description"] = " ".join(description.split())
        for keyword, value in rest.items():
            if (
                keyword not in _ANNOTATIONS
                and not keyword.startswith("x-")
                and (keyword, value) not in _DEFAULTS
            ):
                self.declaration.omit(f"`format: {value}`" if keyword == "format" else f"`{keyword}`", place)
        return rules

    def _parts(self, rest: Schema, types: list[str], place: str, within: frozenset[str]) -> Keys:
        required, properties = [], {}
        if not types or "object" in types:
            required, properties = rest.pop("required", []), rest.pop("properties", {})
        fields = {}
        for name, schema in (
            properties | {name: True for name in required if name not in properties}
        ).items():
            rules = self.rules(schema, f"{place}.{name}", within)
            description = {key: rules.pop(key) for key in ("description",) if key in rules}
            if name in required and self._allows_null(schema):
                self.declaration.omit("`required`, since the field may be null", f"{place}.{name}")
            elif name in required:
                rules["required"] = True
            fields[name] = rules | description
        items = None
        # Beside `prefixItems`, `items` is only about the later ones.
        if (
            isinstance(item := rest.get("items"), dict)
            and "prefixItems" not in rest
            and (not types or "array" in types)
        ):
            items = self.rules(rest.pop("items"), f"{place}[]", within)
            # In a declaration, null in a list is a value, which no type allows.
            if items.keys() - {"description"} and self._allows_null(item, if_untyped=False):
                self.declaration.omit("the rules of a list's items, since an item may be null", place)
                items = None
        return {key: value for key, value in (("fields", fields), ("items", items)) if value}

    def _allows_null(self, schema: Any, if_untyped: bool = True) -> bool:
        flat = self._flat(schema, "")
        if choices := flat.get("enum", [flat["const"]] if "const" in flat else []):
            return None in choices
        return "null" in _types(flat) or bool(flat.get("nullable", if_untyped and not _types(flat)))

    def _flat(self, schema: Any, place: str, seen: frozenset[str] = frozenset()) -> Schema:
        """A copy with its `$ref`, its `allOf` and an `anyOf` of one type or null merged in."""
        own = dict(schema) if isinstance(schema, dict) else {}
        parts = list(own.pop("allOf", []))
        if (
            (reference := own.get("$ref"))
            and reference not in seen
            and (target := self._schema_at(reference))
        ):
            parts.append(target)
            seen |= {own.pop("$ref")}
            own[_FOLLOWED] = [reference]
        for keyword in ("anyOf", "oneOf"):
            options = own.get(keyword, [])
            if len(others := [each for each in options if each != {"type": "null"}]) == 1:
                parts += others
                own["nullable"] = len(own.pop(keyword)) > 1
        for part in parts:
            for keyword, value in self._flat(part, place, seen).items():
                if keyword in ("required", _FOLLOWED):
                    own[keyword] = [*own.get(keyword, []), *value]
                elif keyword == "properties":
                    known = own.get(keyword, {})
                    both = {
                        name: {"allOf": [known[name], value[name]]} for name in known.keys() & value.keys()
                    }
                    own[keyword] = value | known | both
                elif own.setdefault(keyword, value) != value and keyword not in _ANNOTATIONS and place:
                    self.declaration.omit(f"a second `{keyword}`", place)
        return own

    def _schema_at(self, reference: str) -> Schema:
        """A draft checks only the keywords that it knows, so each schema is checked when it is reached."""
        schema = self._object_at(reference)
        if reference not in self._validated:
            _require_valid(schema, self._path, reference[1:])
            self._validated.add(reference)
        return schema

    def _object_at(self, reference: str) -> Schema:
        """Empty unless it is within the file."""
        found: Any = self._document if reference == "#" or reference.startswith("#/") else None
        for step in unquote(reference).split("/")[1:]:
            found = found.get(step.replace("~1", "/").replace("~0", "~")) if isinstance(found, dict) else None
        return found if isinstance(found, dict) else {}


def _title(schema: Schema) -> str | None:
    """A title that is a sentence is no name for a table."""
    return title if re.fullmatch(r"\w+([ -]\w+)?", title := schema.get("title", "")) else None


def _types(schema: Mapping[str, Any]) -> list[str]:
    return [kind] if isinstance(kind := schema.get("type", []), str) else list(kind)


def _text_rules(rest: Schema) -> Keys:
    rules = {"time": _TIMES[rest.pop("format")]} if rest.get("format") in _TIMES else {}
    if isinstance(pattern := rest.get("pattern"), str):
        # JSON Schema finds a pattern anywhere in the text, and a declaration matches the whole of it.
        is_anchored = re.fullmatch(r"\^[^|]*[^\\|]\$", re.sub(r"\([^()]*\)", "()", pattern))
        whole = pattern[1:-1] if is_anchored else rf"[\s\S]*(?:{pattern})[\s\S]*"
        try:
            re.compile(whole)
        except re.error:
            return rules
        del rest["pattern"]
        rules["pattern"] = whole
    return rules


def _limits(rest: Schema, *, is_whole: bool) -> Keys:
    rules = {}
    for key, strictest in (("minimum", max), ("maximum", min)):
        exclusive = f"exclusive{key.title()}"
        # Draft 4 marks the limit as exclusive, and later drafts give it under that keyword.
        if type(rest.get(exclusive)) is bool and rest.pop(exclusive) and key in rest:
            rest[exclusive] = rest.pop(key)
        limits = [rest.pop(key)] if is_number(rest.get(key)) else []
        if is_whole and is_number(rest.get(exclusive)):
            limit = rest.pop(exclusive)
            limits.append(floor(limit) + 1 if key == "minimum" else ceil(limit) - 1)
        if limits:
            rules[key] = strictest(limits)
    return rules


def _choices(rest: Schema, types: list[str]) -> Keys:
    keyword = "const" if "const" in rest else "enum"
    values = [rest[keyword]] if keyword == "const" else rest.get(keyword, [])
    # A value that the type rules out is never valid.
    values = [each for each in values if each is not None and (not types or has_type(each, types))]
    if not values or any(isinstance(each, dict | list) for each in values):
        return {}
    del rest[keyword]
    return {"enum": values}
