"""Any sequence of writes. The invariants follow each step, so a rule says only what its own write changes."""

from uuid import UUID

from hypothesis import strategies as st
from hypothesis.stateful import initialize, invariant, precondition, rule

from driftgate.verify import ABSENT, Target, blames, expect, has, holds, one_of, unordered

from ..invariants import CLAUSES, FREE, NEEDS, SHELVES, Watched
from ..strategies import Event, check_types

picks = st.integers(0, 11)
times = st.sampled_from(["1999-12-31 23:59:59", "2026-01-11 09:00:00", "2099-06-01 09:00:00"])
edits = st.fixed_dictionaries(
    {},
    optional={
        "checkType": check_types,
        "dueDateTime": times | st.none(),
        "reminder": st.integers(0, 1),
        "tags": st.sampled_from([["work"], ["Work"], ["work", "Work"]]),
    },
)
time_fields = st.fixed_dictionaries({}, optional={"startTime": times, "endTime": times}) | st.builds(
    lambda moment: {"timeSpec": {"resolved": moment}}, times
)
any_event = precondition(lambda self: self.store.live)


class Events(Watched):
    """Starts with a line of three events and a fourth beside it."""

    uses = NEEDS
    made = 0

    @initialize()
    def plant(self) -> None:
        parent = None
        for number in range(4):
            parent = self.add({"parentEventId": parent} if number % 3 else {}, "plan" if number else "editor")

    def add(self, fields: Event, writer: str) -> str:
        # Spread over the range, so that the order of ids is not that of creation.
        self.made += 1
        key = str(UUID(int=self.made * 0x9E3779B97F4A7C15F39CC0605CEDC835 % 2**128, version=4))
        self.store.create(key, fields, writer)
        return key

    def pick(self, number: int) -> str:
        return self.store.live[number % len(self.store.live)]

    @any_event
    @rule(pick=picks)
    @blames("events.soft-delete", "events.children-outlive-parent", uses=["events.delete"])
    def delete(self, pick: int) -> None:
        key, store = self.pick(pick), self.store
        self.target.call("events.delete", id=key)
        store.expects(key, deletedAt=store.now, linkedEventIds=FREE, backlinks=FREE)
        heir = next((each for each in store.line(key)[1:] if each in store.live), ABSENT)
        for other in (each for each in store.live if each != key):
            store.expects(other, linkedEventIds=FREE, backlinks=FREE)
            if key in store.line(other):
                store.expects(other, parentEventId=FREE, position=FREE, deletedAt=FREE)
                parent = store.events[other]["parentEventId"]
                kept = has(
                    parentEventId=one_of(parent, heir if parent == key else parent),
                    deletedAt=one_of(ABSENT, None),
                )
                with self.target.should("events.children-outlive-parent"):
                    expect(self.target.call("events.get", id=other, includeDeleted=True), kept)

    @rule()
    @blames("events.rebuild-changes-no-event", uses=["events.rebuild_indexes"])
    def rebuild(self) -> None:
        self.store.write("events.rebuild_indexes", {})


class ViewsFollowWrites(Events):
    """after any writes, the views hold what the events and the shelves imply, and a rebuild agrees"""

    clauses = CLAUSES
    examples = 5

    @rule(fields=edits, time=time_fields, writer=st.sampled_from(["editor", *SHELVES]))
    def create(self, fields: Event, time: Event, writer: str) -> None:
        self.store.expects(self.add(fields | time, writer), **_stored(fields | time))

    @any_event
    @rule(pick=picks, changes=edits)
    @blames("events.writes-are-normalized", uses=["events.update"])
    def update(self, pick: int, changes: Event) -> None:
        self.target.call("events.update", id=self.pick(pick), changes=changes)
        self.store.expects(self.pick(pick), **_stored(changes))

    @any_event
    @rule(batch=st.lists(edits, min_size=1, max_size=3), pick=picks)
    @blames("events.writes-are-normalized", uses=["events.update_many"])
    def update_many(self, batch: list[Event], pick: int) -> None:
        updates = {self.pick(pick + place): changes for place, changes in enumerate(batch)}
        listed = [{"id": key, "changes": changes} for key, changes in updates.items()]
        self.target.call("events.update_many", updates=listed)
        for key, changes in updates.items():
            self.store.expects(key, **_stored(changes))

    @any_event
    @rule(pick=picks, time=time_fields)
    @blames("events.time-intent", uses=["events.set_time"])
    def set_time(self, pick: int, time: Event) -> None:
        self.target.call("events.set_time", id=self.pick(pick), time=time)
        unset = {"startTime": ABSENT, "endTime": ABSENT, "isAllDay": FREE, "timeSpec": FREE}
        self.store.expects(self.pick(pick), **unset | _stored(time))

    @any_event
    @rule(pick=picks, shelf=st.sampled_from(SHELVES), wanted=st.booleans())
    @blames("events.shelves", uses=["events.shelve", "events.unshelve", "events.list_shelf"])
    def shelve(self, pick: int, shelf: str, wanted: bool) -> None:
        key = self.pick(pick)
        keys = [entry["eventId"] for entry in self.target.call("events.list_shelf", shelf=shelf)]
        op = "events.shelve" if wanted else "events.unshelve"
        if wanted == (key in keys):
            self.target.attempt(op, shelf=shelf, id=key)
        else:
            self.target.call(op, shelf=shelf, id=key)
            (keys.append if wanted else keys.remove)(key)
        expect(self.target.call("events.list_shelf", shelf=shelf), [has(eventId=each) for each in keys])


class TreeStaysSound(Events):
    """after any moves, links and deletions, there is no cycle, links have two ends and the index is right"""

    clauses = ("events.sibling-order", *CLAUSES)
    examples = 6

    @any_event
    @rule(pick=picks)
    def create(self, pick: int) -> None:
        self.add({"parentEventId": self.pick(pick)}, "plan")

    @any_event
    @rule(pick=picks, under=picks | st.none(), index=st.integers(0, 3))
    @blames("events.sibling-order", "events.refuses-bad-requests", uses=["events.move", "events.children"])
    def move(self, pick: int, under: int | None, index: int) -> None:
        key, parent = self.pick(pick), None if under is None else self.pick(under)
        if key in self.store.line(parent):
            with self.target.should("events.refuses-bad-requests"):
                self.target.refuses("CYCLE", "events.move", id=key, parentEventId=parent, index=index)
            self.store.expects(key, parentEventId=FREE, position=FREE)
            return
        order = self.children(parent)
        if parent:
            expect(
                order, unordered([each for each in self.store.live if self.store.line(each)[1:2] == [parent]])
            )
        order = [each for each in order if each != key]
        self.target.call("events.move", id=key, parentEventId=parent, index=index)
        order.insert(index, key)
        expect(self.children(parent), order)
        for other in self.store.live:
            self.store.expects(other, position=FREE)
        self.store.expects(key, parentEventId=parent or ABSENT)

    def children(self, parent: str | None) -> list[str]:
        return [child["id"] for child in self.target.call("events.children", id=parent)]

    @any_event
    @rule(one=picks, other=picks, wanted=st.booleans())
    @blames("events.two-way-links", uses=["events.link", "events.unlink"])
    def link(self, one: int, other: int, wanted: bool) -> None:
        start, end = self.pick(one), self.pick(other)
        if start != end:
            self.target.call("events.link" if wanted else "events.unlink", **{"from": start, "to": end})
            for key, field, named in ((start, "linkedEventIds", end), (end, "backlinks", start)):
                ids = [each for each in self.store.events[key].get(field, []) if each != named] + [
                    named
                ] * wanted
                self.store.expects(key, **{field: unordered(ids) if ids else one_of(ABSENT, [])})


class ActivitiesSpareTheirHosts(Watched):
    """after any timing, merging and deleting, the blocks are those of the model and no event has changed"""

    clauses = ("events.activity-spares-host", "events.refuses-bad-requests", *CLAUSES)
    uses = (*NEEDS, "events.list_activities", "events.start_timer", "events.stop_timer")
    examples = 5

    def __init__(self, target: Target) -> None:
        super().__init__(target)
        self.blocks: dict[str, Event] = {}
        self.running: str | None = None

    @initialize()
    def work_on_two_hosts(self) -> None:
        self.store.create("note", {})
        self.store.create("task", {"checkType": "once"})
        self.store.check()
        for host in ("note", "note", "task"):
            self.start(host)
            self.store.wait(minutes=5)
            self.stop()

    @precondition(lambda self: not self.running)
    @rule(host=st.sampled_from(["note", "task"]))
    @blames("events.timer")
    def start(self, host: str) -> None:
        self.running = key = self.target.call("events.start_timer", hostEventId=host)["id"]
        self.blocks[key] = {"hostEventId": host, "type": "timer", "startTime": self.store.now}

    @precondition(lambda self: self.running)
    @rule()
    @blames("events.timer", uses=["events.save_timer"])
    def save(self) -> None:
        self.target.call("events.save_timer")
        self.blocks[str(self.running)]["endTime"] = self.store.now

    @precondition(lambda self: self.running)
    @rule()
    @blames("events.timer")
    def stop(self) -> None:
        self.target.call("events.stop_timer")
        self.blocks[str(self.running)]["endTime"] = self.store.now
        self.running = None

    @rule(chosen=st.lists(picks, min_size=2, max_size=3))
    @blames("events.activity-merge", uses=["events.merge_activities"])
    def merge(self, chosen: list[int]) -> None:
        keys = [key for place, key in enumerate(self.blocks) if place in [each % 4 for each in chosen]]
        hosts = [self.blocks[key]["hostEventId"] for key in keys]
        if len(keys) < 2 or len(set(hosts)) > 1 or self.running in keys:
            reply = self.target.attempt("events.merge_activities", ids=keys)
            self.target.expect_code(reply, "INVALID_MERGE", clause="events.refuses-bad-requests")
            return
        merged = self.target.call("events.merge_activities", ids=keys[::-1])
        parts = [self.blocks.pop(key) for key in keys]
        self.blocks[merged["id"]] = span = {
            "hostEventId": hosts[0],
            "startTime": min(part["startTime"] for part in parts),
            "endTime": max(part["endTime"] for part in parts),
        }
        expect(merged, has(span))

    @rule(pick=picks)
    @blames("events.activity-spares-host", uses=["events.delete_activity"])
    def delete(self, pick: int) -> None:
        for key in [key for key in self.blocks if key != self.running][pick % 4 :][:1]:
            self.target.call("events.delete_activity", id=key)
            del self.blocks[key]

    @invariant()
    @blames("events.timer")
    def the_blocks_are_the_models(self) -> None:
        blocks = [has(block, id=key) for key, block in self.blocks.items()]
        expect(self.target.call("events.list_activities"), unordered(blocks))


def _stored(changes: Event) -> Event:
    return {
        field: ABSENT if value is None else has(value) if isinstance(value, dict) else value
        for field, value in changes.items()
    }


@holds("events.sibling-order", uses=["events.create", "events.move", "events.children"])
def one_gap_takes_any_number_of_moves(target: Target) -> None:
    order = ["a", "b", "c"]
    for position, key in enumerate(order, start=1):
        target.given("events.create", event={"id": key, "position": position}, writer="plan")
    # A double has 52 binary places, so halving the gap after the first event must give out.
    for _ in range(56):
        order.insert(1, order.pop())
        target.call("events.move", id=order[1], index=1)
        expect(target.call("events.children"), [has(id=key) for key in order])


# For each operation that lists events: its clause, and arguments that select all of the long list.
_LISTINGS: dict[str, tuple[str, Event]] = {
    "events.search": ("events.search", {"text": "Step", "tag": "work"}),
    "events.children": ("events.sibling-order", {"id": "parent"}),
    "events.list_view": ("events.view-membership", {"view": "plan"}),
    "events.list_calendar": (
        "events.calendar-filter",
        {"start": "2026-01-11 00:00:00", "end": "2026-01-12 00:00:00", "tags": ["work"]},
    ),
}


@holds(
    "events.writes-are-normalized",
    *(clause for clause, _ in _LISTINGS.values()),
    uses=["events.create", "events.get"],
    may_use=[*_LISTINGS, "events.update_many"],
)
def a_long_list_is_whole(target: Target) -> None:
    """no batch and no listing stops at a round number"""
    keys = [f"step-{number}" for number in range(101)]
    step = {
        "title": "Step",
        "parentEventId": "parent",
        "tags": ["work"],
        "dueDateTime": "2026-01-11 09:00:00",
    }
    target.given("events.create", event={"id": "parent"})
    for key in keys:
        target.given("events.create", event=step | {"id": key}, writer="plan")
    for op, (clause, args) in _LISTINGS.items():
        if target.offers(op):
            found = sorted(event["id"] for event in target.call(op, **args))
            expect(found, sorted(keys), clause=clause, about=op)
    if target.offers("events.update_many"):
        target.call("events.update_many", updates=[{"id": key, "changes": {"reminder": 5}} for key in keys])
        expect(target.call("events.get", id=keys[-1]), has(reminder=5))


@holds("events.timer-has-host", uses=["events.start_timer", "events.get"], may_use=["events.list_activities"])
def a_timer_never_runs_without_a_host(target: Target) -> None:
    """starting it for an unknown event is refused, or makes that event, with no time block"""
    reply = target.attempt("events.start_timer", hostEventId="missing")
    if reply.ok:
        host = target.call("events.get", id=reply.result["hostEventId"])
        expect(host, has(startTime=ABSENT, endTime=ABSENT, timerSessionId=ABSENT))
    else:
        target.expect_code(reply, "NOT_FOUND")
        if target.offers("events.list_activities"):
            expect(target.call("events.list_activities"), [])
