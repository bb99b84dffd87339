"""The stored form of a time: the user's wall clock, as `YYYY-MM-DD HH:mm:ss`."""

import re
from datetime import datetime
from zoneinfo import ZoneInfo

from reference_impl.clock import Clock
from reference_impl.errors import Refusal

_STORED = re.compile(r"\d{4}-\d\d-\d\d ([01]\d|2[0-3]):\d\d:\d\d", re.ASCII)
_ISO = re.compile(r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d(:?\d\d)?)?)?", re.ASCII)


def format_time(moment: datetime, zone: ZoneInfo) -> str:
    """The fraction is cut, never rounded: rounding could move a time into the next day."""
    local = moment.astimezone(zone) if moment.tzinfo else moment
    return local.replace(tzinfo=None).isoformat(" ", "seconds")


def stored_now(clock: Clock) -> str:
    return format_time(clock.now(), clock.zone)


def parse_time(text: object, zone: ZoneInfo) -> datetime:
    """A wall clock that occurs twice, when summer time ends, is read as its first occurrence."""
    if isinstance(text, str) and _STORED.fullmatch(text):
        try:
            return datetime.fromisoformat(text).replace(tzinfo=zone)
        except ValueError:
            pass
    raise Refusal("INVALID_TIME", f"{text!r} is not a real time of the form YYYY-MM-DD HH:mm:ss")


def check_window(start: str | None, end: str | None, zone: ZoneInfo) -> None:
    for limit in (start, end):
        if limit is not None:
            parse_time(limit, zone)


def to_stored(value: object, zone: ZoneInfo, *, all_day: bool = False) -> str:
    """Bring ISO text into the stored form. With an offset it is converted; without, its clock is kept."""
    if isinstance(value, str) and _ISO.fullmatch(value):
        try:
            moment = datetime.fromisoformat(value)
            # An all-day date belongs to no zone: converting its midnight would move it to another day.
            is_date = all_day and moment.isoformat().endswith("T00:00:00+00:00")
            return format_time(moment.replace(tzinfo=None) if is_date else moment, zone)
        except (ValueError, OverflowError):
            pass
    raise Refusal("INVALID_TIME", f"{value!r} is not a real time; write it as YYYY-MM-DD HH:mm:ss")
