"""The pure rules: none of these reads or writes the store."""

from typing import Any, Literal

from reference_impl.events.operations.offered import EventSession, operations
from reference_impl.events.rules import anchors, facets, history, routing, times, titles, views
from reference_impl.events.rules.normalize import normalize as normalize_event
from reference_impl.events.rules.types import Event, Intent, Scope
from reference_impl.events.rules.views import View


@operations.add
def normalize(session: EventSession, event: Event, intent: Intent | None = None) -> Event:
    return normalize_event(event, session.clock.zone, intent)


@operations.add
def route(session: EventSession, event: Event) -> dict[str, Any]:
    targets = routing.sync_targets(event)
    return {"targets": targets, "target": targets[0] if targets else "none"}


@operations.add
def timeline_anchor(session: EventSession, event: Event, scope: Scope) -> str:
    return anchors.timeline_anchor(event, scope)


@operations.add
def calendar_zones(session: EventSession, event: Event) -> list[str]:
    return facets.calendar_zones(event)


@operations.add
def format_time(session: EventSession, instant: str) -> str:
    return times.to_stored(instant, session.clock.zone)


@operations.add
def parse_time(session: EventSession, text: str) -> str:
    return times.parse_time(text, session.clock.zone).isoformat()


@operations.add
def display_title(session: EventSession, event: Event, view: View | Literal["editor", "event-tree"]) -> str:
    return titles.display_title(event, view)


@operations.add
def sync_title(session: EventSession, event: Event) -> str:
    return titles.sync_title(event)


@operations.add
def date_range(session: EventSession, event: Event) -> dict[str, str]:
    return anchors.date_range(event)


@operations.add
def sync_pickers(session: EventSession, event: Event) -> dict[str, bool]:
    return facets.sync_pickers(event)


@operations.add
def views_of(session: EventSession, event: Event) -> list[View]:
    return views.views_of(event)


@operations.add
def affected_views(session: EventSession, fields: list[str]) -> list[View]:
    return views.affected_views(fields)


@operations.add
def history_fields(session: EventSession, before: Event, after: Event) -> list[str]:
    return history.meaningful_fields(before, after)
