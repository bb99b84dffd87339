"""The groups of an event's fields that the clean-up treats alike, as `tables.yaml` declares them."""

from driftgate.fields import tables_beside

TABLES = tables_beside(__file__)
_FIELDS = TABLES["events"].declared.values()

REGISTERED = frozenset(field.name for field in _FIELDS if not field.retired)
# An empty value is removed from these only. In any other it is the user's data, or has its own rule.
OPTIONAL_FIELDS = frozenset(field.name for field in _FIELDS if "empty" in field.rules)
BOOLEANS = tuple(field.name for field in _FIELDS if "type" in field.rules and field.type == ("boolean",))
TIMES = tuple(field.name for field in _FIELDS if field.time)
TIME_LISTS = tuple(field.name for field in _FIELDS if field.items and field.items.time)
TEXT_LISTS = tuple(field.name for field in _FIELDS if field.items and field.items.type == ("string",))
# The fields that hold a list or an object.
STRUCTURES: dict[str, type] = {
    field.name: list if field.type == ("array",) else dict
    for field in _FIELDS
    if field.type in (("array",), ("object",))
}
SOURCES = tuple(map(str, TABLES["events"].declared["source"].enum))


def retired_by(clause: str) -> list[str]:
    return [field.name for field in _FIELDS if field.retired and clause_of(field.name) == clause]


def clause_of(field: str) -> str:
    """The clause that a value of the wrong type breaks, or any value if the field is retired."""
    rules = TABLES["events"].declared[field].rules
    rule = rules.get("retired") or rules.get("type")
    return rule.clause if rule else "events.field-types"
