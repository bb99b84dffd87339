"""What the checks of several tables ask of a value."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from driftgate.audit import Problem, Record

_DAY = r"(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])|(?:0[13-9]|1[0-2])-(?:29|30)|(?:0[13578]|1[02])-31"
_FOURTH = r"(?:0[48]|[2468][048]|[13579][26])"
_STORED_TIME = re.compile(
    rf"(?:(?!0000)\d{{4}}-(?:{_DAY})|(?:\d\d{_FOURTH}|{_FOURTH}00)-02-29) (?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d",
    re.ASCII,
)
_EXTERNAL_ID = re.compile(r"(outlook|google|icloud):(calendar|todo):.*\S", re.DOTALL)
NO_PROBLEM: tuple[Problem, ...] = ()


def is_stored_time(value: Any) -> bool:
    return type(value) is str and _STORED_TIME.fullmatch(value) is not None


def time(field: str, value: Any) -> Iterable[Problem]:
    if type(value) is str and _STORED_TIME.fullmatch(value):
        return NO_PROBLEM
    return [Problem("events.local-time", "this is not a real time as YYYY-MM-DD HH:mm:ss", field, value)]


def times(record: Record, fields: Iterable[str]) -> Iterator[Problem]:
    for field in fields:
        if record.get(field) not in (None, ""):
            yield from time(field, record[field])


def required(record: Record, fields: Iterable[str]) -> list[Problem]:
    return [
        Problem("events.required-fields", "this required field is missing", field)
        for field in fields
        if record.get(field) in (None, "")
    ]


def wrong_type(field: str, value: Any, expected: str) -> list[Problem]:
    return [Problem("events.field-types", f"this should be {expected}", field, value)]


def external_id(field: str, value: Any) -> Iterable[Problem]:
    if type(value) is str and _EXTERNAL_ID.fullmatch(value):
        return NO_PROBLEM
    return [Problem("events.canonical-external-id", "this is not provider:resource:remoteId", field, value)]


def mappings(field: str, value: Any, remote_field: str = "remoteEventId") -> Iterator[Problem]:
    if type(value) is not list:
        yield from wrong_type(field, value, "a list")
        return
    calendars = set()
    for index, mapping in enumerate(value):
        place = f"{field}.{index}"
        names = [mapping.get("calendarId"), mapping.get(remote_field)] if type(mapping) is dict else [None]
        if not all(type(name) is str and name for name in names):
            yield from wrong_type(place, mapping, f"an object with calendarId and {remote_field}")
            continue
        if names[0] in calendars:
            yield Problem(
                "events.one-mapping-per-calendar", "this calendar is mapped already", place, mapping
            )
        calendars.add(names[0])
        if remote_field == "externalId":
            yield from external_id(f"{place}.externalId", names[1])
