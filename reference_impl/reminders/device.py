"""The service on the phone: its alarms, and the outbox of what the user did about them."""

from collections.abc import Callable, Iterable
from datetime import UTC, datetime
from typing import Any
from uuid import UUID, uuid4

import msgspec
from sqlalchemy import Connection, Engine, delete, insert, select, update

from reference_impl.clock import Clock
from reference_impl.errors import Refusal
from reference_impl.reminders import storage
from reference_impl.reminders.actions import ARCHIVE, SNOOZE, execution_id
from reference_impl.reminders.backend import Backend
from reference_impl.reminders.notifications import Notification, notifications
from reference_impl.reminders.outbox import MAX_RETRIES, Entry
from reference_impl.reminders.payloads import Payload
from reference_impl.reminders.schedule import Alarm, rebuilt
from reference_impl.reminders.storage import alarms, outbox

_PENDING = outbox.c.state == "pending"


class Device:
    """Keeps nothing in memory, so a new Device on the same database is the app after a restart."""

    def __init__(
        self,
        engine: Engine,
        backend: Backend,
        clock: Clock,
        new_id: Callable[[], UUID] = uuid4,
        max_retries: int = MAX_RETRIES,
    ) -> None:
        self._store = storage.SerialStore(engine, storage.device_tables)
        self._backend = backend
        self._clock = clock
        self._new_id = new_id
        self._max_retries = max_retries

    def rebuild(self) -> None:
        """Bring the alarms in line with the back end. When that is out of reach, they stay as they are."""
        archiving = select(outbox.c.eventId).where(_PENDING, outbox.c.action == ARCHIVE)
        # Fetched inside the transaction, or an archive could finish between the list and the outbox.
        with self._store.transaction() as connection:
            items = self._backend.overlapping(self._now())
            known = _read_alarms(connection)
            wanted = list(rebuilt(items, known, set(connection.scalars(archiving)), self._now()))
            connection.execute(delete(alarms))
            _insert_alarms(connection, wanted)

    def pending(self) -> list[Notification]:
        """What the system's notification centre should hold."""
        with self._store.transaction() as connection:
            return notifications(_read_alarms(connection).values())

    def deliver(self) -> list[Notification]:
        """The notifications to show now. Their events' repeats take their place."""
        with self._store.transaction() as connection:
            now, known = self._now(), _read_alarms(connection)
            due = [each for each in notifications(known.values()) if each.fire_at <= now]
            fired = [event_id for each in due for event_id in each.payload.members]
            _replace_alarms(connection, fired, [known[event_id].repeated(now) for event_id in fired])
        return due

    def act(self, notification_id: int | str, action: str, fire_at: datetime, payload: Payload) -> bool:
        """Take a tap, and say whether it was new.

        Its key, its entries and its effect on the alarms are one transaction, so it needs no network,
        and a crash leaves all of it or none.
        """
        key, members = execution_id(notification_id, action, fire_at), payload.members
        with self._store.transaction() as connection:
            if connection.execute(select(outbox.c.opId).filter_by(actionExecutionId=key)).first():
                return False
            now, known = self._now(), _read_alarms(connection)
            entries = [Entry.queued(str(self._new_id()), event_id, action, now) for event_id in members]
            rows = [msgspec.to_builtins(entry) | {"actionExecutionId": key} for entry in entries]
            connection.execute(insert(outbox), rows)
            snoozed = [known[each].snoozed(now) for each in members if action == SNOOZE and each in known]
            _replace_alarms(connection, members, snoozed)
        return True

    def outbox(self) -> list[Entry]:
        with self._store.transaction() as connection:
            rows = connection.execute(select(outbox).order_by(outbox.c.position))
            return [_entry(row) for row in rows]

    def replay(self) -> list[Entry]:
        """Try each entry that is due, once and in order, and return them as they then are."""
        with self._store.transaction() as connection:
            positions = connection.scalars(select(outbox.c.position).where(_PENDING)).all()
        return [entry for position in sorted(positions) if (entry := self._attempt(position))]

    def _attempt(self, position: int) -> Entry | None:
        """The transaction stays open during the request, which keeps replay serial across processes."""
        with self._store.transaction() as connection:
            entry = _entry(connection.execute(select(outbox).filter_by(position=position)).one())
            if not entry.is_due(self._now()):
                return None
            try:
                # The back end knows nothing of a snooze, which took effect when it was queued.
                if entry.target_status:
                    # Not the actionExecutionId, which is the same on each device that showed the alert.
                    self._backend.patch(entry.event_id, {"status": entry.target_status}, entry.op_id)
                entry = entry.succeeded()
            except Exception as error:
                entry = entry.failed(_storable(error), self._now(), self._max_retries)
            connection.execute(update(outbox).filter_by(position=position), msgspec.to_builtins(entry))
        return entry

    def _now(self) -> datetime:
        # In the user's zone, adding ten minutes would move the wall clock, and go wrong when that changes.
        return self._clock.now().astimezone(UTC)


def _entry(row: Any) -> Entry:
    return msgspec.convert({str(name): value for name, value in row._asdict().items()}, Entry)


def _storable(error: Exception) -> str:
    name = error.code if isinstance(error, Refusal) else type(error).__name__
    return f"{name}: {error}".encode("utf-8", "backslashreplace").decode().replace("\0", r"\0")


def _read_alarms(connection: Connection) -> dict[str, Alarm]:
    return {
        row.event_id: Alarm(
            storage.item_from_json(row.item_json), datetime.fromisoformat(row.fire_at), row.is_repeat
        )
        for row in connection.execute(select(alarms))
    }


def _replace_alarms(connection: Connection, event_ids: list[str], new: Iterable[Alarm]) -> None:
    connection.execute(delete(alarms).where(alarms.c.event_id.in_(event_ids)))
    _insert_alarms(connection, new)


def _insert_alarms(connection: Connection, new: Iterable[Alarm]) -> None:
    for item, fire_at, is_repeat in new:
        row = {
            "fire_at": fire_at.isoformat(),
            "is_repeat": is_repeat,
            "item_json": storage.item_to_json(item),
        }
        connection.execute(insert(alarms), {"event_id": item.id, **row})
