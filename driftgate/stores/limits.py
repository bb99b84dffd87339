"""What a store may hold. Beyond these a record would exhaust the memory or the stack, so it is refused."""

from typing import Any

from driftgate.errors import GateError

MAX_RECORD_BYTES = 64 * 2**20
MAX_DEPTH = 200
_NOT_STRUCTURE = bytes(set(range(256)) - set(b"[]{}\r\n"))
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


def skeleton(text: bytes) -> bytes:
    """Only the line ends and the brackets of JSON text, with every bracket as a parenthesis."""
    return text.translate(_PARENTHESES, _NOT_STRUCTURE)


def may_be_too_deep(skeleton: bytes) -> bool:
    """A quick look, which clears almost all text. `is_too_deep` decides the rest."""
    brackets = skeleton.translate(None, b"\r\n")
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
