"""Where an event is sent. It needs both the right shape and the user's choice of a container."""

from reference_impl.events.rules.facets import has_time_block, is_ai_card, is_checkable, is_timeless_note
from reference_impl.events.rules.types import Event, Record


def may_send(record: Record) -> bool:
    """Whether the mode of an event or an activity lets anything leave."""
    return record.get("syncMode") not in ("receive-only", "local-only")


def sync_targets(event: Event) -> list[str]:
    if not may_send(event) or is_ai_card(event):
        return []
    targets = []
    if event.get("todoListIds") and (is_checkable(event) or event.get("dueDateTime")):
        targets.append("todo")
    if event.get("calendarIds") and (has_time_block(event) or is_timeless_note(event)):
        targets.append("calendar")
    return targets
