"""Brings the times that old versions wrote into the stored form."""

from datetime import UTC, datetime, time
from typing import Any
from zoneinfo import ZoneInfo

from driftgate import GateError
from driftgate.migrate import Draft, Options
from driftgate.migrate.times import is_extended_json, is_local_text, local_text, read_time

from .declared import TIME_LISTS, TIMES
from .flags import is_set

_CLAUSE = "events.local-time"
_BLOCK_TIMES = ("startTime", "endTime", "dueDateTime")
_BOUNDS = ("start", "end", "resolved")
_HOLDERS = (*TIME_LISTS, "timeSpec", "eventlog", "bestSnapshot")
_LAST_MINUTE = time(23, 59)
_Path = tuple[str | int, ...]


def mend_times(draft: Draft, fields: tuple[str, ...], options: Options) -> None:
    record, shifts_times = draft.record, options.shifts_times
    for field in fields:
        if field in record and (value := record[field]) not in (None, ""):  # noqa: SIM102
            if shifts_times or not is_local_text(value):
                _mend_time(draft, (field,), value, options, record)


def mend_event_times(draft: Draft, options: Options) -> None:
    mend_times(draft, TIMES, options)
    for field in filter(draft.record.__contains__, _HOLDERS):
        if type(value := draft.record[field]) is list or (type(value) is dict and field not in TIME_LISTS):
            _mend_nested(draft, (field,), value, options, draft.record)


def _mend_nested(draft: Draft, path: _Path, holder: Any, options: Options, event: Any) -> None:
    """`event` says whether the times are all-day. A snapshot may say so for itself."""
    holds_times = path[-1] in TIME_LISTS and isinstance(holder, list)
    event = holder if isinstance(holder, dict) and "isAllDay" in holder else event
    for key, value in holder.items() if isinstance(holder, dict) else enumerate(holder):
        is_time = _is_bound((*path, key)) or key in TIMES or key == "timestamp" or str(key).endswith("At")
        is_single = (type(value) in (str, int, float) and value != "") or is_extended_json(value)
        if holds_times or (is_time and is_single):
            if options.shifts_times or not is_local_text(value):
                _mend_time(draft, (*path, key), value, options, event)
        # A Slate document is content, and the stamps on its blocks are the editor's own.
        elif type(value) in (dict, list) and key != "slateJson":
            _mend_nested(draft, (*path, key), value, options, event)


def _is_bound(path: _Path) -> bool:
    return path[-1] in _BLOCK_TIMES or (path[-1] in _BOUNDS and "timeSpec" in path)


def _mend_time(draft: Draft, path: _Path, value: Any, options: Options, event: Any) -> None:
    field = path if len(path) > 1 else str(path[0])
    moment = read_time(value)
    if moment and not moment.tzinfo and options.shifts_times:
        moment = moment.replace(tzinfo=options.zone_of(draft, field, value, moment))
    if moment and moment.tzinfo and draft.enforces(_CLAUSE):
        is_day = "isAllDay" in event and is_set(event["isAllDay"]) and _is_bound(path)
        moment = _converted(draft, path, value, moment, options, is_day)
    if moment:
        draft.set(_CLAUSE, field, local_text(moment))
    else:
        draft.leave(_CLAUSE, "this cannot be read as one definite time, so it is left", field, value)


def _converted(
    draft: Draft, path: _Path, value: Any, instant: datetime, options: Options, is_day: bool
) -> datetime | None:
    if options.zone is None:
        raise GateError(
            f"{draft.table}[{draft.key}].{'.'.join(map(str, path))} is the instant {value}, "
            "whose local time depends on the zone",
            "give the zone of the data's owner, such as --tz Asia/Shanghai",
        )
    # An all-day date belongs to no zone: converting its first or last instant would move it to another day.
    if is_day and not time.min < instant.time() < _LAST_MINUTE:
        return instant
    try:
        local = instant.astimezone(options.zone)
        utc = instant.astimezone(UTC) if is_day or path == ("dueDateTime",) else None
    except OverflowError:
        return None
    for moment in (instant, local):
        if type(zone := moment.tzinfo) is ZoneInfo and _is_repeated(moment):
            draft.leave("events.repeated-hour", f"in {zone} its local time occurs twice", path, value)
    if utc and utc.time() == time.min and local.date() != utc.date():
        message = f"in {options.zone} this is on {local.date()}, but it may have meant the day {utc.date()}"
        draft.leave("events.day-is-kept", message, path, value)
    return local


def _is_repeated(moment: datetime) -> bool:
    return moment.utcoffset() != moment.replace(fold=1 - moment.fold).utcoffset()
