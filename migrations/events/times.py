"""Brings the times that old versions wrote into the stored form."""

import re
from datetime import UTC, datetime, timedelta, timezone
from typing import Any
from zoneinfo import ZoneInfo

from driftgate import GateError
from driftgate.migrate import Draft

_CLAUSE = "events.local-time"
_STORED = re.compile(r"\d{4}-\d\d-\d\d ([01]\d|2[0-3]):\d\d:\d\d", re.ASCII)
_COMMON_ISO = re.compile(r"\d{4}-\d\d-\d\dT([01]\d|2[0-3]):\d\d:\d\d(\.\d{3})?Z?", re.ASCII)
_CLOCK = (
    r"(?:(?:T|,? +)(?P<half_before>[上下]午)? ?(?P<hour>\d\d?):(?P<minute>\d\d?)"
    r"(?::(?P<second>\d\d?)(?:[.,](?P<fraction>\d+))?)? ?(?P<half>[AP]M)?"
    r" ?(?P<utc>Z|UTC|GMT)?(?:(?P<sign>[+-])(?P<hours>\d\d?)(?::?(?P<minutes>[0-5]\d))?)?(?: \(.*\))?)?"
)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_WEEKDAY, _MONTH = r"(?:(?:mon|tue|wed|thu|fri|sat|sun),? )?", f"(?P<month>{'|'.join(_MONTHS)})"
# The year comes first or the month has a name: 03/04/2025 is March in one country and April in the next.
_FORMS = [
    re.compile(date + _CLOCK, re.ASCII | re.IGNORECASE)
    for date in (
        r"(?P<year>\d{4})[-/.年](?P<month>\d\d?)[-/.月](?P<day>\d\d?)日?",
        rf"{_WEEKDAY}{_MONTH} (?P<day>\d\d?),? (?P<year>\d{{4}})",
        rf"{_WEEKDAY}(?P<day>\d\d?) {_MONTH} (?P<year>\d{{4}})",
    )
]
# A text column turns a number into this.
_DIGITS = re.compile(r"\d{12,13}(\.\d+)?", re.ASCII)
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
# From 1973 to 2286. A smaller number is more likely seconds, and a larger one microseconds.
_MILLISECONDS = (1e11, 1e13)

_BLOCK_TIMES = ("startTime", "endTime", "dueDateTime")
_EVENT_TIMES = (*_BLOCK_TIMES, "createdAt", "updatedAt", "deletedAt", "lastSyncTime", "lastNonBlankAt")
TIME_LISTS = ("checked", "unchecked")
_HOLDERS = (*TIME_LISTS, "timeSpec", "eventlog", "bestSnapshot")
_Path = tuple[str | int, ...]


def _read_time(value: Any) -> datetime | None:
    """Aware for an instant, naive for a wall clock, and None when there is no one reading."""
    try:
        if isinstance(value, str) and _COMMON_ISO.fullmatch(value):
            return datetime.fromisoformat(value)
        if isinstance(value, str) and not _DIGITS.fullmatch(value):
            found = next(filter(None, (form.fullmatch(value.strip()) for form in _FORMS)), None)
            return _from_parts(found) if found else None
        if type(value) in (str, int, float) and _MILLISECONDS[0] <= abs(float(value)) < _MILLISECONDS[1]:
            return _EPOCH + timedelta(milliseconds=float(value) // 1)
    except (ValueError, OverflowError):
        pass
    return None


def _from_parts(part: re.Match[str]) -> datetime | None:
    month = int(part["month"]) if part["month"].isdigit() else _MONTHS.index(part["month"].lower()) + 1
    hour, zone = int(part["hour"] or 0), UTC if part["utc"] else None
    if half := part["half"] or part["half_before"]:
        if not 1 <= hour <= 12:
            return None
        hour = hour % 12 + (12 if half.upper() in ("PM", "下午") else 0)
    if part["sign"]:
        offset = timedelta(hours=int(part["hours"]), minutes=int(part["minutes"] or 0))
        zone = timezone(-offset if part["sign"] == "-" else offset)
    clock = (
        hour,
        int(part["minute"] or 0),
        int(part["second"] or 0),
        int(f"{part['fraction'] or 0:0<6}"[:6]),
    )
    return datetime(int(part["year"]), month, int(part["day"]), *clock, zone)


def is_stored(value: Any) -> bool:
    try:
        return type(value) is str and bool(_STORED.fullmatch(value) and datetime.fromisoformat(value))
    except ValueError:
        return False


def _mend_time(draft: Draft, path: _Path, value: Any, zone: ZoneInfo | None, all_day: bool = False) -> None:
    field = path if len(path) > 1 else str(path[0])
    moment = _read_time(value)
    if moment and moment.tzinfo:
        if zone is None:
            raise GateError(
                f"{draft.table}[{draft.key}].{'.'.join(map(str, path))} is the instant {value}, "
                "whose local time depends on the zone",
                "give the zone of the data's owner, such as --tz Asia/Shanghai",
            )
        moment = _wall_clock(moment, zone, all_day)
        if moment and moment.utcoffset() != moment.replace(fold=1 - moment.fold).utcoffset():
            draft.leave("events.repeated-hour", f"in {zone.key} its local time occurs twice", field, value)
    if moment:
        draft.set(_CLAUSE, field, moment.isoformat(" ", "seconds")[:19])
    else:
        draft.leave(_CLAUSE, "this has no one reading as a time, so it is left", field, value)


def _wall_clock(instant: datetime, zone: ZoneInfo, all_day: bool) -> datetime | None:
    # An all-day date belongs to no zone: converting its midnight would move it to another hour or day.
    is_date = all_day and not (instant - _EPOCH) % timedelta(days=1)
    try:
        return instant.astimezone(UTC if is_date else zone)
    except OverflowError:
        return None


def mend_times(draft: Draft, fields: tuple[str, ...], zone: ZoneInfo | None) -> None:
    record = draft.record
    all_day = record.get("isAllDay") is True
    for field in fields:
        if field in record and not is_stored(value := record[field]) and value not in (None, ""):
            _mend_time(draft, (field,), value, zone, all_day and field in _BLOCK_TIMES)


def mend_event_times(draft: Draft, zone: ZoneInfo | None) -> None:
    mend_times(draft, _EVENT_TIMES, zone)
    for field in filter(draft.record.__contains__, _HOLDERS):
        if type(value := draft.record[field]) is list or (type(value) is dict and field not in TIME_LISTS):
            _mend_nested(draft, (field,), value, zone)


def _mend_nested(draft: Draft, path: _Path, holder: Any, zone: ZoneInfo | None) -> None:
    holds_times = path[-1] in TIME_LISTS and isinstance(holder, list)
    for key, value in holder.items() if isinstance(holder, dict) else enumerate(holder):
        is_bound = key in ("start", "end", "resolved") and "timeSpec" in path
        is_time = is_bound or key in _EVENT_TIMES or key == "timestamp" or str(key).endswith("At")
        if holds_times or (is_time and value != "" and type(value) in (str, int, float)):
            if is_stored(value):
                continue
            all_day = (is_bound or key in _BLOCK_TIMES) and draft.record.get("isAllDay") is True
            _mend_time(draft, (*path, key), value, zone, all_day)
        # A Slate document is content, and the stamps on its blocks are the editor's own.
        elif type(value) in (dict, list) and key != "slateJson":
            _mend_nested(draft, (*path, key), value, zone)
