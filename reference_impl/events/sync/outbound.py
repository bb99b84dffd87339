"""From an event to a Graph payload. Only what is named here can leave the device."""

from datetime import datetime, time, timedelta
from zoneinfo import ZoneInfo

from reference_impl.errors import Refusal
from reference_impl.events.rules.eventlog import without_signature
from reference_impl.events.rules.facets import has_time_block, is_timeless_note
from reference_impl.events.rules.registry import FIELDS, check_types
from reference_impl.events.rules.times import to_stored
from reference_impl.events.rules.titles import sync_title
from reference_impl.events.rules.types import Event, Record, set_fields
from reference_impl.events.sync.remote import Resource

_STAND_IN = timedelta(hours=1)
_DAY = timedelta(days=1)


def to_graph(event: Event, resource: Resource, zone: ZoneInfo) -> Record:
    event = {field: value for field, value in set_fields(event).items() if value != ""}
    check_types(
        {field: event[field] for field in event.keys() & {"description", "attendees", "reminder"}}, FIELDS
    )
    text = without_signature(event.get("description", ""))
    body = {"body": {"contentType": "text", "content": text}} if text else {}
    if resource == "todo":
        return {"title": sync_title(event)} | body | _task(event, zone)
    try:
        return {"subject": sync_title(event)} | body | _block(event, zone) | _context(event)
    except OverflowError as error:
        raise Refusal("INVALID_TIME", "the event would end after the year 9999") from error


def _task(event: Event, zone: ZoneInfo) -> Record:
    status: Record = {"status": "completed" if event.get("isCompleted") else "notStarted"}
    if "dueDateTime" not in event:
        return status
    return {"dueDateTime": _graph_time(_wall_clock(event["dueDateTime"], zone), zone)} | status


def _block(event: Event, zone: ZoneInfo) -> Record:
    is_all_day = event.get("isAllDay") is True
    if has_time_block(event):
        start, end = (_wall_clock(event[field], zone, is_all_day) for field in ("startTime", "endTime"))
    elif is_timeless_note(event):
        start = _wall_clock(event.get("createdAt"), zone)
        end = start if is_all_day else start + _STAND_IN
    else:
        return {}
    if is_all_day:
        start, end = _whole_days(start, end)
    flag = {"isAllDay": is_all_day} if isinstance(event.get("isAllDay"), bool) else {}
    return {"start": _graph_time(start, zone), "end": _graph_time(end, zone), **flag}


def _whole_days(start: datetime, end: datetime) -> tuple[datetime, datetime]:
    """From midnight to midnight, with the end exclusive: Graph refuses any other all-day event."""
    first, last = (datetime.combine(moment, time()) for moment in (start, end))
    return first, max(last if last == end else last + _DAY, first + _DAY)


def _context(event: Event) -> Record:
    place = event.get("location")
    while isinstance(place, dict):
        place = place.get("displayName")
    has_reminder = "reminder" in event
    return set_fields(
        {
            "location": {"displayName": place.strip()} if isinstance(place, str) and place.strip() else None,
            "attendees": [_attendee(each) for each in event.get("attendees", []) if email_of(each)] or None,
            "isReminderOn": has_reminder or None,
            "reminderMinutesBeforeStart": event.get("reminder"),
        }
    )


def email_of(contact: object) -> str:
    email = contact.get("email") if isinstance(contact, dict) else None
    return email.strip() if isinstance(email, str) else ""


def _attendee(contact: Record) -> Record:
    name = {"name": contact["name"]} if contact.get("name") else {}
    return {
        "emailAddress": {"address": email_of(contact)} | name,
        "type": contact["type"] if contact.get("type") in ("optional", "resource") else "required",
    }


def _wall_clock(value: object, zone: ZoneInfo, is_all_day: bool = False) -> datetime:
    return datetime.fromisoformat(to_stored(value, zone, all_day=is_all_day))


def _graph_time(wall_clock: datetime, zone: ZoneInfo) -> Record:
    return {"dateTime": wall_clock.isoformat(), "timeZone": zone.key}
