"""The vectors that recall compares."""

import hashlib
import math
import re
import unicodedata
import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

_DIMENSIONS = 512


@dataclass(frozen=True)
class Embedder:
    model: str
    embed: Callable[[str], Sequence[float]]

    def fingerprint(self, text: str) -> str:
        """A stored vector is good for as long as neither the model nor the text changes."""
        return f"{self.model}:{hashlib.sha256(text.encode()).hexdigest()}"


def _hashed_pairs(text: str) -> list[float]:
    """Counts the pairs of neighbouring characters in each word, which needs no dictionary for Chinese."""
    vector = [0.0] * _DIMENSIONS
    text = unicodedata.normalize("NFC", text.casefold())
    # Vowel signs and accents belong to their word, though \w leaves them out.
    marks = "".join({character for character in text if unicodedata.category(character).startswith("M")})
    for word in re.findall(rf"[\w{marks}]+|\S", text):
        for pair in pairwise(f" {word} "):
            vector[zlib.crc32("".join(pair).encode()) % _DIMENSIONS] += 1
    return vector


# It finds like wording, not like meaning. For that, give the service a real model.
LEXICAL = Embedder("hashed-pairs-2", _hashed_pairs)


def similarity(one: Sequence[float], other: Sequence[float]) -> float:
    """The cosine of the angle between two vectors."""
    lengths = math.hypot(*one) * math.hypot(*other)
    return sum(a * b for a, b in zip(one, other, strict=True)) / lengths if lengths else 0.0
