"""Vectors of signals and events, and the search over them. All of it can be rebuilt."""

from reference_impl.events.embeddings.embedder import Embedder, HashedTermEmbedder
from reference_impl.events.embeddings.ranking import Weights

__all__ = ["Embedder", "HashedTermEmbedder", "Weights"]
