"""Turns tracked time that was stored as an event into an activity."""

import hashlib
import uuid
from typing import Any

from driftgate.audit import Record, id_text
from driftgate.migrate import Draft
from driftgate.migrate.times import is_local_text

from .fields import title_text
from .flags import SIGNAL_TYPES, activity_type, is_set
from .provenance import LEGACY_MAPPINGS, is_mapping, upgraded_id
from .survey import Facts

_CLAUSE = "events.no-trajectory-events"
_TAKEN = ("startTime", "endTime", "isAllDay", "syncMode", "calendarIds")
_SHARED = ("createdAt", "updatedAt", "deletedAt")
_OWN_TEXT = ("eventlog", "description", "content", "notes")
_WARNINGS = (
    "events.repeated-hour",
    "events.day-is-kept",
    "events.deadline-is-explicit",
    "events.parent-is-explicit",
)


def extract_activity(draft: Draft, facts: Facts) -> bool:
    """False when the event is tracked time that has to wait, and so keeps its marks."""
    event = draft.record
    by_option = facts.converts_timelog_blocks and event.get("source") == "local:timelog"
    kind = activity_type(event) or ("manual" if by_option else None)
    if not kind or not event.get("startTime"):
        return True
    if not draft.enforces(_CLAUSE):
        return False
    activity_id = _activity_id(draft)
    if obstacle := _obstacle(draft, activity_id, facts):
        draft.leave(_CLAUSE, f"no activity is made while {obstacle}", "startTime", event["startTime"])
        return False
    parent = id_text(event.get("parentEventId"))
    has_parent = parent is not None and parent != draft.key and parent in facts.events
    activity = {
        "id": activity_id,
        "hostEventId": event["parentEventId" if has_parent else "id"],
        "type": kind,
    }
    activity |= {field: event[field] for field in _TAKEN if event.get(field)} | _remote_side(event)
    activity |= {field: event[field] for field in _SHARED if event.get(field) not in (None, "")}
    if has_parent and _is_only_a_time_block(draft, facts.events.get(str(parent)).title, facts):
        draft.remove(_CLAUSE)
    else:
        _give_up_time_block(draft)
    if activity["id"] not in facts.activities:
        draft.add(_CLAUSE, "activities", activity)
        for field in ("createdAt", "updatedAt"):
            if field not in activity:
                draft.leave("events.required-fields", "this is missing, so its activity lacks it too", field)
    return True


def _activity_id(draft: Draft) -> str:
    """With the start, since an old client may time the same event again."""
    seed = f"activity {draft.key} {draft.record['startTime']}".encode("utf-8", "surrogatepass")
    return str(uuid.UUID(bytes=hashlib.sha256(seed).digest()[:16], version=5))


def _obstacle(draft: Draft, activity_id: str, facts: Facts) -> str | None:
    event = draft.record
    if not draft.key or not facts.events.get(draft.key).is_unique:
        return "the event has no id of its own"
    if not all(is_local_text(event[field]) for field in ("startTime", "endTime") if field in event):
        return "its time block cannot be read"
    mappings = event.get("externalMappings", [])
    if (
        any(field in event for field in LEGACY_MAPPINGS)
        or not isinstance(mappings, list)
        or not all(is_mapping(mapping) and _remote_id(mapping, event) for mapping in mappings)
        or len({mapping["calendarId"] for mapping in mappings}) < len(mappings)
        # Without its calendars, the id would look like a To Do task's to the next run.
        or ("todoListIds" in event and "externalId" in event and not upgraded_id(event["externalId"], event))
    ):
        return "its remote events are undecided"
    if facts.activities.get(activity_id, event.get("endTime")) != event.get("endTime"):
        return "its activity exists already, with another end"
    return None


def _remote_id(mapping: Record, event: Record) -> str | None:
    is_elsewhere = event.get("source") in ("google:calendar", "icloud:calendar")
    return upgraded_id(mapping["remoteEventId"], event if is_elsewhere else {"source": "outlook:calendar"})


def _calendar_event_id(event: Record) -> str | None:
    external_id = upgraded_id(event.get("externalId"), event)
    return external_id if external_id and external_id.split(":")[1] == "calendar" else None


def _remote_side(event: Record) -> Record:
    """The event's remote calendar events, in an activity's form. Forgetting one would import it again."""
    mappings = [
        _mapping(old["calendarId"], str(_remote_id(old, event)))
        | {key: value for key, value in old.items() if key not in ("remoteEventId", "scope", "externalId")}
        for old in event.get("externalMappings", [])
    ]
    main, calendars = _calendar_event_id(event), event.get("calendarIds")
    if main and all(mapping["externalId"] != main for mapping in mappings):
        if mappings or not isinstance(calendars, list) or list(map(type, calendars)) != [str]:
            return {"externalId": main} | ({"externalMappings": mappings} if mappings else {})
        mappings = [_mapping(calendars[0], main)]
    return {"externalMappings": mappings} if mappings else {}


def _mapping(calendar: str, external_id: str) -> dict[str, Any]:
    provider = external_id.partition(":")[0]
    return {"provider": provider, "resource": "calendar", "calendarId": calendar, "externalId": external_id}


def _is_only_a_time_block(draft: Draft, parent_title: str, facts: Facts) -> bool:
    event = draft.record
    return (
        draft.key in facts.unreferenced
        and isinstance(event["id"], str)
        and not any(map(event.get, _OWN_TEXT))
        and title_text(event) in ("", parent_title)
        # A signal refers to it, and so does a remote task.
        and not any(is_set(draft.original.get(flag)) for flag in SIGNAL_TYPES)
        and ("externalId" not in event or _calendar_event_id(event) is not None)
        and all(problem.clause in _WARNINGS for problem in draft.left)
    )


def _give_up_time_block(draft: Draft) -> None:
    if _calendar_event_id(draft.record):
        draft.unset(_CLAUSE, "externalId")
    for field in (*_TAKEN, "externalMappings"):
        # The mode goes on governing the event's To Do lists.
        if field != "syncMode" or "todoListIds" not in draft.record:
            draft.unset(_CLAUSE, field)
