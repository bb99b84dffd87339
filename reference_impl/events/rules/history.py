"""Which changes of an event are worth recording."""

from collections.abc import Callable
from typing import Any

from reference_impl.events.rules.eventlog import text_of, without_signature
from reference_impl.events.rules.types import Change, Event, changed_fields

IGNORED_FIELDS = {
    *("updatedAt", "localVersion", "lastSyncTime", "lastNonBlankAt", "syncStatus", "externalId"),
    *("position", "bestSnapshot", "fourDNoteSource"),
}
_ESSENCE: dict[str, Callable[[Any], object]] = {
    "tags": lambda tags: set(map(str, tags)) if isinstance(tags, list) else tags or set(),
    "description": lambda description: without_signature(str(description or "")),
    "eventlog": text_of,
}


def meaningful_fields(before: Event, after: Event) -> list[str]:
    return sorted(
        field
        for field in changed_fields(before, after) - IGNORED_FIELDS
        if not field.startswith("_")
        and (field not in _ESSENCE or _ESSENCE[field](before.get(field)) != _ESSENCE[field](after.get(field)))
    )


def operation(change: Change) -> str:
    if not change.before:
        return "create"
    if change.deletes:
        return "delete"
    return "checkin" if change.fields & {"checked", "unchecked"} else "update"
