"""The fields that follow from a write, whoever made it."""

from reference_impl.errors import Refusal
from reference_impl.events.facets import is_ai_card, is_checkable
from reference_impl.events.types import Event, Writer, changed_fields


def with_consequences(before: Event, after: Event, writer: Writer) -> Event:
    changed = changed_fields(before, after)
    event = dict(after)
    if "todoListIds" in changed and event.get("todoListIds") and not is_checkable(event):
        event["checkType"] = "once"
    if is_ai_card(event) and event.setdefault("syncMode", "local-only") != "local-only":
        raise Refusal("INVALID_FIELD", "the syncMode of an AI card is always local-only")
    return event
