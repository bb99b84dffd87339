"""The one writer of view_membership, and the lists that the views read."""

from reference_impl.clock import Clock
from reference_impl.events.rules import views as rules
from reference_impl.events.rules.anchors import date_range
from reference_impl.events.rules.times import check_window, stored_now
from reference_impl.events.rules.types import Change, Event, Record
from reference_impl.events.rules.views import CalendarFilter, View
from reference_impl.events.services.events import EventService
from reference_impl.events.services.shelves import Shelves
from reference_impl.events.storage import tables
from reference_impl.events.storage.store import Records, Store


class Views:
    def __init__(self, store: Store, clock: Clock, events: EventService, shelves: Shelves) -> None:
        self._store = store
        self._clock = clock
        self._events = events
        self._shelves = shelves
        self._rows = Records(store, tables.view_membership)

    def membership(self) -> list[Record]:
        return self._rows.find()

    def list_view(self, view: View, start: str | None = None, end: str | None = None) -> list[Event]:
        """A view's events in its order. A window keeps those whose anchor is in [start, end)."""
        check_window(start, end, self._clock.zone)
        rows = tables.view_membership
        members = rows.select().with_only_columns(rows.c.eventId).where(rows.c.viewId == view)
        members = members.where(rows.c.anchor >= start) if start else members
        members = members.where(rows.c.anchor < end) if end else members
        with self._store.transaction():
            events = self._events.find(tables.events.c.id.in_(members))
            if view == "library":
                return sorted(events, key=lambda event: event["updatedAt"], reverse=True)
            if view == "workspace" or view == "sky":
                places = {entry["eventId"]: place for place, entry in enumerate(self._shelves.entries(view))}
                return sorted(events, key=lambda event: places[event["id"]])
            return sorted(events, key=lambda event: rules.view_anchor(event, view) or "")

    def calendar(self, ticked: CalendarFilter, start: str | None, end: str | None) -> list[Event]:
        """All that the calendar draws in [start, end): tasks and deadlines as well as blocks."""
        check_window(start, end, self._clock.zone)
        columns = tables.events.c
        # Blocks that lie wholly outside are most of a calendar, so the database leaves them out.
        outside = (columns.endTime < (start or "")) | (columns.startTime >= (end or "9999-99"))
        is_plain_block = (columns.startTime <= columns.endTime) & columns.dueDateTime.is_(None)
        events = self._events.find((is_plain_block & outside).is_not(True))
        shown = [each for each in events if ticked.shows(each) and rules.is_on_calendar(each, start, end)]
        return sorted(shown, key=lambda event: date_range(event)["start"])

    def follow(self, change: Change) -> None:
        # Every new event has createdAt among its changed fields.
        if rules.affected_views(change.fields) or change.fields & rules.ANCHOR_FIELDS:
            self.refresh(change.after)

    def refresh(self, event: Event) -> None:
        self._rows.remove(eventId=event["id"])
        self._rows.add(*self._derived(event))

    def rebuild(self) -> None:
        with self._store.transaction():
            self._rows.remove()
            self._rows.add(*(row for event in self._events.find() for row in self._derived(event)))

    def _derived(self, event: Event) -> list[Record]:
        row = {"eventId": event["id"], "updatedAt": stored_now(self._clock)}
        return [
            row | {"viewId": view, "anchor": rules.view_anchor(event, view)}
            for view in rules.views_of(event, self._shelves.holding(event["id"]))
        ]
