"""JSON values as stores hold them: half an emoji, huge integers and NaN included."""

import json
from collections.abc import Iterable
from typing import Any
from zlib import crc32

import msgspec

Record = dict[str, Any]

_decode = msgspec.json.Decoder().decode
_encode = msgspec.json.Encoder(enc_hook=repr).encode
_encode_sorted = msgspec.json.Encoder(enc_hook=repr, order="sorted").encode


def decode(text: bytes) -> Any:
    """Raises ValueError. Of two equal keys the last counts, as in JavaScript."""
    try:
        return _decode(text)
    except ValueError:
        return json.loads(text.decode("utf-8", "surrogatepass"))


def encode(value: Any) -> bytes:
    try:
        return _encode(value)
    except UnicodeEncodeError:
        return json.dumps(value, default=repr, separators=(",", ":")).encode()


def digest(values: Iterable[Any]) -> int:
    """A checksum that ignores the order of values and of keys, and that adds up over any split of them."""
    return sum(digests(list(values)))


def digests(values: list[Any]) -> list[int]:
    """The `digest` of each value by itself."""
    try:
        return list(map(crc32, map(_encode_sorted, values)))
    except UnicodeEncodeError:
        if len(values) > 1:
            return [digest([value]) for value in values]
        return [crc32(json.dumps(values[0], default=repr, sort_keys=True).encode())]


def same(left: Any, right: Any) -> bool:
    """Equality that tells 1 from true, which Python's does not."""
    if left is right or type(left) is not type(right) or left != right:
        return left is right
    return type(left) not in (dict, list) or digest([left]) == digest([right])


def differences(before: Record, after: Record) -> tuple[Record, Record]:
    """Each record without the fields that are the same in both."""
    old = {
        field: value
        for field, value in before.items()
        if field not in after or (after[field] is not value and not same(after[field], value))
    }
    return old, {field: value for field, value in after.items() if field in old or field not in before}


def id_text(value: Any) -> str | None:
    """An id as it is compared, shown and journaled, or None when the value can be no id."""
    if type(value) is str:
        return value or None
    return None if value is None or isinstance(value, (bool, list, dict)) else str(value)


def other_id_text(value: Any) -> str | None:
    """The other way to write a whole number, such as 7 for 7.0. A reference may name a key in either way."""
    if type(value) is int:
        return f"{value}.0"
    # Beyond this, a float stands for several whole numbers.
    return str(int(value)) if type(value) is float and value.is_integer() and abs(value) < 2**53 else None


def joined_key(values: Iterable[Any]) -> str | None:
    parts = [id_text(value) or "" for value in values]
    return "/".join(parts) if all(parts) else None
