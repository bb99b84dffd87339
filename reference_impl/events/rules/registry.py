"""Every field of an event, with its domain and its type, and which module may write it."""

from collections.abc import Callable, Mapping
from typing import Any, Literal, NamedTuple

from reference_impl.errors import Refusal
from reference_impl.events.rules.types import Record, Writer

Kind = Literal["text", "flag", "count", "number", "object", "list", "bytes"]

DOMAINS: dict[str, dict[str, Kind]] = {
    "A": dict.fromkeys(("id", "source", "createdAt", "updatedAt", "deletedAt", "conversationType"), "text"),
    "B": {
        "title": "object",
        "eventlog": "object",
        "description": "text",
        "userQuestion": "text",
        "aiResponse": "text",
        "aiModel": "text",
        "tokens": "object",
    },
    "C": {
        "startTime": "text",
        "endTime": "text",
        "isAllDay": "flag",
        "timeSpec": "object",
        "displayHint": "text",
        "isFuzzyDate": "flag",
        "timeFieldState": "list",
        "isFuzzyTime": "flag",
        "fuzzyTimeName": "text",
    },
    "D": {
        "checkType": "text",
        "checked": "list",
        "unchecked": "list",
        "recurringConfig": "object",
        "dueDateTime": "text",
        "isCompleted": "flag",
    },
    "E": {
        "syncMode": "text",
        "calendarIds": "list",
        "todoListIds": "list",
        "subEventConfig": "object",
        "hasCustomSyncConfig": "flag",
        "planSyncConfig": "object",
        "actualSyncConfig": "object",
        "syncStatus": "text",
        "lastSyncTime": "text",
        "externalId": "text",
        "externalMappings": "list",
    },
    "F": {"parentEventId": "text", "position": "number", "linkedEventIds": "list", "backlinks": "list"},
    # Time blocks are activities, in a store of their own.
    "G": {},
    "H": {
        "_isTempId": "flag",
        "_originalTempId": "text",
        "lastNonBlankAt": "text",
        "bestSnapshot": "object",
        "localVersion": "count",
    },
    "I": {
        "tags": "list",
        "location": "object",
        "organizer": "object",
        "attendees": "list",
        "reminder": "count",
    },
}
FIELDS = {field: kind for fields in DOMAINS.values() for field, kind in fields.items()}

LEGACY_FIELDS = {
    *("isPlan", "isTask", "isTimeCalendar", "isTimer", "isTimeLog", "isOutsideApp", "isDeadline", "isNote"),
    *("type", "category", "content", "creator", "pageOrigin", "fourDNoteSource", "childEventIds"),
    *("timerSessionId", "syncedPlanCalendars", "syncedActualCalendars"),
}
SIGNAL_FIELDS = {
    *("isImportant", "isHighlight", "hasDoubt", "hasQuestions", "needsAction"),
    *("signalCount", "importanceLevel"),
}
LOCAL_SOURCES = (
    *("local:plan", "local:timecalendar", "local:timelog", "local:library", "local:workspace", "local:sky"),
    *("local:event_edit", "local:ai_chat_card", "local:ai_inline"),
)
REMOTE_SOURCES = ("outlook:calendar", "outlook:todo", "google:calendar", "icloud:calendar")

IMMUTABLE = {"id", "source", "conversationType"}
SYNC_STATE = {"syncStatus", "lastSyncTime", "externalId", "externalMappings"}
# Writing these is no edit: it leaves updatedAt alone.
BOOKKEEPING = {"updatedAt", *SYNC_STATE, *DOMAINS["H"]}
# Nor is being pushed along by a sibling, or linked to.
NO_EDIT = BOOKKEEPING | {"position", "backlinks"}
LINKS = {"linkedEventIds", "backlinks"}

_TEXT = {"title", "eventlog", "description"}
_CONTENT, _TIME, _TASK, _CONTEXT = (set(DOMAINS[letter]) for letter in "BCDI")
_SYNC_INTENT = set(DOMAINS["E"]) - SYNC_STATE
# Sync follows an item that was moved, or deleted from one of its calendars.
_CONTAINERS = {"calendarIds", "todoListIds"}
_PLACE = {"parentEventId", "position"}
_REMOTE = {"title", "description", "checkType", "dueDateTime", "isCompleted", *_TIME, *_CONTEXT} - {"tags"}
_ANY_TYPE = _TEXT | _TIME | _TASK | _CONTEXT | _SYNC_INTENT | _PLACE


class Rights(NamedTuple):
    """What a module may change, and what else it may set on an event that it creates, if it creates any."""

    changes: set[str]
    initial: set[str] | None = None
    source: str | None = None


# No writer has LINKS: only linking and unlinking change them, both ends at once.
RIGHTS: dict[Writer, Rights] = {
    "editor": Rights(_CONTENT | _CONTEXT | _TASK | _SYNC_INTENT, _TIME | _PLACE, "local:event_edit"),
    "plan": Rights(_TEXT | _TASK | _PLACE | _SYNC_INTENT | {"tags"}, _TIME, "local:plan"),
    "timecalendar": Rights(set(), _TIME | {"title", "tags", "calendarIds"}, "local:timecalendar"),
    "timelog": Rights(_TEXT | _SYNC_INTENT | {"tags"}, _TIME, "local:timelog"),
    "library": Rights(set(), _ANY_TYPE, "local:library"),
    "workspace": Rights(set(), _ANY_TYPE, "local:workspace"),
    "sky": Rights(set(), _ANY_TYPE, "local:sky"),
    "ai-chat": Rights(_CONTENT | _PLACE, {"conversationType", "syncMode"}, "local:ai_chat_card"),
    "time-hub": Rights(_TIME),
    "event-tree": Rights(_PLACE),
    "timer": Rights(set()),
    "tag-service": Rights(set()),
    "sync": Rights(
        _REMOTE | SYNC_STATE | _CONTAINERS | {"createdAt", "updatedAt", "deletedAt"}, _SYNC_INTENT
    ),
    "repair": Rights(set(FIELDS) - LINKS, set()),
}


# The largest whole number that JavaScript holds exactly.
_LARGEST = 2**53
_KINDS: dict[Kind, tuple[str, Callable[[Any], bool]]] = {
    "text": ("a string", lambda value: isinstance(value, str)),
    "flag": ("true or false", lambda value: isinstance(value, bool)),
    "count": ("a whole number, 0 or more", lambda value: type(value) is int and 0 <= value <= _LARGEST),
    "number": ("a number", lambda value: type(value) in (int, float) and abs(value) <= _LARGEST),
    "object": ("an object", lambda value: isinstance(value, dict)),
    "list": ("a list", lambda value: isinstance(value, list)),
}


def check_types(record: Record, kinds: Mapping[str, Kind]) -> None:
    """Refuse a value that readers of its field could not trust."""
    for field, value in record.items():
        if field not in kinds:
            raise Refusal("UNKNOWN_FIELD", f"there is no field {field!r}")
        expected, fits = _KINDS[kinds[field]]
        if not fits(value):
            raise Refusal("INVALID_FIELD", f"{field} must be {expected}, not {value!r}")


def check_mappings(mappings: list[Any], remote_key: str) -> None:
    for mapping in mappings:
        ids = [mapping.get(key) if isinstance(mapping, dict) else None for key in ("calendarId", remote_key)]
        if not all(isinstance(each, str) and each for each in ids):
            raise Refusal("INVALID_FIELD", f"the mapping {mapping!r} needs calendarId and {remote_key}")
    if len({mapping["calendarId"] for mapping in mappings}) < len(mappings):
        raise Refusal("DUPLICATE_MAPPING", "a calendar occurs twice in externalMappings; replace its mapping")
