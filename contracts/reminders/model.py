"""What the properties expect, worked out from the clauses alone, and the records that they send."""

from datetime import UTC, datetime, timedelta, timezone
from pathlib import Path
from typing import Any

from hypothesis import strategies as st

from driftgate.verify import Target, conforming

START = datetime(2026, 1, 10, tzinfo=UTC)
MINUTE = timedelta(minutes=1)
TEN_MINUTES = 10 * MINUTE
COMPENSATION = timedelta(seconds=5)
WAITS = [0, 1, 2, 4, 8, 16, 32, 64]
_SCHEMAS = Path(__file__).with_name("schemas")
PAYLOAD = conforming(_SCHEMAS / "payload.json")
ENTRY = conforming(_SCHEMAS / "outbox-entry.json")

offsets = st.sampled_from([0, 480, -300, 345, -210, 840, -720]).map(lambda east: timezone(east * MINUTE))


def text(moment: datetime) -> str:
    """As JavaScript and Dart write a time."""
    return moment.isoformat(timespec="milliseconds").replace("+00:00", "Z")


def minute_of(moment: datetime) -> int:
    return int(moment.timestamp() // 60)


def create_item(
    target: Target, start: datetime = START, end: datetime | None = None, minutes: int | None = None
) -> str:
    item = {"title": "Review", "start_at": text(start), "end_at": end and text(end), "timezone": "UTC"}
    created: str = target.given(
        "reminders.create_item", item=item | {"metadata": {"reminder_minutes": minutes}}
    )["id"]
    return created


def tap(number: int, action: str, event_ids: list[str]) -> dict[str, Any]:
    """The arguments of `reminders.act` for an alert about these events."""
    payload = {
        **dict.fromkeys(["endAt", "location", "notes", "color"]),
        "eventId": event_ids[0],
        "title": "Review",
        "startAt": text(START),
        "timezone": "UTC",
        "mode": "aggregate" if event_ids[1:] else "single",
        "aggregateIds": event_ids if event_ids[1:] else [],
        "version": 1,
    }
    return {"notificationId": number, "actionId": action, "fireAt": text(START), "payload": payload}


def members(notification: dict[str, Any]) -> list[str]:
    payload = notification["payload"]
    return sorted(payload["aggregateIds"]) if payload["mode"] == "aggregate" else [payload["eventId"]]


def fire_minute(notification: dict[str, Any]) -> int:
    return minute_of(datetime.fromisoformat(notification["fireAt"]))


def without_repeats(pending: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """An app that cannot run when an alert fires schedules its ten-minute repeats in advance."""
    rings = {(event_id, fire_minute(each)) for each in pending for event_id in members(each)}
    return [
        each
        for each in pending
        if not all((event_id, fire_minute(each) - 10) in rings for event_id in members(each))
    ]
