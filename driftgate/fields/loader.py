"""Reads `tables.yaml`."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from os import PathLike
from pathlib import Path
from typing import Any

import msgspec

from driftgate.errors import GateError
from driftgate.fields.mistakes import check_keys, check_references, check_values
from driftgate.fields.model import Field, Table, Tables
from driftgate.fields.names import folded, kebab_case, near_miss
from driftgate.fields.rules import VALUE_KINDS, Rule
from driftgate.fields.sections import Section
from driftgate.fields.syntax import EXTENSION, OFF, FieldKeys, FileKeys, Kind, Names, TableKeys, is_stated
from driftgate.textfiles import read_text, require_version

FILE_NAME = "tables.yaml"
FORMAT_VERSION = 2
_RULE_KEYS: tuple[Kind, ...] = (
    *VALUE_KINDS,
    "required",
    "unique",
    "references",
    "acyclic",
    "owner",
    "immutable",
)


def tables_beside(file: str | PathLike[str]) -> Tables:
    """The tables of the contract to which a check or a transform belongs. Its file passes `__file__`."""
    for folder in Path(file).resolve().parents:
        if folder.parent.name in ("contracts", "migrations", "lint_rules") and (
            tables := read_tables(folder.parent.with_name("contracts") / folder.name)
        ):
            return tables
    raise GateError(f"{file} belongs to no contract that has a {FILE_NAME}", "add one beside contract.yaml")


def read_tables(folder: Path) -> Tables:
    """Empty for a contract that says nothing of stored data. The first is the contract's main table."""
    path = folder / FILE_NAME
    return _read(path, read_text(path)) if path.is_file() else {}


@lru_cache(64)
def _read(path: Path, text: str) -> Tables:
    """The text is passed so that an edited file is read again."""
    file = Section.of_file(path)
    if (version := file.data.get("version")) != 1:
        require_version(version, FORMAT_VERSION, file.origin("version"))
    scope = _Scope(path.parent.name).within(file.values(_FileKeys1 if version == 1 else FileKeys))
    if not (isinstance(listed := file.data["tables"], list) and listed):
        raise file.mistake("tables", "tables should list one table or more", "begin each with `- name:`")
    tables: dict[str, Table] = {}
    sections = [file.section(each, "tables", "each table as `- name: ...`") for each in listed]
    for section in sections:
        table = _table_1(section) if version == 1 else _table(section, scope)
        if version != 1 and folded(table.name) in map(folded, tables):
            raise section.mistake("name", f"the table {table.name} is declared twice", "merge the two")
        tables[table.name] = table
    if version == 1:
        return tables
    for section in sections:
        check_references(section, tables[section.data["name"]], tables)
    # Where some tables have marks, an optional one without any has a name that other apps use too.
    has_marks = any(table.marks for table in tables.values())
    return {
        name: msgspec.structs.replace(
            table, is_known_by_name=not table.marks and bool(table.rule("exists") or not has_marks)
        )
        for name, table in tables.items()
    }


class _FileKeys1(msgspec.Struct):
    version: int
    tables: list[Any]


class _TableKeys1(msgspec.Struct):
    name: str
    key: Names = ("id",)
    aliases: tuple[str, ...] = ()
    fields: tuple[str, ...] = ()
    spellings: dict[str, str] = {}
    json: tuple[str, ...] = ()
    booleans: tuple[str, ...] = ()
    json_text: tuple[str, ...] = ()
    iso_times: tuple[str, ...] = ()
    references: dict[str, str] = {}
    marks: tuple[tuple[str, ...], ...] = ()


def _table_1(section: Section) -> Table:
    fields = section.data.get("fields", [])
    if not (isinstance(fields, list) and all(isinstance(name, str) for name in fields)):
        hint = "write `version: 2` to give fields their rules"
        raise section.mistake("fields", "in version 1, fields is a list of names", hint)
    return Table(**section.values(_TableKeys1), fields=tuple(fields))


@dataclass(frozen=True)
class _Scope:
    """Where a rule stands, which decides its clause."""

    contract: str
    table: str = ""
    path: str = ""
    # Each `clause` around the rule, the nearest first.
    clauses: tuple[str | Mapping[Kind, str], ...] = ()

    def within(self, values: Mapping[str, Any], **place: str) -> "_Scope":
        return replace(self, clauses=(values.get("clause") or {}, *self.clauses), **place)

    def named_clause(self, kind: Kind) -> str | None:
        named = (each if isinstance(each, str) else each.get(kind) for each in self.clauses)
        return next(filter(None, named), None)

    def own_clause(self, kind: Kind, fields: Iterable[str] = ()) -> str:
        """It depends on the rule's own place alone, so that no other edit of the file changes it."""
        words = " ".join([self.table, self.path.replace("[]", " item"), *fields, kind])
        return f"{self.contract}.{kebab_case(words)}"

    def clause(self, kind: Kind) -> str:
        return self.named_clause(kind) or self.own_clause(kind)

    def rules(self, section: Section, kind: Kind, argument: Any, clause: str | None = None) -> list[Rule]:
        """The rule, unless it is off."""
        own = self.own_clause(kind, argument if kind == "unique" and not self.path else ())
        clause, expected = clause or self.named_clause(kind) or own, section.data.get("expected")
        rule = Rule(kind, clause, own, self.table, self.path, argument, section.origin(kind), expected)
        return [] if clause == OFF else [rule]


def _table(section: Section, scope: _Scope) -> Table:
    values = section.values(TableKeys)
    keys, scope = TableKeys(**values), scope.within(values, table=values["name"])
    key = (keys.key,) if isinstance(keys.key, str) else keys.key
    declared = _fields(section, scope, keys.empty, key)
    # A key's field needs no entry of its own, unless that looks like a slip.
    for name in key:
        if name not in declared:
            if meant := near_miss(name, declared.keys() - key):
                hint = f"did you mean {meant}? If not, add `{name}: {{}}` to the fields"
                raise section.mistake("key", f"key names {name}, which is no declared field", hint)
            declared[name] = _field(section.section(None, "key", ""), scope, name, keys.empty, key)
    paths = [part.path for field in declared.values() for part in field.walk()]
    named = {
        "marks": sum(keys.marks, ()),
        "unique": sum(keys.unique, ()),
        "spellings": keys.spellings.values(),
    }
    for entry, names in named.items():
        for name in names:
            section.require_among(entry, name, paths if entry == "spellings" else declared, "declared field")
    rules = [
        *(() if keys.optional else scope.rules(section, "exists", True)),
        *(scope.rules(section, "key", key) if key else ()),
        *(rule for fields in keys.unique for rule in scope.rules(section, "unique", fields)),
        *(scope.rules(section, "closed", True) if keys.closed else ()),
    ]

    def those(holds: Callable[[Field], object]) -> tuple[str, ...]:
        return tuple(name for name, field in declared.items() if holds(field))

    return Table(
        keys.name,
        key,
        keys.aliases,
        tuple(declared),
        keys.spellings,
        json=those(lambda field: field.fields or field.items or {"object", "array"} & {*field.type}),
        booleans=those(lambda field: field.type == ("boolean",)),
        json_text=those(lambda field: field.json_text),
        iso_times=those(lambda field: field.time == "iso"),
        references={name: field.references for name, field in declared.items() if field.references},
        marks=keys.marks,
        version=FORMAT_VERSION,
        description=keys.description,
        types=keys.types,
        declared=declared,
        plain_text={name: field.plain_text for name, field in declared.items() if field.plain_text},
        rules=tuple(rules),
    )


def _fields(owner: Section, scope: _Scope, empty: str | None, key: tuple[str, ...]) -> dict[str, Field]:
    fields: dict[str, Field] = {}
    spelled: dict[str, str] = {}
    for name, section in owner.fields():
        if (twin := spelled.setdefault(folded(name), name)) != name:
            cause = f"{twin} and {name} are one field, since case and punctuation do not count"
            raise section.mistake(None, cause, "keep one of them")
        fields[name] = _field(section, scope, name, empty, key)
    return fields


def _field(section: Section, outer: _Scope, name: str, empty: str | None, key: tuple[str, ...]) -> Field:
    values = section.values(FieldKeys)
    path = f"{outer.path}.{name}" if outer.path and name != "[]" else outer.path + name
    scope = outer.within(values, path=path)
    values["empty"] = values.get("empty") or empty or "value"
    if isinstance(values.get("type"), str):
        values["type"] = (values["type"],)
    check_keys(section, values, is_nested=bool(outer.path))
    stated = {kind: value for kind in _RULE_KEYS if is_stated(value := values.get(kind))}
    if values.get("retired"):
        # Any value breaks this rule, so the others have nothing to add.
        stated = {"retired": values["retired"]}
    elif values["empty"] == "forbidden":
        stated |= {"empty": True, "empty_list": True}
    # A map is part of its enum, and that a key's field has a value is part of the key.
    clauses: dict[Kind, str] = {}
    if "enum" in stated and not scope.named_clause("map"):
        clauses["map"] = scope.clause("enum")
    if name in key and "required" not in values:
        stated["required"], clauses["required"] = True, outer.clause("key")
    rules = [rule for kind in stated for rule in scope.rules(section, kind, stated[kind], clauses.get(kind))]
    items = section.section(section.data.get("items"), "items", "the items' rules, such as {type: string}")
    field = Field(
        **values,
        name=name,
        path=path,
        fields=_fields(section, scope, None, ()) if "fields" in section.data else {},
        items=_field(items, scope, "[]", None, ()) if items.data else None,
        rules={rule.kind: rule for rule in rules},
        extensions={
            key.removeprefix(EXTENSION): value
            for key, value in section.data.items()
            if key.startswith(EXTENSION)
        },
    )
    check_values(section, field)
    return field
