"""The memory contract: what an assistant remembers, with evidence, revisions and soft deletion."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from reference_impl.memory.records import Memory, origin_of
from reference_impl.memory.vectors import Embedder
from reference_impl.stable_json import stable_json

if TYPE_CHECKING:
    from reference_impl.memory.service import Memories

__all__ = ["Embedder", "Memories", "Memory", "origin_of", "stable_json"]


def __getattr__(name: str) -> Any:
    """Callers of the pure functions need not wait for SQLAlchemy."""
    if name != "Memories":
        raise AttributeError(name)
    return import_module(f"{__name__}.service").Memories
