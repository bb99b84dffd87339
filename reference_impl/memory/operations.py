"""The memory contract's operations in the adapter protocol."""

from contextlib import AbstractContextManager
from typing import TYPE_CHECKING, Any

from msgspec import UNSET, to_builtins

from reference_impl import stable_json as canonical
from reference_impl.clock import Clock
from reference_impl.memory.records import MemoryType, Origin, origin_of
from reference_impl.operations import Operations, Session

if TYPE_CHECKING:
    from reference_impl.memory.sandbox import Sandbox

Here = Session["Sandbox"]


def _open(clock: Clock) -> AbstractContextManager["Sandbox"]:
    from reference_impl.memory.sandbox import open_sandbox

    return open_sandbox(clock)


def _given(**fields: Any) -> dict[str, Any]:
    """The service checks these itself."""
    return {name: value for name, value in fields.items() if value is not UNSET}


operations = Operations(_open)


@operations.add
def stable_json(session: Here, value: Any) -> str:
    return canonical.stable_json(value)


@operations.add
def origin(session: Here, id: str) -> Origin:
    return origin_of(id)


@operations.add
def create(
    session: Here,
    type: MemoryType,
    content: str,
    origin: Origin = "manual",
    project_id: Any = UNSET,
    confidence: Any = UNSET,
    evidence: Any = UNSET,
    metadata: Any = UNSET,
) -> Any:
    fields = _given(project_id=project_id, confidence=confidence, evidence=evidence, metadata=metadata)
    return to_builtins(session.state.memories.create(type, content, origin=origin, **fields))


@operations.add
def get(session: Here, id: str) -> Any:
    return to_builtins(session.state.memories.get(id))


@operations.add
def update(
    session: Here,
    id: str,
    revision: int | None = None,
    type: Any = UNSET,
    content: Any = UNSET,
    project_id: Any = UNSET,
    confidence: Any = UNSET,
    evidence: Any = UNSET,
    metadata: Any = UNSET,
) -> Any:
    fields = _given(
        type=type,
        content=content,
        project_id=project_id,
        confidence=confidence,
        evidence=evidence,
        metadata=metadata,
    )
    return to_builtins(session.state.memories.update(id, revision=revision, **fields))


@operations.add
def delete(session: Here, id: str, revision: int | None = None) -> dict[str, bool]:
    session.state.memories.delete(id, revision=revision)
    return {"deleted": True}


@operations.add
def list_(session: Here, project_id: str | None = None, type: MemoryType | None = None) -> Any:
    return to_builtins(session.state.memories.in_scope(project_id, type))


@operations.add
def preview(session: Here, project_id: str | None = None, limit: int = 20) -> Any:
    return to_builtins(session.state.memories.preview(project_id, limit))


@operations.add
def recall(session: Here, query: str, project_id: str | None = None, limit: int = 10) -> Any:
    found = session.state.memories.recall(query, project_id, limit)
    return [to_builtins(memory) | {"score": score} for memory, score in found]


@operations.add
def stored(session: Here, id: str) -> dict[str, Any]:
    return session.state.stored(id)


@operations.add
def has_vector(session: Here, id: str) -> bool:
    return session.state.has_vector(id)


@operations.add
def plant_vector(session: Here, id: str) -> None:
    session.state.plant_vector(id)
