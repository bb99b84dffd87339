"""How old versions of the app marked an event."""

from typing import Any

from driftgate.audit import Record

# In the order in which they decide an activity's type.
ACTIVITY_TYPES = {"isTimer": "timer", "isTimeLog": "manual", "isOutsideApp": "outside_app"}
TIMER_MARKS = ("timerSessionId", *ACTIVITY_TYPES)
SIGNAL_TYPES = {
    "isImportant": "highlight",
    "isHighlight": "highlight",
    "hasDoubt": "question",
    "hasQuestions": "question",
    "needsAction": "action_item",
}
# The last is 1 in MongoDB's Extended JSON.
_SET = (True, "true", "1", {"$numberInt": "1"})
EMPTY: tuple[Any, ...] = (None, "", [])


def is_set(flag: Any) -> bool:
    return flag in _SET


def activity_type(event: Record) -> str | None:
    """A flag names the type. A session alone says only that a timer ran."""
    for flag, kind in ACTIVITY_TYPES.items():
        if flag in event and is_set(event[flag]):
            return kind
    return "timer" if event.get("timerSessionId") else None
