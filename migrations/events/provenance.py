"""Where an event came from, and which remote items it stands for."""

import re
from typing import Any

from driftgate.audit import Record
from driftgate.migrate import Draft
from reference_impl.errors import Refusal
from reference_impl.events.rules.external_ids import canonical_external_id

from .declared import SOURCES
from .flags import EMPTY, activity_type, is_set

# Each local source, by its page's name in letters alone.
_PAGES = {each.removeprefix("local:").replace("_", ""): each for each in SOURCES if each.startswith("local:")}
_OTHER_PROVIDERS = ("google", "icloud")
LEGACY_MAPPINGS = {"syncedPlanCalendars": "plan", "syncedActualCalendars": "actual"}


def mend_source(draft: Draft) -> None:
    source = draft.record.get("source", "")
    if not isinstance(source, str) or ":" in source:
        return
    if inferred := _inferred_source(draft.record):
        draft.set("events.namespaced-source", "source", inferred)
    else:
        draft.leave(
            "events.namespaced-source", "this event is neither local nor Outlook's, so it is left", "source"
        )


def _inferred_source(event: Record) -> str | None:
    """For an event whose source is missing or bare."""
    bare, remote_id = str(event.get("source") or "").strip().lower(), str(event.get("externalId") or "")
    is_remote = (
        not bare and (remote_id or event.get("sourceCalendarId")) and not is_set(event.get("fourDNoteSource"))
    )
    if bare in _OTHER_PROVIDERS:
        return None
    if is_remote and (provider := remote_id.partition(":")[0]) in _OTHER_PROVIDERS:
        return f"{provider}:calendar"
    if bare == "outlook" or is_remote:
        return "outlook:todo" if _is_to_do(event, remote_id) else "outlook:calendar"
    if activity_type(event):
        return "local:timelog"
    if is_set(event.get("isPlan")):
        return "local:plan"
    if is_set(event.get("isTimeCalendar")):
        return "local:timecalendar"
    page = re.sub(r"^local|page$|[\W_]", "", str(event.get("pageOrigin", "")).lower())
    return _PAGES.get(page, "local:event_edit")


def _is_to_do(event: Record, remote_id: str) -> bool:
    if remote_id.startswith(("todo-", "outlook-", "outlook:")):
        return remote_id.startswith(("todo-", "outlook:todo:"))
    return bool(event.get("todoListIds")) and not (event.get("calendarIds") or event.get("sourceCalendarId"))


def upgraded_id(external_id: Any, event: Record) -> str | None:
    try:
        return canonical_external_id(external_id, event) if isinstance(external_id, str) else None
    except Refusal:
        return None


def mend_external_id(draft: Draft) -> None:
    if "externalId" not in draft.record:
        return
    old = draft.record["externalId"]
    if new := upgraded_id(old, draft.record):
        draft.set("events.canonical-external-id", "externalId", new)
    else:
        message = "nothing says which provider and resource this belongs to, so it is left"
        draft.leave("events.canonical-external-id", message, "externalId", old)


def is_mapping(entry: Any) -> bool:
    names = [entry.get("calendarId"), entry.get("remoteEventId")] if isinstance(entry, dict) else [None]
    return all(isinstance(name, str) and name for name in names)


def mend_mappings(draft: Draft) -> None:
    for field, scope in LEGACY_MAPPINGS.items():
        if field not in draft.record:
            continue
        entries, mappings = draft.record[field], draft.record.get("externalMappings", [])
        if entries not in EMPTY and isinstance(entries, list) and isinstance(mappings, list):
            mappings, entries = _merged(mappings, entries, scope)
            if mappings:
                draft.set("events.no-legacy-fields", "externalMappings", mappings)
        if entries in EMPTY:
            draft.unset("events.no-legacy-fields", field)
        else:
            draft.set("events.no-legacy-fields", field, entries)
            message = "this is a second remote event in one calendar, or no complete mapping, so it is left"
            draft.leave("events.no-legacy-fields", message, field, entries)


def _merged(mappings: list[Any], entries: list[Any], scope: str) -> tuple[list[Any], list[Any]]:
    """The new mappings, and the entries that cannot join them."""
    remote_ids = {
        mapping["calendarId"]: mapping["remoteEventId"] for mapping in mappings if is_mapping(mapping)
    }
    mappings, left = list(mappings), []
    for entry in entries:
        if is_mapping(entry) and entry["calendarId"] not in remote_ids:
            remote_ids[entry["calendarId"]] = entry["remoteEventId"]
            mappings.append(entry | {"scope": scope})
        elif not is_mapping(entry) or remote_ids[entry["calendarId"]] != entry["remoteEventId"]:
            left.append(entry)
    return mappings, left
