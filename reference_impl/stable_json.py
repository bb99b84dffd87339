"""JSON text that is the same for equal values in every language: RFC 8785."""

from typing import Any

import rfc8785

from reference_impl.errors import Refusal

# Far beyond real data, and well within the stack of every reader.
MAX_NESTING = 200
_SAFE_INTEGERS = 2**53


def stable_json(value: Any) -> str:
    """Refuses what the canonical form would alter: half an emoji, NaN, or more digits than a double has."""
    try:
        return rfc8785.dumps(_with_doubles(value, MAX_NESTING)).decode()
    except (ValueError, OverflowError) as error:
        raise Refusal(
            "INVALID_ARGUMENT", f"this value cannot be stored as canonical JSON: {error}"
        ) from error


def _with_doubles(value: Any, room: int) -> Any:
    if room < 0:
        raise ValueError(f"it is nested more than {MAX_NESTING} deep")
    if isinstance(value, dict):
        return {key: _with_doubles(item, room - 1) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_with_doubles(item, room - 1) for item in value]
    if isinstance(value, int) and abs(value) >= _SAFE_INTEGERS:
        # JavaScript prints 1e20 in full, and Python reads that back as an integer.
        if rfc8785.dumps(float(value)).decode() != str(value):
            raise ValueError(f"{value} would lose digits, so send it as a string")
        return float(value)
    return value
