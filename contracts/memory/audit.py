"""What must hold of stored memories, and of the table that holds them."""

import json
from collections.abc import Iterator
from itertools import islice
from typing import Any

import rfc8785

from driftgate.audit import Problem, Record, Store, record_check, store_check

_SCHEMA, _STABLE = "memory.store-schema", "memory.stable-json"
_ORIGIN, _INDEXED = "memory.origin-from-id", "memory.active-indexes"
_IN_9 = ("type", "content", "created_at", "updated_at")
_NEW_IN_10 = ("confidence", "evidence_json", "metadata_json", "revision")
_INDEXES = ("idx_user_memory_scope_active_updated", "idx_user_memory_type_active_updated")


@store_check("user_memory", clauses=[_SCHEMA], precondition=True)
def table_is_of_a_known_version(store: Store) -> Iterator[Problem]:
    """Another app may give this name to a table of its own design."""
    columns = store.columns("user_memory")
    sample = list(islice(store.records("user_memory"), 100))
    signs = [f"it has no column {field}" for field in _IN_9 if columns and field not in columns]
    if sample and all(type(memory.get("created_at")) in (int, float) for memory in sample):
        types = store.tables["user_memory"].declared["type"].enum or ()
        has_other_types = not any(memory.get("type") in types for memory in sample)
        signs += ["its times are numbers"] * (has_other_types or columns is not None)
        signs += ["it has other types"] * has_other_types
    if signs:
        yield Problem(_SCHEMA, f"user_memory is of no known version: {'; '.join(signs)}")


@record_check("user_memory", clauses=[_STABLE])
def json_is_stable(memory: Record) -> Iterator[Problem]:
    for field, kind, wanted in (("evidence_json", list, "array"), ("metadata_json", dict, "object")):
        if memory.get(field) is not None and not _is_stable(memory[field], kind):
            message = f"this should be a JSON {wanted} in the canonical form of RFC 8785"
            yield Problem(_STABLE, message, field, memory[field])


def _is_stable(stored: Any, kind: type[Any]) -> bool:
    """A reply's form, or a jsonb column, gives the value and has no text to judge."""
    if type(stored) is not str:
        return type(stored) is kind
    try:
        # Every number is a double, as in JavaScript.
        value = json.loads(stored, parse_int=float)
        return type(value) is kind and rfc8785.dumps(value).decode() == stored
    except (ValueError, RecursionError):
        return False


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
