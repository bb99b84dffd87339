"""The reminders contract's operations in the adapter protocol."""

from contextlib import AbstractContextManager
from typing import TYPE_CHECKING, Any

from msgspec import to_builtins

from reference_impl.clock import Clock
from reference_impl.operations import Operations, Session
from reference_impl.reminders import actions, items, notifications, schedule
from reference_impl.reminders import outbox as outbox_rules
from reference_impl.reminders.payloads import Mode, Payload
from reference_impl.reminders.shapes import Count, Uuid
from reference_impl.reminders.times import parse_instant, parse_optional

if TYPE_CHECKING:
    from reference_impl.reminders.sandbox import Sandbox

World = Session["Sandbox"]
Record = dict[str, Any]


def _open(clock: Clock) -> AbstractContextManager["Sandbox"]:
    from reference_impl.reminders.sandbox import open_sandbox

    return open_sandbox(clock)


operations = Operations(_open)


@operations.add
def next_fire(
    world: World, start_at: str, reminder_minutes: Count | None, now: str, end_at: str | None = None
) -> str | None:
    start, end = parse_instant(start_at, "startAt"), parse_optional(end_at, "endAt")
    fire_at = schedule.next_fire(start, end, reminder_minutes, parse_instant(now, "now"))
    return fire_at.isoformat() if fire_at else None


@operations.add
def retry_delay(world: World, retry_count: Count) -> int | None:
    return outbox_rules.retry_delay(retry_count)


@operations.add
def action_for_label(world: World, label: str) -> str:
    return actions.action_for_label(label)


@operations.add
def execution_id(world: World, notification_id: int | str, action_id: str, fire_at: str) -> str:
    return actions.execution_id(notification_id, action_id, parse_instant(fire_at, "fireAt"))


@operations.add
def dedupe_key(world: World, event_id: Uuid, fire_at: str, mode: Mode) -> str:
    return notifications.dedupe_key(event_id, parse_instant(fire_at, "fireAt"), mode)


@operations.add
def validate_payload(world: World, payload: Record) -> bool:
    Payload.parse(payload)
    return True


@operations.add
def validate_entry(world: World, entry: Record) -> bool:
    outbox_rules.Entry.parse(entry)
    return True


@operations.add
def display_color(world: World, item: Record) -> str | None:
    return items.display_color(items.Item.parse(item))


@operations.add
def create_item(world: World, item: Record) -> Any:
    return to_builtins(world.state.items.create(item))


@operations.add
def get_item(world: World, item_id: str) -> Any:
    return to_builtins(world.state.items.get(item_id))


@operations.add
def patch_item(world: World, item_id: str, patch: Record, idempotency_key: str | None = None) -> Any:
    return to_builtins(world.state.items.patch(item_id, patch, idempotency_key))


@operations.add
def overlapping(world: World, window_start: str, window_end: str | None = None) -> Any:
    start, end = parse_instant(window_start, "window_start"), parse_optional(window_end, "window_end")
    return to_builtins(world.state.items.overlapping(start, end))


@operations.add
def rebuild(world: World) -> None:
    world.state.device.rebuild()


@operations.add
def pending(world: World) -> Any:
    return to_builtins(world.state.device.pending())


@operations.add
def deliver(world: World) -> Any:
    return to_builtins(world.state.device.deliver())


@operations.add
def act(world: World, notification_id: int | str, action_id: str, fire_at: str, payload: Record) -> Record:
    fired = parse_instant(fire_at, "fireAt")
    return {
        "duplicate": not world.state.device.act(notification_id, action_id, fired, Payload.parse(payload))
    }


@operations.add
def outbox(world: World) -> Any:
    return to_builtins(world.state.device.outbox())


@operations.add
def replay(world: World) -> list[Record]:
    tried = world.state.device.replay()
    return [{"opId": each.op_id, "eventId": each.event_id, "ack": each.state == "done"} for each in tried]


@operations.add
def restart(world: World) -> None:
    world.state.restart()


@operations.add
def reinstall(world: World) -> None:
    world.state.reinstall()


@operations.add
def fail_backend(world: World, event_ids: list[str]) -> None:
    world.state.link.failing = event_ids


@operations.add
def backend_requests(world: World) -> list[Record]:
    return world.state.link.requests
