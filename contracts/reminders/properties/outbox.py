"""The outbox under any mix of taps, failures, restarts and waiting."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from hypothesis import strategies as st
from hypothesis.stateful import initialize, invariant, rule

from driftgate.verify import Machine, Target, blames, expect, has, holds, instant, matching, one_of, unordered

from ..model import ENTRY, MINUTE, START, WAITS, create_item, tap, text

_USES = (
    "clock.set",
    "reminders.act",
    "reminders.backend_requests",
    "reminders.create_item",
    "reminders.fail_backend",
    "reminders.outbox",
    "reminders.replay",
)
_WAITS = "reminders.failed-entry-waits"
_events = st.lists(st.integers(0, 2), max_size=3, unique=True)


@holds(
    _WAITS,
    "reminders.settled-entry-rests",
    "reminders.failure-does-not-block",
    uses=_USES,
    may_use=["reminders.restart"],
    restarts=st.booleans(),
)
def a_failing_entry_backs_off_and_dies(target: Target, restarts: bool) -> None:
    event_id, other = create_item(target), create_item(target)
    target.given("reminders.fail_backend", eventIds=[event_id])
    # Once alone, and once as the last member of an aggregate.
    tapped = tap(1, "archive", [other, event_id] if restarts else [event_id])
    target.given("reminders.act", **tapped)

    def replay_at(moment: datetime) -> Any:
        target.given("clock.set", now=text(moment))
        if restarts and target.offers("reminders.restart"):
            target.given("reminders.restart")
        return target.call("reminders.replay")

    def entry() -> Any:
        (found,) = (each for each in target.call("reminders.outbox") if each["eventId"] == event_id)
        return found

    now = START
    replay_at(now)
    first = entry()
    expect(first, has(retryCount=one_of(0, 1)), about="after the first attempt")
    for count in range(first["retryCount"], len(WAITS)):
        due = now + WAITS[count] * MINUTE
        same = {name: first[name] for name in ("opId", "action", "occurredAt")}
        expect(entry(), has(same, state="pending", retryCount=count, nextRetryAt=instant(due)))
        if due > now:
            expect(replay_at(due - timedelta(milliseconds=1)), [], about="a replay just before nextRetryAt")
        # Every other retry is late, since the next wait counts from the failure and not from the plan.
        now = due + count % 2 * MINUTE
        expect(replay_at(now), [has(ack=False)])
    dead = entry()
    expect(dead, has(state="dead", retryCount=len(WAITS), lastError=matching(".+")))
    target.given("reminders.fail_backend", eventIds=[])
    expect(replay_at(now + timedelta(hours=3)), [], about="a replay of a dead entry")
    with target.should("reminders.settled-entry-rests"):
        expect(dead.get("nextRetryAt"), None, about="nextRetryAt")
    target.given("reminders.act", **tap(2, "archive", [other]))
    behind = [has(eventId=other, ack=True)]
    expect(target.call("reminders.replay"), behind, clause="reminders.failure-does-not-block")


@holds(
    "reminders.replay-order",
    "reminders.exactly-once",
    "reminders.aggregate-action",
    uses=["reminders.create_item", "reminders.act", "reminders.replay", "reminders.backend_requests"],
    may_use=["reminders.restart"],
)
def a_long_queue_is_replayed_whole(target: Target) -> None:
    """a hundred taps are sent in order and all remembered, and so is each member of a large aggregate"""
    event_ids = [create_item(target) for _ in range(12)]
    archived = [event_ids[number * 5 % 12] for number in range(105)]
    for number, event_id in enumerate(archived):
        target.given("reminders.act", **tap(2**31 - 1 - number, "archive", [event_id]))
    target.given("reminders.act", **tap(1, "archive", event_ids))
    if target.offers("reminders.restart"):
        target.given("reminders.restart")
    target.call("reminders.replay")
    sent = [request["item_id"] for request in target.call("reminders.backend_requests")]
    expect(sent[: len(archived)], archived, about="the requests")
    expect(sent[len(archived) :], unordered(event_ids), clause="reminders.aggregate-action")
    again = target.call("reminders.act", **tap(2**31 - 1, "archive", archived[:1]))
    expect(again, has(duplicate=True), clause="reminders.exactly-once")


@dataclass
class Queued:
    op_id: str
    event_id: str
    action: str
    state: str
    # None until the first attempt has failed.
    retry_count: int | None = None
    due: datetime = START


class TapsAndFailures(Machine):
    """every action is carried out once, in order, when it is due"""

    clauses = (
        "reminders.replay-order",
        "reminders.exactly-once",
        "reminders.aggregate-action",
        "reminders.ack-after-success",
        "reminders.entry-shape",
        "reminders.failure-does-not-block",
        _WAITS,
    )
    uses = _USES
    examples = 8
    steps = 18

    @initialize(failing=_events)
    def begin(self, failing: list[int]) -> None:
        self.event_ids = [create_item(self.target) for _ in range(3)]
        self.now = START
        self.taps: dict[tuple[int, str], list[str]] = {}
        self.queue: list[Queued] = []
        self.sent: list[str] = []
        self.fail(failing)

    @rule(
        number=st.integers(0, 3), action=st.sampled_from(["archive", "snooze10m"]), events=_events.filter(len)
    )
    def act(self, number: int, action: str, events: list[int]) -> None:
        is_repeat = (number, action) in self.taps
        event_ids = self.taps.setdefault((number, action), [self.event_ids[index] for index in events])
        reply = self.target.call("reminders.act", **tap(number, action, event_ids))
        expect(reply, has(duplicate=is_repeat), clause="reminders.exactly-once")
        known = {queued.op_id for queued in self.queue}
        added = [entry for op_id, entry in self.entries().items() if op_id not in known]
        wanted = [] if is_repeat else [has(eventId=event_id, action=action) for event_id in event_ids]
        clause = "reminders.exactly-once" if is_repeat else "reminders.aggregate-action"
        expect(added, unordered(wanted), clause=clause, about="the new entries")
        # A snooze needs no back end, so it may be done at once.
        state = "pending" if action == "archive" else one_of("pending", "done")
        for entry in added:
            fresh = has(state=state, retryCount=0, occurredAt=instant(self.now))
            expect(entry, fresh, clause="reminders.entry-shape")
            self.queue.append(Queued(entry["opId"], entry["eventId"], action, entry["state"]))

    @rule(events=_events)
    def fail(self, events: list[int]) -> None:
        self.failing = [self.event_ids[index] for index in events]
        self.target.given("reminders.fail_backend", eventIds=self.failing)

    @rule()
    @blames("reminders.outbox-persists", uses=["reminders.restart"])
    def restart(self) -> None:
        self.expect_no_change("reminders.restart")

    @rule()
    @blames("reminders.outbox-persists", uses=["reminders.rebuild"])
    def rebuild(self) -> None:
        self.expect_no_change("reminders.rebuild")

    def expect_no_change(self, op: str) -> None:
        before = self.unfinished()
        self.target.call(op)
        expect(self.unfinished(), before, about=f"the outbox after {op}")

    @rule(wait=st.sampled_from([0, 59, 60, 120, 4000]))
    def replay(self, wait: int) -> None:
        self.now += timedelta(seconds=wait)
        self.target.given("clock.set", now=text(self.now))
        tried, entries = self.target.call("reminders.replay"), self.entries()
        due = [each for each in self.queue if each.state == "pending" and each.due <= self.now]
        wanted, found = [each.op_id for each in due], [outcome["opId"] for outcome in tried]
        expect(found, wanted, clause=self.blame(found, wanted), about="the entries that were tried")
        for queued, outcome in zip(due, tried, strict=True):
            self.settle(queued, entries.get(queued.op_id))
            expect(outcome["ack"], queued.state == "done", clause="reminders.ack-after-success", about="ack")

    def settle(self, queued: Queued, entry: Any) -> None:
        if queued.action == "archive":
            self.sent.append(queued.event_id)
        if queued.action != "archive" or queued.event_id not in self.failing:
            queued.state = "done"
            return
        expect(entry, has(lastError=matching(".+")), clause="reminders.ack-after-success")
        count = one_of(0, 1) if queued.retry_count is None else queued.retry_count + 1
        expect(entry, has(retryCount=count), clause=_WAITS)
        queued.retry_count = entry["retryCount"]
        if entry["retryCount"] == len(WAITS):
            queued.state = "dead"
        else:
            queued.due = self.now + WAITS[entry["retryCount"]] * MINUTE
            expect(entry, has(nextRetryAt=instant(queued.due)), clause=_WAITS)

    @invariant()
    def the_outbox_and_the_requests_are_the_models(self) -> None:
        states = [has(opId=each.op_id, state=each.state) for each in self.queue if each.state != "done"]
        expect(
            self.unfinished(),
            states,
            clause="reminders.ack-after-success",
            about="the entries that are not done",
        )
        sent = [request["item_id"] for request in self.target.call("reminders.backend_requests")]
        clause = "reminders.replay-order" if len(sent) == len(self.sent) else "reminders.exactly-once"
        expect(sent, self.sent, clause=clause, about="the requests")

    @staticmethod
    def blame(tried: list[str], due: list[str]) -> str:
        if set(tried) - set(due):
            return _WAITS
        return "reminders.failure-does-not-block" if len(tried) < len(due) else "reminders.replay-order"

    def unfinished(self) -> list[dict[str, Any]]:
        """An entry that is done may be purged."""
        return [entry for entry in self.entries().values() if entry["state"] != "done"]

    def entries(self) -> dict[str, dict[str, Any]]:
        listed = self.target.call("reminders.outbox")
        for entry in listed:
            expect(entry, ENTRY, clause="reminders.entry-shape")
        by_id = {entry["opId"]: entry for entry in listed}
        expect(len(by_id), len(listed), clause="reminders.entry-shape", about="the number of different opIds")
        return by_id
