"""The pure rules: none of these reads or writes the store."""

from typing import Any

from reference_impl.events import anchors, facets, routing, times
from reference_impl.events.normalize import normalize as normalize_event
from reference_impl.events.operations.offered import EventSession, operations
from reference_impl.events.types import Event, Intent, Scope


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
