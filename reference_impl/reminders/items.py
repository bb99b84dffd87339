"""Schedule items: the events as the back end holds them."""

from collections.abc import Mapping
from datetime import datetime
from typing import Annotated, Any, Literal, Self

import msgspec

from reference_impl.errors import Refusal
from reference_impl.reminders.shapes import Color, Uuid, conform, require_zone
from reference_impl.reminders.times import parse_instant, parse_optional, shifted

GREY = "#9E9E9E"
_MINUTES_IN_A_YEAR = 525_600


class Metadata(msgspec.Struct, frozen=True):
    color: Color | None = None
    location: str | None = None
    notes: str | None = None
    reminder_minutes: Annotated[int, msgspec.Meta(ge=0, le=_MINUTES_IN_A_YEAR)] | None = None


class Item(msgspec.Struct, frozen=True, kw_only=True):
    id: Uuid
    title: str
    start_at: str
    end_at: str | None = None
    timezone: str = "UTC"
    status: Literal["active", "archived"] = "active"
    metadata: Metadata = Metadata()

    @classmethod
    def parse(cls, record: Any) -> Self:
        item = conform(record, cls, "INVALID_ARGUMENT")
        require_zone(item.timezone)
        # Refused here, so that one such item cannot fail the rebuilding of all the others.
        shifted(item.start, minutes=-(item.metadata.reminder_minutes or 0))
        if item.end and item.end < item.start:
            raise Refusal("INVALID_TIME", "end_at is before start_at")
        # As in a payload's members. Some back ends write a UUID in capitals.
        return msgspec.structs.replace(item, id=item.id.lower())

    @property
    def start(self) -> datetime:
        return parse_instant(self.start_at, "start_at")

    @property
    def end(self) -> datetime | None:
        return parse_optional(self.end_at, "end_at")

    def patched(self, patch: Mapping[str, Any]) -> Self:
        """Fields that the patch leaves out stay, inside metadata too."""
        record = msgspec.to_builtins(self)
        changes = dict(patch)
        if isinstance(changes.get("metadata"), Mapping):
            changes["metadata"] = record["metadata"] | changes["metadata"]
        return self.with_id(self.id, {name: record[name] for name in record if name != "id"} | changes)

    @classmethod
    def with_id(cls, item_id: str, fields: Mapping[str, Any]) -> Self:
        if "id" in fields:
            raise Refusal("INVALID_ARGUMENT", "the id is the back end's to choose, and never changes")
        item = cls.parse({"id": item_id, **fields})
        # Reading passes over what another back end adds. A write must not lose it unsaid.
        for given, shape in ((fields, cls), (fields.get("metadata", {}), Metadata)):
            if unknown := given.keys() - shape.__struct_fields__:
                raise Refusal("INVALID_ARGUMENT", f"there is no field {min(unknown)!r}")
        return item


def display_color(item: Item) -> str | None:
    """None leaves the choice to the app's theme."""
    return GREY if item.status == "archived" else item.metadata.color
