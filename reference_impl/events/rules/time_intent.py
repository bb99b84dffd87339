"""timeSpec is what the user meant, and the time block is where that puts the event."""

from reference_impl.errors import Refusal
from reference_impl.events.rules.registry import DOMAINS
from reference_impl.events.rules.types import Event, set_fields


def intended_range(event: Event) -> tuple[object, object]:
    """`resolved` is one time, or an object with a start and perhaps an end."""
    time_spec = event.get("timeSpec")
    resolved = time_spec.get("resolved") if isinstance(time_spec, dict) else None
    return (resolved.get("start"), resolved.get("end")) if isinstance(resolved, dict) else (resolved, None)


def time_changes(time: Event) -> Event:
    """A new time replaces the old one whole. Only an intent with both ends gives a block."""
    start, end = intended_range(time)
    if not (start and end):
        return dict.fromkeys(DOMAINS["C"]) | time
    block = {"startTime": start, "endTime": end}
    if any(time.get(field) not in (None, value) for field, value in block.items()):
        raise Refusal("INVALID_TIME", "startTime and endTime disagree with timeSpec.resolved; give only one")
    return dict.fromkeys(DOMAINS["C"]) | time | block


def following_block(before: Event, after: Event) -> Event:
    """The intent follows a block that moved or was cleared, and the words for the old time go."""
    if "startTime" not in before or intended_range(before)[0] != before["startTime"]:
        return {}
    resolved = set_fields({"start": after.get("startTime"), "end": after.get("endTime")})
    time_spec = before["timeSpec"] | {"resolved": resolved} if "start" in resolved else None
    wording = ("displayHint", "isFuzzyDate", "isFuzzyTime", "fuzzyTimeName")
    return {"timeSpec": time_spec} | {
        field: None for field in wording if after.get(field) == before.get(field)
    }
