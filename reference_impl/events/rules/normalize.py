"""Brings an event into the one form in which it is stored. A field with no rule passes through."""

from collections.abc import Callable
from typing import Any
from zoneinfo import ZoneInfo

from reference_impl.errors import Refusal
from reference_impl.events.rules.eventlog import normalize_eventlog
from reference_impl.events.rules.external_ids import canonical_external_id
from reference_impl.events.rules.times import to_stored
from reference_impl.events.rules.titles import normalize_title
from reference_impl.events.rules.types import Event, Intent

CHECK_TYPES = ("none", "once", "recurring")
_BLOCK_TIMES = ("startTime", "endTime")
_TIMES = (
    *_BLOCK_TIMES,
    "dueDateTime",
    "createdAt",
    "updatedAt",
    "deletedAt",
    "lastSyncTime",
    "lastNonBlankAt",
)
# Where times lie inside each field that has nested ones.
_NESTED_TIMES = {
    "timeSpec": ("start", "end", "resolved"),
    "eventlog": ("createdAt", "updatedAt", "lastEditedAt"),
    "bestSnapshot": ("capturedAt",),
}


def normalize(event: Event, zone: ZoneInfo, intent: Intent | None = None) -> Event:
    """Never adds a field but `checkType`, and changes nothing when it is applied a second time."""
    cleared = intent == "user_clear"
    result = _shaped(event, _SHAPES, cleared)
    if "subEventConfig" in result:
        if not isinstance(result["subEventConfig"], dict):
            raise Refusal("INVALID_FIELD", "subEventConfig must be an object")
        result["subEventConfig"] = _shaped(result["subEventConfig"], _SHAPES, cleared)
    if result.get("checkType") not in CHECK_TYPES:
        result["checkType"] = "none"
    if "externalId" in result:
        result["externalId"] = canonical_external_id(result["externalId"], result)
    if event.get("deletedAt", "") is None:
        return _with_stored_times(result, zone) | {"deletedAt": None}
    return _with_stored_times(result, zone)


def _shaped(fields: Event, shapes: dict[str, Callable[[Any], Any]], cleared: bool) -> Event:
    result = {}
    for field, value in fields.items():
        if value not in (None, "") and field in shapes:
            value = shapes[field](value)
        if value not in (None, "") and (value != [] or cleared):
            result[field] = value
    return result


def _with_stored_times(event: Event, zone: ZoneInfo) -> Event:
    result = dict(event)
    for field, value in event.items():
        if field in _TIMES:
            result[field] = to_stored(
                value, zone, all_day=field in _BLOCK_TIMES and event.get("isAllDay") is True
            )
        elif field in ("checked", "unchecked"):
            result[field] = [to_stored(time, zone) for time in value]
        elif field in _NESTED_TIMES:
            result[field] = _nested_times(value, _NESTED_TIMES[field], zone)
    return result


def _nested_times(holder: object, keys: tuple[str, ...], zone: ZoneInfo) -> Event:
    if not isinstance(holder, dict):
        raise Refusal("INVALID_FIELD", f"{holder!r} must be an object")
    return holder | {
        key: _nested_times(value, keys, zone) if isinstance(value, dict) else to_stored(value, zone)
        for key in keys
        if (value := holder.get(key)) not in (None, "")
    }


def _trimmed(text: object) -> str:
    if not isinstance(text, str):
        raise Refusal("INVALID_FIELD", f"{text!r} must be a string")
    return text.strip()


def _string_list(items: object) -> list[str]:
    listed = items if isinstance(items, list) else [items]
    return [item.strip() for item in listed if isinstance(item, str) and item.strip()]


def _location(place: object) -> object:
    if isinstance(place, dict):
        # Outlook sends an object with an empty name for an event that has no place.
        return place if any(value not in (None, "", {}) for value in place.values()) else None
    return {"displayName": name} if (name := _trimmed(place)) else None


_SHAPES: dict[str, Callable[[Any], Any]] = {
    "title": normalize_title,
    "eventlog": normalize_eventlog,
    "location": _location,
    **dict.fromkeys(("externalId", "syncMode"), _trimmed),
    **dict.fromkeys(("tags", "calendarIds", "todoListIds", "checked", "unchecked"), _string_list),
}
