"""Vectors as they are stored and compared."""

import math
import operator
import struct
from collections.abc import Sequence

from reference_impl.errors import Refusal

Vector = Sequence[float]


def pack(vector: Vector) -> bytes:
    """The bytes of a little-endian Float32Array."""
    try:
        if vector and all(map(math.isfinite, vector)):
            return struct.pack(f"<{len(vector)}f", *vector)
    except OverflowError:
        pass
    raise Refusal(
        "INVALID_ARGUMENT", "an embedding is a list of one or more numbers that fit in 32-bit floats"
    )


def unpack(packed: bytes) -> Vector:
    return struct.unpack(f"<{len(packed) // 4}f", packed)


def cosine(one: Vector, other: Vector) -> float:
    """A zero vector resembles nothing. Rounding to a float's 32 bits lets a perfect match reach exactly 1."""
    lengths = math.hypot(*one) * math.hypot(*other)
    return round(sum(map(operator.mul, one, other)) / lengths, 7) if lengths else 0
