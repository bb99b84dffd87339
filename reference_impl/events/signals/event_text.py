"""The text of an event, as signals, search and summaries read it."""

from reference_impl.events import slate
from reference_impl.events.types import Event


def body_blocks(event: Event) -> list[slate.Node]:
    document = event.get("eventlog", {}).get("slateJson")
    return (isinstance(document, str) and slate.parse(document)) or []


def event_text(event: Event) -> str:
    """The title, and the first body that it has. The description only mirrors an eventlog for sync."""
    turn = "\n".join(event[field] for field in ("userQuestion", "aiResponse") if field in event)
    body = slate.to_text(body_blocks(event)).strip() or turn or event.get("description")
    return "\n".join(filter(None, [event.get("title", {}).get("simpleTitle"), body]))
