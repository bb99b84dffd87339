"""A memory, and the rules for its fields."""

import json
from collections.abc import Mapping
from datetime import UTC, datetime
from typing import Any, Literal, get_args

import msgspec

from reference_impl.errors import Refusal
from reference_impl.stable_json import stable_json

MemoryType = Literal["preference", "feedback", "style"]
Origin = Literal["manual", "learned"]
LEARNED_PREFIX = "learned:"


class Memory(msgspec.Struct, frozen=True, rename="camel", omit_defaults=True):
    """`msgspec.to_builtins` gives its form on the wire."""

    id: str
    type: MemoryType
    content: str
    origin: Origin
    confidence: float
    evidence: list[Any]
    metadata: dict[str, Any]
    revision: int
    created_at: str
    updated_at: str
    project_id: str | None = None


def origin_of(memory_id: str) -> Origin:
    return "learned" if memory_id.startswith(LEARNED_PREFIX) else "manual"


def stored_time(moment: datetime) -> str:
    """As JavaScript's toISOString() writes it, which sorts as text in the order of time."""
    return moment.astimezone(UTC).isoformat(timespec="milliseconds").replace("+00:00", "Z")


_RULES: dict[str, tuple[Any, str]] = {
    "type": (lambda value: value in get_args(MemoryType), "preference, feedback or style"),
    "content": (lambda value: isinstance(value, str) and value.strip(), "text that is not blank"),
    "project_id": (lambda value: value is None or (isinstance(value, str) and value), "an id, or null"),
    "confidence": (lambda value: type(value) in (int, float) and 0 <= value <= 1, "a number from 0 to 1"),
    "evidence": (lambda value: isinstance(value, list), "an array"),
    "metadata": (lambda value: isinstance(value, dict), "an object"),
}


def to_columns(fields: Mapping[str, Any]) -> dict[str, Any]:
    """Checks the fields that a caller may write."""
    columns: dict[str, Any] = {}
    for name, value in fields.items():
        if name not in _RULES:
            raise Refusal("INVALID_ARGUMENT", f"{name} cannot be written: the fields are {', '.join(_RULES)}")
        accepts, wanted = _RULES[name]
        if not accepts(value):
            raise Refusal("INVALID_ARGUMENT", f"{name} must be {wanted}")
        columns |= {f"{name}_json": stable_json(value)} if name in ("evidence", "metadata") else {name: value}
    return columns


def from_columns(row: Mapping[Any, Any]) -> Memory:
    try:
        evidence, metadata = json.loads(row["evidence_json"]), json.loads(row["metadata_json"])
    except (TypeError, ValueError, RecursionError) as error:
        message = f"the memory {row['id']!r} has evidence or metadata that is not JSON: run driftgate audit"
        raise Refusal("DB_ERROR", message) from error
    fields = {name: row[name] for name in Memory.__struct_fields__ if name in row}
    return Memory(**fields, origin=origin_of(row["id"]), evidence=evidence, metadata=metadata)
