"""Ticking a task. Both lists only grow, so the past stays on record."""

from reference_impl.clock import Clock
from reference_impl.errors import Refusal
from reference_impl.events.rules.check_ins import is_checked, ticked
from reference_impl.events.rules.facets import is_checkable
from reference_impl.events.rules.times import stored_now
from reference_impl.events.rules.types import Event
from reference_impl.events.services.activities import ActivityService
from reference_impl.events.services.events import EventService
from reference_impl.events.storage.store import Store


class CheckIns:
    def __init__(self, store: Store, clock: Clock, events: EventService, activities: ActivityService) -> None:
        self._store = store
        self._clock = clock
        self._events = events
        self._activities = activities

    def is_checked(self, event_id: str) -> bool:
        return is_checked(self._events.get(event_id), stored_now(self._clock))

    def set_checked(self, event_id: str, checked: bool) -> Event:
        """Asking for the state that the task already has changes nothing. A tick leaves an activity."""
        with self._store.transaction():
            task, now = self._events.get(event_id), stored_now(self._clock)
            if not is_checkable(task):
                raise Refusal("NOT_A_TASK", f"the event {event_id!r} has no checkbox; set its checkType")
            if is_checked(task, now) == checked:
                return task
            if checked:
                block = {"hostEventId": event_id, "type": "checkin", "startTime": now, "endTime": now}
                self._activities.create(block, "plan")
            return self._events.update(event_id, ticked(task, checked, now), "plan")
