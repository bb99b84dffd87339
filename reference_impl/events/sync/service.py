"""Runs rounds of sync: read the remote side, then send what the queue holds."""

from collections.abc import Collection
from datetime import UTC, datetime, timedelta
from threading import Lock

from reference_impl.clock import Clock
from reference_impl.errors import Refusal
from reference_impl.events.rules.times import format_time
from reference_impl.events.services.activities import ActivityService
from reference_impl.events.services.events import EventService
from reference_impl.events.storage.store import Store
from reference_impl.events.sync.owners import Owners
from reference_impl.events.sync.pull import Puller
from reference_impl.events.sync.push import Pusher
from reference_impl.events.sync.queue import Queue
from reference_impl.events.sync.remote import Remote, RemoteError, Window
from reference_impl.events.sync.rounds import Report, Round

_REACH = timedelta(days=92)


class SyncService:
    def __init__(self, store: Store, clock: Clock, events: EventService, activities: ActivityService) -> None:
        self._store = store
        self._clock = clock
        self._owners = owners = Owners(store, events, activities)
        self.queue = queue = Queue(store, clock, owners)
        self._puller = Puller(store, clock, owners, queue)
        self._pusher = Pusher(store, clock, owners, queue, self._puller)
        self._running = Lock()
        self._throttled_until = datetime.min.replace(tzinfo=UTC)
        events.listeners.append(queue.follow_event)
        activities.listeners.append(queue.follow_activity)

    def run(
        self, remote: Remote, window: Window | None = None, container_ids: Collection[str] | None = None
    ) -> Report:
        """One round. It reads every calendar and list, or those given, three months each way by default."""
        now = self._clock.now().astimezone(UTC)
        turn = Round(remote, window or Window(now - _REACH, now + _REACH))
        if not (turn.window.start.tzinfo and turn.window.end.tzinfo and turn.window.start < turn.window.end):
            raise Refusal("INVALID_TIME", "a window is two times with zones, the earlier one first")
        if now < self._throttled_until:
            return Report(errors=[f"throttled until {format_time(self._throttled_until, self._clock.zone)}"])
        if not self._running.acquire(blocking=False):
            raise Refusal("SYNC_RUNNING", "a round of sync is running; wait for it to end")
        try:
            self._run(turn, container_ids)
        except RemoteError as error:
            turn.report.errors.append(f"the round stopped: {error}")
            self._throttled_until = self._clock.now().astimezone(UTC) + timedelta(seconds=error.retry_after)
        finally:
            self._running.release()
        return turn.report

    def _run(self, turn: Round, container_ids: Collection[str] | None) -> None:
        with self._store.transaction():
            for kind, record in self._owners.involved():
                self._owners.adopt(kind, record)
        self._puller.pull(turn, container_ids)
        for entry in self.queue.due():
            self._pusher.push(turn, entry["ownerKind"], entry["ownerId"])
        self._puller.count_misses(turn)
