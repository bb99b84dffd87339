"""Time zones as users name them."""

from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

from driftgate.errors import GateError, suggestion


def zone_named(name: str) -> ZoneInfo:
    try:
        if name != "localtime":  # Some systems list this alias of the machine's own zone.
            return ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        pass
    hint = suggestion(name, available_timezones() - {"localtime"}, "give an IANA name such as Asia/Shanghai")
    raise GateError(f"there is no time zone {name}", hint)
