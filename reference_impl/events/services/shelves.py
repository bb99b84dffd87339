"""Library, Workspace and Sky: lists of references that the user keeps. Nothing here writes to an event."""

from collections.abc import Callable

from reference_impl.clock import Clock
from reference_impl.errors import Refusal
from reference_impl.events.rules.facets import is_ai_card
from reference_impl.events.rules.times import stored_now
from reference_impl.events.rules.types import Change, Event, Record
from reference_impl.events.rules.views import FIRST_SHELVES, Shelf
from reference_impl.events.services.events import EventService
from reference_impl.events.storage import tables
from reference_impl.events.storage.store import Records, Store

_TABLES = {"library": tables.lib_store, "workspace": tables.workspace_store, "sky": tables.sky_store}
_ORDER = {"library": "order", "workspace": "order", "sky": "position"}
SHELVES: tuple[Shelf, ...] = ("library", "workspace", "sky")


class Shelves:
    def __init__(self, store: Store, clock: Clock, events: EventService) -> None:
        self._store = store
        self._clock = clock
        self._events = events
        self._rows = {shelf: Records(store, _TABLES[shelf]) for shelf in SHELVES}
        # Called with the event, after the user has added or removed it.
        self.listeners: list[Callable[[Event], None]] = []

    def entries(self, shelf: Shelf) -> list[Record]:
        return sorted(self._rows[shelf].find(), key=lambda entry: entry[_ORDER[shelf]])

    def holding(self, event_id: str) -> list[Shelf]:
        return [shelf for shelf in SHELVES if self._rows[shelf].get(eventId=event_id)]

    def add(self, shelf: Shelf, event_id: str, group: str | None = None) -> None:
        """Add at the end. An event that is there already keeps its place, and takes any new group."""
        if group is not None and shelf != "workspace":
            raise Refusal("INVALID_ARGUMENT", "only the workspace has groups")
        with self._store.transaction():
            event = self._events.get(event_id)
            entry = self._rows[shelf].get(eventId=event_id) or self._append(shelf, event_id)
            if group is not None:
                self._rows[shelf].replace(entry | {"group": group.strip() or None})
            self._announce(event)

    def remove(self, shelf: Shelf, event_id: str) -> None:
        with self._store.transaction():
            event = self._events.get(event_id, include_deleted=True)
            self._rows[shelf].remove(eventId=event_id)
            self._announce(event)

    def move(self, shelf: Shelf, event_id: str, index: int) -> None:
        with self._store.transaction():
            if not (moved := self._rows[shelf].get(eventId=event_id)):
                raise Refusal("NOT_FOUND", f"the event {event_id!r} is not in the {shelf}")
            entries = [entry for entry in self.entries(shelf) if entry != moved]
            entries.insert(min(index, len(entries)), moved)
            for place, entry in enumerate(entries):
                self._rows[shelf].replace(entry | {_ORDER[shelf]: place})

    def follow(self, change: Change) -> None:
        if change.deletes:
            for rows in self._rows.values():
                rows.remove(eventId=change.id)
        elif not change.before and not is_ai_card(change.after):
            for shelf in FIRST_SHELVES.get(change.after["source"], []):
                self._append(shelf, change.id)

    def _append(self, shelf: Shelf, event_id: str) -> Record:
        now, order = stored_now(self._clock), _ORDER[shelf]
        # Each table keeps those of these fields that it has a column for.
        entry = {"eventId": event_id, "createdAt": now, "pinnedAt": now, order: self._rows[shelf].next(order)}
        self._rows[shelf].add(entry)
        return entry

    def _announce(self, event: Event) -> None:
        for listener in self.listeners:
            listener(event)
