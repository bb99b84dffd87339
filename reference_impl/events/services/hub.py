"""Tells subscribers of each change, once it is committed."""

import logging
from functools import partial
from itertools import count

from reference_impl.errors import Refusal
from reference_impl.events.rules.types import Change, Listener, Record
from reference_impl.events.storage.store import Store


class Hub:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._numbers = count(1)
        self._subscribers: dict[int, tuple[str | None, Listener]] = {}
        self._inboxes: dict[int, list[Change]] = {}

    def subscribe(self, callback: Listener | None = None, event_id: str | None = None) -> int:
        """Follow one event, or all. With no callback, the changes wait until `collect` fetches them."""
        subscription = next(self._numbers)
        inbox = self._inboxes[subscription] = []
        self._subscribers[subscription] = (event_id, callback or inbox.append)
        return subscription

    def collect(self, subscription: int) -> list[Record]:
        if subscription not in self._inboxes:
            raise Refusal("NOT_FOUND", f"there is no subscription {subscription}")
        inbox = self._inboxes[subscription]
        changes = inbox[:]
        del inbox[: len(changes)]
        return [{"type": _kind(change), "eventId": change.id, "event": change.after} for change in changes]

    def unsubscribe(self, subscription: int) -> None:
        self._subscribers.pop(subscription, None)
        self._inboxes.pop(subscription, None)

    def follow(self, change: Change) -> None:
        self._store.after_commit(partial(self._publish, change))

    def _publish(self, change: Change) -> None:
        for event_id, callback in list(self._subscribers.values()):
            if event_id in (None, change.id):
                try:
                    callback(change)
                except Exception:
                    # The write is committed: neither its caller nor the other subscribers should suffer.
                    logging.getLogger(__name__).exception("a subscriber failed on the event %r", change.id)


def _kind(change: Change) -> str:
    return "created" if not change.before else "deleted" if change.deletes else "updated"
