"""A JSON Schema that accepts only records which obey a table's declaration, so that Python can skip them.

It rejects some lawful records too, such as one with a time on 29 February.
"""

from typing import Any

from driftgate.fields.model import Field, Table
from driftgate.fields.patterns import portable
from driftgate.fields.rules import Rule
from driftgate.fields.times import MOST_SECONDS, TIME_FORMS

Schema = dict[str, Any] | bool
_NUMBERS = {"integer", "number"}
_ANY = {"string", "boolean", "object", "array", *_NUMBERS}


def clean_schema(table: Table) -> dict[str, Any]:
    schema = {"type": "object", **_parts(table.declared)}
    if table.rule("closed"):
        schema["properties"] = dict.fromkeys(table.declared, True) | schema["properties"]
        schema["additionalProperties"] = False
    return schema


def _parts(fields: dict[str, Field]) -> dict[str, Any]:
    return {
        "properties": {name: field_schema(field) for name, field in fields.items() if field.is_checked},
        "required": [name for name, field in fields.items() if "required" in field.rules],
    }


def field_schema(field: Field) -> Schema:
    if "retired" in field.rules:
        return False if field.empty == "forbidden" else {"type": "null"}
    # A type that is not checked counts too, for the sake of a transform that unwraps JSON text.
    types: set[str] = {*field.type, *(_NUMBERS if "number" in field.type else ())} or set(_ANY)
    schema: dict[str, Any] = {}
    containers = {*(["object"] if field.fields else ()), *(["array"] if field.items else ())}
    for rule in field.value_rules:
        allowed, keywords = _rule(rule)
        types &= allowed | containers
        if keywords.keys() & schema.keys():
            keywords = {"allOf": [*schema.get("allOf", ()), keywords]}
        schema |= keywords
    if field.fields:
        schema |= _parts(field.fields)
    if field.items:
        schema["items"] = field_schema(field.items)
    if field.empty != "value":
        # Each keyword costs time on every record.
        schema |= {"minLength": 1} if "string" in types and not field.broken_by("") else {}
        schema |= {"minItems": 1} if "array" in types and not field.broken_by([]) else {}
    may_be_null = field.nullable or field.empty != "forbidden"
    if may_be_null and "required" not in field.rules and not field.is_item:
        types.add("null")
        schema |= {"enum": [*schema["enum"], None]} if "enum" in schema else {}
    return schema | {"type": sorted(types)} if types else False


def _rule(rule: Rule) -> tuple[set[str], dict[str, Any]]:
    """The types of value for which the keywords can vouch, and the keywords."""
    match rule.kind:
        case "type":
            return _ANY, {}
        case "map":
            return {"string"}, {"not": {"enum": list(rule.argument)}}
        case "enum":
            return _ANY, {"enum": list(rule.argument)}
        case "time" if rule.argument == "epoch-s":
            return _NUMBERS, {"minimum": -MOST_SECONDS, "maximum": MOST_SECONDS}
        case "time":
            usual = TIME_FORMS[rule.argument].usual
            return ({"string"}, {"pattern": f"^(?:{usual})$"}) if usual else ({"integer"}, {})
        case "pattern":
            pattern = portable(rule.argument)
            return ({"string"}, {"pattern": pattern}) if pattern else (set(), {})
    return _NUMBERS, {rule.kind: rule.argument}
