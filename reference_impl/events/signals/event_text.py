"""The text of an event, as search and summaries read it."""

from reference_impl.events.eventlog import text_of, without_signature
from reference_impl.events.types import Event


def event_text(event: Event) -> str:
    """The title, and the first body that it has. The description only mirrors an eventlog for sync."""
    turn = "\n".join(event[field] for field in ("userQuestion", "aiResponse") if field in event)
    body = text_of(event.get("eventlog")).strip() or turn or without_signature(event.get("description", ""))
    return "\n".join(filter(None, [event.get("title", {}).get("simpleTitle"), body]))
