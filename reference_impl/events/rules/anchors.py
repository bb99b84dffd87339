"""Where an event stands in time, for sorting and display. The result is never stored on the event."""

from reference_impl.errors import Refusal
from reference_impl.events.rules.time_intent import intended_range
from reference_impl.events.rules.types import Event, Scope


def timeline_anchor(event: Event, scope: Scope) -> str:
    deadline = None if scope == "library" else event.get("dueDateTime")
    return _time(event.get("startTime") or intended_range(event)[0] or deadline or event.get("createdAt"))


def date_range(event: Event) -> dict[str, str]:
    """The block, or else the intent, or else the moment of the deadline or of the creation."""
    start, end = event.get("startTime"), event.get("endTime")
    if not start and not end:
        start, end = intended_range(event)
    start = start or end or event.get("dueDateTime") or event.get("createdAt")
    return {"start": _time(start), "end": _time(end or start)}


def overlaps(first: str, last: str, start: str | None, end: str | None) -> bool:
    """Whether first..last touches the window [start, end). What ends as the window opens is outside it."""
    return (not end or first < end) and (not start or first >= start or last > start)


def _time(anchor: object) -> str:
    if not isinstance(anchor, str) or not anchor:
        raise Refusal("INVALID_FIELD", "the event has no time to stand at; give it createdAt")
    return anchor
