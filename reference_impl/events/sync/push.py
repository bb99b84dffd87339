"""Carries out the plan of each queued owner. No request is made inside a transaction."""

from collections.abc import Callable

from reference_impl.clock import Clock
from reference_impl.errors import Refusal
from reference_impl.events.rules.times import stored_now
from reference_impl.events.rules.types import Record
from reference_impl.events.storage.store import Store
from reference_impl.events.sync import plan
from reference_impl.events.sync.copies import Copy, Owner, OwnerKind, State
from reference_impl.events.sync.graph_times import in_zone
from reference_impl.events.sync.inbound import from_graph
from reference_impl.events.sync.owners import Owners
from reference_impl.events.sync.parts import BODY, REMINDER, differing, patch, replaced
from reference_impl.events.sync.pull import Puller
from reference_impl.events.sync.queue import Queue
from reference_impl.events.sync.remote import RemoteError
from reference_impl.events.sync.rounds import Round


class Pusher:
    def __init__(self, store: Store, clock: Clock, owners: Owners, queue: Queue, puller: Puller) -> None:
        self._store = store
        self._clock = clock
        self._owners = owners
        self._queue = queue
        self._puller = puller
        self._actions: dict[plan.Action, Callable[[Round, Owner, Copy], None]] = {
            "create": self._create,
            "update": self._update,
            "delete": self._delete,
            "release": lambda turn, owner, copy: self._part_with(copy, "released"),
        }

    def push(self, turn: Round, kind: OwnerKind, owner_id: str) -> None:
        errors = self._carry_out(turn, kind, owner_id)
        with self._store.transaction():
            owner = self._owners.get(kind, owner_id)
            if errors:
                self._queue.fail(owner, errors)
            else:
                self._queue.review(owner)
        for error in errors:
            turn.pass_over(f"the {kind} {owner_id!r}", error)

    def _carry_out(self, turn: Round, kind: OwnerKind, owner_id: str) -> list[RemoteError]:
        """Plans again after each step, since a step can merge an edit or find that its item is gone."""
        errors: list[RemoteError] = []
        tried: set[object] = set()
        while not any(error.ends_round for error in errors):
            owner = self._owners.get(kind, owner_id)
            steps = plan.steps(owner, self._clock.zone, stored_now(self._clock))
            untried = (each for each in steps if (each.action, each.copy.container) not in tried)
            try:
                if not (step := next(untried, None)):
                    break
                tried.add((step.action, step.copy.container))
                self._actions[step.action](turn, owner, step.copy)
            except RemoteError as error:
                errors.append(error)
            except Refusal as refusal:
                return [*errors, RemoteError(422, refusal.message)]
        return errors

    def _create(self, turn: Round, owner: Owner, copy: Copy) -> None:
        is_first = copy.attempted_at is None
        if is_first or not (item := self._created_earlier(turn, owner, copy)):
            payload = self._note_attempt(owner, copy)
            try:
                item = turn.remote.create(copy.container, payload)
            except RemoteError as error:
                if error.is_permanent and is_first:
                    self._owners.forget(copy)
                raise
            turn.report.sent += 1
        if is_first:
            # Nobody can have edited it yet.
            copy.seen = from_graph(item, copy.container, self._clock.zone)
            self._owners.save(copy)
        self._puller.receive(turn, copy, item)

    def _note_attempt(self, owner: Owner, copy: Copy) -> Record:
        """Gives the payload, and first stores enough to recognise the item should the answer be lost."""
        zone, wanted = self._clock.zone, self._payload(owner, copy)
        payload = in_zone(wanted, zone.key)
        # Graph answers the repeated creation of an event with the item of the first.
        if not copy.attempted_at or copy.resource == "todo":
            copy.sent, copy.seen = wanted, from_graph(payload | {"id": "unknown"}, copy.container, zone)
        store = self._owners.save if copy.attempted_at else self._owners.add
        copy.attempted_at = stored_now(self._clock)
        store(copy)
        if copy.resource == "todo":
            return payload
        # Unless told otherwise, Outlook sets a reminder of its own.
        return REMINDER.blank | payload | {"transactionId": plan.transaction_id(owner, copy)}

    def _created_earlier(self, turn: Round, owner: Owner, copy: Copy) -> Record | None:
        """To Do would make a second task, so its list is searched before a creation is repeated."""
        for item in turn.remote.items(copy.container, turn.window) if copy.resource == "todo" else ():
            is_new = not self._owners.copies(resource="todo", remoteId=str(item.get("id")))
            if is_new and plan.is_creation_of(owner, copy, item, self._clock.zone):
                return item
        return None

    def _update(self, turn: Round, owner: Owner, copy: Copy) -> None:
        try:
            # A later remote edit must win even when no listing has shown it.
            item = turn.remote.get(copy.container, copy.remote_id)
            self._puller.receive(turn, copy, item)
            self._patch(turn, *self._owners.of(copy), item)
        except RemoteError as error:
            if error.status == 404 and not (owner.receives and copy.state == "live"):
                self._part_with(copy, "gone")
            elif not turn.notes_missing(copy, error):
                raise

    def _patch(self, turn: Round, owner: Owner, copy: Copy, item: Record) -> None:
        if plan.Step("update", copy) not in plan.steps(owner, self._clock.zone, stored_now(self._clock)):
            return
        payload = self._payload(owner, copy)
        # The body of an online meeting holds the means to join it.
        kept = [BODY] if item.get("isOnlineMeeting") else []
        if parts := [part for part in differing(copy.resource, payload, copy.sent or {}) if part not in kept]:
            copy.unanswered = payload
            self._owners.save(copy)
            changes = in_zone(patch(parts, payload), self._clock.zone.key)
            item = turn.remote.update(copy.container, copy.remote_id, changes)
            turn.report.sent += 1
        # Any other difference in the answer is someone's edit, which is yet to be merged.
        written = [field for part in parts for field in part.fields]
        copy.seen = replaced(copy.seen or {}, written, from_graph(item, copy.container, self._clock.zone))
        copy.sent, copy.unanswered = payload, None
        with self._store.transaction():
            self._owners.save(copy)
            self._owners.publish(self._owners.of(copy)[0], stored_now(self._clock))

    def _delete(self, turn: Round, owner: Owner, copy: Copy) -> None:
        try:
            turn.remote.delete(copy.container, copy.remote_id)
            turn.report.sent += 1
        except RemoteError as error:
            if error.status != 404:
                raise
        self._part_with(copy, "gone")

    def _part_with(self, copy: Copy, state: State) -> None:
        with self._store.transaction():
            owner, copy = self._owners.of(copy)
            copy.state = state
            if state == "gone":
                copy.sent = copy.seen = None
            self._owners.save(copy)
            self._owners.publish(owner, stored_now(self._clock))

    def _payload(self, owner: Owner, copy: Copy) -> Record:
        return plan.payload(owner, copy, self._clock.zone, stored_now(self._clock))
