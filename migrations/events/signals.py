"""Turns the flags that stood for signals into signals."""

import base64
import hashlib

from driftgate.migrate import Draft
from driftgate.migrate.times import is_local_text

from .declared import retired_by
from .fields import title_text
from .flags import EMPTY, SIGNAL_TYPES, is_set
from .survey import Facts

_CLAUSE = "events.no-signal-fields"
_ID_LENGTH = 21
_FIELDS = frozenset(retired_by(_CLAUSE))
_MEASURES = [field for field in retired_by(_CLAUSE) if field not in SIGNAL_TYPES]


def extract_signals(draft: Draft, facts: Facts) -> None:
    if _FIELDS.isdisjoint(draft.record):
        return
    event, made = draft.record, set()
    for flag, kind in SIGNAL_TYPES.items():
        if flag not in event:
            continue
        if is_set(event[flag]):
            if obstacle := _obstacle(draft, facts):
                draft.leave(_CLAUSE, f"no signal is made while {obstacle}", flag, event[flag])
                continue
            if kind not in made:
                made.add(kind)
                _add_signal(draft, kind, facts)
        draft.unset(_CLAUSE, flag)
    for field in _MEASURES:
        if field in event and event[field] in EMPTY:
            draft.unset(_CLAUSE, field)
        elif field in event:
            draft.leave(
                _CLAUSE, "this names no signal that could be made, so it is left", field, event[field]
            )


def _obstacle(draft: Draft, facts: Facts) -> str | None:
    if not draft.key or not facts.events.get(draft.key).is_unique:
        return "the event has no id of its own"
    for field in ("updatedAt", "deletedAt") if draft.record.get("deletedAt") else ("updatedAt",):
        if not is_local_text(draft.record.get(field)):
            return f"{field} is not a time"
    return None


def _add_signal(draft: Draft, kind: str, facts: Facts) -> None:
    event = draft.record
    seed = hashlib.sha256(f"{kind} {draft.key}".encode("utf-8", "surrogatepass")).digest()
    signal = {
        "id": f"signal_{base64.urlsafe_b64encode(seed).decode()[:_ID_LENGTH]}",
        "eventId": event["id"],
        "type": kind,
        "content": title_text(event),
        "timestamp": event["updatedAt"],
        "createdBy": "system",
        "status": "active",
    }
    if event.get("deletedAt"):
        signal["deletedAt"] = event["deletedAt"]
    if signal["id"] not in facts.signals:
        draft.add(_CLAUSE, "signals", signal)
