"""The write gate, as pure functions: what an event becomes when a module writes to it, or why it may not."""

from zoneinfo import ZoneInfo

from reference_impl.errors import Refusal
from reference_impl.events.rules import eventlog, registry, titles
from reference_impl.events.rules.facets import is_ai_card, is_checkable
from reference_impl.events.rules.normalize import normalize
from reference_impl.events.rules.registry import check_mappings, check_types
from reference_impl.events.rules.time_intent import following_block
from reference_impl.events.rules.titles import edited_title, sync_title
from reference_impl.events.rules.types import Event, Intent, Writer, changed_fields, set_fields

_SET_AT_CREATION = {"id", "source", "createdAt", "updatedAt"}


def created(fields: Event, writer: Writer, intent: Intent | None, zone: ZoneInfo, now: str) -> Event:
    rights = registry.RIGHTS[writer]
    _check_request(fields, writer, intent)
    if rights.initial is None:
        raise Refusal("FIELD_NOT_OWNED", f"{writer} creates no events")
    event = normalize(fields, zone, intent)
    blank = {"checkType": "none"}
    check_rights(changed_fields(blank, event), rights.changes | rights.initial | _SET_AT_CREATION, writer)
    event = {"source": rights.source, "createdAt": now} | set_fields(event)
    _check_source(event["source"], writer)
    _check_values(event)
    if writer == "plan" and not fields.get("checkType"):
        event["checkType"] = "once"
    return _with_consequences({}, {"updatedAt": event["createdAt"]} | event)


def updated(
    before: Event, changes: Event, writer: Writer, intent: Intent | None, zone: ZoneInfo, now: str
) -> Event:
    """Only a field whose value changes needs the right, so a form can send back all that it read."""
    _check_request(changes, writer, intent)
    given = {field: value for field, value in changes.items() if repr(value) != repr(before.get(field))}
    if "title" in given:
        given["title"] = _title(before, given["title"], writer)
    # Fields that were not given stay as they are: a list that the user cleared earlier is still empty.
    normal = normalize(before | given, zone, intent)
    after = set_fields(before | {field: normal.get(field) for field in given})
    changed = changed_fields(before, after)
    if fixed := changed & registry.IMMUTABLE:
        raise Refusal("IMMUTABLE_FIELD", f"{min(fixed)} is set when the event is created, and never changes")
    if "deletedAt" in before and (writer not in ("sync", "repair") or changed - registry.BOOKKEEPING):
        raise Refusal("NOT_FOUND", f"the event {before['id']!r} is deleted")
    check_rights(changed, registry.RIGHTS[writer].changes, writer)
    _check_values(after)
    after = _with_consequences(before, {"createdAt": before["createdAt"]} | after)
    # Sync gives the remote side's time of change, which is the one to arbitrate by.
    is_dated = "updatedAt" in changes and "updatedAt" in registry.RIGHTS[writer].changes
    return stamped(before, after, normal.get("updatedAt", now) if is_dated else now)


def stamped(before: Event, after: Event, now: str) -> Event:
    is_edit = changed_fields(before, after) - registry.NO_EDIT
    return after | {"updatedAt": now if is_edit else before["updatedAt"]}


def check_intent(writer: Writer, intent: Intent | None) -> None:
    if intent and (intent == "external_sync") != (writer == "sync"):
        raise Refusal("INVALID_INTENT", f"{writer} cannot write with the intent {intent}")


def _title(before: Event, given: object, writer: Writer) -> object:
    title = edited_title(before.get("title", {}), given)
    # An event with no title is sent with a stand-in, which must not come back as its title.
    is_echo = writer == "sync" and title and title.get("simpleTitle") == sync_title(before)
    return before.get("title") if is_echo else title


def _check_request(fields: Event, writer: Writer, intent: Intent | None) -> None:
    check_intent(writer, intent)
    for field in fields:
        if field in registry.LEGACY_FIELDS:
            raise Refusal("LEGACY_FIELD", f"{field} is retired; `driftgate migrate` converts stored values")
        if field in registry.SIGNAL_FIELDS:
            raise Refusal("SIGNAL_FIELD", f"{field} is signal state; create a signal instead")
        if field not in registry.FIELDS:
            raise Refusal("UNKNOWN_FIELD", f"{field!r} is not in the field registry")


def check_rights(changed: set[str], allowed: set[str], writer: Writer) -> None:
    if foreign := changed - allowed:
        raise Refusal("FIELD_NOT_OWNED", f"{writer} may not write {', '.join(sorted(foreign))}")


def _check_source(source: object, writer: Writer) -> None:
    local, remote = registry.LOCAL_SOURCES, registry.REMOTE_SOURCES
    allowed = {"sync": remote, "repair": local + remote}.get(writer, local)
    if source not in allowed:
        raise Refusal("INVALID_SOURCE", f"source {source!r} is not one of {', '.join(allowed)}")


def _check_values(event: Event) -> None:
    check_types(event, registry.FIELDS)
    check_mappings(event.get("externalMappings", []), "remoteEventId")
    if event.get("conversationType") not in (None, "root", "sprout"):
        raise Refusal("INVALID_FIELD", "conversationType is root or sprout")
    if not all(isinstance(person, dict) for person in event.get("attendees", [])):
        raise Refusal("INVALID_FIELD", "each attendee is an object, with a name or an email")


def _with_consequences(before: Event, after: Event) -> Event:
    """Add the fields that follow from a write, so that two fields that hold one fact never disagree."""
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
