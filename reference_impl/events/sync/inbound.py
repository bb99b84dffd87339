"""From a Graph event or task to an event's fields."""

from zoneinfo import ZoneInfo

import msgspec

from reference_impl.errors import Refusal
from reference_impl.events.rules.eventlog import as_description, html_to_text
from reference_impl.events.rules.html_text import is_html
from reference_impl.events.rules.types import Event, Record
from reference_impl.events.sync.graph_times import local_time, read_moment
from reference_impl.events.sync.remote import CHOICES, Container


class _Shape(msgspec.Struct, rename="camel"):
    """Graph leaves a property out or makes it null, as it pleases."""


class _Time(_Shape):
    date_time: str
    time_zone: str | None = None


class _Body(_Shape):
    content: str | None = None
    content_type: str | None = None


class _Place(_Shape):
    display_name: str | None = None


class _Address(_Shape):
    name: str | None = None
    address: str | None = None


class _Answer(_Shape):
    response: str | None = None


class _Person(_Shape):
    email_address: _Address | None = None
    type: str | None = None
    status: _Answer | None = None


class _Item(_Shape):
    id: str
    subject: str | None = None
    title: str | None = None
    body: _Body | None = None
    created_date_time: str | None = None
    last_modified_date_time: str | None = None
    start: _Time | None = None
    end: _Time | None = None
    is_all_day: bool | None = None
    location: _Place | str | None = None
    organizer: _Person | None = None
    attendees: list[_Person] | None = None
    is_reminder_on: bool | None = None
    reminder_minutes_before_start: int | None = None
    due_date_time: _Time | None = None
    status: str | None = None


def from_graph(payload: Record, container: Container, zone: ZoneInfo) -> Event:
    try:
        item = msgspec.convert(payload, _Item)
    except (msgspec.ValidationError, UnicodeError) as error:
        raise Refusal("INVALID_FIELD", f"this is not a Graph item: {error}") from error
    if not item.id.strip():
        raise Refusal("INVALID_EXTERNAL_ID", "the Graph item has an empty id")
    source = f"outlook:{container.resource}"
    is_task = container.resource == "todo"
    return _without_blanks(
        {
            "source": source,
            "externalId": f"{source}:{item.id}",
            "title": _without_blanks({"simpleTitle": _trimmed(item.title if is_task else item.subject)}),
            "description": item.body and _plain_text(item.body),
            **(_task_fields(item, zone) if is_task else _calendar_fields(item, zone)),
            CHOICES[container.resource]: [container.id] if container.id else None,
            "createdAt": item.created_date_time and local_time(item.created_date_time, None, zone),
            "updatedAt": item.last_modified_date_time
            and local_time(item.last_modified_date_time, None, zone),
            "syncStatus": "synced",
        }
    )


def _task_fields(task: _Item, zone: ZoneInfo) -> Event:
    due = task.due_date_time
    return {
        "dueDateTime": due and local_time(due.date_time, due.time_zone, zone),
        "checkType": "once",
        "isCompleted": task.status == "completed",
    }


def _calendar_fields(item: _Item, zone: ZoneInfo) -> Event:
    place = item.location.display_name if isinstance(item.location, _Place) else item.location
    minutes = item.reminder_minutes_before_start
    return {
        "startTime": item.start and _block_time(item.start, bool(item.is_all_day), zone),
        "endTime": item.end and _block_time(item.end, bool(item.is_all_day), zone),
        "isAllDay": item.is_all_day,
        "location": _without_blanks({"displayName": _trimmed(place)}),
        "organizer": item.organizer and _contact(item.organizer),
        "attendees": list(filter(None, map(_contact, item.attendees or []))),
        # Outlook keeps the minutes of a reminder that is switched off.
        "reminder": None if minutes is None or minutes < 0 or item.is_reminder_on is False else minutes,
    }


def _block_time(time: _Time, is_all_day: bool, zone: ZoneInfo) -> str | None:
    if is_all_day:
        # Midnight in no zone, whatever the label says.
        return f"{read_moment(time.date_time).date()} 00:00:00"
    return local_time(time.date_time, time.time_zone, zone)


def _contact(person: _Person) -> Record:
    address = person.email_address or _Address()
    contact = _without_blanks({"name": _trimmed(address.name), "email": _trimmed(address.address)})
    role = _without_blanks({"type": person.type, "status": person.status and person.status.response})
    return contact and contact | role


def _plain_text(body: _Body) -> str:
    content = body.content or ""
    is_markup = body.content_type.lower() == "html" if body.content_type else is_html(content)
    text = html_to_text(content) if is_markup else content.replace("\r\n", "\n")
    return as_description(text).strip()


def _trimmed(text: str | None) -> str:
    return (text or "").strip()


def _without_blanks(fields: Record) -> Record:
    return {field: value for field, value in fields.items() if value not in (None, "", [], {})}
