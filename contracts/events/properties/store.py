"""Any sequence of writes, against a model that keeps the events in a dict and derives the rest afresh."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any

from hypothesis import strategies as st
from hypothesis.stateful import initialize, invariant, rule

from driftgate.verify import ABSENT, ANYTHING, Machine, Target, expect, has, holds, one_of, unordered

from ..strategies import Event, check_types, stored

SHELVES = ("library", "workspace", "sky")
picks = st.integers(0, 11)
times = st.sampled_from([f"2026-01-{day} 09:00:00" for day in ("09", "11", "12")])
edits = st.fixed_dictionaries(
    {}, optional={"checkType": check_types, "dueDateTime": times | st.none(), "reminder": st.integers(0, 1)}
)
time_fields = st.fixed_dictionaries({}, optional={"startTime": times, "endTime": times}) | st.builds(
    lambda moment: {"timeSpec": {"resolved": moment}}, times
)


class Store(Machine):
    """What the machines share: the live events by id, and a clock that moves a minute with each step."""

    def __init__(self, target: Target) -> None:
        super().__init__(target)
        self.events: dict[str, Event] = {}
        self.made = 0
        self.clock = datetime(2026, 1, 10, 8)

    @property
    def now(self) -> str:
        return stored(self.clock)

    def wait(self) -> None:
        self.clock += timedelta(minutes=1)
        self.target.call("clock.set", now=f"{self.clock.isoformat()}+08:00")

    def add(self, fields: Event, writer: str = "editor") -> str:
        self.made += 1
        key = f"e{self.made}"
        self.target.call("events.create", event={"id": key} | fields, writer=writer)
        self.events[key] = {"checkType": "none", "createdAt": self.now, "updatedAt": self.now} | fields
        return key

    def pick(self, number: int) -> str:
        return list(self.events)[number % len(self.events)] if self.events else self.add({})

    def expect_events(self, *fields: str, clause: str | None = None) -> None:
        wanted = [
            has(
                {field: event.get(field) if event.get(field) is not None else ABSENT for field in fields},
                id=key,
            )
            for key, event in self.events.items()
        ]
        expect(self.target.call("events.search"), unordered(wanted), clause=clause)


class ViewsFollowWrites(Store):
    """after any writes, the views hold what the events and the shelves imply, and a rebuild agrees"""

    clauses = (
        *("events.derived-equals-rebuild", "events.rebuild-changes-no-event"),
        *("events.updated-at", "events.shelves"),
    )
    uses = (
        *("clock.set", "events.create", "events.update", "events.set_time", "events.delete", "events.search"),
        *("events.shelve", "events.unshelve", "events.list_shelf"),
        *("events.view_membership", "events.rebuild_indexes"),
    )
    examples = 12

    def __init__(self, target: Target) -> None:
        super().__init__(target)
        self.shelves: dict[str, list[str]] = {shelf: [] for shelf in SHELVES}
        self.indexes_calendar = False

    @rule(fields=edits, time=time_fields, writer=st.sampled_from(["editor", *SHELVES]))
    def create(self, fields: Event, time: Event, writer: str) -> None:
        key = self.add(fields | time, writer)
        for shelf in SHELVES:
            if shelf == writer or (shelf, writer) == ("library", "workspace"):
                self.shelves[shelf].append(key)

    @rule(pick=picks, changes=edits)
    def update(self, pick: int, changes: Event) -> None:
        key = self.pick(pick)
        self.wait()
        self.target.call("events.update", id=key, changes=changes)
        self.change(key, changes)

    @rule(pick=picks, time=time_fields)
    def set_time(self, pick: int, time: Event) -> None:
        key = self.pick(pick)
        self.wait()
        self.target.call("events.set_time", id=key, time=time)
        self.change(key, dict.fromkeys(("startTime", "endTime", "timeSpec")) | time)

    def change(self, key: str, changes: Event) -> None:
        event = self.events[key]
        if any(event.get(field) != value for field, value in changes.items()):
            event |= changes | {"updatedAt": self.now}
        self.expect_events("updatedAt", "checkType", "startTime", "reminder", clause="events.updated-at")

    @rule(pick=picks)
    def delete(self, pick: int) -> None:
        key = self.pick(pick)
        self.target.call("events.delete", id=key)
        del self.events[key]
        self.shelves = {shelf: [each for each in keys if each != key] for shelf, keys in self.shelves.items()}

    @rule(pick=picks, shelf=st.sampled_from(SHELVES), wanted=st.booleans())
    def shelve(self, pick: int, shelf: str, wanted: bool) -> None:
        key, keys = self.pick(pick), self.shelves[shelf]
        self.target.call("events.shelve" if wanted else "events.unshelve", shelf=shelf, id=key)
        if wanted != (key in keys):
            (keys.append if wanted else keys.remove)(key)
        entries = self.target.call("events.list_shelf", shelf=shelf)
        expect(entries, [has(eventId=each) for each in keys], clause="events.shelves")

    @rule()
    def rebuild(self) -> None:
        before = self.target.call("events.search", includeDeleted=True)
        self.wait()
        self.target.call("events.rebuild_indexes")
        after = self.target.call("events.search", includeDeleted=True)
        expect(after, unordered(before), clause="events.rebuild-changes-no-event")

    @invariant()
    def membership_is_what_the_model_derives(self) -> None:
        rows = self.target.call("events.view_membership")
        self.indexes_calendar |= any(row["viewId"] == "timecalendar" for row in rows)
        expect(rows, unordered(list(self.rows())))

    def rows(self) -> Iterator[Any]:
        for key, event in self.events.items():
            intended = (event.get("timeSpec") or {}).get("resolved")
            anchor = event.get("startTime") or intended or event.get("dueDateTime") or event["createdAt"]
            yield has(viewId="timelog", eventId=key, anchor=one_of(anchor, ABSENT))
            joins = {
                "plan": event["checkType"] != "none",
                "timecalendar": self.indexes_calendar and event.get("startTime") and event.get("endTime"),
                **{shelf: key in keys for shelf, keys in self.shelves.items()},
            }
            yield from (has(viewId=view, eventId=key) for view, does in joins.items() if does)


class TreeStaysSound(Store):
    """after any moves, links and deletions, there is no cycle, links have two ends and the index is right"""

    clauses = (
        *("events.tree-index", "events.no-parent-cycles", "events.sibling-order"),
        *("events.two-way-links", "events.children-outlive-parent"),
    )
    uses = (
        *("events.create", "events.move", "events.children", "events.delete", "events.search"),
        *("events.link", "events.unlink", "events.tree_index", "events.rebuild_indexes"),
    )
    examples = 12

    def __init__(self, target: Target) -> None:
        super().__init__(target)
        self.links: list[tuple[str, str]] = []
        # Deleted events too, for a target whose children keep pointing at them.
        self.parents: dict[str, str | None] = {}

    @initialize()
    def plant(self) -> None:
        for pick in (0, 1, 0):
            self.create(pick)

    def line(self, key: str | None) -> list[str]:
        return [key, *self.line(self.parents.get(key))] if key else []

    @rule(pick=picks)
    def create(self, pick: int) -> None:
        parent = self.pick(pick)
        self.parents[self.add({"parentEventId": parent}, "plan")] = parent

    @rule(pick=picks, under=picks | st.none(), index=st.integers(0, 3))
    def move(self, pick: int, under: int | None, index: int) -> None:
        key, parent = self.pick(pick), None if under is None else self.pick(under)
        order = [each for each in self.children(parent) if each != key]
        reply = self.target.attempt("events.move", id=key, parentEventId=parent, index=index)
        is_cycle = key in self.line(parent)
        expect(reply.code, "CYCLE" if is_cycle else None, clause="events.no-parent-cycles")
        if not is_cycle:
            self.parents[key] = parent
            order.insert(index, key)
            expect(self.children(parent), order, clause="events.sibling-order")

    def children(self, parent: str | None) -> list[str]:
        return [child["id"] for child in self.target.call("events.children", id=parent)]

    @rule(one=picks, other=picks, wanted=st.booleans())
    def link(self, one: int, other: int, wanted: bool) -> None:
        link = self.pick(one), self.pick(other)
        if link[0] != link[1]:
            self.target.call("events.link" if wanted else "events.unlink", **{"from": link[0], "to": link[1]})
            self.links = [each for each in self.links if each != link] + [link] * wanted
            self.expect_links()

    def expect_links(self) -> None:
        for event in self.target.call("events.search"):
            ends = {
                "linkedEventIds": [to for start, to in self.links if start == event["id"]],
                "backlinks": [start for start, to in self.links if to == event["id"]],
            }
            wanted = {field: unordered(ids) if ids else one_of(ABSENT, []) for field, ids in ends.items()}
            expect(event, has(wanted), clause="events.two-way-links")

    @rule(pick=picks)
    def delete(self, pick: int) -> None:
        key = self.pick(pick)
        self.target.call("events.delete", id=key)
        del self.events[key]
        self.links = [link for link in self.links if key not in link]
        self.expect_events(clause="events.children-outlive-parent")
        heir = next((each for each in self.line(key) if each in self.events), None)
        for event in self.target.call("events.search"):
            if self.parents.get(event["id"]) == key:
                self.parents[event["id"]] = parent = event.get("parentEventId")
                expect(parent, one_of(key, heir), clause="events.children-outlive-parent")
        self.expect_links()

    @rule()
    def rebuild(self) -> None:
        self.target.call("events.rebuild_indexes")

    @invariant()
    def index_is_what_the_model_derives(self) -> None:
        rows = [
            has(
                id=key,
                parentEventId=self.parents.get(key) or one_of(ABSENT, None),
                rootEventId=self.line(key)[-1],
                updatedAt=ANYTHING,
            )
            for key in self.events
        ]
        expect(self.target.call("events.tree_index"), unordered(rows))


class ActivitiesSpareTheirHosts(Store):
    """after any timing, merging and deleting, the blocks are those of the model and no event has changed"""

    clauses = ("events.timer", "events.activity-merge", "events.activity-spares-host")
    uses = (
        *("clock.set", "events.create", "events.search", "events.list_activities", "events.delete_activity"),
        *("events.start_timer", "events.save_timer", "events.stop_timer", "events.merge_activities"),
    )
    examples = 10

    def __init__(self, target: Target) -> None:
        super().__init__(target)
        self.blocks: dict[str, Event] = {}
        self.running: str | None = None

    @initialize()
    def work_on_two_hosts(self) -> None:
        self.add({})
        self.add({"checkType": "once"})
        for pick in (0, 0, 1):
            self.start(pick)
            self.save("events.stop_timer")

    @rule(pick=picks)
    def start(self, pick: int) -> None:
        host = self.pick(pick)
        self.wait()
        reply = self.target.attempt("events.start_timer", hostEventId=host)
        expect(reply.code, "TIMER_RUNNING" if self.running else None)
        if reply.ok:
            self.running = key = reply.result["id"]
            self.blocks[key] = {"hostEventId": host, "startTime": self.now}

    @rule(op=st.sampled_from(["events.save_timer", "events.stop_timer"]))
    def save(self, op: str) -> None:
        self.wait()
        expect(self.target.attempt(op).code, None if self.running else "NO_TIMER")
        if self.running:
            self.blocks[self.running]["endTime"] = self.now
            self.running = self.running if op == "events.save_timer" else None

    @rule(chosen=st.lists(picks, min_size=2, max_size=3))
    def merge(self, chosen: list[int]) -> None:
        keys = [key for place, key in enumerate(self.blocks) if place in [each % 4 for each in chosen]]
        hosts = [self.blocks[key]["hostEventId"] for key in keys]
        is_legal = len(keys) > 1 and len(set(hosts)) == 1 and self.running not in keys
        reply = self.target.attempt("events.merge_activities", ids=keys[::-1])
        expect(reply.code, None if is_legal else "INVALID_MERGE", clause="events.activity-merge")
        if is_legal:
            parts = [self.blocks.pop(key) for key in keys]
            span = {
                "hostEventId": hosts[0],
                "startTime": min(part["startTime"] for part in parts),
                "endTime": max(part["endTime"] for part in parts),
            }
            expect(reply.result, has(span), clause="events.activity-merge")
            self.blocks[reply.result["id"]] = span

    @rule(pick=picks)
    def delete(self, pick: int) -> None:
        for key in list(self.blocks)[pick % 4 :][:1]:
            self.target.call("events.delete_activity", id=key)
            del self.blocks[key]
            self.running = None if key == self.running else self.running

    @invariant()
    def blocks_and_hosts_are_the_models(self) -> None:
        blocks = [has(block, id=key) for key, block in self.blocks.items()]
        expect(self.target.call("events.list_activities"), unordered(blocks))
        self.expect_events("updatedAt", "startTime", clause="events.activity-spares-host")


@holds("events.sibling-order", uses=["events.create", "events.move", "events.children"])
def one_gap_takes_any_number_of_moves(target: Target) -> None:
    order = ["a", "b", "c"]
    for position, key in enumerate(order, start=1):
        target.call("events.create", event={"id": key, "position": position}, writer="plan")
    # A double has 52 binary places, so halving the gap after the first event must give out.
    for _ in range(56):
        order.insert(1, order.pop())
        target.call("events.move", id=order[1], index=1)
        expect(target.call("events.children"), [has(id=key) for key in order])
