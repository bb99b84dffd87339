"""Checks and forms of the plain values that the tools take."""

import json
import re
from datetime import UTC, datetime
from typing import Any

from reference_impl.errors import Refusal

JsonObject = dict[str, Any]
LARGEST_NUMBER = 2**63 - 1
# PostgreSQL holds neither NUL nor half a surrogate pair, in text or in jsonb.
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")


def invalid(message: str) -> Refusal:
    return Refusal("VALIDATION_ERROR", message)


def required(name: str, text: str | None) -> str:
    if text is None or not text.strip():
        raise invalid(f"{name} is required, and must not be empty")
    return text


def require_at_least(lowest: int, **numbers: int | None) -> None:
    for name, number in numbers.items():
        if number is not None and not lowest <= number <= LARGEST_NUMBER:
            raise invalid(f"{name} is {number}; give a number from {lowest} up that fits in 64 bits")


def require_one(**choices: object) -> None:
    if sum(value is not None for value in choices.values()) != 1:
        raise invalid(f"give exactly one of {', '.join(choices)}")


def require_storable(name: str, value: Any) -> None:
    try:
        if not isinstance(value, str | int | None):
            json.dumps(value, allow_nan=False)
        unchanged = storable(value) == value
    except (TypeError, ValueError, RecursionError) as error:
        raise invalid(f"{name} is not a JSON value that can be stored: {error}") from error
    if not unchanged:
        raise invalid(f"{name} holds a NUL or text that is not Unicode; remove that character")


def storable(value: Any) -> Any:
    """A JSON value with U+FFFD for each character that no database holds."""
    if isinstance(value, dict):
        return {storable(key): storable(item) for key, item in value.items()}
    if isinstance(value, list):
        return [storable(item) for item in value]
    return _UNSTORABLE.sub("\ufffd", value) if isinstance(value, str) else value


def merged(stored: Any, given: Any) -> Any:
    """`given`, with the keys that only `stored` has, at every depth."""
    if not (isinstance(stored, dict) and isinstance(given, dict)):
        return given
    return stored | {key: merged(stored.get(key), value) for key, value in given.items()}


def checked_sha256(text: str) -> str:
    if not re.fullmatch("[0-9a-fA-F]{64}", text):
        raise invalid(f"{text!r} is not a SHA-256; give 64 hexadecimal digits")
    return text.lower()


def parse_instant(text: str) -> datetime:
    """An ISO 8601 date or time, which is in UTC unless it has an offset."""
    try:
        moment = datetime.fromisoformat(text)
        return moment.replace(tzinfo=moment.tzinfo or UTC).astimezone(UTC)
    except (ValueError, OverflowError) as error:
        raise invalid(f"{text!r} is not an ISO 8601 time; write it like 2024-01-15T12:30:00Z") from error


def iso(moment: datetime) -> str:
    return moment.astimezone(UTC).isoformat().replace("+00:00", "Z")
