"""Time zones as users name them: by IANA's names, or by those of Windows."""

import re
from difflib import get_close_matches
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

from driftgate.errors import GateError

_OFFSET = re.compile(r"(?i)(?:UTC|GMT)? ?(?P<sign>[+-])(?P<hours>\d\d?)(?::?(?P<minutes>\d\d))?")
# Only a slip of the fingers is this close. Beijing and Beirut are not.
_TYPING_MISTAKE = 0.87
_ADVICE = "give an IANA name such as Asia/Shanghai, or a Windows name such as China Standard Time"


def zone_named(name: str) -> ZoneInfo:
    try:
        if name != "localtime":  # Some systems list this alias of the machine's own zone.
            return ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        pass
    from tzlocal.windows_tz import win_tz

    names = {key: key for key in available_timezones() - {"localtime"}} | win_tz
    if key := {known.casefold(): key for known, key in names.items()}.get(name.strip().casefold()):
        return ZoneInfo(key)
    raise GateError(f"there is no time zone {name}", _hint(name.strip()))


def _hint(name: str) -> str:
    """A wrong suggestion would shift every time, so this offers only the same offset or the same place."""
    if offset := _OFFSET.fullmatch(name):
        # POSIX counts westwards, so the sign is the opposite.
        fixed = f"Etc/GMT{'-' if offset['sign'] == '+' else '+'}{int(offset['hours'])}"
        is_known = not int(offset["minutes"] or 0) and fixed in available_timezones()
        advice = f"an offset says nothing of daylight saving, so {_ADVICE}"
        return f"{advice}; for that offset all year round, give {fixed}" if is_known else advice
    region, _, place = name.casefold().replace(" ", "_").rpartition("/")
    close = [
        key
        for key in available_timezones()
        if "/" in key
        and not key.startswith("Etc/")
        and _is_close(place, key.rpartition("/")[2])
        and (not region or _is_close(region.partition("/")[0], key.partition("/")[0]))
    ]
    return f"did you mean {close[0]}?" if len(close) == 1 else _ADVICE


def _is_close(typed: str, known: str) -> bool:
    return bool(get_close_matches(typed, [known.casefold()], cutoff=_TYPING_MISTAKE))
