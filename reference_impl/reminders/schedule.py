"""When a reminder fires."""

from collections.abc import Container, Iterable, Iterator, Mapping
from datetime import datetime
from typing import NamedTuple

from reference_impl.reminders.items import Item
from reference_impl.reminders.times import epoch_minute, shifted

COMPENSATION_SECONDS = 5
CADENCE_MINUTES = 10
SNOOZE_MINUTES = 10


class Alarm(NamedTuple):
    """An event's next reminder. There is one at most, so scheduling always replaces."""

    item: Item
    fire_at: datetime
    # A repeat that falls after the end never rings. It is kept as proof that its cycle has fired.
    is_repeat: bool = False

    @property
    def will_ring(self) -> bool:
        return not (self.is_repeat and has_ended(self.item.end, self.fire_at))

    def repeated(self, now: datetime) -> "Alarm":
        return self._still_to_come(now) or Alarm(self.item, shifted(now, minutes=CADENCE_MINUTES), True)

    def snoozed(self, now: datetime) -> "Alarm":
        snooze, coming = Alarm(self.item, shifted(now, minutes=SNOOZE_MINUTES)), self._still_to_come(now)
        return coming if coming and coming.fire_at < snooze.fire_at else snooze

    def _still_to_come(self, now: datetime) -> "Alarm | None":
        """The event's own reminder, if it was moved to a later minute while an old alert was on show."""
        remind_at = shifted(self.item.start, minutes=-(self.item.metadata.reminder_minutes or 0))
        return Alarm(self.item, remind_at) if epoch_minute(remind_at) > epoch_minute(now) else None


def has_ended(end: datetime | None, now: datetime) -> bool:
    return end is not None and now >= end


def next_fire(
    start: datetime, end: datetime | None, reminder_minutes: int | None, now: datetime
) -> datetime | None:
    """When a reminder that is scheduled afresh fires. Give times with fixed offsets, or in UTC."""
    if reminder_minutes is None:
        return None
    remind_at = shifted(start, minutes=-reminder_minutes)
    if now < remind_at:
        return remind_at
    return None if has_ended(end, now) else shifted(now, seconds=COMPENSATION_SECONDS)


def rebuilt(
    items: Iterable[Item], alarms: Mapping[str, Alarm], being_archived: Container[str], now: datetime
) -> Iterator[Alarm]:
    """The alarms that the active items should have, given those that they have."""
    for item in items:
        if item.id in being_archived:
            continue
        known = alarms.get(item.id)
        if known and known.fire_at >= now and _timing(known.item) == _timing(item):
            yield known._replace(item=item)
        elif fire_at := next_fire(item.start, item.end, item.metadata.reminder_minutes, now):
            yield Alarm(item, fire_at)


def _timing(item: Item) -> tuple[datetime, int | None]:
    return item.start, item.metadata.reminder_minutes
