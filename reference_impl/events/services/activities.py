"""The one writer of the activities table, and the timer. Nothing here writes to a host event."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import ColumnElement

from reference_impl.clock import Clock
from reference_impl.errors import Refusal
from reference_impl.events.rules import activities as rules
from reference_impl.events.rules.activities import is_in_progress
from reference_impl.events.rules.anchors import overlaps
from reference_impl.events.rules.times import check_window, stored_now
from reference_impl.events.rules.types import Activity, Change, Intent, Listener, NewId, Writer
from reference_impl.events.services.events import EventService
from reference_impl.events.storage import tables
from reference_impl.events.storage.store import Records, Store


class ActivityService:
    def __init__(self, store: Store, clock: Clock, new_id: NewId, events: EventService) -> None:
        self._store = store
        self._clock = clock
        self._new_id = new_id
        self._events = events
        self._rows = Records(store, tables.activities)
        # Called in order inside each write's transaction. One that raises undoes the write.
        self.listeners: list[Listener] = []

    def create(self, fields: Activity, writer: Writer = "editor", intent: Intent | None = None) -> Activity:
        with self._store.transaction():
            return self._save({}, self._new(fields, writer, intent), writer)

    def get(self, activity_id: str, *, include_deleted: bool = False) -> Activity:
        activity = self._rows.get(id=activity_id)
        if not activity or ("deletedAt" in activity and not include_deleted):
            raise Refusal("NOT_FOUND", f"there is no activity {activity_id!r}")
        return activity

    def find(
        self, *conditions: ColumnElement[bool], include_deleted: bool = False, **equal: Any
    ) -> list[Activity]:
        """The activities with these values, such as `hostEventId="e1"`, earliest first."""
        found = (
            each
            for each in self._rows.find(*conditions, **equal)
            if include_deleted or "deletedAt" not in each
        )
        return sorted(found, key=lambda activity: activity["startTime"])

    def in_window(self, start: str | None, end: str | None, host_id: str | None = None) -> list[Activity]:
        """The activities that touch [start, end). One that is in progress reaches to the present."""
        check_window(start, end, self._clock.zone)
        starts = [tables.activities.c.startTime < end] if end else []
        found = self.find(*starts) if host_id is None else self.find(*starts, hostEventId=host_id)
        now = stored_now(self._clock)
        return [
            each
            for each in found
            if overlaps(each["startTime"], now if is_in_progress(each) else each["endTime"], start, end)
        ]

    def update(
        self, activity_id: str, changes: Activity, writer: Writer = "editor", intent: Intent | None = None
    ) -> Activity:
        """A change to None unsets the field. Of a deleted activity, only the sync state can change."""
        with self._store.transaction():
            before = self.get(activity_id, include_deleted=True)
            return self._save(before, self._written(before, changes, writer, intent), writer)

    def delete(self, activity_id: str, writer: Writer = "editor") -> Activity:
        """Leave a tombstone, whose mappings tell sync what to delete. Deleting again changes nothing."""
        with self._store.transaction():
            before = self.get(activity_id, include_deleted=True)
            if "deletedAt" in before:
                return before
            return self._save(before, self._halted(before) | {"deletedAt": stored_now(self._clock)}, writer)

    def merge(self, activity_ids: Sequence[str]) -> Activity:
        with self._store.transaction():
            blocks = [self.get(activity_id) for activity_id in dict.fromkeys(activity_ids)]
            survivor, changes = rules.merged(blocks)
            for block in blocks:
                if block is not survivor:
                    self.delete(block["id"])
            return self.update(survivor["id"], changes)

    def running_timer(self) -> Activity | None:
        return self._rows.get(running=True)

    def start_timer(
        self, host_id: str, calendar_ids: list[str] | None = None, sync_mode: str | None = None
    ) -> Activity:
        with self._store.transaction():
            if running := self.running_timer():
                raise Refusal("TIMER_RUNNING", f"a timer runs for {running['hostEventId']!r}; stop it first")
            block = {"hostEventId": host_id, "type": "timer", "startTime": stored_now(self._clock)}
            activity = self._new(block | {"calendarIds": calendar_ids, "syncMode": sync_mode}, "timer", None)
            return self._save({}, activity | {"running": True}, "timer")

    def save_timer(self) -> Activity:
        """Record the progress so far, so that a crash loses little."""
        with self._store.transaction():
            before = self._timer()
            return self._save(before, self._up_to_now(before), "timer")

    def stop_timer(self) -> Activity:
        with self._store.transaction():
            before = self._timer()
            return self._save(before, self._halted(self._up_to_now(before)), "timer")

    def follow(self, change: Change) -> None:
        """Time that was spent outlives its host, but a timer does not run on for a deleted one."""
        if change.deletes and self.find(hostEventId=change.id, running=True):
            self.stop_timer()

    def _timer(self) -> Activity:
        if running := self.running_timer():
            return running
        raise Refusal("NO_TIMER", "no timer is running")

    def _up_to_now(self, timer: Activity) -> Activity:
        # The wall clock goes back when summer time ends, and the timer must still stop.
        end = max(stored_now(self._clock), timer["startTime"])
        return self._written(timer, {"endTime": end}, "timer", None)

    def _halted(self, activity: Activity) -> Activity:
        kept = {field: value for field, value in activity.items() if field != "running"}
        return kept | {"updatedAt": stored_now(self._clock)}

    def _new(self, fields: Activity, writer: Writer, intent: Intent | None) -> Activity:
        activity = self._written({}, fields, writer, intent)
        self._events.get(activity["hostEventId"])
        activity = {"id": activity.get("id") or self._new_id("activity")} | activity
        if self._rows.get(id=activity["id"]):
            raise Refusal("DUPLICATE_ID", f"the id {activity['id']!r} is taken")
        return activity

    def _written(
        self, before: Activity, changes: Activity, writer: Writer, intent: Intent | None
    ) -> Activity:
        zone, now = self._clock.zone, stored_now(self._clock)
        return rules.written(before, changes, writer, intent, zone, now)

    def _save(self, before: Activity, after: Activity, writer: Writer) -> Activity:
        if after != before:
            (self._rows.replace if before else self._rows.add)(after)
            for listener in self.listeners:
                listener(Change(before, after, writer))
        return self.get(after["id"], include_deleted=True)
