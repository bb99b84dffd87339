"""A rule is one demand on a field or a table, under one clause."""

import json
import re
from collections.abc import Callable, Sequence
from functools import cached_property
from math import isfinite
from typing import Any

from msgspec import Struct

from driftgate.fields.syntax import Kind
from driftgate.fields.times import TIME_FORMS, is_whole

Test = Callable[[Any], object]
# The kinds that one value can break by itself, in the order in which they are tried.
VALUE_KINDS: tuple[Kind, ...] = ("type", "map", "enum", "time", "pattern", "minimum", "maximum")
# Those that one record can break by itself.
RECORD_KINDS: set[Kind] = {*VALUE_KINDS, "required", "retired", "empty", "empty_list", "closed"}
_LONGEST_LIST = 8


def is_number(value: Any) -> bool:
    return type(value) is int or (type(value) is float and isfinite(value))


_TYPES: dict[str, tuple[str, Test]] = {
    "string": ("text", lambda value: type(value) is str),
    "integer": ("a whole number", is_whole),
    "number": ("a number", is_number),
    "boolean": ("true or false", lambda value: type(value) is bool),
    "object": ("an object", lambda value: type(value) is dict),
    "array": ("a list", lambda value: type(value) is list),
}


def has_type(value: Any, names: Sequence[str]) -> bool:
    return any(_TYPES[name][1](value) for name in names)


class Rule(Struct, frozen=True, dict=True):
    kind: Kind
    clause: str
    # The id that it has when it names no clause.
    own_clause: str
    table: str
    # The field's dotted path, in which `[]` stands for any item of a list. Empty for a rule of the table.
    path: str
    # What the declaration gives: the types, the pattern, the limit, the fields of a key.
    argument: Any
    # Where it is declared, as `file:line`.
    origin: str
    # What the declaration calls a match of the pattern.
    expected: str | None = None

    def judge(self, value: Any) -> str | None:
        """What is wrong with the value, or None. Only the `VALUE_KINDS` can tell from one value."""
        return None if self.holds(value) else self.complaint(value)

    def complaint(self, value: Any) -> str:
        if self.kind == "map":
            return f"this is an old value for {shown(self.argument[str(value)])}"
        return self._complaint

    @cached_property
    def _complaint(self) -> str:
        if self.kind == "enum" and len(self.argument) > _LONGEST_LIST:
            return f"this is none of the {len(self.argument)} values that are allowed"
        return f"this should be {self.wanted}"

    @cached_property
    def holds(self) -> Test:
        argument = self.argument
        match self.kind:
            case "type":
                return (
                    _TYPES[argument[0]][1] if len(argument) == 1 else lambda value: has_type(value, argument)
                )
            case "map":
                return lambda value: type(value) not in (str, int, bool) or str(value) not in argument
            case "enum":
                # To Python, true is 1.
                flags = {value for value in argument if type(value) is bool}
                others = {value for value in argument if type(value) is not bool}
                allowed = {str: others, int: others, float: others, bool: flags}
                return lambda value: type(value) in allowed and value in allowed[type(value)]
            case "time":
                return TIME_FORMS[argument].holds
            case "pattern":
                matches = re.compile(argument).fullmatch
                return lambda value: (
                    matches(value) if type(value) is str else type(value) is int and matches(str(value))
                )
            case "minimum":
                return lambda value: is_number(value) and value >= argument
            case "maximum":
                return lambda value: is_number(value) and value <= argument
        return lambda value: True

    @cached_property
    def wanted(self) -> str:
        """For the `VALUE_KINDS`, what completes "this should be"."""
        match self.kind:
            case "type":
                return listed([_TYPES[name][0] for name in self.argument], "or")
            case "map":
                return f"no old value ({', '.join(self.argument)})"
            case "enum":
                return listed(list(map(shown, self.argument)), "or")
            case "time":
                return TIME_FORMS[self.argument].wanted
            case "pattern":
                return self.expected or f"text that matches {self.argument}"
        return f"a number of at {'least' if self.kind == 'minimum' else 'most'} {self.argument}"


def shown(value: Any) -> str:
    return value if value and type(value) is str else json.dumps(value)


def listed(phrases: Sequence[str], conjunction: str) -> str:
    return f" {conjunction} ".join(filter(None, (", ".join(phrases[:-1]), phrases[-1])))
