"""The reminders contract: a back end of schedule items, and the device that rings for them."""

from typing import TYPE_CHECKING

from reference_impl.lazy import lazy_exports
from reference_impl.reminders.actions import action_for_label
from reference_impl.reminders.backend import Backend, HttpBackend
from reference_impl.reminders.items import Item, display_color
from reference_impl.reminders.notifications import Notification
from reference_impl.reminders.outbox import Entry, retry_delay
from reference_impl.reminders.payloads import Payload
from reference_impl.reminders.schedule import next_fire

if TYPE_CHECKING:
    from reference_impl.reminders.device import Device
    from reference_impl.reminders.schedule_items import ScheduleItems

__all__ = [
    "Backend",
    "Device",
    "Entry",
    "HttpBackend",
    "Item",
    "Notification",
    "Payload",
    "ScheduleItems",
    "action_for_label",
    "display_color",
    "next_fire",
    "retry_delay",
]
__getattr__ = lazy_exports(__name__, Device="device", ScheduleItems="schedule_items")
