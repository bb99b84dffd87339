"""The tables of events, activities and what is derived from them."""

from sqlalchemy import Index

from reference_impl.events.rules.activities import ACTIVITY_FIELDS
from reference_impl.events.rules.registry import FIELDS
from reference_impl.events.storage.store import record_table

events = record_table(
    "events",
    FIELDS,
    Index("events_by_parent", "parentEventId"),
    Index("events_by_start", "startTime"),
    Index("events_by_external_id", "externalId"),
)
activities = record_table(
    "activities",
    ACTIVITY_FIELDS,
    Index("activities_by_host", "hostEventId"),
    Index("activities_by_start", "startTime"),
)
view_membership = record_table(
    "view_membership",
    dict.fromkeys(("viewId", "eventId", "anchor", "updatedAt"), "text"),
    Index("view_membership_by_event", "eventId"),
    Index("view_membership_by_anchor", "viewId", "anchor"),
    key=("viewId", "eventId"),
)
event_tree = record_table(
    "event_tree",
    {
        **dict.fromkeys(("id", "parentEventId", "rootEventId"), "text"),
        **dict.fromkeys(("tags", "calendarIds"), "list"),
        **dict.fromkeys(("startTime", "endTime", "timelineAnchor", "source", "updatedAt"), "text"),
    },
    Index("event_tree_by_parent", "parentEventId"),
    Index("event_tree_by_root", "rootEventId"),
)
lib_store = record_table(
    "lib_store", {"eventId": "text", "createdAt": "text", "order": "count"}, key=("eventId",)
)
workspace_store = record_table(
    "workspace_store", {"eventId": "text", "order": "count", "group": "text"}, key=("eventId",)
)
sky_store = record_table(
    "sky_store", {"eventId": "text", "pinnedAt": "text", "position": "count"}, key=("eventId",)
)
tags = record_table(
    "tags",
    {
        **dict.fromkeys(("id", "name", "parentId", "color", "emoji"), "text"),
        "calendarMapping": "object",
        **dict.fromkeys(("createdAt", "updatedAt", "deletedAt"), "text"),
    },
)
event_history = record_table(
    "event_history",
    {
        "eventId": "text",
        "sequence": "count",
        **dict.fromkeys(("operation", "timestamp", "source", "writer"), "text"),
        "changes": "list",
    },
    key=("eventId", "sequence"),
)
