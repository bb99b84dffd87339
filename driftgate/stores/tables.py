"""A contract's tables, as `tables.yaml` declares them, and how they are found in a store."""

import re
from collections.abc import Collection, Iterable, Mapping
from functools import cache, cached_property
from typing import Annotated, Any

import msgspec

from driftgate.catalog import Contract
from driftgate.errors import GateError, suggestion
from driftgate.stores.values import Record, id_text, joined_key
from driftgate.textfiles import conform, require_version
from driftgate.yamlfiles import read_yaml

FORMAT_VERSION = 1
# The names of a store's collections, each with the field names that occur in it.
Outline = Mapping[str, Collection[str]]


def folded(name: str) -> str:
    """The same for `due_date`, `dueDate` and `DueDate`."""
    return re.sub(r"[\W_]", "", name).lower()


def snake_case(field: str) -> str:
    return re.sub(r"(?<=[a-z0-9])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", "_", field).lower()


def camel_case(field: str) -> str:
    return re.sub(r"(?<=[a-z0-9])_([a-z])", lambda found: found[1].upper(), field)


class Table(msgspec.Struct, frozen=True, forbid_unknown_fields=True, dict=True):
    name: str
    key: Annotated[tuple[str, ...], msgspec.Meta(min_length=1)] = ("id",)
    aliases: tuple[str, ...] = ()
    fields: tuple[str, ...] = ()
    # Other names under which a field is stored, each with the field, which may be dotted.
    spellings: dict[str, str] = {}
    json: tuple[str, ...] = ()
    booleans: tuple[str, ...] = ()
    # The fields whose JSON text is their value, and those that hold an ISO 8601 time.
    json_text: tuple[str, ...] = ()
    iso_times: tuple[str, ...] = ()
    # The fields that hold another record's key, each with that record's table.
    references: dict[str, str] = {}
    # Each mark is a set of fields that together tell this table from any other.
    marks: tuple[tuple[str, ...], ...] = ()

    def key_of(self, record: Record) -> str | None:
        """The record's key as text, its parts joined by slashes; None when a part is missing."""
        if len(self.key) == 1:
            return id_text(record.get(self.key[0]))
        return joined_key(map(record.get, self.key))

    def field_for(self, stored_name: str) -> str | None:
        """The declared field that a column or key stands for."""
        return self._by_folded_name.get(folded(stored_name))

    @cached_property
    def _by_folded_name(self) -> dict[str, str]:
        declared = (*self.key, *self.fields, *self.json, *self.booleans, *self.references)
        names = {field: field for field in declared} | self.spellings
        return {folded(name): field for name, field in names.items()}

    def is_named(self, stored_name: str) -> bool:
        return folded(stored_name) in map(folded, (self.name, *self.aliases))

    def is_alias(self, stored_name: str) -> bool:
        return folded(stored_name) in map(folded, self.aliases)

    def answers_to(self, stored_name: str, stored_fields: Collection[str]) -> bool:
        """An alias may be a common word, so it counts only along with a mark, if the table has marks."""
        if self.is_alias(stored_name) and self.marks and stored_fields:
            return self.likeness(stored_fields) > 0
        return self.is_named(stored_name)

    def likeness(self, stored_fields: Collection[str]) -> int:
        """How many of these are this table's fields, or zero when they include none of its marks."""
        fields = {(self.field_for(name) or "").partition(".")[0] for name in stored_fields} - {""}
        return len(fields) if any(fields.issuperset(mark) for mark in self.marks) else 0


class _Declaration(msgspec.Struct, forbid_unknown_fields=True):
    version: int
    tables: Annotated[list[Table], msgspec.Meta(min_length=1)]


@cache
def declared_tables(contract: Contract) -> Mapping[str, Table]:
    """Empty for a contract that says nothing of stored data. The first is the contract's main table."""
    path = contract.folder / "tables.yaml"
    if not path.is_file():
        return {}
    data: Any = read_yaml(path)
    if isinstance(data, dict):
        require_version(data.get("version"), FORMAT_VERSION, path)
    declaration = conform(data, _Declaration, path, "docs/data-checks.md describes this file")
    return {table.name: table for table in declaration.tables}


def claim(tables: Iterable[Table], stored_name: str, stored_fields: Collection[str]) -> tuple[int, ...]:
    """How strongly a collection suggests one of these tables: by name or alias, by likeness, by name."""
    claims = (
        (each.answers_to(stored_name, stored_fields), each.likeness(stored_fields), each.name == stored_name)
        for each in tables
    )
    return max(claims, default=())


def match_tables(tables: Mapping[str, Table], outline: Outline, given: Mapping[str, str]) -> dict[str, str]:
    """The stored name of each table that the store has: as given, or else by its own name or an alias."""
    matched = {}
    for name, stored in given.items():
        if name in tables and stored not in outline:
            hint = suggestion(stored, outline, f"choose from {', '.join(outline)}")
            raise GateError(f"the store has no table named {stored}", hint)
    for table in tables.values():
        named = (stored for stored, fields in outline.items() if table.answers_to(stored, fields))
        candidates = [stored for stored in named if stored not in given.values()]
        if table.name in given:
            matched[table.name] = given[table.name]
        elif candidates:
            matched[table.name] = only_candidate(table, candidates)
    return matched


def only_candidate(table: Table, candidates: list[str]) -> str:
    if table.name in candidates:
        return table.name
    if len(candidates) > 1:
        raise GateError(
            f"{' and '.join(candidates)} could each be the table {table.name}",
            f"choose with --table {table.name}={candidates[0]}",
        )
    return candidates[0]
