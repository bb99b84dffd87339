"""Graph's times: a wall clock beside the name of its zone, which is Windows's or IANA's."""

from datetime import datetime
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from tzlocal.windows_tz import tz_win, win_tz

from reference_impl.errors import Refusal
from reference_impl.events.rules.times import format_time
from reference_impl.events.rules.types import Record

_IANA_NAMES = {name.casefold(): key for name, key in win_tz.items()} | {"tzone://microsoft/utc": "UTC"}


def zone_named(name: str) -> ZoneInfo:
    try:
        return ZoneInfo(_IANA_NAMES.get(name.casefold(), name))
    except (ZoneInfoNotFoundError, ValueError, OSError) as error:
        raise Refusal("INVALID_TIME", f"{name!r} is neither a Windows nor an IANA time zone") from error


def windows_name(zone_name: str) -> str:
    return tz_win.get(zone_name, zone_name)


def read_moment(text: str, zone_name: str | None = None) -> datetime:
    """An offset in the text beats the zone's name. With neither, Graph means UTC."""
    try:
        moment = datetime.fromisoformat(text)
    except ValueError as error:
        raise Refusal("INVALID_TIME", f"{text!r} is not an ISO 8601 time") from error
    return moment if moment.tzinfo else moment.replace(tzinfo=zone_named(zone_name or "UTC"))


def local_time(text: str, zone_name: str | None, zone: ZoneInfo) -> str | None:
    """Graph writes "never" as the year 1."""
    moment = read_moment(text, zone_name)
    try:
        return None if moment.year == 1 else format_time(moment, zone)
    except OverflowError as error:
        raise Refusal("INVALID_TIME", f"{text!r} is beyond the calendar in {zone.key}") from error


def in_zone(payload: Record, zone_name: str) -> Record:
    """The same wall clocks under another zone's name."""
    return payload | {
        key: payload[key] | {"timeZone": zone_name}
        for key in ("start", "end", "dueDateTime")
        if payload.get(key)
    }
