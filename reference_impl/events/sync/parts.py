"""The parts of an item that are compared, sent and merged, each as a whole."""

from collections.abc import Iterable
from typing import NamedTuple
from zoneinfo import ZoneInfo

from reference_impl.events.rules.types import Event, Record
from reference_impl.events.sync.graph_times import in_zone
from reference_impl.events.sync.outbound import to_graph
from reference_impl.events.sync.remote import Resource


class Part(NamedTuple):
    """`blank` is what clears the part, since a PATCH leaves alone whatever it does not name."""

    fields: tuple[str, ...]
    keys: tuple[str, ...]
    blank: Record

    @property
    def name(self) -> str:
        return self.fields[0]


BODY = Part(("description",), ("body",), {"body": {"contentType": "text", "content": ""}})
BLOCK = Part(("startTime", "endTime", "isAllDay"), ("start", "end", "isAllDay"), {"isAllDay": False})
ATTENDEES = Part(("attendees",), ("attendees",), {"attendees": []})
ORGANIZER = Part(("organizer",), (), {})
REMINDER = Part(("reminder",), ("isReminderOn", "reminderMinutesBeforeStart"), {"isReminderOn": False})
DEADLINE = Part(("dueDateTime",), ("dueDateTime",), {"dueDateTime": None})
PARTS: dict[Resource, tuple[Part, ...]] = {
    "calendar": (
        Part(("title",), ("subject",), {}),
        BODY,
        BLOCK,
        Part(("location",), ("location",), {"location": {"displayName": ""}}),
        ATTENDEES,
        ORGANIZER,
        REMINDER,
    ),
    "todo": (Part(("title",), ("title",), {}), BODY, DEADLINE, Part(("isCompleted",), ("status",), {})),
}


def snapshot(event: Event, resource: Resource, zone: ZoneInfo) -> Record:
    """A payload without its zone's name, so that a user who travels has not moved everything."""
    return in_zone(to_graph(event, resource, zone), "")


def picked(record: Record, names: Iterable[str]) -> Record:
    return {name: record[name] for name in names if name in record}


def replaced(record: Record, names: Iterable[str], source: Record) -> Record:
    names = tuple(names)
    return {name: value for name, value in record.items() if name not in names} | picked(source, names)


def differing(resource: Resource, payload: Record, other: Record) -> list[Part]:
    return [part for part in PARTS[resource] if picked(payload, part.keys) != picked(other, part.keys)]


def patch(parts: Iterable[Part], payload: Record) -> Record:
    return {key: value for part in parts for key, value in (part.blank | picked(payload, part.keys)).items()}
