"""The summary schedule, against a calendar that is walked one day at a time."""

from datetime import date, datetime, time, timedelta

from hypothesis import strategies as st

from driftgate.verify import Target, expect, has, holds, includes

from ..strategies import stored

_SCOPES = ("daily", "weekly", "monthly", "quarterly", "yearly")
_DAY = timedelta(days=1)
# Near the start of a month, where the longer periods turn over.
_days = st.builds(
    lambda year, month, offset: date(year, month, 1) + offset * _DAY,
    st.integers(2019, 2033) | st.just(2100),
    st.sampled_from([1, 3, 4, 7, 10]) | st.integers(1, 12),
    st.integers(-5, 5),
)


def _name(scope: str, day: date) -> str:
    forms = ("%Y-%m-%d", "%G-W%V", "%Y-%m", f"%Y-Q{(day.month + 2) // 3}", "%Y")
    return f"{scope}_{day.strftime(forms[_SCOPES.index(scope)])}"


def _days_of(scope: str, day: date) -> list[date]:
    near = (day + offset * _DAY for offset in range(-31, 32))
    return [each for each in near if _name(scope, each) == _name(scope, day)]


@holds(
    "events.summary-schedule",
    uses=["events.summaries_due"],
    examples=50,
    day=_days,
    hour=st.sampled_from([0, 20, 21, 22]),
    hours=st.integers(0, 240),
)
def a_period_falls_due_on_its_last_evening(target: Target, day: date, hour: int, hours: int) -> None:
    after = datetime.combine(day, time(hour))
    moments = (after + timedelta(hours=passed) for passed in range(1, hours + 1))
    due = [
        has(id=_name(scope, evening), scope=scope, dueAt=stored(evening))
        for evening in moments
        for scope in _SCOPES
        if evening.hour == 21 and _name(scope, evening) != _name(scope, evening + _DAY)
    ]
    until = after + timedelta(hours=hours)
    expect(target.call("events.summaries_due", after=stored(after), until=stored(until)), due)


@holds(
    "events.summary-roll-up", "events.summary-periods", uses=["events.summary_parts"], examples=30, day=_days
)
def parts_cover_each_day_once(target: Target, day: date) -> None:
    week = [_name("daily", each) for each in _days_of("weekly", day)]
    expect(target.call("events.summary_parts", scope="weekly", day=str(day)), week)

    month = _days_of("monthly", day)
    weeks = [_name("weekly", each) for each in month]
    parts = [
        name if weeks.count(name) == 7 else _name("daily", each)
        for each, name in zip(month, weeks, strict=True)
    ]
    parts, found = (
        list(dict.fromkeys(parts)),
        target.call("events.summary_parts", scope="monthly", day=str(day)),
    )
    expect(found, includes(*(part for part in parts if part.startswith("weekly"))))
    expect(found, parts, clause="events.summary-periods")
