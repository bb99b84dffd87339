"""What must hold of stored events, activities and signals, beyond what tables.yaml can say."""

from collections.abc import Iterator
from typing import Any

from driftgate.audit import Mirrors, Problem, Record, record_check
from driftgate.fields import is_time, tables_beside

_EVENTS = tables_beside(__file__)["events"]
_DECLARED_TIMES = {field.path for field in _EVENTS.walk() if field.time}
_EXTERNAL_ID = _EVENTS.declared["externalId"].rules["pattern"]
_TIME, _TYPES, _ONE_MAPPING = "events.local-time", "events.field-types", "events.one-mapping-per-calendar"
_TRAJECTORY, _BLOCK = "events.no-trajectory-events", "events.timelog-block"
_SUSPECT, _CARDS = "events.suspect-virtual-time", "events.cards-stay-local"
_BOUNDED = "events.bounded-behavior-meta"
_TIMER_MARKS = frozenset(("timerSessionId", "isTimer", "isTimeLog", "isOutsideApp"))
_SYNC_INTENT = ("syncMode", "calendarIds", "todoListIds", "externalId", "externalMappings")

LINKS = Mirrors("events.two-way-links", "events", "linkedEventIds", back="backlinks", tombstone="deletedAt")


@record_check("events", clauses=[_TRAJECTORY, _BLOCK, _SUSPECT, _CARDS, _TYPES, _ONE_MAPPING])
def fields_agree(event: Record) -> list[Problem]:
    """One function, because it is called for every event."""
    problems = []
    if start := event.get("startTime"):
        if not _TIMER_MARKS.isdisjoint(event) and _is_tracked_time(event):
            problems.append(Problem(_TRAJECTORY, "tracked time is stored as an event", "startTime", start))
        elif event.get("source") == "local:timelog":
            problems.append(Problem(_BLOCK, "this may be tracked time", "startTime", start))
        if start == event.get("createdAt"):
            problems.append(Problem(_SUSPECT, "this equals createdAt", "startTime", start))
    if "conversationType" in event and _is_card_that_syncs(event):
        problems.append(Problem(_CARDS, "an AI card must be local-only", "syncMode", event.get("syncMode")))
    if "externalMappings" in event:
        problems += _mappings(event["externalMappings"], "remoteEventId")
    return problems


def _is_tracked_time(event: Record) -> bool:
    return bool(event.get("timerSessionId")) or any(
        event.get(mark) in (True, "true", "1") for mark in _TIMER_MARKS
    )


def _is_card_that_syncs(event: Record) -> bool:
    is_card = event["conversationType"] in ("sprout", "root")
    return is_card and event.get("syncMode") != "local-only" and any(map(event.get, _SYNC_INTENT))


@record_check("activities", clauses=[_TYPES, _ONE_MAPPING, _EXTERNAL_ID.clause])
def activity_mappings(activity: Record) -> Iterator[Problem]:
    return _mappings(activity.get("externalMappings"), "externalId")


def _mappings(mappings: Any, remote_field: str) -> Iterator[Problem]:
    calendars = set()
    for index, mapping in enumerate(mappings if type(mappings) is list else ()):
        names = [mapping.get("calendarId"), mapping.get(remote_field)] if type(mapping) is dict else [None]
        place = f"externalMappings.{index}"
        if not all(type(name) is str and name for name in names):
            yield Problem(
                _TYPES, f"this should be an object with calendarId and {remote_field}", place, mapping
            )
            continue
        if names[0] in calendars:
            yield Problem(_ONE_MAPPING, "this calendar is mapped already", place, mapping)
        calendars.add(names[0])
        if remote_field == "externalId" and (message := _EXTERNAL_ID.judge(names[1])):
            yield Problem(_EXTERNAL_ID.clause, message, f"{place}.externalId", names[1])


@record_check("events", clauses=[_TIME], skip_valid="nested-times.json")
def nested_times(event: Record) -> Iterator[Problem]:
    """Apps put keys of their own in these objects, so a time is known by its name."""
    for field in ("timeSpec", "bestSnapshot", "eventlog"):
        for path, value in _named_times(field, event.get(field)):
            if path not in _DECLARED_TIMES and not is_time(value, "local"):
                yield Problem(_TIME, "this should be a real time as YYYY-MM-DD HH:mm:ss", path, value)


def _named_times(path: str, holder: Any) -> Iterator[tuple[str, Any]]:
    """A Slate document is content, and the stamps on its blocks are the editor's own."""
    parts = holder.items() if type(holder) is dict else enumerate(holder) if type(holder) is list else ()
    for key, value in parts:
        if key in ("checked", "unchecked") and type(value) is list:
            yield from ((f"{path}.{key}.{index}", item) for index, item in enumerate(value))
        elif type(value) in (dict, list):
            yield from _named_times(f"{path}.{key}", value) if key != "slateJson" else ()
        elif value != "" and type(value) in (str, int, float) and _names_a_time(str(key), path):
            yield f"{path}.{key}", value


def _names_a_time(key: str, within: str) -> bool:
    is_bound = key in ("start", "end", "resolved") and "timeSpec" in within
    return is_bound or key.endswith("At") or key == "timestamp" or key in _DECLARED_TIMES


@record_check("signals", clauses=[_BOUNDED])
def behavior_meta_holds_no_stream(signal: Record) -> Iterator[Problem]:
    return _streams("behaviorMeta", signal.get("behaviorMeta"))


def _streams(path: str, holder: Any) -> Iterator[Problem]:
    for key, value in holder.items() if type(holder) is dict else ():
        # What the user typed is not repeated in a report.
        if type(value) is list and value:
            yield Problem(_BOUNDED, "this lists details, and only totals are kept", f"{path}.{key}")
        yield from _streams(f"{path}.{key}", value)
