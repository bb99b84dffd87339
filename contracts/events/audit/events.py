"""What must hold within one stored event, and between events."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from driftgate.audit import Acyclic, Problem, Record, Refers, Unique, id_text, record_check

from ..vocabulary import LEGACY_FIELDS, LEGACY_FLAGS, REGISTRY, SIGNAL_FIELDS, SOURCES, TIMER_FLAGS
from . import _values as values
from ._values import NO_PROBLEM

FieldCheck = Callable[[str, Any], Iterable[Problem]]

_is_set = (True, "true", "1").__contains__
_FORBIDDEN = {
    "events.no-legacy-flags": LEGACY_FLAGS,
    "events.no-legacy-fields": LEGACY_FIELDS,
    "events.no-signal-fields": SIGNAL_FIELDS,
    "events.no-virtual-time": ("_isVirtualTime",),
}
_CLAUSE_FORBIDDING = {field: clause for clause, fields in _FORBIDDEN.items() for field in fields}
_TIMES = ("startTime", "endTime", "dueDateTime", "lastSyncTime", "createdAt", "updatedAt", "deletedAt")
_REQUIRED = ("id", "createdAt", "updatedAt")
_LAYERS = ("fullTitle", "colorTitle", "simpleTitle")
_LAYER_TYPES = {str, type(None)}


def _unless(holds: Callable[[Any], object], clause: str, message: str) -> FieldCheck:
    return lambda field, value: NO_PROBLEM if holds(value) else [Problem(clause, message, field, value)]


def _text_id(field: str, value: Any) -> Iterable[Problem]:
    return NO_PROBLEM if type(value) is str else values.wrong_type(field, value, "text")


def _title(field: str, title: Any) -> Iterable[Problem]:
    if type(title) is dict and _LAYER_TYPES.issuperset(map(type, map(title.get, _LAYERS))):
        return NO_PROBLEM
    return [Problem("events.layered-title", "this is not an object of title layers", field, title)]


def _is_trimmed(text: Any) -> bool:
    return type(text) is str and text != "" and text == text.strip()


def _clean_list(field: str, items: Any) -> Iterable[Problem]:
    if type(items) is list and all(map(_is_trimmed, items)):
        return NO_PROBLEM
    message = "this should be a list of trimmed, non-empty strings"
    return [Problem("events.clean-lists", message, field, items)]


def _time_list(field: str, items: Any) -> Iterable[Problem]:
    if type(items) is not list:
        return [Problem("events.clean-lists", "this should be a list of times", field, items)]
    return [problem for index, item in enumerate(items) for problem in values.time(f"{field}.{index}", item)]


def _nested_times(field: str, holder: Any) -> Iterator[Problem]:
    """A Slate document is content, and the stamps on its blocks are the editor's own."""
    if type(holder) not in (dict, list):
        return
    for key, value in holder.items() if type(holder) is dict else enumerate(holder):
        if key in ("checked", "unchecked") and type(value) is list:
            yield from _time_list(f"{field}.{key}", value)
        elif type(value) in (dict, list):
            yield from _nested_times(f"{field}.{key}", value) if key != "slateJson" else ()
        elif value != "" and type(value) in (str, int, float) and _names_a_time(str(key), field):
            yield from values.time(f"{field}.{key}", value)


def _names_a_time(key: str, within: str) -> bool:
    is_bound = key in ("start", "end", "resolved") and "timeSpec" in within
    return is_bound or key.endswith("At") or key == "timestamp" or key in _TIMES


def _eventlog(field: str, eventlog: Any) -> Iterable[Problem]:
    if type(eventlog) is dict:
        return _nested_times(field, eventlog)
    return [Problem("events.structured-eventlog", "this is not an object", field, eventlog)]


def _sub_event_config(field: str, config: Any) -> Iterator[Problem]:
    checks = {"calendarIds": _clean_list, "syncMode": _clean_text}
    for key, value in config.items() if type(config) is dict else ():
        if key in checks:
            yield from (_empty if value in (None, "", []) else checks[key])(f"{field}.{key}", value)


_clean_text = _unless(_is_trimmed, "events.clean-lists", "this should be trimmed, non-empty text")
_CHECKS: dict[str, FieldCheck | None] = {
    **{field: None for domain in REGISTRY.values() for field in domain["fields"]},
    **dict.fromkeys((*_TIMES, "lastNonBlankAt"), values.time),
    **dict.fromkeys(("checked", "unchecked"), _time_list),
    **dict.fromkeys(("timeSpec", "bestSnapshot"), _nested_times),
    **dict.fromkeys(("tags", "calendarIds", "todoListIds"), _clean_list),
    **dict.fromkeys(
        ("isAllDay", "isCompleted"),
        _unless(lambda value: type(value) is bool, "events.field-types", "this should be true or false"),
    ),
    "id": _text_id,
    "parentEventId": _unless(id_text, "events.field-types", "this should be an id"),
    "syncMode": _clean_text,
    "subEventConfig": _sub_event_config,
    "eventlog": _eventlog,
    "source": _unless(SOURCES.__contains__, "events.namespaced-source", "this is not a namespaced source"),
    "title": _title,
    "location": _unless(
        lambda value: type(value) is dict, "events.structured-location", "this is not an object"
    ),
    "checkType": _unless(
        ("none", "once", "recurring").__contains__, "events.check-type", "this is not none, once or recurring"
    ),
    "externalId": values.external_id,
    "externalMappings": values.mappings,
}


@record_check(
    "events",
    skip_valid="clean-event.json",
    clauses=[
        *_FORBIDDEN,
        "events.required-fields",
        "events.local-time",
        "events.namespaced-source",
        "events.canonical-external-id",
        "events.no-empty-defaults",
        "events.stored-empty-list",
        "events.unregistered-data",
        "events.layered-title",
        "events.structured-eventlog",
        "events.structured-location",
        "events.check-type",
        "events.clean-lists",
        "events.field-types",
        "events.one-mapping-per-calendar",
        "events.no-trajectory-events",
        "events.timelog-block",
    ],
)
def event_fields(event: Record) -> list[Problem]:
    problems = [] if all(map(event.get, _REQUIRED)) else values.required(event, _REQUIRED)
    if "source" not in event:
        problems.append(Problem("events.namespaced-source", "the source is missing", "source"))
    for field, value in event.items():
        check = _CHECKS.get(field, _unregistered)
        if not value and value in (None, "", []) and check is not _unregistered:
            problems += _empty(field, value)
        elif check:
            problems += check(field, value)
    if event.get("startTime"):
        problems += _tracked_time(event)
    return problems


def _unregistered(field: str, value: Any) -> Iterable[Problem]:
    if clause := _CLAUSE_FORBIDDING.get(field):
        return [Problem(clause, "an event must not carry this field", field, value)]
    return [Problem("events.unregistered-data", "no module owns this field", field, value)]


def _empty(field: str, value: Any) -> Iterable[Problem]:
    if value == []:
        return [Problem("events.stored-empty-list", "this may be an injected default", field, value)]
    if field in _REQUIRED or (field == "deletedAt" and value is None):
        return NO_PROBLEM
    return [Problem("events.no-empty-defaults", "an unset field should be absent", field, value)]


def _tracked_time(event: Record) -> Iterable[Problem]:
    start = event["startTime"]
    if event.get("timerSessionId") or any(map(_is_set, filter(None, map(event.get, TIMER_FLAGS)))):
        return [
            Problem("events.no-trajectory-events", "tracked time is stored as an event", "startTime", start)
        ]
    if event.get("source") == "local:timelog":
        return [Problem("events.timelog-block", "this may be tracked time", "startTime", start)]
    return NO_PROBLEM


@record_check("events", clauses=["events.suspect-virtual-time"])
def start_differs_from_creation(event: Record) -> Iterable[Problem]:
    """Apart from the other fields, since no schema can compare two values."""
    start = event.get("startTime")
    if start and start == event.get("createdAt"):
        return [Problem("events.suspect-virtual-time", "this equals createdAt", "startTime", start)]
    return NO_PROBLEM


RELATIONS = [
    Unique("events.unique-id", "events"),
    Refers("events.parent-exists", "events", "parentEventId", to="events"),
    Acyclic("events.no-parent-cycles", "events", "parentEventId"),
]
