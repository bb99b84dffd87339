"""When a new signal repeats a stored one, and what the repeat adds."""

from collections.abc import Iterable

from msgspec.structs import asdict, replace

from reference_impl.events.signals.lifecycle import CONTENT_LIMIT
from reference_impl.events.signals.model import BEHAVIORS, PROMOTED, BehaviorMeta, Draft, Signal


def repeats(new: Signal, stored: Signal) -> bool:
    return stored.status != "expired" and _identity(new) == _identity(stored)


def _identity(signal: Signal) -> tuple[object, ...]:
    kind = PROMOTED.get(signal.type, signal.type)
    mark = (kind, signal.created_by, signal.content, signal.slate_node_path, signal.text_range)
    if signal.type not in BEHAVIORS:
        return mark
    meta = signal.behavior_meta or BehaviorMeta()
    day, _ = signal.timestamp.split()
    return (*mark, day, meta.related_conversation_id, meta.related_session_id)


def absorbed(new: Signal, stored: Signal) -> Signal:
    """Repeated behaviour adds up, and brings the latest summaries. A repeated mark adds nothing."""
    if stored.type not in BEHAVIORS:
        return stored
    metas = [signal.behavior_meta or BehaviorMeta() for signal in (stored, new)]
    merged = {name: value for meta in metas for name, value in asdict(meta).items() if value is not None}
    merged["action_count"] = sum(1 if meta.action_count is None else meta.action_count for meta in metas)
    if "total_dwell_time" in merged:
        merged["total_dwell_time"] = sum(meta.total_dwell_time or 0 for meta in metas)
    return replace(stored, behavior_meta=BehaviorMeta(**merged), updated_at=new.timestamp)


def unmarked(drafts: Iterable[Draft], stored: Iterable[Signal]) -> list[Draft]:
    """Only the text is compared: a rejected suggestion must not come back because its paragraph moved."""
    marked = {signal.content for signal in stored if signal.type not in BEHAVIORS}
    return [draft for draft in drafts if draft.content[:CONTENT_LIMIT] not in marked]
