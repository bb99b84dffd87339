"""What the adapter protocol drives: a back end and a device in memory, with an unreliable link."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import datetime
from itertools import count
from typing import Any
from uuid import UUID

from sqlalchemy import Engine, MetaData, delete

from reference_impl.clock import Clock
from reference_impl.database import IN_MEMORY, connect
from reference_impl.errors import Refusal
from reference_impl.reminders.device import Device
from reference_impl.reminders.items import Item
from reference_impl.reminders.schedule_items import ScheduleItems
from reference_impl.reminders.storage import backend_tables, device_tables

# Engines keep their tables and compiled statements, so they are emptied and used again.
_idle: list[tuple[Engine, Engine]] = []


class Link:
    """Records each PATCH, and loses those for the events in `failing`."""

    def __init__(self, items: ScheduleItems) -> None:
        self._items = items
        self.failing: list[str] = []
        self.requests: list[dict[str, Any]] = []

    def overlapping(self, window_start: datetime) -> list[Item]:
        return self._items.overlapping(window_start)

    def patch(self, item_id: str, patch: Mapping[str, Any], idempotency_key: str) -> Item:
        self.requests.append({"item_id": item_id, "body": patch})
        if item_id in self.failing:
            raise Refusal("BACKEND_FAILED", "the back end is out of reach")
        return self._items.patch(item_id, patch, idempotency_key)


class Sandbox:
    def __init__(self, server: Engine, phone: Engine, clock: Clock) -> None:
        self._phone = phone
        self._clock = clock
        self._numbers = count(1)
        self.items = ScheduleItems(server, self._next_id)
        self.link = Link(self.items)
        self.restart()

    def restart(self) -> None:
        self.device = Device(self._phone, self.link, self._clock, self._next_id)

    def reinstall(self) -> None:
        _empty(self._phone, device_tables)
        self.restart()

    def _next_id(self) -> UUID:
        return UUID(int=next(self._numbers), version=4)


@contextmanager
def open_sandbox(clock: Clock) -> Iterator[Sandbox]:
    server, phone = _idle.pop() if _idle else (connect(IN_MEMORY), connect(IN_MEMORY))
    yield Sandbox(server, phone, clock)
    _empty(server, backend_tables)
    _empty(phone, device_tables)
    _idle.append((server, phone))


def _empty(engine: Engine, tables: MetaData) -> None:
    with engine.begin() as connection:
        for table in tables.tables.values():
            connection.execute(delete(table))
