"""An event's roles. They are derived from its fields, can coexist, and are never stored."""

from reference_impl.events.rules.types import Event


def is_checkable(event: Event) -> bool:
    return event.get("checkType") in ("once", "recurring")


def has_time_block(event: Event) -> bool:
    return bool(event.get("startTime") and event.get("endTime"))


def is_timeless_note(event: Event) -> bool:
    """A library note with no time, which sync sends with a stand-in time."""
    return event.get("source") == "local:library" and not event.get("startTime") and not event.get("endTime")


def is_ai_card(event: Event) -> bool:
    return event.get("conversationType") in ("root", "sprout")


def calendar_zones(event: Event) -> list[str]:
    """At most one of the first three zones, and the deadline marker beside any of them."""
    zones = []
    if event.get("isAllDay") is True:
        zones.append("all-day")
    elif has_time_block(event):
        zones.append("block")
    elif is_checkable(event):
        zones.append("task-bar")
    if event.get("dueDateTime"):
        zones.append("deadline")
    return zones


def sync_pickers(event: Event) -> dict[str, bool]:
    """Which container pickers the editor offers, and whether to say on closing that a time is missing."""
    syncs = not is_ai_card(event)
    can_be_placed = has_time_block(event) or is_timeless_note(event)
    return {
        "calendar": syncs and (has_time_block(event) or event.get("source") == "local:library"),
        "todo": syncs,
        "needsTime": syncs and bool(event.get("calendarIds")) and not can_be_placed,
    }
