"""The notifications of a device, as reminders are scheduled, ring, and are answered."""

from collections import defaultdict
from datetime import datetime, timedelta, timezone
from typing import Any, NamedTuple

from hypothesis import strategies as st
from hypothesis.stateful import initialize, invariant, precondition, rule

from driftgate.verify import Machine, Target, blames, expect, has, holds, instant, none_of

from ..model import (
    COMPENSATION,
    MINUTE,
    PAYLOAD,
    START,
    TEN_MINUTES,
    WAITS,
    create_item,
    fire_minute,
    members,
    minute_of,
    offsets,
    text,
    without_repeats,
)

_USES = ("reminders.create_item", "reminders.rebuild", "reminders.pending")
_ALWAYS = ("reminders.payload-shape", "reminders.upsert", "reminders.dedupe-key")
_DAY = 24 * 60


def _pending(target: Target) -> list[dict[str, Any]]:
    """With what holds of the notifications at any time."""
    pending: list[dict[str, Any]] = target.call("reminders.pending")
    for each in pending:
        expect(each["payload"], PAYLOAD, clause="reminders.payload-shape")
    for name in ("key", "notificationId"):
        count = len({each[name] for each in pending})
        expect(count, len(pending), clause="reminders.upsert", about=f"the number of different {name}s")
    if target.offers("reminders.dedupe_key"):
        for each in pending[:3]:
            payload, single = each["payload"], {"fireAt": each["fireAt"], "mode": "single"}
            key = target.call("reminders.dedupe_key", eventId=payload["eventId"], **single)
            # The specification does not say whose id goes into an aggregate's key, only that its mode does.
            expect(
                each["key"],
                key if payload["mode"] == "single" else none_of(key),
                clause="reminders.dedupe-key",
            )
    return pending


def _expect_alerts(target: Target, fire_times: dict[str, datetime], clause: str) -> list[dict[str, Any]]:
    """An aggregate may fire at any time in its minute."""
    alerts = without_repeats(_pending(target))
    by_minute = defaultdict(list)
    for event_id, moment in sorted(fire_times.items()):
        by_minute[minute_of(moment)].append(event_id)
    found = sorted([fire_minute(each), members(each)] for each in alerts)
    wanted = sorted(map(list, by_minute.items()))
    expect(found, wanted, clause=clause, about="each pending alert's epoch minute and events")
    for each in alerts:
        if each["payload"]["mode"] == "single":
            expect(each, has(fireAt=instant(fire_times[each["payload"]["eventId"]])), clause=clause)
    return alerts


@holds(
    "reminders.same-minute-aggregate",
    *_ALWAYS,
    uses=_USES,
    may_use=["reminders.dedupe_key"],
    reminders=st.lists(
        st.tuples(
            st.integers(-30, 150) | st.sampled_from([3600 + 90, 86_400 + 90, 90]),
            st.sampled_from([0, 1, 15]),
            offsets,
        ),
        min_size=2,
        max_size=6,
    ),
    examples=15,
)
def each_minute_has_one_alert(target: Target, reminders: list[tuple[int, int, timezone]]) -> None:
    fire_times = {}
    for seconds, minutes, zone in reminders:
        remind_at = (START + timedelta(seconds=seconds)).astimezone(zone)
        event_id = create_item(target, remind_at + minutes * MINUTE, remind_at + 19 * MINUTE, minutes)
        fire_times[event_id] = remind_at if remind_at > START else START + COMPENSATION
    target.given("reminders.rebuild")
    _expect_alerts(target, fire_times, "reminders.same-minute-aggregate")


class _Event(NamedTuple):
    """In minutes from now."""

    start: int
    end: int | None
    lead: int


_EVENTS = [
    _Event(40 * _DAY, 40 * _DAY + 60, 15),
    _Event(5000 * _DAY, None, 5),
    _Event(20 * _DAY, 21 * _DAY, 14 * _DAY),
    _Event(10 * _DAY, 11 * _DAY, 14 * _DAY),
    _Event(15, 60, 15),
    _Event(5, 60, 15),
    _Event(0, 60, 0),
    _Event(-59, 1, 15),
    _Event(-45 * _DAY, 3 * _DAY, 15),
    _Event(-800 * _DAY, None, 15),
    _Event(-120, -1, 15),
    _Event(-9 * _DAY, -8 * _DAY, 0),
]


@holds(
    "reminders.rebuild",
    *_ALWAYS,
    uses=_USES,
    may_use=["reminders.dedupe_key", "reminders.patch_item"],
    event=st.sampled_from(_EVENTS),
)
def a_rebuild_schedules_near_and_far(target: Target, event: _Event) -> None:
    """an active event is scheduled by the rule wherever it lies, and its archived twin is not"""
    for zone, offset in (("Asia/Shanghai", -210), ("America/New_York", 480)):
        target.reset(tz=zone)
        now = START.astimezone(timezone(offset * MINUTE))
        start, end = now + event.start * MINUTE, None if event.end is None else now + event.end * MINUTE
        if target.offers("reminders.patch_item"):
            twin = create_item(target, start, end, event.lead)
            target.given("reminders.patch_item", item_id=twin, patch={"status": "archived"})
        event_id, remind_at = create_item(target, start, end, event.lead), start - event.lead * MINUTE
        fire_at = remind_at if now < remind_at else now + COMPENSATION
        target.given("reminders.rebuild")
        for alert in _expect_alerts(
            target, {} if end and end <= now else {event_id: fire_at}, "reminders.rebuild"
        ):
            times = has(startAt=instant(start), timezone="UTC")
            expect(alert["payload"], times, clause="reminders.payload-shape")
            expect(alert["payload"].get("endAt"), end and instant(end), clause="reminders.payload-shape")


@holds("reminders.rebuild", *_ALWAYS, uses=_USES, may_use=["reminders.dedupe_key"])
def a_full_calendar_is_scheduled_whole(target: Target) -> None:
    """no event is lost to a page size, among many days or in one crowded minute"""
    starts = [START + (1 + day) * _DAY * MINUTE for day in [*range(45), *[0] * 60]]
    fire_times = {create_item(target, start, start + MINUTE, 0): start for start in starts}
    target.given("reminders.rebuild")
    _expect_alerts(target, fire_times, "reminders.rebuild")


def _ring_at(target: Target, moment: datetime) -> dict[str, Any]:
    target.given("clock.set", now=text(moment))
    shown = target.call("reminders.deliver")
    expect(shown, [has(fireAt=instant(moment))], about="what rang")
    return {name: shown[0][name] for name in ("notificationId", "fireAt", "payload")}


_RINGING = ["reminders.create_item", "reminders.rebuild", "reminders.deliver", "clock.set"]


@holds("reminders.cadence", uses=_RINGING, end=st.sampled_from([None, START + timedelta(days=2)]))
def the_repeats_go_on_for_hours(target: Target, end: datetime | None) -> None:
    """a reminder that was made up before the start repeats through it"""
    create_item(target, START + 25 * MINUTE, end, 60)
    target.given("reminders.rebuild")
    for count in range(26):
        _ring_at(target, START + COMPENSATION + count * TEN_MINUTES)


@holds("reminders.snooze", uses=[*_RINGING, "reminders.act", "reminders.replay"])
def every_snooze_counts(target: Target) -> None:
    create_item(target, START, None, 15)
    target.given("reminders.rebuild")
    now = START + COMPENSATION
    for _ in range(12):
        shown = _ring_at(target, now)
        now += timedelta(seconds=70)
        target.given("clock.set", now=text(now))
        target.call("reminders.act", actionId="snooze10m", **shown)
        target.call("reminders.replay")
        now += TEN_MINUTES


@holds(
    "reminders.rebuild-reads-outbox",
    uses=[*_RINGING, "reminders.pending", "reminders.act", "reminders.replay", "reminders.fail_backend"],
    may_use=["reminders.restart"],
    count=st.sampled_from([1, 2]),
)
def a_dismissed_event_is_silent_through_its_retries(target: Target, count: int) -> None:
    """whether its archive is new, has failed, waits or is due, no rebuild brings the event back"""
    event_ids = [create_item(target, START, None, 15) for _ in range(count)]
    target.given("reminders.fail_backend", eventIds=event_ids[-1:])
    target.given("reminders.rebuild")
    now = START + COMPENSATION
    target.given("reminders.act", actionId="archive", **_ring_at(target, now))
    # One attempt short of the earliest at which the entry may die.
    for wait in WAITS[:-1]:
        now += wait * MINUTE
        target.given("clock.set", now=text(now))
        for op in ("reminders.restart", "reminders.replay"):
            if target.offers(op):
                target.given(op)
            target.call("reminders.rebuild")
            expect(target.call("reminders.pending"), [], about="the pending alerts")


class RingsAndAnswers(Machine):
    """each event has its next reminder pending, at the time that the last thing to happen gave it"""

    clauses = ("reminders.rebuild", *_ALWAYS)
    uses = (*_USES, "clock.set")
    may_use = ("reminders.dedupe_key", "reminders.restart")
    examples = 8
    steps = 15

    # Everything rings 5 seconds into a minute, so the members of an aggregate never differ in their time.
    @initialize(count=st.integers(1, 3))
    def begin(self, count: int) -> None:
        self.now = START
        self.next_year = START + timedelta(days=365)
        self.bystander = create_item(self.target, self.next_year, self.next_year + MINUTE, 0)
        self.fire_times: dict[str, datetime] = {}
        self.shown: dict[str, Any] | None = None
        self.answered: list[dict[str, Any]] = []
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
        self.clause = "reminders.rebuild"

    @precondition(lambda self: self.fire_times)
    @rule()
    @blames("reminders.cadence", uses=["reminders.deliver"])
    def ring(self) -> None:
        self.move_to(min(self.fire_times.values()))
        due = sorted(event_id for event_id, moment in self.fire_times.items() if moment == self.now)
        shown = self.target.call("reminders.deliver")
        expect([members(each) for each in shown], [due], about="the events that rang")
        expect(shown, [has(payload=PAYLOAD)], clause="reminders.payload-shape")
        self.shown = {name: shown[0][name] for name in ("notificationId", "fireAt", "payload")}
        self.fire_times |= dict.fromkeys(due, self.now + TEN_MINUTES)
        self.clause = "reminders.cadence"

    @precondition(lambda self: self.shown)
    @rule(action=st.sampled_from(["snooze10m", "archive"]), minutes=st.integers(0, 3))
    @blames(
        "reminders.snooze", "reminders.archive-patches-status", uses=["reminders.act", "reminders.replay"]
    )
    def answer(self, action: str, minutes: int) -> None:
        assert self.shown
        shown, self.shown = self.shown, None
        self.move_to(min(self.now.replace(second=5) + minutes * MINUTE, *self.fire_times.values()))
        self.answered.append(shown | {"actionId": action})
        self.target.call("reminders.act", **self.answered[-1])
        self.target.call("reminders.replay")
        for event_id in members(shown):
            self.fire_times[event_id] = self.now + TEN_MINUTES
            if action == "archive":
                del self.fire_times[event_id]
        self.clause = "reminders.snooze" if action == "snooze10m" else "reminders.archive-patches-status"

    @precondition(lambda self: self.answered)
    @rule(pick=st.integers(0, 9))
    @blames("reminders.exactly-once", uses=["reminders.act", "reminders.replay"])
    def answer_again(self, pick: int) -> None:
        expect(
            self.target.call("reminders.act", **self.answered[pick % len(self.answered)]), has(duplicate=True)
        )
        self.target.call("reminders.replay")
        self.clause = "reminders.exactly-once"

    @precondition(nothing_is_due)
    @rule()
    @blames("reminders.compensate-once")
    def restart(self) -> None:
        if self.target.offers("reminders.restart"):
            self.target.call("reminders.restart")
        self.target.call("reminders.rebuild")
        self.clause = "reminders.compensate-once"

    @rule()
    @blames("reminders.rebuild", uses=["reminders.reinstall"])
    def reinstall(self) -> None:
        self.move_to(self.now.replace(second=0) + MINUTE)
        self.target.call("reminders.reinstall")
        self.target.call("reminders.rebuild")
        self.fire_times = dict.fromkeys(self.fire_times, self.now + COMPENSATION)
        self.shown, self.answered, self.clause = None, [], "reminders.rebuild"

    @invariant()
    def the_pending_alerts_are_the_models(self) -> None:
        """A difference counts against the clause of the last step."""
        _expect_alerts(self.target, self.fire_times | {self.bystander: self.next_year}, self.clause)

    def move_to(self, moment: datetime) -> None:
        self.now = moment
        self.target.given("clock.set", now=text(moment))
