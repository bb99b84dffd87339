"""Time is passed in, never read from the machine by a rule."""

from dataclasses import dataclass
from datetime import datetime
from typing import Protocol
from zoneinfo import ZoneInfo


class Clock(Protocol):
    @property
    def zone(self) -> ZoneInfo: ...

    def now(self) -> datetime:
        """The present, in the user's zone."""


@dataclass(frozen=True)
class SystemClock:
    zone: ZoneInfo

    def now(self) -> datetime:
        return datetime.now(self.zone)


@dataclass
class FixedClock:
    """Stands still until `instant` is assigned."""

    instant: datetime
    zone: ZoneInfo

    def now(self) -> datetime:
        return self.instant.astimezone(self.zone)
