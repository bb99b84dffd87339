"""The one writer of event_tree: a light row for each live event, so that counts need not load events."""

from reference_impl.events.rules.anchors import timeline_anchor
from reference_impl.events.rules.types import Change, Event, Record
from reference_impl.events.rules.views import ANCHOR_FIELDS
from reference_impl.events.services.events import EventService
from reference_impl.events.services.tree import Tree
from reference_impl.events.storage import tables
from reference_impl.events.storage.store import Records, Store

_INDEXED = {*tables.event_tree.c.keys(), *ANCHOR_FIELDS, "deletedAt"}


class TreeIndex:
    def __init__(self, store: Store, events: EventService, tree: Tree) -> None:
        self._store = store
        self._events = events
        self._tree = tree
        self._rows = Records(store, tables.event_tree)

    def rows(self) -> list[Record]:
        return self._rows.find()

    def context(self, event_id: str) -> Record:
        """The event's root, how many children it has, and how many events its whole tree has."""
        with self._store.transaction():
            root_id = self._root_id(self._events.get(event_id))
            return {
                "rootEventId": root_id,
                "childCount": len(self._rows.find(parentEventId=event_id)),
                "treeSize": len(self._rows.find(rootEventId=root_id)),
            }

    def follow(self, change: Change) -> None:
        if change.fields.isdisjoint(_INDEXED):
            return
        is_moved = change.before and "parentEventId" in change.fields
        root_id = self._root_id(change.after)
        for event in [change.after, *(self._tree.descendants(change.id) if is_moved else [])]:
            self._rows.remove(id=event["id"])
            if "deletedAt" not in event:
                self._rows.add(_row(event, root_id))

    def rebuild(self) -> None:
        with self._store.transaction():
            self._rows.remove()
            self._rows.add(*(_row(event, self._root_id(event)) for event in self._events.find()))

    def _root_id(self, event: Event) -> str:
        return str([event, *self._tree.ancestors(event)][-1]["id"])


def _row(event: Event, root_id: str) -> Record:
    """The table keeps those of the event's fields that it has a column for."""
    derived = {"rootEventId": root_id, "timelineAnchor": timeline_anchor(event, "timelog")}
    return {"tags": [], "calendarIds": []} | event | derived
