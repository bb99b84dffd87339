"""The owners that have something to send. An entry names its owner and holds none of its data."""

from datetime import UTC, timedelta

from reference_impl.clock import Clock
from reference_impl.errors import Refusal
from reference_impl.events.rules.activities import blocks_to_refresh
from reference_impl.events.rules.registry import BOOKKEEPING
from reference_impl.events.rules.times import format_time, stored_now
from reference_impl.events.rules.types import Change, Record
from reference_impl.events.storage.store import Records, Store
from reference_impl.events.sync import plan
from reference_impl.events.sync.copies import Owner, OwnerKind
from reference_impl.events.sync.owners import SYNC_FIELDS, Owners
from reference_impl.events.sync.remote import RemoteError
from reference_impl.events.sync.tables import sync_queue

_LONGEST_WAIT_MINUTES = 64


class Queue:
    def __init__(self, store: Store, clock: Clock, owners: Owners) -> None:
        self._store = store
        self._clock = clock
        self._owners = owners
        self._rows = Records(store, sync_queue)

    def entries(self) -> list[Record]:
        """Oldest first."""
        return sorted(self._rows.find(), key=lambda entry: entry["updatedAt"])

    def due(self) -> list[Record]:
        now = stored_now(self._clock)
        return [
            each
            for each in self.entries()
            if each["status"] != "dead" and each.get("nextAttemptAt", now) <= now
        ]

    def rebuild(self) -> None:
        """Derive the queue again from the records, which also gives each dead entry a new chance."""
        with self._store.transaction():
            self._rows.remove()
            for kind, record in self._owners.involved():
                self._owners.adopt(kind, record)
                self.review(self._owners.get(kind, record["id"]))

    def follow_event(self, change: Change) -> None:
        self._follow("event", change)
        if change.before and change.fields - BOOKKEEPING:
            blocks = self._owners.activities.find(hostEventId=change.id)
            for block in blocks_to_refresh(change, blocks, stored_now(self._clock)):
                self.review(self._owners.get("activity", block["id"]))

    def follow_activity(self, change: Change) -> None:
        self._follow("activity", change)

    def review(self, owner: Owner) -> None:
        """Queue an owner afresh if it has something to send, and take it off the queue if not."""
        key = {"ownerKind": owner.kind, "ownerId": owner.id}
        was_queued = self._rows.get(**key)
        self._rows.remove(**key)
        zone, now = self._clock.zone, stored_now(self._clock)
        entry = key | {"updatedAt": now, "attempts": 0}
        if self._has_work(owner):
            self._rows.add(entry | {"status": "pending"})
            self._owners.write(owner, {"syncStatus": "pending"})
        elif owner.shortfall:
            self._rows.add(entry | {"status": "dead", "lastError": owner.shortfall})
            self._owners.write(owner, {"syncStatus": "error"})
        elif was_queued or owner.copies:
            try:
                status = plan.status(owner, zone, now)
            except Refusal:
                status = None
            self._owners.write(owner, {"syncStatus": status})

    def fail(self, owner: Owner, errors: list[RemoteError]) -> None:
        """A refusal waits for an edit. Any other failure is tried again, each time after twice as long."""
        if not (entry := self._rows.get(ownerKind=owner.kind, ownerId=owner.id)):
            return
        minutes = min(2 ** entry["attempts"], _LONGEST_WAIT_MINUTES)
        wait = timedelta(seconds=max(60 * minutes, *(error.retry_after for error in errors)))
        is_dead = all(error.is_permanent for error in errors)
        retry = None if is_dead else format_time(self._clock.now().astimezone(UTC) + wait, self._clock.zone)
        outcome = {
            "status": "dead" if is_dead else "failed",
            "nextAttemptAt": retry,
            "lastError": str(errors[-1]),
        }
        self._rows.replace(entry | outcome | {"attempts": entry["attempts"] + 1})
        self._owners.write(owner, {"syncStatus": "error"})

    def _follow(self, kind: OwnerKind, change: Change) -> None:
        is_involved = any(field in change.before or field in change.after for field in SYNC_FIELDS)
        if is_involved and change.writer != "sync":
            self._owners.adopt(kind, change.before)
            self.review(self._owners.get(kind, change.id))

    def _has_work(self, owner: Owner) -> bool:
        try:
            return any(plan.steps(owner, self._clock.zone, stored_now(self._clock)))
        except Refusal:
            # What cannot be sent can still be saved. The round reports it.
            return True
