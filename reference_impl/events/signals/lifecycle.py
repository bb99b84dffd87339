"""The life of a signal. Each rule takes a signal and the time, and gives the signal as it should be."""

from datetime import datetime, timedelta
from typing import Literal

from msgspec.structs import replace
from rapidfuzz.distance import Levenshtein

from reference_impl.errors import Refusal
from reference_impl.events.rules.types import Record, changed_fields
from reference_impl.events.signals.model import LIVE, PROMOTED, Draft, Reviewer, Signal, Status

TextChange = Literal["none", "minor", "moderate", "major"]

CONTENT_LIMIT = 500
RETENTION = timedelta(days=90)
_EDITABLE = {"content", "status", "slateNodePath", "textRange", "behaviorMeta", "confidence"}


def created(draft: Draft, signal_id: str, now: str) -> Signal:
    born = {"id": signal_id, "timestamp": now, "status": "active", "content": draft.content[:CONTENT_LIMIT]}
    signal = Signal.read(draft.wire() | born)
    return moved(signal, draft.status or "active", now)


def awaits_review(signal: Signal) -> bool:
    return signal.created_by == "ai" and signal.status == "active"


def moved(signal: Signal, status: Status, now: str, reviewer: Reviewer = "user") -> Signal:
    if status == signal.status:
        return signal
    if status == "expired" and signal.status in LIVE:
        return replace(signal, status=status, updated_at=now)
    if not awaits_review(signal):
        raise Refusal(
            "INVALID_TRANSITION",
            f"a signal that is {signal.status} and was made by {signal.created_by} cannot become {status}",
        )
    kind = PROMOTED.get(signal.type, signal.type) if status == "confirmed" else signal.type
    return replace(signal, type=kind, status=status, updated_at=now, reviewed_at=now, reviewed_by=reviewer)


def edited(signal: Signal, changes: Record, now: str) -> Signal:
    """A change to None unsets the field. Unchanged values pass, so a form can send back all it read."""
    fields = signal.wire()
    wanted = Signal.read(fields | changes)
    changed = changed_fields(fields, wanted.wire())
    if fixed := changed - _EDITABLE - ({"reviewedBy"} if "status" in changed else set()):
        raise Refusal("IMMUTABLE_FIELD", f"{min(fixed)} of a signal cannot be changed")
    # Its updatedAt is when it expired, which decides when it is purged.
    if changed and signal.status == "expired":
        raise Refusal("INVALID_TRANSITION", "an expired signal is history, and cannot be changed")
    content, reviewer = wanted.content[:CONTENT_LIMIT], wanted.reviewed_by or "user"
    unmoved = replace(wanted, content=content, status=signal.status, reviewed_by=signal.reviewed_by)
    after = moved(unmoved, wanted.status, now, reviewer)
    return signal if after == signal else replace(after, updated_at=now)


def classify_change(before: str, after: str) -> TextChange:
    """Whole numbers keep exactly 10% and exactly 50% from rounding to either side."""
    distance = Levenshtein.distance(before, after)
    length = max(len(before), len(after))
    if distance == 0:
        return "none"
    if distance * 10 < length:
        return "minor"
    return "moderate" if distance * 2 <= length else "major"


def after_text_change(signal: Signal, text: str, now: str) -> Signal:
    """A moderate change keeps the old text, so that several of them add up to a major one."""
    text = text[:CONTENT_LIMIT]
    change = classify_change(signal.content, text)
    if signal.status not in LIVE or change == "none":
        return signal
    if change == "major":
        return moved(signal, "expired", now)
    return replace(signal, content=text if change == "minor" else signal.content, updated_at=now)


def is_overdue(signal: Signal, now: str) -> bool:
    return awaits_review(signal) and age(signal.timestamp, now) >= RETENTION


def is_purgeable(signal: Signal, now: str) -> bool:
    return signal.status == "expired" and age(signal.updated_at or signal.timestamp, now) >= RETENTION


def age(then: str, now: str) -> timedelta:
    """By the wall clock, which is all that a stored time records."""
    return datetime.fromisoformat(now) - datetime.fromisoformat(then)
