"""Turns text into vectors."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol
from zlib import crc32

from reference_impl.events.embeddings.vectors import Vector
from reference_impl.events.rules.terms import terms


class Embedder(Protocol):
    def embed(self, texts: Sequence[str]) -> Sequence[Vector]:
        """One vector for each text, all of the same length."""


@dataclass(frozen=True)
class HashedTermEmbedder:
    """Feature hashing. It needs no model, and finds shared words, not shared meaning."""

    dimension: int

    def embed(self, texts: Sequence[str]) -> list[Vector]:
        return [self._embed(text) for text in texts]

    def _embed(self, text: str) -> Vector:
        vector = [0.0] * self.dimension
        for term, count in Counter(terms(text)).items():
            # A sign for each term makes collisions cancel out instead of adding up.
            sign, slot = divmod(crc32(term.encode()), self.dimension)
            vector[slot] += (1 + math.log(count)) * (-1) ** sign
        return vector
