"""The one writer of the events table."""

from collections.abc import Iterable
from typing import Any

from sqlalchemy import ColumnElement

from reference_impl.clock import Clock
from reference_impl.errors import Refusal
from reference_impl.events.rules import gate
from reference_impl.events.rules.time_intent import time_changes
from reference_impl.events.rules.times import stored_now
from reference_impl.events.rules.types import Change, Event, Intent, Listener, NewId, Writer, set_fields
from reference_impl.events.storage import tables
from reference_impl.events.storage.store import Records, Store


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

    def find(
        self, *conditions: ColumnElement[bool], include_deleted: bool = False, **equal: Any
    ) -> list[Event]:
        """The events with these values, such as `externalId="outlook:todo:1"`, in the order of their ids."""
        found = self._rows.find(*conditions, **equal)
        return [event for event in found if include_deleted or "deletedAt" not in event]

    def search(self, text: str = "", tag: str | None = None, *, include_deleted: bool = False) -> list[Event]:
        """The events that have this tag, and whose plain title holds this text in any case."""
        return [
            event
            for event in self.find(include_deleted=include_deleted)
            if text.casefold() in event.get("title", {}).get("simpleTitle", "").casefold()
            and (tag is None or tag in event.get("tags", []))
        ]

    def update(self, event_id: str, changes: Event, writer: Writer, intent: Intent | None = None) -> Event:
        """A change to None unsets the field. Of a deleted event, only the sync state can change."""
        with self._store.transaction():
            before = self.get(event_id, include_deleted=True)
            after = gate.updated(before, changes, writer, intent, self._clock.zone, stored_now(self._clock))
            return self._save(Change(before, after, writer))

    def update_many(
        self, updates: Iterable[tuple[str, Event]], writer: Writer, intent: Intent | None = None
    ) -> list[Event]:
        """Pairs of an id and its changes, applied in order: all of them, or none."""
        with self._store.transaction():
            return [self.update(event_id, changes, writer, intent) for event_id, changes in updates]

    def set_time(self, event_id: str, time: Event) -> Event:
        """Replace the event's whole time: its intent, its block and the words for them."""
        return self.update(event_id, time_changes(time), "time-hub")

    def delete(self, event_id: str, writer: Writer) -> Event:
        """Leave a tombstone. Deleting again changes nothing."""
        if writer in ("timer", "tag-service", "time-hub"):
            raise Refusal("FIELD_NOT_OWNED", f"{writer} deletes no events")
        with self._store.transaction():
            before = self.get(event_id, include_deleted=True)
            return self.amend(before, {"deletedAt": before.get("deletedAt", stored_now(self._clock))}, writer)

    def amend(self, before: Event, fields: Event, writer: Writer) -> Event:
        """For the fields that this package computes itself, such as links. Call it inside a transaction."""
        after = set_fields(before | fields)
        return self._save(Change(before, gate.stamped(before, after, stored_now(self._clock)), writer))

    def _save(self, change: Change) -> Event:
        if change.fields:
            (self._rows.replace if change.before else self._rows.add)(change.after)
            for listener in self.listeners:
                listener(change)
        # A listener may have written again: sync marks the event as pending.
        return self.get(change.id, include_deleted=True)
