"""The payload that a notification carries."""

from collections.abc import Sequence
from typing import Any, Literal, Self

import msgspec

from reference_impl.errors import Refusal
from reference_impl.reminders.items import Item
from reference_impl.reminders.shapes import Color, Uuid, conform, require_zone
from reference_impl.reminders.times import parse_instant, parse_optional

Mode = Literal["single", "aggregate"]


class Payload(msgspec.Struct, frozen=True, kw_only=True, rename="camel"):
    event_id: Uuid
    title: str
    start_at: str
    end_at: str | None = None
    timezone: str
    location: str | None = None
    notes: str | None = None
    color: Color | None = None
    mode: Mode
    aggregate_ids: list[Uuid] = []
    version: Literal[1]

    @classmethod
    def parse(cls, record: Any) -> Self:
        payload = conform(record, cls, "INVALID_PAYLOAD")
        parse_instant(payload.start_at, "startAt")
        parse_optional(payload.end_at, "endAt")
        require_zone(payload.timezone)
        if payload.mode == "aggregate" and len(payload.members) < 2:
            raise Refusal("INVALID_PAYLOAD", "an aggregate needs at least two different aggregateIds")
        return payload

    @classmethod
    def announcing(cls, items: Sequence[Item]) -> Self:
        """An aggregate shows the details of its first member."""
        first, *others = items
        return cls(
            event_id=first.id,
            title=first.title,
            start_at=first.start_at,
            end_at=first.end_at,
            timezone=first.timezone,
            location=first.metadata.location,
            notes=first.metadata.notes,
            color=first.metadata.color,
            mode="aggregate" if others else "single",
            aggregate_ids=[item.id for item in items] if others else [],
            version=1,
        )

    @property
    def members(self) -> list[str]:
        """The events that an action on this alert applies to. A UUID is the same in either case."""
        listed = self.aggregate_ids if self.mode == "aggregate" else [self.event_id]
        return list(dict.fromkeys(event_id.lower() for event_id in listed))
