"""Reads a time in any of the forms that apps write. A form with two readings is not read."""

import re
from datetime import UTC, datetime, timedelta, timezone
from typing import Any

_LOCAL = re.compile(r"\d{4}-\d\d-\d\d ([01]\d|2[0-3]):\d\d:\d\d", re.ASCII)
_COMMON_ISO = re.compile(r"\d{4}-\d\d-\d\dT([01]\d|2[0-3]):\d\d:\d\d(\.\d{3})?Z?", re.ASCII)
_CLOCK = (
    r"(?:(?P<joint>T|,? +(?:at )?)(?P<half_before>[上下]午)? ?(?P<hour>\d\d?):(?P<minute>\d\d?)"
    r"(?::(?P<second>\d\d?)(?:[.,](?P<fraction>\d+))?)? ?(?:(?P<half>[AP])\.?M\.?)?"
    r" ?(?P<utc>Z|UTC|GMT)?(?:(?P<sign>[+-])(?P<hours>0?\d|1[0-4])(?::?(?P<minutes>[0-5]\d))?)?"
    r"(?P<zone_name> \(.*\)|\[.*\])?)?"
)
_MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
_MONTH_NUMBERS = {name: number for number, month in enumerate(_MONTHS, 1) for name in (month, month[:3])}
_MONTH = f"(?P<month>{'|'.join(_MONTH_NUMBERS)})"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)(?:[a-z]{0,3}day)?,? )?"
# The year comes first or the month has a name: 03/04/2025 is March in one country and April in the next.
_FORMS = [
    re.compile(date + _CLOCK, re.ASCII | re.IGNORECASE)
    for date in (
        r"(?P<year>\d{4})[-/.年](?P<month>\d\d?)[-/.月](?P<day>\d\d?)日?",
        rf"{_WEEKDAY}{_MONTH} (?P<day>\d\d?),? (?P<year>\d{{4}})",
        rf"{_WEEKDAY}(?P<day>\d\d?) {_MONTH} (?P<year>\d{{4}})",
    )
]
# Intl.DateTimeFormat puts a narrow no-break space before AM and PM.
_SPACES = str.maketrans("\u00a0\u2009\u202f", "   ")
# A text column turns a number into this.
_DIGITS = re.compile(r"\d{12,13}(\.\d+)?", re.ASCII)
_DATES, _NUMBERS = ("$date", "$$date"), ("$numberInt", "$numberLong", "$numberDouble")
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
# From 1973 to 2286. A smaller number is more likely seconds, and a larger one microseconds.
_MILLISECONDS = (1e11, 1e13)


def read_time(value: Any) -> datetime | None:
    """Aware for an instant, naive for a wall clock, and None when there is no one reading."""
    try:
        if isinstance(value, str) and (_COMMON_ISO.fullmatch(value) or _LOCAL.fullmatch(value)):
            return datetime.fromisoformat(value)
        if isinstance(value, str) and not _DIGITS.fullmatch(value):
            text = value.translate(_SPACES).strip()
            found = next(filter(None, (form.fullmatch(text) for form in _FORMS)), None)
            return _from_parts(found) if found else None
        if is_extended_json(value):
            return _from_extended_json(value)
        if type(value) in (str, int, float) and _MILLISECONDS[0] <= abs(float(value)) < _MILLISECONDS[1]:
            return _EPOCH + timedelta(milliseconds=float(value) // 1)
    except (TypeError, ValueError, OverflowError):
        pass
    return None


def is_extended_json(value: Any) -> bool:
    """Whether this is one value in a wrapper, such as `{"$date": ...}`, as MongoDB and NeDB export it."""
    return type(value) is dict and len(value) == 1 and next(iter(value)) in (*_DATES, *_NUMBERS)


def is_local_text(value: Any) -> bool:
    try:
        return type(value) is str and bool(_LOCAL.fullmatch(value) and datetime.fromisoformat(value))
    except ValueError:
        return False


def local_text(moment: datetime) -> str:
    """The wall clock as `YYYY-MM-DD HH:mm:ss`."""
    return moment.isoformat(" ", "seconds")[:19]


def _from_extended_json(wrapper: dict[str, Any]) -> datetime | None:
    ((name, value),) = wrapper.items()
    if name in _DATES:
        value = int(value["$numberLong"]) if type(value) is dict and list(value) == ["$numberLong"] else value
        # Here a number is known to be milliseconds, whatever its size.
        if type(value) in (int, float):
            return _EPOCH + timedelta(milliseconds=value // 1)
    return read_time(value) if isinstance(value, str) else None


def _from_parts(part: re.Match[str]) -> datetime | None:
    month = int(part["month"]) if part["month"].isdigit() else _MONTH_NUMBERS[part["month"].lower()]
    hour, zone = int(part["hour"] or 0), UTC if part["utc"] else None
    if half := part["half"] or part["half_before"]:
        if not 1 <= hour <= 12:
            return None
        hour = hour % 12 + (12 if half.upper() in ("P", "下午") else 0)
    if part["sign"]:
        offset = timedelta(hours=int(part["hours"]), minutes=int(part["minutes"] or 0))
        zone = timezone(-offset if part["sign"] == "-" else offset)
    # A zone's name may follow an offset, but stands for none: "(UTC+01:00) Paris" is +02:00 in summer.
    if (part["zone_name"] and not zone) or _may_be_a_range(part):
        return None
    microseconds = int(f"{part['fraction'] or 0:0<6}"[:6])
    clock = (hour, int(part["minute"] or 0), int(part["second"] or 0), microseconds)
    return datetime(int(part["year"]), month, int(part["day"]), *clock, zone)


def _may_be_a_range(part: re.Match[str]) -> bool:
    """As in `2026-01-10 09:00-10:00`."""
    is_casual = part["joint"] not in ("T", "t") and not part["second"] and not part["utc"]
    return is_casual and part["sign"] == "-" and int(part["hours"]) >= int(part["hour"])
