"""Where an event stands in time, for sorting and display. The result is never stored on the event."""

from reference_impl.errors import Refusal
from reference_impl.events.types import Event, Scope


def timeline_anchor(event: Event, scope: Scope) -> str:
    deadline = None if scope == "library" else event.get("dueDateTime")
    anchor = event.get("startTime") or _intended_start(event) or deadline or event.get("createdAt")
    if not isinstance(anchor, str) or not anchor:
        raise Refusal("INVALID_FIELD", "the event has no createdAt to fall back on")
    return anchor


def _intended_start(event: Event) -> object:
    time_spec = event.get("timeSpec")
    resolved = time_spec.get("resolved") if isinstance(time_spec, dict) else None
    return resolved.get("start") if isinstance(resolved, dict) else resolved
