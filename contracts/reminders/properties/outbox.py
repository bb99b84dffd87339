"""The outbox under any mix of taps, failures, restarts and waiting."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from hypothesis import strategies as st
from hypothesis.stateful import initialize, rule

from driftgate.verify import Machine, Target, expect, has, holds, instant, one_of, unordered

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


@holds(_WAITS, "reminders.settled-entry-rests", uses=_USES)
def a_failing_entry_backs_off_and_dies(target: Target) -> None:
    event_id = create_item(target)
    target.call("reminders.fail_backend", eventIds=[event_id])
    target.call("reminders.act", **tap(1, "archive", [event_id]))

    def replay_at(moment: datetime) -> Any:
        target.call("clock.set", now=text(moment))
        return target.call("reminders.replay")

    now = START
    replay_at(now)
    first = target.call("reminders.outbox")[0]["retryCount"]
    expect(first, one_of(0, 1), about="retryCount after the first attempt")
    for count in range(first, len(WAITS)):
        due = now + WAITS[count] * MINUTE
        expect(
            target.call("reminders.outbox"),
            [has(state="pending", retryCount=count, nextRetryAt=instant(due))],
        )
        if due > now:
            expect(replay_at(due - timedelta(milliseconds=1)), [], about="a replay just before nextRetryAt")
        # Every other retry is late, since the next wait counts from the failure and not from the plan.
        now = due + count % 2 * MINUTE
        expect(replay_at(now), [has(ack=False)])
    (entry,) = target.call("reminders.outbox")
    expect(entry, has(state="dead", retryCount=len(WAITS)))
    target.call("reminders.fail_backend", eventIds=[])
    expect(replay_at(now + timedelta(days=30)), [], about="a replay of a dead entry")
    expect(entry.get("nextRetryAt"), None, clause="reminders.settled-entry-rests", about="nextRetryAt")


@dataclass
class Queued:
    event_id: str
    action: str
    state: str = "pending"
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
        "reminders.outbox-persists",
        _WAITS,
    )
    uses = (*_USES, "reminders.restart")
    examples = 12
    steps = 20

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
        added = self.entries()[len(self.queue) :]
        wanted = [] if is_repeat else [has(eventId=event_id, action=action) for event_id in event_ids]
        clause = "reminders.exactly-once" if is_repeat else "reminders.aggregate-action"
        expect(added, unordered(wanted), clause=clause, about="the new entries")
        self.queue += [Queued(entry["eventId"], action) for entry in added]

    @rule(events=_events)
    def fail(self, events: list[int]) -> None:
        self.failing = [self.event_ids[index] for index in events]
        self.target.call("reminders.fail_backend", eventIds=self.failing)

    @rule()
    def restart(self) -> None:
        before = self.entries()
        self.target.call("reminders.restart")
        expect(self.entries(), before, clause="reminders.outbox-persists", about="the outbox after a restart")

    @rule(wait=st.sampled_from([0, 59, 60, 120, 4000]))
    def replay(self, wait: int) -> None:
        self.now += timedelta(seconds=wait)
        self.target.call("clock.set", now=text(self.now))
        tried = self.target.call("reminders.replay")
        pairs = list(zip(self.queue, self.entries(), strict=True))
        due = [(each, entry) for each, entry in pairs if each.state == "pending" and each.due <= self.now]
        wanted = [entry["opId"] for _, entry in due]
        found = [outcome["opId"] for outcome in tried]
        expect(found, wanted, clause=self.blame(found, wanted), about="the entries that were tried")
        for (queued, entry), outcome in zip(due, tried, strict=True):
            self.settle(queued, entry)
            expect(outcome["ack"], queued.state == "done", clause="reminders.ack-after-success", about="ack")
        for queued, entry in pairs:
            expect(entry, has(state=queued.state), clause="reminders.ack-after-success")
        sent = [request["item_id"] for request in self.target.call("reminders.backend_requests")]
        clause = "reminders.replay-order" if len(sent) == len(self.sent) else "reminders.exactly-once"
        expect(sent, self.sent, clause=clause, about="the requests")

    def settle(self, queued: Queued, entry: dict[str, Any]) -> None:
        if queued.action == "archive":
            self.sent.append(queued.event_id)
        if queued.action != "archive" or queued.event_id not in self.failing:
            queued.state = "done"
            return
        count = one_of(0, 1) if queued.retry_count is None else queued.retry_count + 1
        expect(entry, has(retryCount=count), clause=_WAITS)
        queued.retry_count = entry["retryCount"]
        if entry["retryCount"] == len(WAITS):
            queued.state = "dead"
        else:
            queued.due = self.now + WAITS[entry["retryCount"]] * MINUTE

    @staticmethod
    def blame(tried: list[str], due: list[str]) -> str:
        if set(tried) - set(due):
            return _WAITS
        return "reminders.failure-does-not-block" if len(tried) < len(due) else "reminders.replay-order"

    def entries(self) -> list[dict[str, Any]]:
        entries: list[dict[str, Any]] = self.target.call("reminders.outbox")
        for entry in entries:
            expect(entry, ENTRY, clause="reminders.entry-shape")
        distinct = len({entry["opId"] for entry in entries})
        expect(distinct, len(entries), clause="reminders.entry-shape", about="the number of different opIds")
        return entries
