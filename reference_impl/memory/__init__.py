"""The memory contract: what an assistant remembers, with evidence, revisions and soft deletion."""

from typing import TYPE_CHECKING

from reference_impl.lazy import lazy_exports
from reference_impl.memory.records import Memory, origin_of
from reference_impl.memory.vectors import Embedder
from reference_impl.stable_json import stable_json

if TYPE_CHECKING:
    from reference_impl.memory.service import Memories

__all__ = ["Embedder", "Memories", "Memory", "origin_of", "stable_json"]
__getattr__ = lazy_exports(__name__, Memories="service")
