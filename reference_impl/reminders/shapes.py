"""The field types that records share, and the check of a record against its shape."""

from functools import cache
from typing import Annotated, Any, TypeVar
from zoneinfo import available_timezones

import msgspec

from reference_impl.errors import Refusal

Uuid = Annotated[str, msgspec.Meta(pattern=r"^[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}\Z")]
Color = Annotated[str, msgspec.Meta(pattern=r"^#[0-9a-fA-F]{6}\Z")]
Count = Annotated[int, msgspec.Meta(ge=0)]
Shape = TypeVar("Shape")
_zone_names = cache(available_timezones)


def conform(record: Any, shape: type[Shape], code: str) -> Shape:
    try:
        return msgspec.convert(record, shape)
    except (msgspec.ValidationError, UnicodeError) as error:
        raise Refusal(code, str(error)) from error


def require_zone(name: str) -> None:
    if name not in _zone_names():
        raise Refusal("INVALID_TIME", f"timezone {name!r} is not an IANA time zone")
