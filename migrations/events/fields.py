"""The shape of an event's own fields: empty values, lists, booleans, the location and the title."""

from typing import Any

from driftgate.audit import Record
from driftgate.migrate import Draft
from reference_impl.errors import Refusal
from reference_impl.events.titles import LAYERS, normalize_title

from .flags import EMPTY, is_set

_LISTS = ("tags", "calendarIds", "todoListIds", "checked", "unchecked")
# An empty value is removed from these only. In any other it is the user's data, or has its own rule.
OPTIONAL_FIELDS = frozenset(
    {
        *_LISTS,
        *("source", "conversationType", "title", "eventlog", "description", "userQuestion", "aiResponse"),
        *("aiModel", "tokens", "startTime", "endTime", "isAllDay", "timeSpec", "displayHint", "isFuzzyDate"),
        *("timeFieldState", "isFuzzyTime", "fuzzyTimeName", "checkType", "recurringConfig", "dueDateTime"),
        *("isCompleted", "syncMode", "subEventConfig", "hasCustomSyncConfig", "planSyncConfig"),
        *(
            "actualSyncConfig",
            "syncStatus",
            "lastSyncTime",
            "externalId",
            "externalMappings",
            "parentEventId",
        ),
        *("position", "linkedEventIds", "backlinks", "_isTempId", "_originalTempId", "lastNonBlankAt"),
        *("bestSnapshot", "localVersion", "location", "organizer", "attendees", "reminder", "deletedAt"),
    }
)
_TRIMMED = {
    "syncMode": "events.field-types",
    "externalId": "events.canonical-external-id",
    "location": "events.structured-location",
}


def mend_shapes(draft: Draft) -> None:
    for field, value in draft.original.items():
        if field not in OPTIONAL_FIELDS:
            continue
        if not value and value in EMPTY:
            if value is not None or field != "deletedAt":
                draft.unset("events.no-empty-defaults", field)
        elif field in _LISTS and isinstance(value, str | list):
            _store_or_drop(draft, "events.clean-lists", field, _clean_list(value))
        elif field in _TRIMMED and isinstance(value, str):
            text = value.strip()
            _store_or_drop(
                draft, _TRIMMED[field], field, {"displayName": text} if text and field == "location" else text
            )
        elif field in ("isAllDay", "isCompleted") and (is_set(value) or value in (False, "false", "0")):
            draft.set("events.field-types", field, is_set(value))


def _store_or_drop(draft: Draft, clause: str, field: str, value: Any) -> None:
    if value:
        draft.set(clause, field, value)
    else:
        draft.unset(clause, field)


def _clean_list(value: str | list[Any]) -> list[Any]:
    """An item that is not text stays, for someone to look at."""
    items = [value] if isinstance(value, str) else value
    trimmed = (item.strip() if isinstance(item, str) else item for item in items)
    return [item for item in trimmed if item not in (None, "")]


def mend_title(draft: Draft) -> None:
    title, content = draft.record.get("title"), draft.record.get("content")
    if isinstance(title, str):
        draft.set("events.layered-title", "title", title := normalize_title(title))
    if "content" not in draft.record:
        return
    texts = [title.get(layer) for layer in LAYERS] if isinstance(title, dict) else [title]
    if content and isinstance(content, str) and all(text in EMPTY for text in texts):
        draft.set("events.no-legacy-fields", "title", (title or {}) | (normalize_title(content) or {}))
    elif content not in (*EMPTY, *texts, title_text(draft.record)):
        draft.leave(
            "events.no-legacy-fields", "this differs from the title, so both are kept", "content", content
        )
        return
    draft.unset("events.no-legacy-fields", "content")


def title_text(event: Record) -> str:
    """The title as plain text, before or after the event is mended; empty when there is none."""
    title = event.get("title")
    if isinstance(title, dict) and title.get("simpleTitle") not in EMPTY:
        return str(title["simpleTitle"])
    if isinstance(title, str) and title:
        return title
    try:
        layers = normalize_title(title or "") or {}
    except Refusal:
        return str(title)
    content = event.get("content")
    return layers.get("simpleTitle", "") if layers or not isinstance(content, str) else content
