"""The periods that are summarized: their names, when they fall due, and what each is made from."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import Literal, get_args

from reference_impl.errors import Refusal

Scope = Literal["daily", "weekly", "monthly", "quarterly", "yearly"]
ChatScope = Literal["conversation", "session"]

_DAY = timedelta(days=1)
_EVENING = time(21)
_YEARS = range(1970, 2200)
_MONTHS = {"monthly": 1, "quarterly": 3, "yearly": 12}
_MADE_FROM: dict[Scope, Scope] = {
    "weekly": "daily",
    "monthly": "weekly",
    "quarterly": "monthly",
    "yearly": "quarterly",
}


@dataclass(frozen=True)
class Period:
    scope: Scope
    first: date
    last: date

    @property
    def id(self) -> str:
        iso_year, week, _ = self.first.isocalendar()
        names = {
            "daily": f"{self.first}",
            "weekly": f"{iso_year}-W{week:02}",
            "monthly": f"{self.first:%Y-%m}",
            "quarterly": f"{self.first.year}-Q{self.last.month // 3}",
            "yearly": f"{self.first.year}",
        }
        return f"{self.scope}_{names[self.scope]}"

    @property
    def opens_at(self) -> str:
        """When the period before fell due, so that a late evening belongs to the next summary."""
        return str(datetime.combine(self.first - _DAY, _EVENING))

    @property
    def due_at(self) -> str:
        return str(datetime.combine(self.last, _EVENING))


def period_of(scope: Scope, day: date) -> Period:
    if day.year not in _YEARS:
        raise Refusal("INVALID_TIME", f"{day} is not within the years {_YEARS[0]} to {_YEARS[-1]}")
    if scope == "daily":
        return Period(scope, day, day)
    if scope == "weekly":
        monday = day - day.weekday() * _DAY
        return Period(scope, monday, monday + 6 * _DAY)
    length = _MONTHS[scope]
    months_before = (day.month - 1) // length * length
    years, month = divmod(months_before + length, 12)
    return Period(scope, date(day.year, months_before + 1, 1), date(day.year + years, month + 1, 1) - _DAY)


def parts(period: Period) -> list[Period]:
    """The shorter periods that cover each of its days once. A day has none: it is made from signals."""
    if period.scope == "daily":
        return []
    found = []
    for day in _days(period.first, period.last):
        part = period_of(_MADE_FROM[period.scope], day)
        if part.first < period.first or part.last > period.last:
            found.append(period_of("daily", day))
        elif part.first == day:
            found.append(part)
    return found


def due_between(after: str, until: str) -> Iterator[Period]:
    """In the order in which they must be made: by time, and the shorter first."""
    for day in _days(datetime.fromisoformat(after).date(), datetime.fromisoformat(until).date()):
        for scope in get_args(Scope):
            period = period_of(scope, day)
            if period.last == day and after < period.due_at <= until:
                yield period


def _days(first: date, last: date) -> Iterator[date]:
    return map(date.fromordinal, range(first.toordinal(), last.toordinal() + 1))
