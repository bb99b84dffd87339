"""Tables and fields as the verbs see them, whichever version of `tables.yaml` declared them."""

from collections.abc import Collection, Iterator, Mapping
from functools import cached_property
from itertools import repeat
from typing import Any

import msgspec

from driftgate.fields.names import folded
from driftgate.fields.rules import RECORD_KINDS, VALUE_KINDS, Rule
from driftgate.fields.syntax import FieldKeys, Kind, TypeName
from driftgate.values import Record, id_text, joined_key


class Field(FieldKeys, frozen=True, kw_only=True, dict=True):
    """Has an attribute for each key of the declaration, and the rules that those keys make."""

    name: str
    # Dotted from the record down. `[]` stands for any item of a list.
    path: str
    type: tuple[TypeName, ...] = ()
    fields: dict[str, "Field"] = msgspec.field(default_factory=dict)  # type: ignore[assignment]
    items: "Field | None" = None
    # Only those that are checked: a rule whose clause is `off` is left out.
    rules: dict[Kind, Rule] = msgspec.field(default_factory=dict)
    # The keys that begin with `x-`, without that prefix.
    extensions: dict[str, Any] = msgspec.field(default_factory=dict)

    @property
    def is_item(self) -> bool:
        return self.name == "[]"

    @property
    def successor(self) -> str | None:
        """What replaced a retired field."""
        return self.moved_to or (self.retired if isinstance(self.retired, str) else None)

    @cached_property
    def is_checked(self) -> bool:
        """Whether a record can break a rule by what this field holds."""
        return any(part.rules.keys() & RECORD_KINDS for part in self.walk())

    @cached_property
    def value_rules(self) -> list[Rule]:
        return [self.rules[kind] for kind in VALUE_KINDS if kind in self.rules]

    def is_unset(self, value: Any) -> bool:
        """An item of a list is never unset: null there is a value."""
        return (value is None or (value == "" and self.empty != "value")) and not self.is_item

    def broken_by(self, value: Any) -> Rule | None:
        """The first rule that this value breaks by itself. Its parts are for `fields` and `items`."""
        for rule in self.value_rules:
            if not rule.holds(value) and (rule.kind == "type" or not self.has_parts(value)):
                return rule
        return None

    def has_parts(self, value: Any) -> bool:
        """Whether the value is an object or a list whose parts have rules."""
        return bool((self.fields and type(value) is dict) or (self.items and type(value) is list))

    def walk(self) -> Iterator["Field"]:
        """This field, and those within it at any depth."""
        yield self
        for part in (*self.fields.values(), *filter(None, [self.items])):
            yield from part.walk()


class Table(msgspec.Struct, frozen=True, forbid_unknown_fields=True, dict=True):
    name: str
    # Empty for a table that has none.
    key: tuple[str, ...] = ("id",)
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

    # Version 1 cannot state the rest.
    version: int = 1
    description: str | None = None
    types: tuple[str, ...] = ()
    declared: dict[str, Field] = {}
    # The objects that a text column may hold as plain text, each with the part that such text is.
    plain_text: dict[str, str] = {}
    # The rules of the table as a whole: `exists`, `key`, `closed`, and `unique` for several fields.
    rules: tuple[Rule, ...] = ()
    # Whether its name alone shows that a store is of its contract.
    is_known_by_name: bool = False

    @property
    def may_refer_to_anything(self) -> bool:
        """A table may be declared by a few of its fields, which says nothing of what the others hold."""
        return self.version > 1 and not self.references

    def key_of(self, record: Record) -> str | None:
        """The record's key as text, its parts joined by slashes; None when a part is missing."""
        if len(self.key) == 1:
            return id_text(record.get(self.key[0]))
        return joined_key(map(record.get, self.key)) or None

    def keys_of(self, values: list[Any]) -> list[str | None]:
        """The `key_of` each, or None where the value is no object. Most keys are text, which is quick."""
        if len(self.key) == 1 and set(map(type, values)) == {dict}:
            keys: list[Any] = list(map(dict.get, values, repeat(self.key[0])))
            if set(map(type, keys)) == {str} and all(keys):
                return keys
        return [self.key_of(value) if type(value) is dict else None for value in values]

    def field_for(self, stored_name: str) -> str | None:
        """The declared field that a column or key stands for."""
        return self._by_folded_name.get(folded(stored_name))

    @cached_property
    def _by_folded_name(self) -> dict[str, str]:
        declared = (*self.key, *self.fields, *self.json, *self.booleans, *self.references)
        names = {field: field for field in declared} | self.spellings
        return {folded(name): field for name, field in names.items()}

    def walk(self) -> Iterator[Field]:
        """Every declared field, nested ones too."""
        return (part for field in self.declared.values() for part in field.walk())

    def all_rules(self) -> list[Rule]:
        return [*self.rules, *(rule for field in self.walk() for rule in field.rules.values())]

    def rule(self, kind: Kind) -> Rule | None:
        return next((rule for rule in self.rules if rule.kind == kind), None)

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
        fields = self.fields_among(stored_fields)
        return len(fields) if any(fields.issuperset(mark) for mark in self.marks) else 0

    def fields_among(self, stored_fields: Collection[str]) -> set[str]:
        return {(self.field_for(name) or "").partition(".")[0] for name in stored_fields} - {""}


Tables = Mapping[str, Table]
