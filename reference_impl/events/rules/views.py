"""Which events each view shows, and which fields can change that."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from typing import Literal

from reference_impl.events.rules.anchors import date_range, overlaps, timeline_anchor
from reference_impl.events.rules.facets import calendar_zones, has_time_block, is_ai_card, is_checkable
from reference_impl.events.rules.types import Event

# The views that the user fills by hand.
Shelf = Literal["library", "workspace", "sky"]
View = Literal["plan", "timecalendar", "timelog", Shelf]

TRIGGER_FIELDS: dict[View, set[str]] = {
    "plan": {"checkType", "deletedAt", "parentEventId"},
    "timecalendar": {"startTime", "endTime", "deletedAt"},
    "timelog": {"deletedAt"},
    "library": {"deletedAt"},
    "workspace": {"deletedAt"},
    "sky": {"deletedAt"},
}
ANCHOR_FIELDS = {"startTime", "timeSpec", "dueDateTime", "createdAt"}
FIRST_SHELVES: dict[str, list[Shelf]] = {
    "local:library": ["library"],
    "local:workspace": ["library", "workspace"],
    "local:sky": ["sky"],
}


def affected_views(fields: Iterable[str]) -> list[View]:
    changed = set(fields)
    return [view for view, triggers in TRIGGER_FIELDS.items() if triggers & changed]


def views_of(event: Event, shelves: Collection[Shelf] = ()) -> list[View]:
    """`shelves` are those that hold the event."""
    if event.get("deletedAt"):
        return []
    fits: dict[View, bool] = {
        "plan": is_checkable(event),
        "timecalendar": has_time_block(event),
        "timelog": True,
    }
    by_fields = [] if is_ai_card(event) else [view for view, does in fits.items() if does]
    return [*by_fields, *shelves]


def view_anchor(event: Event, view: View) -> str | None:
    return None if view == "workspace" or view == "sky" else timeline_anchor(event, view)


@dataclass(frozen=True)
class CalendarFilter:
    """What the user has ticked in the calendar's side panel."""

    calendar_ids: list[str] = field(default_factory=list)
    tags: list[str] = field(default_factory=list)
    local: bool = False

    def shows(self, event: Event) -> bool:
        is_ticked = (
            _shares(event.get("calendarIds"), self.calendar_ids)
            or _shares(event.get("tags"), self.tags)
            or (self.local and str(event.get("source")).startswith("local:"))
        )
        return is_ticked and bool(calendar_zones(event)) and not (event.get("deletedAt") or is_ai_card(event))


def is_on_calendar(event: Event, start: str | None, end: str | None) -> bool:
    """An event and its deadline marker can fall in different windows."""
    spans = [(event["dueDateTime"],) * 2] if "dueDateTime" in event else []
    if calendar_zones(event) != ["deadline"]:
        span = date_range(event)
        spans.append((span["start"], span["end"]))
    return any(overlaps(first, last, start, end) for first, last in spans)


def _shares(ids: object, ticked: list[str]) -> bool:
    return isinstance(ids, list) and any(each in ticked for each in ids)
