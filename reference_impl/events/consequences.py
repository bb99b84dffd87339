"""The fields that follow from a write, so that two fields that hold one fact never disagree."""

from reference_impl.errors import Refusal
from reference_impl.events import eventlog, titles
from reference_impl.events.facets import is_ai_card, is_checkable
from reference_impl.events.time_intent import following_block
from reference_impl.events.types import Event, changed_fields, set_fields


def with_consequences(before: Event, after: Event) -> Event:
    changed = changed_fields(before, after)
    event = dict(after)
    if "eventlog" in changed:
        event |= _body(before, after)
    if changed & {"title", "tags"} and "title" in after:
        event |= _tags_and_mentions(before, after)
    if changed & {"startTime", "endTime"} and "timeSpec" not in changed:
        event |= following_block(before, after)
    if "todoListIds" in changed and event.get("todoListIds") and not is_checkable(event):
        event["checkType"] = "once"
    if is_ai_card(event) and event.setdefault("syncMode", "local-only") != "local-only":
        raise Refusal("INVALID_FIELD", "the syncMode of an AI card is always local-only")
    return set_fields(event)


def _body(before: Event, after: Event) -> Event:
    log = eventlog.refreshed(before.get("eventlog", {}), after["eventlog"]) if "eventlog" in after else None
    old, new = (eventlog.text_of(each).strip() for each in (before.get("eventlog"), log))
    if new == old or after.get("description") != before.get("description"):
        return {"eventlog": log}
    return {"eventlog": log, "description": eventlog.redescribed(before.get("description", ""), old, new)}


def _tags_and_mentions(before: Event, after: Event) -> Event:
    old, new = titles.mentioned_tags(before.get("title", {})), titles.mentioned_tags(after["title"])
    chosen = after.get("tags", [])
    kept = [tag for tag in chosen if tag in new or tag not in old]
    tags = kept + [tag for tag in new if tag not in old and tag not in kept]
    dropped = set(new) - set(tags)
    return ({"tags": tags or None} if tags != chosen else {}) | (
        {"title": titles.without_tags(after["title"], dropped)} if dropped else {}
    )
