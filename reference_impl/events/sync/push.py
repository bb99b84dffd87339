"""Carries out the plan of each queued owner. No request is made inside a transaction."""

from collections.abc import Callable, Iterable

from reference_impl.clock import Clock
from reference_impl.errors import Refusal
from reference_impl.events.rules.times import stored_now
from reference_impl.events.rules.types import Record
from reference_impl.events.storage.store import Store
from reference_impl.events.sync import lookup, merge, plan, series
from reference_impl.events.sync.copies import Copy, Owner, OwnerKind, State
from reference_impl.events.sync.graph_times import in_zone
from reference_impl.events.sync.inbound import from_graph
from reference_impl.events.sync.owners import Owners
from reference_impl.events.sync.parts import BODY, PARTS, REMINDER, Part, differing, patch, replaced, snapshot
from reference_impl.events.sync.pull import Puller
from reference_impl.events.sync.queue import Queue
from reference_impl.events.sync.remote import AlreadyCreatedError, RemoteError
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
            "release": lambda turn, owner, copy: self._set_state(copy, "released"),
        }

    def push(self, turn: Round, kind: OwnerKind, owner_id: str) -> None:
        errors = self._carry_out(turn, kind, owner_id)
        with self._store.transaction():
            owner = self._owners.get(kind, owner_id)
            if errors:
                self._queue.fail(owner, errors)
            else:
                self._queue.review(owner)
        if owner.shortfall:
            errors.append(RemoteError(422, owner.shortfall))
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
            except AlreadyCreatedError as error:
                self._follow_earlier(owner, copy, error.item_id, is_first=is_first)
                return
            except RemoteError as error:
                if error.is_permanent and is_first:
                    self._owners.forget(copy)
                raise
            turn.report.sent += 1
        if is_first:
            # Nobody can have edited it yet.
            copy.seen = from_graph(item, copy.container, self._clock.zone)
            copy.declined = [
                part.name for part in self._lacking(copy, PARTS[copy.resource], copy.sent or {}, item)
            ]
            self._owners.save(copy)
        self._puller.receive(turn, copy, item)

    def _follow_earlier(self, owner: Owner, copy: Copy, item_id: str, *, is_first: bool) -> None:
        """The item holds an earlier attempt. The update that follows reads it, and sends the difference."""
        if is_first:
            # The store was restored to a time before that attempt.
            copy.sent = copy.seen = None
        copy.remote_id, copy.unanswered = item_id, copy.sent
        with self._store.transaction():
            self._owners.save(copy)
            self._set_state(copy, "live")

    def _note_attempt(self, owner: Owner, copy: Copy) -> Record:
        """Gives the payload, and first stores enough to recognise the item should the answer be lost."""
        zone, wanted = self._clock.zone, self._payload(owner, copy)
        payload = in_zone(wanted, zone.key)
        # The repeated creation of an event leads to the item of the first.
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
        if (copy.resource, copy.remote_id) in turn.missing:
            return
        # A later remote edit must win even when no listing has shown it.
        if found := lookup.find(turn, copy):
            self._puller.receive(turn, copy, found.item, found.container)
            if series.is_master(found.item):
                raise RemoteError(422, series.WHOLE_SERIES)
            self._patch(turn, *self._owners.of(copy), found)
        elif owner.receives and copy.state == "live":
            raise lookup.in_doubt("the item seems to be deleted, which no listing has confirmed")
        else:
            self._set_state(copy, "gone")

    def _patch(self, turn: Round, owner: Owner, copy: Copy, found: lookup.Found) -> None:
        if not self._is_planned("update", owner, copy):
            return
        item, payload = found.item, self._payload(owner, copy)
        changed = differing(copy.resource, payload, copy.sent or {})
        # The body of an online meeting holds the means to join it.
        kept = [BODY] if item.get("isOnlineMeeting") else []
        # An edit that gives up a declined value has nothing to change.
        lacking = self._lacking(copy, changed, payload, item)
        kept += [part for part in changed if part.name in copy.declined and part not in lacking]
        if parts := [part for part in changed if part not in kept]:
            copy.unanswered = payload
            self._owners.save(copy)
            changes = in_zone(patch(parts, payload), self._clock.zone.key)
            item = turn.remote.update(found.container, copy.remote_id, changes)
            turn.report.sent += 1
        # Any other difference in the answer is someone's edit, which is yet to be merged.
        written = [field for part in parts for field in part.fields]
        copy.seen = replaced(copy.seen or {}, written, from_graph(item, copy.container, self._clock.zone))
        copy.sent, copy.unanswered = payload, None
        open_parts = [part for part in PARTS[copy.resource] if part in changed or part.name in copy.declined]
        copy.declined = [part.name for part in self._lacking(copy, open_parts, payload, item)]
        with self._store.transaction():
            self._owners.save(copy)
            self._owners.publish(self._owners.of(copy)[0], stored_now(self._clock))

    def _delete(self, turn: Round, owner: Owner, copy: Copy) -> None:
        """Looks first, since the item may have been moved, deleted or made into a series."""
        if not (found := lookup.find(turn, copy)):
            self._set_state(copy, "gone")
        elif series.is_master(found.item):
            self._set_state(copy, "released")
            turn.report.errors.append(f"the {owner.kind} {owner.id!r}: {series.WHOLE_SERIES}")
        elif twin := self._puller.claimant(found.item):
            # The user deleted one of two records of a meeting, and not the meeting.
            with self._store.transaction():
                self._set_state(copy, "released")
                self._puller.receive(turn, twin, found.item, found.container)
        else:
            if found.container != copy.container:
                self._puller.receive(turn, copy, found.item, found.container)
            if self._is_planned("delete", *self._owners.of(copy)):
                self._send_deletion(turn, copy, found)

    def _send_deletion(self, turn: Round, copy: Copy, found: lookup.Found) -> None:
        try:
            turn.remote.delete(found.container, found.item["id"])
            turn.report.sent += 1
        except RemoteError as error:
            # A second deletion gets either status, but so does one that is not allowed.
            if error.status not in (403, 404):
                raise
            turn.listings.pop(found.container, None)
            if lookup.find(turn, copy):
                raise
        self._set_state(copy, "gone")

    def _set_state(self, copy: Copy, state: State) -> None:
        with self._store.transaction():
            owner, copy = self._owners.of(copy)
            copy.state = state
            if state == "gone":
                copy.sent = copy.seen = None
            self._owners.save(copy)
            self._owners.publish(owner, stored_now(self._clock))

    def _is_planned(self, action: plan.Action, owner: Owner, copy: Copy) -> bool:
        return plan.Step(action, copy) in plan.steps(owner, self._clock.zone, stored_now(self._clock))

    def _lacking(self, copy: Copy, parts: Iterable[Part], payload: Record, item: Record) -> list[Part]:
        zone = self._clock.zone
        return merge.lacking(
            parts, payload, snapshot(from_graph(item, copy.container, zone), copy.resource, zone)
        )

    def _payload(self, owner: Owner, copy: Copy) -> Record:
        return plan.payload(owner, copy, self._clock.zone, stored_now(self._clock))
