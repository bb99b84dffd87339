"""The pure rules about time, around each boundary and in any mix of offsets."""

from datetime import UTC, datetime, timedelta, timezone
from typing import NamedTuple
from zoneinfo import ZoneInfo

from hypothesis import strategies as st

from driftgate.verify import Target, expect, holds, instant

from ..model import COMPENSATION, MINUTE, START, minute_of, offsets, text

MILLISECOND = timedelta(milliseconds=1)
# Just after a change of the clocks, a year or a month, so that reminders reach back across it.
_LANDMARKS = [
    ("Asia/Shanghai", START),
    ("America/New_York", datetime(2026, 3, 8, 7, tzinfo=UTC)),
    ("America/New_York", datetime(2026, 11, 1, 6, tzinfo=UTC)),
    ("Australia/Lord_Howe", datetime(2026, 4, 4, 15, tzinfo=UTC)),
    ("UTC", datetime(2028, 3, 1, tzinfo=UTC)),
    ("Europe/Berlin", datetime(2039, 1, 1, tzinfo=UTC)),
]
_NEXT_FIRE = ["reminders.next_fire"]


def spans(least: int, most: timedelta) -> st.SearchStrategy[timedelta]:
    """From `least` milliseconds up, and often right beside a boundary."""
    edges = st.sampled_from([0, 1, 999, 1000, 4999, 5000, 59_999, 60_000, 600_000])
    return (edges | st.integers(0, most // MILLISECOND)).map(lambda count: max(count, least) * MILLISECOND)


class Event(NamedTuple):
    zone: str
    start: datetime
    end: datetime
    minutes: int
    # How startAt, endAt and now are written.
    written_in: tuple[timezone | ZoneInfo, ...]

    @property
    def remind_at(self) -> datetime:
        return self.start - self.minutes * MINUTE

    def next_fire(self, target: Target, now: datetime, open_ended: bool = False) -> object:
        start_text, end_text, now_text = (
            text(moment.astimezone(zone))
            for moment, zone in zip((self.start, self.end, now), self.written_in, strict=True)
        )
        target.reset(tz=self.zone)
        return target.call(
            "reminders.next_fire",
            startAt=start_text,
            endAt=None if open_ended else end_text,
            reminderMinutes=self.minutes,
            now=now_text,
        )


@st.composite
def events(draw: st.DrawFn) -> Event:
    zone, landmark = draw(st.sampled_from(_LANDMARKS))
    start = landmark + draw(spans(0, timedelta(hours=2)))
    minutes = draw(st.sampled_from([0, 1, 5, 15, 60, 90, 1440, 10_080]) | st.integers(0, 40_320))
    written = st.just(ZoneInfo(zone)) | offsets
    end = start + draw(spans(1, timedelta(days=3)))
    return Event(zone, start, end, minutes, draw(st.tuples(written, written, written)))


@holds(
    "reminders.normal-schedule",
    uses=_NEXT_FIRE,
    event=events(),
    early=spans(1, timedelta(days=400)),
    examples=40,
)
def an_early_reminder_fires_on_time(target: Target, event: Event, early: timedelta) -> None:
    expect(event.next_fire(target, event.remind_at - early), instant(event.remind_at))


@holds(
    "reminders.compensation", uses=_NEXT_FIRE, event=events(), gap=spans(0, timedelta(days=3)), examples=40
)
def a_missed_reminder_fires_in_five_seconds(target: Target, event: Event, gap: timedelta) -> None:
    last = event.end - MILLISECOND
    for now in (min(event.remind_at + gap, last), max(last - gap, event.remind_at)):
        expect(event.next_fire(target, now), instant(now + COMPENSATION))


@holds(
    "reminders.no-reminder-after-end",
    uses=_NEXT_FIRE,
    event=events(),
    late=spans(0, timedelta(days=400)),
    examples=20,
)
def an_event_that_has_ended_is_silent(target: Target, event: Event, late: timedelta) -> None:
    expect(event.next_fire(target, event.end + late), None)


@holds(
    "reminders.open-ended", uses=_NEXT_FIRE, event=events(), late=spans(0, timedelta(days=400)), examples=20
)
def an_event_without_an_end_is_always_made_up(target: Target, event: Event, late: timedelta) -> None:
    now = event.remind_at + late
    expect(event.next_fire(target, now, open_ended=True), instant(now + COMPENSATION))


@holds(
    "reminders.execution-id",
    uses=["reminders.execution_id"],
    number=st.integers(0, 2**31 - 1),
    action=st.sampled_from(["archive", "snooze10m"]),
    fired=st.builds(
        lambda span, zone: (START + span).astimezone(zone), spans(0, timedelta(days=9000)), offsets
    ),
    examples=20,
)
def the_bucket_is_the_epoch_minute(target: Target, number: int, action: str, fired: datetime) -> None:
    found = target.call("reminders.execution_id", notificationId=number, actionId=action, fireAt=text(fired))
    expect(found, f"{number}|{action}|{minute_of(fired)}")
