"""Instants, which this contract writes as ISO 8601 with an offset."""

import re
from datetime import UTC, datetime, timedelta

from reference_impl.errors import Refusal

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
MINUTE = timedelta(minutes=1)
_FORM = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d(:?[0-5]\d)?)", re.ASCII)


def parse_instant(text: str, name: str) -> datetime:
    """The result has a fixed offset, so adding to it adds elapsed time."""
    try:
        if _FORM.fullmatch(text.upper()):
            return datetime.fromisoformat(text.upper())
    except ValueError:
        pass
    raise Refusal("INVALID_TIME", f"{name} {text!r} is not an ISO 8601 time with an offset")


def parse_optional(text: str | None, name: str) -> datetime | None:
    return None if text is None else parse_instant(text, name)


def shifted(moment: datetime, minutes: int = 0, seconds: int = 0) -> datetime:
    try:
        return moment + timedelta(minutes=minutes, seconds=seconds)
    except OverflowError as error:
        raise Refusal("INVALID_TIME", "the result lies outside the years 1 to 9999") from error


def epoch_minute(moment: datetime) -> int:
    return (moment - EPOCH) // MINUTE
