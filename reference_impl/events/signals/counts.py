"""What the signal index says of an event."""

from collections import Counter
from collections.abc import Sequence

from reference_impl.events.signals.model import Signal
from reference_impl.events.types import Record


def counts(live: Sequence[Signal]) -> Record:
    """The index's fields for an event's active and confirmed signals, of which it has at least one."""
    of_type = Counter(signal.type for signal in live)
    return {
        "highlightCount": of_type["highlight"],
        "questionCount": of_type["question"],
        "actionItemCount": of_type["action_item"],
        "hasHighlight": "highlight" in of_type,
        "hasQuestion": "question" in of_type,
        "hasActionItem": "action_item" in of_type,
        "lastSignalTime": max(signal.timestamp for signal in live),
    }
