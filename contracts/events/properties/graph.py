"""The Graph mapping, across zones, changes of the clock and the forms in which Graph writes a time."""

import json
from datetime import UTC, date, datetime, time, timedelta
from typing import Any
from zoneinfo import ZoneInfo

from hypothesis import strategies as st

from driftgate.verify import ABSENT, Target, expect, has, holds, matching, one_of, satisfying

from ..strategies import SOURCES, Event, stored, texts, wall_clocks, zoned_instants
from ..tags import signed

# From the Unicode CLDR.
WINDOWS_NAMES = {
    "UTC": "UTC",
    "Asia/Shanghai": "China Standard Time",
    "America/New_York": "Eastern Standard Time",
    "America/Los_Angeles": "Pacific Standard Time",
    "Europe/Berlin": "W. Europe Standard Time",
    "Europe/London": "GMT Standard Time",
    "Asia/Kolkata": "India Standard Time",
    "Australia/Sydney": "AUS Eastern Standard Time",
}
INBOUND, OUTBOUND = ["events.from_graph"], ["events.to_graph"]
STAMPS = {"createdAt": "2025-06-01 10:00:00", "updatedAt": "2025-06-02 10:00:00"}
EVENT = {"id": "e", "source": "local:event_edit", "title": {"simpleTitle": "Review"}, **STAMPS}
BLOCK = {"startTime": "2026-01-11 09:00:00", "endTime": "2026-01-11 10:00:00"}
HOUR = timedelta(hours=1)

zones = st.sampled_from(list(WINDOWS_NAMES))
labels = st.sampled_from([*WINDOWS_NAMES.items(), *((name, name) for name in WINDOWS_NAMES), ("UTC", "Z")])
resources = st.sampled_from(["calendar", "todo"])
days = wall_clocks.map(datetime.date) | st.sampled_from(
    [date(2024, 2, 28), date(2025, 3, 9), date(2025, 12, 31), date(2099, 12, 31)]
)


def graph_time(wall_clock: datetime, label: str) -> dict[str, str]:
    text = f"{wall_clock:%Y-%m-%dT%H:%M:%S.%f}9"
    return {"dateTime": f"{text[:19]}Z"} if label == "Z" else {"dateTime": text, "timeZone": label}


def sent_time(wall_clock: datetime, zone: str) -> dict[str, Any]:
    text = matching(rf"{wall_clock:%Y-%m-%dT%H:%M:%S}(\.0+)?")
    return has(dateTime=text, timeZone=one_of(zone, WINDOWS_NAMES[zone]))


def arriving(resource: str, **fields: Any) -> dict[str, Any]:
    """The arguments that bring in an ordinary item with these properties."""
    noon = datetime(2025, 6, 1, 12)
    block = {"subject": "Review", "start": graph_time(noon, "UTC"), "end": graph_time(noon + HOUR, "UTC")}
    item = (
        block | {"isAllDay": False} if resource == "calendar" else {"title": "Report", "status": "notStarted"}
    )
    stamps = dict.fromkeys(("createdDateTime", "lastModifiedDateTime"), "2025-06-01T00:00:00Z")
    return {"payload": {"id": "AAMk"} | item | stamps | fields, "resource": resource, "containerId": "c"}


def received(target: Target, resource: str, **fields: Any) -> Any:
    return target.call("events.from_graph", **arriving(resource, **fields))


@holds("events.graph-inbound-times", uses=INBOUND, when=zoned_instants, label=labels)
def an_instant_becomes_the_wall_clock(
    target: Target, when: tuple[str, datetime], label: tuple[str, str]
) -> None:
    zone, start = when
    end = start + HOUR
    theirs = [moment.astimezone(ZoneInfo(label[0])) for moment in (start, end)]
    # A wall clock that occurs twice does not say which instant it is.
    if any(each.replace(fold=0).utcoffset() != each.replace(fold=1).utcoffset() for each in theirs):
        theirs, label = [start, end], ("UTC", "UTC")
    target.reset(tz=zone)
    created, modified = (f"{moment.astimezone(UTC):%Y-%m-%dT%H:%M:%S.%f}Z" for moment in (start, end))
    times = {"start": graph_time(theirs[0], label[1]), "end": graph_time(theirs[1], label[1])}
    item = arriving("calendar", **times, createdDateTime=created, lastModifiedDateTime=modified)
    # An app's table of Windows names may be partial.
    if label[1].endswith("Standard Time") and not target.attempt("events.from_graph", **item).ok:
        return
    event = target.call("events.from_graph", **item)
    first, last = (stored(moment.astimezone(ZoneInfo(zone))) for moment in (start, end))
    expect(event, has(startTime=first, endTime=last, createdAt=first, updatedAt=last))


@holds(
    "events.graph-inbound-tasks",
    uses=INBOUND,
    when=zoned_instants,
    label=st.sampled_from(["UTC", "Z"]),
    examples=40,
)
def a_deadline_becomes_the_wall_clock(target: Target, when: tuple[str, datetime], label: str) -> None:
    zone, due = when
    target.reset(tz=zone)
    task = received(target, "todo", dueDateTime=graph_time(due, label))
    expect(task, has(dueDateTime=stored(due.astimezone(ZoneInfo(zone))), startTime=ABSENT, endTime=ABSENT))


@holds(
    "events.graph-all-day",
    uses=INBOUND,
    zone=zones,
    label=labels,
    day=days,
    length=st.integers(1, 3),
    examples=40,
)
def all_day_dates_arrive_unconverted(
    target: Target, zone: str, label: tuple[str, str], day: date, length: int
) -> None:
    start = datetime.combine(day, time())
    end = start + timedelta(days=length)
    target.reset(tz=zone)
    event = received(
        target, "calendar", isAllDay=True, start=graph_time(start, label[1]), end=graph_time(end, label[1])
    )
    expect(event, has(isAllDay=True, startTime=stored(start), endTime=stored(end)))


@holds(
    "events.graph-inbound-fields",
    uses=INBOUND,
    resource=resources,
    remote_id=st.text("aZ09-_=", min_size=1, max_size=12)
    | st.sampled_from(["AQMk-todo-outlook-", "Ab-_" * 38]),
    text=texts | st.just("长😀" * 120),
    examples=40,
)
def ids_and_text_arrive_unchanged(target: Target, resource: str, remote_id: str, text: str) -> None:
    title = {"subject" if resource == "calendar" else "title": text}
    event = received(target, resource, id=remote_id, body={"contentType": "text", "content": text}, **title)
    expect(
        event,
        has(
            externalId=f"outlook:{resource}:{remote_id}",
            title=has(simpleTitle=text),
            description=signed(text),
        ),
    )


@holds("events.graph-inbound-fields", uses=INBOUND, minutes=st.sampled_from([0, 1, 1440]))
def reminders_are_read_alike(target: Target, minutes: int) -> None:
    usual, other = (
        received(target, "calendar", isReminderOn=True, reminderMinutesBeforeStart=each)
        for each in (15, minutes)
    )
    expect(other, has(reminder=minutes if "reminder" in usual else ABSENT))


@holds(
    "events.graph-outbound-times", uses=OUTBOUND, zone=zones, day=days, hour=st.integers(4, 23), examples=50
)
def a_wall_clock_leaves_with_its_zone(target: Target, zone: str, day: date, hour: int) -> None:
    start = datetime.combine(day, time(hour, 5, 59))
    end = start + timedelta(days=1)
    event = EVENT | {"startTime": stored(start), "endTime": stored(end), "dueDateTime": stored(start)}
    target.reset(tz=zone)
    payload = target.call("events.to_graph", event=event, resource="calendar")
    expect(payload, has(start=sent_time(start, zone), end=sent_time(end, zone)))
    expect(
        target.call("events.to_graph", event=event, resource="todo"), has(dueDateTime=sent_time(start, zone))
    )


@holds(
    "events.graph-all-day",
    uses=OUTBOUND,
    zone=zones,
    day=days,
    length=st.integers(1, 3),
    short_by=st.sampled_from([0, 1, 12 * 3600]),
    examples=50,
)
def all_day_dates_leave_as_whole_days(
    target: Target, zone: str, day: date, length: int, short_by: int
) -> None:
    start = datetime.combine(day, time())
    end = start + timedelta(days=length)
    block = {
        "isAllDay": True,
        "startTime": stored(start),
        "endTime": stored(end - timedelta(seconds=short_by)),
    }
    target.reset(tz=zone)
    payload = target.call("events.to_graph", event=EVENT | block, resource="calendar")
    expect(payload, has(isAllDay=True, start=sent_time(start, zone), end=sent_time(end, zone)))


@holds(
    "events.graph-outbound-fields",
    uses=OUTBOUND,
    resource=resources,
    text=texts | st.just("长😀" * 80),
    examples=30,
)
def text_leaves_unchanged(target: Target, resource: str, text: str) -> None:
    event = EVENT | BLOCK | {"title": {"simpleTitle": text}, "description": text, "checkType": "once"}
    payload = target.call("events.to_graph", event=event, resource=resource)
    expect(payload, has({"subject" if resource == "calendar" else "title": text}, body=has(content=text)))


@holds(
    "events.graph-stand-in-time", uses=OUTBOUND, zone=zones, day=days, hour=st.integers(4, 22), examples=25
)
def a_note_takes_an_hour_in_any_zone(target: Target, zone: str, day: date, hour: int) -> None:
    created = datetime.combine(day, time(hour, 30))
    note = EVENT | {"source": "local:library", "calendarIds": ["c"], "createdAt": stored(created)}
    target.reset(tz=zone)
    payload = target.call("events.to_graph", event=note, resource="calendar")
    expect(payload, has(start=sent_time(created, zone), end=sent_time(created + HOUR, zone)))


@holds(
    "events.graph-stand-in-time",
    uses=OUTBOUND,
    shape=st.sampled_from(
        [
            *({"source": source} for source in SOURCES if source != "local:library"),
            *({"source": "local:library", field: moment} for field, moment in BLOCK.items()),
        ]
    ),
)
def no_other_time_is_made_up(target: Target, shape: Event) -> None:
    """an event without a route to the calendar is refused, or sent without the times that it lacks"""
    reply = target.attempt(
        "events.to_graph", event=EVENT | {"calendarIds": ["c"]} | shape, resource="calendar"
    )
    if reply.ok:
        expect(reply.result, has({end: ABSENT for end in ("start", "end") if f"{end}Time" not in shape}))


@holds("events.graph-payload-is-closed", uses=OUTBOUND, resource=resources)
def local_values_are_nowhere_in_a_payload(target: Target, resource: str) -> None:
    mention = {"type": "tag", "tagId": "PRIVATE", "tagName": "PRIVATE", "children": [{"text": ""}]}
    rich = json.dumps([{"type": "paragraph", "children": [{"text": "Review"}, mention]}])
    local = {
        **dict.fromkeys(("parentEventId", "displayHint", "userQuestion"), "PRIVATE"),
        **{
            field: ["PRIVATE"]
            for field in ("tags", "linkedEventIds", "backlinks", "calendarIds", "todoListIds")
        },
        "title": {"simpleTitle": "Review", "fullTitle": rich},
        "timeSpec": {"rawText": "PRIVATE"},
        "externalMappings": [{"calendarId": "PRIVATE", "remoteEventId": "PRIVATE"}],
        "attendees": [{"email": "li@example.com", "notes": "PRIVATE"}],
        "checkType": "once",
    }
    payload = target.call("events.to_graph", event=EVENT | BLOCK | local, resource=resource)
    expect(payload, satisfying("nothing marked PRIVATE", lambda sent: "PRIVATE" not in json.dumps(sent)))


_GUESTS = [f"guest{number}@example.com" for number in range(120)]


@holds("events.graph-inbound-fields", uses=INBOUND)
def every_attendee_arrives(target: Target) -> None:
    people = [{"emailAddress": {"name": "Guest", "address": email}} for email in _GUESTS]
    event = received(target, "calendar", attendees=people)
    expect(sorted(person["email"] for person in event["attendees"]), sorted(_GUESTS))


@holds("events.graph-outbound-fields", uses=OUTBOUND)
def every_attendee_leaves(target: Target) -> None:
    event = EVENT | BLOCK | {"attendees": [{"name": "Guest", "email": email} for email in _GUESTS]}
    payload = target.call("events.to_graph", event=event, resource="calendar")
    expect(sorted(person["emailAddress"]["address"] for person in payload["attendees"]), sorted(_GUESTS))
