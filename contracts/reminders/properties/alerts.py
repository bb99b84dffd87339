"""The notifications of a device, as reminders are scheduled, ring, and are answered."""

from collections import defaultdict
from datetime import datetime, timedelta
from typing import Any

from hypothesis import strategies as st
from hypothesis.stateful import initialize, precondition, rule

from driftgate.verify import Machine, Target, expect, holds, unordered

from ..model import COMPENSATION, MINUTE, PAYLOAD, START, create_item, members, minute_of, text

_USES = ("reminders.create_item", "reminders.rebuild", "reminders.pending")
_TEN_MINUTES = 10 * MINUTE


def _expect_alerts(target: Target, fire_times: dict[str, datetime], clause: str) -> None:
    """An aggregate may fire at any time in its minute."""
    pending = target.call("reminders.pending")
    for notification in pending:
        expect(notification["payload"], PAYLOAD, clause="reminders.payload-shape")
    by_minute = defaultdict(list)
    for event_id, moment in sorted(fire_times.items()):
        by_minute[minute_of(moment)].append(event_id)
    found = [[minute_of(datetime.fromisoformat(each["fireAt"])), members(each)] for each in pending]
    wanted = unordered([list(group) for group in by_minute.items()])
    expect(found, wanted, clause=clause, about="each pending alert's epoch minute and events")


@holds(
    "reminders.same-minute-aggregate",
    "reminders.payload-shape",
    uses=_USES,
    reminders=st.lists(st.tuples(st.integers(-30, 150), st.sampled_from([0, 1, 15])), min_size=2, max_size=5),
    examples=20,
)
def each_minute_has_one_alert(target: Target, reminders: list[tuple[int, int]]) -> None:
    fire_times = {}
    for seconds, minutes in reminders:
        remind_at = START + timedelta(seconds=seconds)
        event_id = create_item(target, remind_at + minutes * MINUTE, None, minutes)
        fire_times[event_id] = remind_at if remind_at > START else START + COMPENSATION
    target.call("reminders.rebuild")
    _expect_alerts(target, fire_times, "reminders.same-minute-aggregate")


class RingsAndAnswers(Machine):
    """each event under way has one reminder pending, at the time that the last thing to happen gave it"""

    clauses = (
        "reminders.cadence",
        "reminders.archive-patches-status",
        "reminders.compensate-once",
        "reminders.payload-shape",
        "reminders.rebuild",
        "reminders.snooze",
    )
    uses = (
        *_USES,
        "clock.set",
        "reminders.act",
        "reminders.deliver",
        "reminders.reinstall",
        "reminders.replay",
        "reminders.restart",
    )
    examples = 10
    steps = 15

    # Everything rings 5 seconds into a minute, so the members of an aggregate never differ in their time.
    @initialize(count=st.integers(1, 2))
    def begin(self, count: int) -> None:
        self.now = START
        self.fire_times: dict[str, datetime] = {}
        self.shown: dict[str, Any] | None = None
        for _ in range(count):
            self.add()

    def nothing_is_due(self) -> bool:
        return self.now not in self.fire_times.values()

    @precondition(nothing_is_due)
    @rule()
    def add(self) -> None:
        self.move_to(self.now.replace(second=0) + MINUTE if self.now.second else self.now)
        self.fire_times[create_item(self.target, START, None, 15)] = self.now + COMPENSATION
        self.target.call("reminders.rebuild")
        self.compare("reminders.rebuild")

    @precondition(lambda self: self.fire_times)
    @rule()
    def ring(self) -> None:
        self.move_to(min(self.fire_times.values()))
        due = sorted(event_id for event_id, moment in self.fire_times.items() if moment == self.now)
        shown = self.target.call("reminders.deliver")
        expect([members(each) for each in shown], [due], about="the events that rang")
        self.shown = shown[0]
        self.fire_times |= dict.fromkeys(due, self.now + _TEN_MINUTES)
        self.compare("reminders.cadence")

    @precondition(lambda self: self.shown)
    @rule(action=st.sampled_from(["snooze10m", "archive"]), minutes=st.integers(0, 3))
    def answer(self, action: str, minutes: int) -> None:
        assert self.shown
        shown, self.shown = self.shown, None
        self.move_to(min(self.now.replace(second=5) + minutes * MINUTE, *self.fire_times.values()))
        tap = {name: shown[name] for name in ("notificationId", "fireAt", "payload")}
        self.target.call("reminders.act", actionId=action, **tap)
        self.target.call("reminders.replay")
        for event_id in members(shown):
            self.fire_times[event_id] = self.now + _TEN_MINUTES
            if action == "archive":
                del self.fire_times[event_id]
        self.compare("reminders.snooze" if action == "snooze10m" else "reminders.archive-patches-status")

    @precondition(nothing_is_due)
    @rule()
    def restart(self) -> None:
        self.target.call("reminders.restart")
        self.target.call("reminders.rebuild")
        self.compare("reminders.compensate-once")

    @rule()
    def reinstall(self) -> None:
        self.move_to(self.now.replace(second=0) + MINUTE)
        self.target.call("reminders.reinstall")
        self.target.call("reminders.rebuild")
        self.fire_times, self.shown = dict.fromkeys(self.fire_times, self.now + COMPENSATION), None
        self.compare("reminders.rebuild")

    def move_to(self, moment: datetime) -> None:
        self.now = moment
        self.target.call("clock.set", now=text(moment))

    def compare(self, clause: str) -> None:
        _expect_alerts(self.target, self.fire_times, clause)
