"""Brings remote creations, edits and deletions into the store."""

from collections.abc import Collection

from reference_impl.clock import Clock
from reference_impl.errors import Refusal
from reference_impl.events.rules.times import format_time, stored_now
from reference_impl.events.rules.types import Event, Record
from reference_impl.events.storage.store import Store
from reference_impl.events.sync import lookup, merge, plan, series
from reference_impl.events.sync.copies import Copy, Owner
from reference_impl.events.sync.inbound import from_graph
from reference_impl.events.sync.owners import Owners
from reference_impl.events.sync.parts import differing, picked, replaced, snapshot
from reference_impl.events.sync.queue import Queue
from reference_impl.events.sync.remote import CHOICES, Container, RemoteError, Resource, Window
from reference_impl.events.sync.rounds import Round

ROUNDS_TO_DELETE = 2


class Puller:
    def __init__(self, store: Store, clock: Clock, owners: Owners, queue: Queue) -> None:
        self._store = store
        self._clock = clock
        self._owners = owners
        self._queue = queue

    def pull(self, turn: Round, container_ids: Collection[str] | None) -> None:
        # An adopted item may be listed under a newer form of its id, and must not be taken for a new one.
        for copy in self._owners.copies(state="live"):
            is_addressable = copy.container_id or copy.resource == "calendar"
            if copy.seen is None and is_addressable and self._belongs_in(turn.window, copy):
                self._look_up(turn, copy)
        for resource in CHOICES:
            try:
                containers = turn.containers(resource)
            except RemoteError as error:
                turn.pass_over(resource, error)
                continue
            for container in containers:
                if container_ids is None or container.id in container_ids:
                    self._read(turn, container)
        # Only now, since an item that one listing lacks may have been in a later one.
        for container, listed in list(turn.listings.items()):
            for copy in self._owners.copies(
                resource=container.resource, containerId=container.id, state="live"
            ):
                is_absent = copy.remote_id not in listed and self._belongs_in(turn.window, copy)
                if is_absent and self._owners.of(copy)[0].receives and not self._look_up(turn, copy):
                    turn.missing.append((copy.resource, copy.remote_id))

    def receive(self, turn: Round, copy: Copy, item: Record, container: Container | None = None) -> None:
        """Merge the item into its owner. `container` is where a listing showed it."""
        if series.is_master(item):
            self._await_occurrence(copy, item)
            return
        theirs = from_graph(item, container or copy.container, self._clock.zone)
        if copy.unanswered:
            merge.settle_unanswered(copy, theirs, self._clock.zone)
            self._owners.save(copy)
        is_known = (copy.state, copy.remote_id, copy.misses) == ("live", item["id"], 0)
        is_settled = is_known and copy.sent and copy.seen and copy.container_id
        if is_settled and (theirs == copy.seen or not self._owners.of(copy)[0].receives):
            return
        with self._store.transaction():
            owner, copy = self._owners.of(copy)
            had_container = bool(copy.container_id)
            copy.state, copy.remote_id, copy.misses = "live", item["id"], 0
            if container and container != copy.container:
                self._follow_move(owner, copy, container)
            turn.report.received += self._merge(owner, copy, theirs)
            copy.seen = theirs
            # Learning where an item is must not pass for the user's taking it from there.
            if not (had_container or owner.is_deleted) and plan.would_delete(owner, copy):
                copy.state = "released"
            self._owners.save(copy)
            self._owners.publish(owner, stored_now(self._clock))
            self._queue.review(owner)

    def claimant(self, occurrence: Record) -> Copy | None:
        """The copy that names the occurrence's master, and means this occurrence."""
        if not isinstance(master_id := occurrence.get("seriesMasterId"), str):
            return None
        for found in self._owners.copies(resource="calendar", remoteId=master_id, state="live"):
            owner, copy = self._owners.of(found)
            is_leaving = owner.is_deleted or plan.would_delete(owner, copy)
            if not is_leaving and series.stands_for(owner, copy, occurrence, self._clock.zone):
                return copy
        return None

    def count_misses(self, turn: Round) -> None:
        for resource, remote_id in dict.fromkeys(turn.missing):
            with self._store.transaction():
                for found in self._owners.copies(resource=resource, remoteId=remote_id, state="live"):
                    owner, copy = self._owners.of(found)
                    copy.misses += 1
                    if copy.misses >= ROUNDS_TO_DELETE:
                        self._lose(turn, owner, copy)
                    self._owners.save(copy)
                    self._queue.review(owner)

    def _read(self, turn: Round, container: Container) -> None:
        listed = set()
        try:
            for item in turn.remote.items(container, turn.window):
                listed.add(str(item.get("id")))
                try:
                    self._take(turn, container, item)
                except Refusal as refusal:
                    turn.pass_over(f"the item {item.get('id')!r}", refusal)
        except RemoteError as error:
            turn.pass_over(f"the listing of {container.id!r}", error)
            return
        turn.listings[container] = listed

    def _take(self, turn: Round, container: Container, item: Record) -> None:
        known = self._owners.copies(resource=container.resource, remoteId=str(item.get("id")))
        if (
            copy := next((each for each in known if each.state == "live"), None)
            if known
            else self.claimant(item)
        ):
            self.receive(turn, copy, item, container)
        if copy or known:
            return
        zone = self._clock.zone
        for copy in self._owners.copies(containerId=container.id, state="unconfirmed"):
            if plan.is_creation_of(*self._owners.of(copy), item, zone):
                self.receive(turn, copy, item)
                return
        if not (item.get("isCancelled") or series.is_master(item)):
            self._import(container, item)
            turn.report.received += 1

    def _import(self, container: Container, item: Record) -> None:
        zone, now = self._clock.zone, stored_now(self._clock)
        theirs = from_graph(item, container, zone)
        with self._store.transaction():
            event = self._owners.events.create(theirs, "sync", "external_sync")
            owner = Owner("event", event, event, [])
            owner.copies.append(copy := owner.next_copy(container, "live", item["id"]))
            copy.sent, copy.seen = plan.payload(owner, copy, zone, now), theirs
            self._owners.add(copy)
            self._owners.publish(owner, now)

    def _await_occurrence(self, copy: Copy, master: Record) -> None:
        """A record cannot agree with a whole series, so it is out of sync until it has an occurrence."""
        if (copy.state, copy.remote_id, copy.sent, copy.misses) == ("live", master["id"], None, 0):
            return
        with self._store.transaction():
            owner, copy = self._owners.of(copy)
            copy.state, copy.remote_id, copy.misses = "live", master["id"], 0
            copy.sent = copy.unanswered = None
            self._owners.save(copy)
            self._queue.review(owner)

    def _merge(self, owner: Owner, copy: Copy, theirs: Event) -> bool:
        """Write what the remote side wins, and leave in `copy.sent` what it then holds."""
        zone, now = self._clock.zone, stored_now(self._clock)
        ours, remote = plan.payload(owner, copy, zone, now), snapshot(theirs, copy.resource, zone)
        # With no record of an agreement, a value that only one side has is kept.
        sent = copy.sent = picked(remote, ours) if copy.sent is None else copy.sent
        if not owner.receives:
            return False
        before, theirs = owner.record, {"updatedAt": now} | theirs
        edited = merge.edited_parts(copy, theirs, has_people=plan.invites(owner, copy))
        unsent = differing(copy.resource, ours, sent)
        won = merge.winning_parts(edited, unsent, before, theirs)
        self._owners.write(owner, merge.changes(before, theirs, won, copy.resource, zone))
        copy.sent = plan.payload(owner, copy, zone, now)
        copy.declined = [name for name in copy.declined if all(name != part.name for part in edited)]
        for part in unsent:
            if part not in won:
                copy.sent = replaced(copy.sent, part.keys, remote if part in edited else sent)
        return owner.record != before

    def _follow_move(self, owner: Owner, copy: Copy, container: Container) -> None:
        if any(each.container == container for each in owner.live):
            return
        if owner.receives:
            chosen = [
                container.id if each == copy.container_id else each for each in owner.chosen(copy.resource)
            ]
            chosen += [] if copy.container_id else [container.id]
            self._choose(owner, copy.resource, chosen)
        if owner.receives or not copy.container_id:
            copy.container_id = container.id

    def _choose(self, owner: Owner, resource: Resource, container_ids: list[str]) -> None:
        """This is no edit by the user, so it must not make their side the later one."""
        chosen = {CHOICES[resource]: list(dict.fromkeys(container_ids))}
        self._owners.write(owner, chosen | {"updatedAt": owner.record["updatedAt"]})

    def _look_up(self, turn: Round, copy: Copy) -> bool:
        """Receive the item wherever it is now. False only if it is known to be gone."""
        try:
            if not (found := lookup.find(turn, copy)):
                return False
            self.receive(turn, copy, found.item, found.container)
        except (RemoteError, Refusal) as error:
            turn.pass_over(f"the item {copy.remote_id!r}", error)
        return True

    def _belongs_in(self, window: Window, copy: Copy) -> bool:
        start, end = (format_time(limit, self._clock.zone) for limit in window)
        seen = copy.seen or self._owners.of(copy)[0].record
        return copy.resource == "todo" or (
            seen.get("startTime", end) < end and seen.get("endTime", start) > start
        )

    def _lose(self, turn: Round, owner: Owner, copy: Copy) -> None:
        """The event goes with its last copy. With others left, it only leaves that container."""
        copy.state = "gone"
        if owner.receives and copy.container_id in owner.chosen(copy.resource):
            others = [each for each in owner.chosen(copy.resource) if each != copy.container_id]
            if owner.live or sum(len(owner.chosen(resource)) for resource in CHOICES) > 1:
                self._choose(owner, copy.resource, others)
            else:
                owner.record = self._owners.events.delete(owner.id, "sync")
            turn.report.received += 1
        self._owners.publish(owner, stored_now(self._clock))
