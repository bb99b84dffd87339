"""Brings memories from schema version 9 to 10, and makes their JSON stable without changing its value."""

import json
from decimal import Decimal
from typing import Any, NamedTuple

from driftgate.audit import Store
from driftgate.migrate import Draft, Migration, Options, Transform
from reference_impl.errors import Refusal
from reference_impl.stable_json import stable_json

_SCHEMA, _STABLE = "memory.store-schema", "memory.stable-json"
_JSON_FIELDS: dict[str, type] = {"evidence_json": list, "metadata_json": dict}
# The marker keeps its type, and its quotes where the app stores settings as JSON.
_MARKERS = ((9, 10), ("9", "10"), ('"9"', '"10"'))


class Facts(NamedTuple):
    has_memories: bool
    # The JSON fields that this store holds as values and not as text.
    parsed: set[str]


def survey(store: Store, options: Options) -> Facts:
    if "user_memory" not in store.tables:
        return Facts(False, set())
    if columns := store.columns("user_memory"):
        return Facts(True, {field for field in _JSON_FIELDS if columns.get(field) == "jsonb"})
    memories = store.records("user_memory")
    is_parsed = any(
        type(each.get(field)) is kind for each in memories for field, kind in _JSON_FIELDS.items()
    )
    return Facts(True, set(_JSON_FIELDS) if is_parsed else set())


def upgrade_memory(draft: Draft, facts: Facts) -> None:
    """The defaults are those that version 10 gives its new columns."""
    empty = {field: kind() if field in facts.parsed else str(kind()) for field, kind in _JSON_FIELDS.items()}
    for field, default in {"confidence": 1.0, **empty, "revision": 1}.items():
        if draft.record.get(field) is None:
            draft.set(_SCHEMA, field, default)
    for field, kind in _JSON_FIELDS.items():
        if isinstance(text := draft.record[field], str):
            try:
                draft.set(_STABLE, field, _stable(text, kind))
            except (ValueError, ArithmeticError, RecursionError, Refusal) as error:
                draft.leave(_STABLE, f"this cannot be made stable: {error}", field, text)


def _stable(text: str, kind: type) -> str:
    value = json.loads(text, parse_float=_exact, parse_int=_exact, object_pairs_hook=_without_repeats)
    if type(value) is not kind:
        raise ValueError(f"it is not a JSON {'array' if kind is list else 'object'}")
    return stable_json(value)


def _exact(number: str) -> float:
    if Decimal(number) != Decimal(repr(float(number))):
        raise ValueError(f"{number} would lose digits")
    return float(number)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(members := dict(pairs)) < len(pairs):
        raise ValueError("a key is given twice")
    return members


def move_marker(draft: Draft, facts: Facts) -> None:
    if facts.has_memories and draft.key == "schema_version":
        for old, new in _MARKERS:
            if draft.record.get("value") == old:
                draft.set(_SCHEMA, "value", new)


MIGRATION = Migration(
    survey=survey,
    transforms=[Transform("user_memory", upgrade_memory), Transform("settings", move_marker)],
    clauses=[_SCHEMA, _STABLE, "memory.active-indexes"],
    declared_steps=False,
)
