"""The one writer of the events table."""

from reference_impl.clock import Clock
from reference_impl.errors import Refusal
from reference_impl.events import gate, tables
from reference_impl.events.store import Records, Store
from reference_impl.events.times import stored_now
from reference_impl.events.types import Change, Event, Intent, Listener, NewId, Writer


class EventService:
    def __init__(self, store: Store, clock: Clock, new_id: NewId) -> None:
        self._store = store
        self._clock = clock
        self._new_id = new_id
        self._rows = Records(store, tables.events)
        # Called in order inside each write's transaction. One that raises undoes the write.
        self.listeners: list[Listener] = []

    def create(self, fields: Event, writer: Writer, intent: Intent | None = None) -> Event:
        with self._store.transaction():
            event = gate.created(fields, writer, intent, self._clock.zone, stored_now(self._clock))
            event = {"id": event.get("id") or self._new_id("event")} | event
            if self._rows.get(id=event["id"]):
                raise Refusal("DUPLICATE_ID", f"the id {event['id']!r} is taken")
            return self._save(Change({}, event, writer))

    def get(self, event_id: str, *, include_deleted: bool = False) -> Event:
        event = self._rows.get(id=event_id)
        if not event or ("deletedAt" in event and not include_deleted):
            raise Refusal("NOT_FOUND", f"there is no event {event_id!r}")
        return event

    def find(self, *, include_deleted: bool = False, **equal: object) -> list[Event]:
        """The events with these values, such as `externalId="outlook:todo:1"`, in the order of their ids."""
        return [event for event in self._rows.find(**equal) if include_deleted or "deletedAt" not in event]

    def update(self, event_id: str, changes: Event, writer: Writer, intent: Intent | None = None) -> Event:
        """A change to None unsets the field. Of a deleted event, only the sync state can change."""
        with self._store.transaction():
            before = self.get(event_id, include_deleted=True)
            after = gate.updated(before, changes, writer, intent, self._clock.zone, stored_now(self._clock))
            return self._save(Change(before, after, writer))

    def delete(self, event_id: str, writer: Writer) -> Event:
        """Leave a tombstone. Deleting again changes nothing."""
        with self._store.transaction():
            before = self.get(event_id, include_deleted=True)
            return self.amend(before, {"deletedAt": before.get("deletedAt", stored_now(self._clock))}, writer)

    def amend(self, before: Event, fields: Event, writer: Writer) -> Event:
        """For the fields that this package computes itself, such as links. Call it inside a transaction."""
        after = {field: value for field, value in (before | fields).items() if value is not None}
        return self._save(Change(before, gate.stamped(before, after, stored_now(self._clock)), writer))

    def _save(self, change: Change) -> Event:
        if change.fields:
            (self._rows.replace if change.before else self._rows.add)(change.after)
            for listener in self.listeners:
                listener(change)
        # A listener may have written again: sync marks the event as pending.
        return self.get(change.id, include_deleted=True)
