"""Turns alarms into notifications: one for each minute in which something rings."""

from collections.abc import Iterable
from datetime import datetime
from hashlib import sha256
from itertools import groupby

import msgspec

from reference_impl.reminders.payloads import Mode, Payload
from reference_impl.reminders.schedule import Alarm
from reference_impl.reminders.times import epoch_minute

# Android takes a notification's id as a signed 32-bit integer.
_ID_LIMIT = 2**31


class Notification(msgspec.Struct, frozen=True, rename="camel"):
    notification_id: int
    key: str
    fire_at: datetime
    payload: Payload


def dedupe_key(event_id: str, fire_at: datetime, mode: Mode) -> str:
    return sha256(f"{event_id}{epoch_minute(fire_at)}{mode}".encode()).hexdigest()


def notifications(alarms: Iterable[Alarm]) -> list[Notification]:
    """In order of time. An aggregate fires with its earliest member, so that none is late."""
    ringing = sorted((alarm for alarm in alarms if alarm.will_ring), key=lambda a: (a.fire_at, a.item.id))
    return [_merged(list(group)) for _, group in groupby(ringing, lambda alarm: epoch_minute(alarm.fire_at))]


def _merged(alarms: list[Alarm]) -> Notification:
    payload = Payload.announcing([alarm.item for alarm in alarms])
    fire_at = alarms[0].fire_at
    key = dedupe_key(payload.event_id, fire_at, payload.mode)
    return Notification(int(key, 16) % _ID_LIMIT, key, fire_at, payload)
