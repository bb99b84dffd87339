"""What a store may hold. Beyond these a record would exhaust the memory or the stack, so it is refused."""

from typing import Any

from driftgate.errors import GateError

MAX_RECORD_BYTES = 64 * 2**20
MAX_DEPTH = 200
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
_PARENTHESES = bytes.maketrans(b"[]{}", b"()()")
_ORDINARY_DEPTH = 16


def too_large(place: str) -> GateError:
    return GateError(
        f"{place}: one record is larger than the limit of {MAX_RECORD_BYTES // 2**20} MiB",
        "look for a quote that is never closed, or move the large value out of the record",
    )


def too_deep(place: str) -> GateError:
    return GateError(
        f"{place}: one record is nested deeper than the limit of {MAX_DEPTH} levels",
        "flatten or remove that value",
    )


def may_be_too_deep(text: bytes) -> bool:
    """A quick look at JSON text, which clears almost all of it. `is_too_deep` decides the rest."""
    brackets = text.translate(_PARENTHESES, _NOT_BRACKETS)
    for _ in range(_ORDINARY_DEPTH):
        brackets = brackets.replace(b"()", b"")
    return brackets.count(b"(") > MAX_DEPTH - _ORDINARY_DEPTH


def is_too_deep(value: Any) -> bool:
    level = [value]
    for _ in range(MAX_DEPTH):
        level = [
            child
            for node in level
            if isinstance(node, dict | list)
            for child in (node.values() if isinstance(node, dict) else node)
            if isinstance(child, dict | list)
        ]
        if not level:
            return False
    return True
