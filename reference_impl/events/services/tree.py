"""The structure of events: parents, the order of siblings, and links."""

from collections.abc import Iterator

from reference_impl.errors import Refusal
from reference_impl.events.rules import positions
from reference_impl.events.rules.facets import is_ai_card
from reference_impl.events.rules.types import Change, Event, Writer
from reference_impl.events.services.events import EventService
from reference_impl.events.services.shelves import Shelves
from reference_impl.events.storage import tables
from reference_impl.events.storage.store import Store


class Tree:
    def __init__(self, store: Store, events: EventService, shelves: Shelves) -> None:
        self._store = store
        self._events = events
        self._shelves = shelves

    def children(self, parent_id: str | None) -> list[Event]:
        """In their order. With no parent, the top level."""
        if parent_id is None:
            return positions.in_order(self._events.find(tables.events.c.parentEventId.is_(None)))
        return positions.in_order(self._events.find(parentEventId=parent_id))

    def visible_children(self, parent_id: str | None) -> list[Event]:
        """The tree shows an AI card only once the user has put it in the library."""
        return [
            child
            for child in self.children(parent_id)
            if not is_ai_card(child) or "library" in self._shelves.holding(child["id"])
        ]

    def ancestors(self, event: Event) -> Iterator[Event]:
        """Nearest first, deleted ones included."""
        seen = {event["id"]}
        while parent_id := event.get("parentEventId"):
            if parent_id in seen:
                raise Refusal("CYCLE", f"the event {parent_id!r} would be its own ancestor")
            seen.add(parent_id)
            yield (event := self._events.get(parent_id, include_deleted=True))

    def descendants(self, event_id: str) -> list[Event]:
        found = self.children(event_id)
        for event in found:
            found += self.children(event["id"])
        return found

    def move(
        self, event_id: str, parent_id: str | None, index: int | None = None, writer: Writer = "event-tree"
    ) -> Event:
        """Put an event under a parent, or at the top level, at an index among the others there, or last."""
        with self._store.transaction():
            moved = self._events.get(event_id)
            others = [event for event in self.children(parent_id) if event["id"] != event_id]
            placed = positions.placed(moved, others, index)
            for sibling in others:
                if sibling["id"] in placed:
                    self._events.amend(sibling, {"position": placed[sibling["id"]]}, writer)
            place = {"parentEventId": parent_id, "position": placed[event_id]}
            return self._events.update(event_id, place, writer)

    def link(self, from_id: str, to_id: str) -> None:
        if from_id == to_id:
            raise Refusal("INVALID_ARGUMENT", "an event cannot link to itself")
        self._set_link(from_id, to_id, linked=True)

    def unlink(self, from_id: str, to_id: str) -> None:
        self._set_link(from_id, to_id, linked=False)

    def follow(self, change: Change) -> None:
        if "parentEventId" in change.fields and "parentEventId" in change.after:
            if not self._events.find(id=change.after["parentEventId"]):
                raise Refusal("PARENT_NOT_FOUND", f"there is no event {change.after['parentEventId']!r}")
            list(self.ancestors(change.after))
        if change.deletes:
            self._release_children(change.after, change.writer)
            for own, others in (("linkedEventIds", "backlinks"), ("backlinks", "linkedEventIds")):
                for other_id in change.after.get(own, []):
                    for other in self._events.find(id=other_id):
                        self._set_end(other, others, change.id, False, change.writer)

    def _release_children(self, deleted: Event, writer: Writer) -> None:
        """AI cards go with their host. Other children, and the Roots of a deleted Sprout, move up a level."""
        ancestors = list(self.ancestors(deleted))
        is_host_gone = not is_ai_card(deleted) or any("deletedAt" in parent for parent in ancestors[:1])
        heir = next((event["id"] for event in ancestors if "deletedAt" not in event), None)
        for listed in self.children(deleted["id"]):
            # Deleting an earlier sibling may have changed this one's links.
            child = self._events.get(listed["id"])
            if is_ai_card(child) and is_host_gone:
                self._events.delete(child["id"], writer)
            else:
                self._events.amend(child, {"parentEventId": heir}, writer)

    def _set_link(self, from_id: str, to_id: str, *, linked: bool) -> None:
        with self._store.transaction():
            self._set_end(self._events.get(from_id), "linkedEventIds", to_id, linked, "event-tree")
            self._set_end(self._events.get(to_id), "backlinks", from_id, linked, "event-tree")

    def _set_end(self, event: Event, field: str, other_id: str, linked: bool, writer: Writer) -> None:
        ids = event.get(field, [])
        if (other_id in ids) != linked:
            ids = [*ids, other_id] if linked else [each for each in ids if each != other_id]
            self._events.amend(event, {field: ids or None}, writer)
