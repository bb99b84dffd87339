"""An activity is one block of time spent on its host event. It has no text of its own."""

from collections.abc import Sequence
from zoneinfo import ZoneInfo

from reference_impl.errors import Refusal
from reference_impl.events.rules.external_ids import is_canonical
from reference_impl.events.rules.facets import is_ai_card
from reference_impl.events.rules.gate import check_intent, check_rights, stamped
from reference_impl.events.rules.normalize import normalize
from reference_impl.events.rules.registry import Kind, check_mappings, check_types
from reference_impl.events.rules.routing import may_send
from reference_impl.events.rules.types import (
    Activity,
    Change,
    Event,
    Intent,
    Writer,
    changed_fields,
    set_fields,
)

ACTIVITY_FIELDS: dict[str, Kind] = {
    **dict.fromkeys(("id", "hostEventId", "type", "startTime", "endTime"), "text"),
    # A running timer saves its progress in endTime, so the times cannot tell that it runs.
    "running": "flag",
    "syncMode": "text",
    "calendarIds": "list",
    "externalMappings": "list",
    **dict.fromkeys(("syncStatus", "lastSyncTime", "createdAt", "updatedAt", "deletedAt"), "text"),
}
TYPES = ("timer", "checkin", "manual", "outside_app")
_USERS = {"startTime", "endTime", "syncMode", "calendarIds"}
_SYNCS = {"externalMappings", "syncStatus", "lastSyncTime"}
_FIXED = {"id", "hostEventId", "type"}


def written(
    before: Activity, changes: Activity, writer: Writer, intent: Intent | None, zone: ZoneInfo, now: str
) -> Activity:
    """The activity after a write. `before` is empty for a new one."""
    check_intent(writer, intent)
    if unknown := changes.keys() - ACTIVITY_FIELDS.keys():
        raise Refusal("UNKNOWN_FIELD", f"an activity has no {min(unknown)!r}; its content is its host's")
    given = {field: value for field, value in changes.items() if value != before.get(field)}
    normal = normalize(given, zone, intent)
    after = set_fields(before | {field: normal.get(field) for field in given})
    changed = changed_fields(before, after)
    if before and changed & _FIXED:
        raise Refusal("IMMUTABLE_FIELD", f"the {min(changed & _FIXED)} of an activity never changes")
    if "deletedAt" in before and (writer != "sync" or changed - _SYNCS):
        raise Refusal("NOT_FOUND", f"the activity {before['id']!r} is deleted")
    check_rights(changed, _SYNCS if writer == "sync" else _USERS | _FIXED, writer)
    _check_values(after)
    return stamped(before, after, now) if before else after | {"createdAt": now, "updatedAt": now}


def _check_values(activity: Activity) -> None:
    check_types(activity, ACTIVITY_FIELDS)
    if activity.get("type") not in TYPES or not {"hostEventId", "startTime"} <= activity.keys():
        raise Refusal("INVALID_FIELD", f"an activity needs hostEventId, startTime and a type among {TYPES}")
    if activity.get("endTime", activity["startTime"]) < activity["startTime"]:
        raise Refusal("INVALID_TIME", "an activity cannot end before it starts")
    mappings = activity.get("externalMappings", [])
    check_mappings(mappings, "externalId")
    if not all(is_canonical(mapping["externalId"]) for mapping in mappings):
        raise Refusal("INVALID_EXTERNAL_ID", "write a mapping's externalId as provider:resource:remoteId")


def is_in_progress(activity: Activity) -> bool:
    return bool(activity.get("running")) or "endTime" not in activity


def may_push(activity: Activity, host: Event) -> bool:
    """Whether sync may create or update the activity's remote events. The host's intent plays no part."""
    return (
        bool(activity.get("calendarIds"))
        and may_send(activity)
        and not (is_in_progress(activity) or "deletedAt" in activity or is_ai_card(host))
    )


def blocks_to_refresh(edit: Change, activities: Sequence[Activity], now: str) -> list[Activity]:
    """The synced blocks whose remote text follows this edit of their host. One that has ended is history."""
    if not edit.fields & {"title", "eventlog", "description"}:
        return []
    return [
        activity
        for activity in activities
        if may_push(activity, edit.after) and activity.get("externalMappings") and activity["endTime"] > now
    ]


def merged(activities: Sequence[Activity]) -> tuple[Activity, Activity]:
    """The block that survives a merge, which is the earliest, and the changes that make it span them all."""
    if len(activities) < 2 or len({activity["hostEventId"] for activity in activities}) > 1:
        raise Refusal("INVALID_MERGE", "a merge takes two or more activities of one host")
    if any(map(is_in_progress, activities)):
        raise Refusal("INVALID_MERGE", "an activity that is in progress cannot be merged; stop it first")
    survivor = min(activities, key=lambda activity: activity["startTime"])
    calendars = [each for activity in (survivor, *activities) for each in activity.get("calendarIds", [])]
    end = {"endTime": max(activity["endTime"] for activity in activities)}
    return survivor, end | ({"calendarIds": list(dict.fromkeys(calendars))} if calendars else {})
