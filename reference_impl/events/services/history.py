"""The audit trail of each event. It only listens, and never writes to an event."""

from reference_impl.events.rules import history as rules
from reference_impl.events.rules.types import Change, Record, set_fields
from reference_impl.events.storage import tables
from reference_impl.events.storage.store import Records, Store


class History:
    def __init__(self, store: Store) -> None:
        self._rows = Records(store, tables.event_history)

    def of(self, event_id: str) -> list[Record]:
        """Oldest first."""
        return self._rows.find(eventId=event_id)

    def follow(self, change: Change) -> None:
        if fields := rules.meaningful_fields(change.before, change.after):
            entry = {
                "eventId": change.id,
                "sequence": self._rows.next("sequence", eventId=change.id),
                "operation": rules.operation(change),
                "timestamp": change.after["updatedAt"],
                "source": "external-sync" if change.writer == "sync" else "local",
                "writer": change.writer,
                "changes": [
                    set_fields(
                        {"field": each, "before": change.before.get(each), "after": change.after.get(each)}
                    )
                    for each in fields
                ],
            }
            self._rows.add(entry)
