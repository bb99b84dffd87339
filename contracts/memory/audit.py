"""What must hold of stored memories, and of the table that holds them."""

import json
from collections.abc import Iterator
from typing import Any

import rfc8785

from driftgate.audit import Problem, Record, Refers, Store, Unique, record_check, store_check

from .._stored import ID, ISO_TIME, WORDS, Form, Rule, fields_check, one_of, optional, whole_number

_SHAPE, _SCHEMA, _TIME = "memory.record-shape", "memory.store-schema", "memory.iso-time"
_ORIGIN, _INDEXED = "memory.origin-from-id", "memory.active-indexes"
_NEW_IN_10 = ("confidence", "evidence_json", "metadata_json", "revision")
_INDEXES = ("idx_user_memory_scope_active_updated", "idx_user_memory_type_active_updated")


def _stable(kind: type[Any], wanted: str) -> Form:
    """A reply's form, or a jsonb column, gives the value and has no text to judge."""

    def holds(stored: Any) -> bool:
        if type(stored) is not str:
            return type(stored) is kind
        try:
            # Every number is a double, as in JavaScript.
            value = json.loads(stored, parse_int=float)
            return type(value) is kind and rfc8785.dumps(value).decode() == stored
        except (ValueError, RecursionError):
            return False

    return Form(f"{wanted} in the canonical form of RFC 8785", holds)


CHECKS = [
    fields_check(
        "user_memory",
        Rule(_SHAPE, "id", ID),
        Rule(_SHAPE, "type", one_of("preference", "feedback", "style")),
        Rule(_SHAPE, "content", WORDS),
        optional(_SHAPE, "project_id", ID),
        Rule(_TIME, "created_at", ISO_TIME),
        Rule(_TIME, "updated_at", ISO_TIME),
        optional(_TIME, "deleted_at", ISO_TIME),
        optional(
            "memory.confidence-bounds",
            "confidence",
            Form("a number from 0 to 1", lambda value: type(value) in (int, float) and 0 <= value <= 1),
        ),
        optional("memory.revision", "revision", whole_number(1)),
        optional("memory.stable-json", "evidence_json", _stable(list, "a JSON array")),
        optional("memory.stable-json", "metadata_json", _stable(dict, "a JSON object")),
    ),
    Unique("memory.unique-id", "user_memory"),
    Refers("memory.vector-removed", "user_memory_vec", "memory_id", to="user_memory", tombstone="deleted_at"),
]


@record_check("user_memory", clauses=[_SCHEMA])
def memory_is_of_version_10(memory: Record) -> Iterator[Problem]:
    if missing := [field for field in _NEW_IN_10 if memory.get(field) is None]:
        yield Problem(_SCHEMA, f"this memory has no {', '.join(missing)}", missing[0])


@record_check("user_memory", clauses=[_ORIGIN])
def origin_follows_id(memory: Record) -> Iterator[Problem]:
    """An export of replies has the origin, which is no fault by itself."""
    origin = "learned" if str(memory.get("id")).startswith("learned:") else "manual"
    if memory.get("origin") not in (None, origin):
        yield Problem(_ORIGIN, f"the id says {origin}", "origin", memory["origin"])


@store_check("user_memory", clauses=[_SCHEMA, _INDEXED, _ORIGIN])
def table_is_of_version_10(store: Store) -> Iterator[Problem]:
    if (columns := store.columns("user_memory")) is None:
        return
    for field in (*_NEW_IN_10, "deleted_at"):
        if field not in columns:
            yield Problem(_SCHEMA, "the table lacks this column of version 10", field)
    for index in _INDEXES:
        if index not in store.indexes("user_memory"):
            yield Problem(_INDEXED, f"the table lacks the index {index}")
    if "origin" in columns:
        yield Problem(_ORIGIN, "this should not be a column", "origin")


@record_check("settings", clauses=[_SCHEMA])
def marker_is_past_9(setting: Record) -> Iterator[Problem]:
    """Any other number may count versions of something else."""
    if setting.get("key") == "schema_version" and setting.get("value") in (9, "9", '"9"'):
        yield Problem(_SCHEMA, "the schema is still marked as version 9", "value", setting["value"])
