"""Refuses a declaration whose keys contradict one another, or name what is not declared."""

import re
from collections.abc import Mapping
from typing import Any, get_args

from driftgate.fields.model import Field, Table, Tables
from driftgate.fields.rules import shown
from driftgate.fields.sections import Section
from driftgate.fields.syntax import TypeName, is_stated
from driftgate.fields.times import is_count

_TOP_LEVEL_ONLY = ("unique", "references", "moved_to")
_NEEDS = {"expected": "pattern", "moved_to": "retired", "tombstone": "references", "acyclic": "references"}


def check_keys(section: Section, values: Mapping[str, Any], is_nested: bool) -> None:
    for key, needed in _NEEDS.items():
        if values.get(key) and not values.get(needed):
            raise section.mistake(
                key, f"{key} means nothing without {needed}", f"add {needed}, or remove {key}"
            )
    for key in _TOP_LEVEL_ONLY if is_nested else ():
        if values.get(key):
            raise section.mistake(
                key, f"a nested field cannot have {key}", "check that in the contract's Python"
            )
    if values.get("retired") and values.get("required"):
        raise section.mistake("required", "a retired field cannot be required", "remove one of the two")
    low, high = values.get("minimum"), values.get("maximum")
    if low is not None and high is not None and low > high:
        raise section.mistake("minimum", f"the minimum {low} is above the maximum {high}", "swap them")
    if "nullable" in values and bool(values.get("required")) == values["nullable"]:
        hint = "a field may be null unless it has `required: true`, so keep only that or neither"
        raise section.mistake("nullable", "nullable does not decide whether a field needs a value", hint)
    try:
        re.compile(values.get("pattern") or "")
    except (re.error, OverflowError, RecursionError) as error:
        raise section.mistake("pattern", f"this is no regular expression: {error}", "correct it") from error


def _check_types(section: Section, field: Field) -> None:
    """Some value must be able to obey all the rules, and no rule may be about a type that is ruled out."""
    types = {*field.type, *(["integer"] if "number" in field.type else ())} or {*get_args(TypeName)}
    for key, kind in {"fields": "object", "items": "array"}.items():
        if getattr(field, key) and kind not in types:
            raise section.mistake(key, f"{key} is for the type {kind}", f"correct the type, or remove {key}")
    numbers = {"integer", "number"}
    time = numbers if field.time and is_count(field.time) else {"string"}
    fitting = {"time": time, "pattern": {"string", "integer"}, "minimum": numbers, "maximum": numbers}
    for key in (key for key in fitting if is_stated(getattr(field, key))):
        if not (types := types & fitting[key]):
            cause = (
                f"this {key} is for the type {' or '.join(sorted(fitting[key]))}, which the field cannot have"
            )
            raise section.mistake(key, cause, f"remove the type, or remove {key}")


def check_values(section: Section, field: Field) -> None:
    """The values that the declaration itself gives must obey it."""
    _check_types(section, field)
    for key, values in {"enum": field.enum, "map": field.map.values()}.items():
        for value in values:
            if not (rule := field.broken_by(value)):
                continue
            if rule.kind == "map":
                cause = f"{shown(value)} is both an old value and a current one"
                raise section.mistake(key, cause, "map each old value straight to its final one")
            if rule.kind == "enum":
                section.require_among(key, shown(value), map(shown, field.enum), "value of the enum")
            cause = f"{key} has {shown(value)}, but the field must be {rule.wanted}"
            raise section.mistake(
                key, cause, "correct one of the two; text that looks like a number needs quotes"
            )


def check_references(owner: Section, table: Table, tables: Tables) -> None:
    for name, section in owner.fields():
        field = table.declared[name]
        if field.moved_to:
            current = [other.name for other in table.declared.values() if not other.retired]
            section.require_among("moved_to", field.moved_to, current, f"current field of {table.name}")
        if not field.references:
            continue
        section.require_among("references", field.references, tables, "declared table")
        target = tables[field.references]
        if len(target.key) != 1:
            cause = f"{target.name} has no key of one field, so {name} cannot refer to it"
            raise section.mistake("references", cause, f"give {target.name} such a `key`")
        if field.tombstone:
            section.require_among("tombstone", field.tombstone, target.declared, f"field of {target.name}")
        if field.acyclic and target is not table:
            raise section.mistake("acyclic", f"{name} refers to another table", "remove acyclic")
