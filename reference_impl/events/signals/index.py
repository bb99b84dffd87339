"""The one writer of event_signal_index. It writes to neither events nor signals."""

from reference_impl.clock import Clock
from reference_impl.events.rules.times import stored_now
from reference_impl.events.rules.types import Record
from reference_impl.events.signals import tables
from reference_impl.events.signals.model import LIVE
from reference_impl.events.signals.service import SignalService
from reference_impl.events.storage.store import Records, Store

_COUNTED = {
    "highlight": ("highlightCount", "hasHighlight"),
    "question": ("questionCount", "hasQuestion"),
    "action_item": ("actionItemCount", "hasActionItem"),
}


class SignalIndexService:
    def __init__(self, store: Store, clock: Clock, signals: SignalService) -> None:
        self._store = store
        self._clock = clock
        self._signals = signals
        self._rows = Records(store, tables.event_signal_index)
        signals.listeners.append(lambda change: self._refresh(change.signal.event_id))

    def get(self, event_id: str) -> Record | None:
        """None for an event with no active or confirmed signal."""
        return self._rows.get(eventId=event_id)

    def find(self, **equal: object) -> list[Record]:
        """The rows with these values, such as `hasHighlight=True`."""
        return self._rows.find(**equal)

    def rebuild(self) -> None:
        with self._store.transaction():
            self._rows.remove()
            for event_id in {signal.event_id for signal in self._signals.find(statuses=LIVE)}:
                self._refresh(event_id)

    def _refresh(self, event_id: str) -> None:
        self._rows.remove(eventId=event_id)
        if tally := self._signals.tally(event_id):
            counts = {kind: count for kind, count, _ in tally}
            latest = max(timestamp for _, _, timestamp in tally)
            row: Record = {
                "eventId": event_id,
                "lastSignalTime": latest,
                "updatedAt": stored_now(self._clock),
            }
            for kind, (count_field, flag_field) in _COUNTED.items():
                row |= {count_field: counts.get(kind, 0), flag_field: kind in counts}
            self._rows.add(row)
