"""What the adapter protocol drives: a back end and a device in memory, with an unreliable link."""

from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from datetime import datetime
from itertools import count
from typing import Any
from uuid import UUID

from sqlalchemy import Engine

from reference_impl.clock import Clock
from reference_impl.errors import Refusal
from reference_impl.reminders.device import Device
from reference_impl.reminders.items import Item
from reference_impl.reminders.schedule_items import ScheduleItems
from reference_impl.reminders.storage import backend_tables, device_tables
from reference_impl.scratch import scratch_with

_BACK_ENDS = scratch_with(backend_tables.create_all)
_PHONES = scratch_with(device_tables.create_all)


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
    def __init__(self, clock: Clock, resources: ExitStack) -> None:
        self._clock = clock
        self._resources = resources
        self._numbers = count(1)
        self.items = ScheduleItems(resources.enter_context(_BACK_ENDS.borrow()), self._next_id)
        self.link = Link(self.items)
        self.reinstall()

    def restart(self) -> None:
        self.device = Device(self._phone, self.link, self._clock, self._next_id)

    def reinstall(self) -> None:
        self._phone: Engine = self._resources.enter_context(_PHONES.borrow())
        self.restart()

    def _next_id(self) -> UUID:
        return UUID(int=next(self._numbers), version=4)


@contextmanager
def open_sandbox(clock: Clock) -> Iterator[Sandbox]:
    with ExitStack() as resources:
        yield Sandbox(clock, resources)
