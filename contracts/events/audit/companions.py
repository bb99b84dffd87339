"""The tables that hang on events: activities, signals and the users' shortcuts."""

from collections.abc import Iterator, Sequence
from functools import partial, update_wrapper

from driftgate.audit import Problem, Record, Refers, Unique, record_check

from ..vocabulary import SIGNAL_TYPES
from . import _values as values

_STAMPS = ("createdAt", "updatedAt", "deletedAt")
_SHAPE = ["events.required-fields", "events.local-time"]


def _one_of(clause: str, record: Record, field: str, allowed: Sequence[str]) -> Iterator[Problem]:
    if record.get(field) not in (None, "", *allowed):
        yield Problem(clause, f"this is not a known {field}", field, record[field])


@record_check(
    "activities",
    clauses=[
        *_SHAPE,
        "events.field-types",
        "events.one-mapping-per-calendar",
        "events.canonical-external-id",
    ],
)
def activity_fields(activity: Record) -> Iterator[Problem]:
    yield from values.required(activity, ("id", "hostEventId", "type", "startTime", "createdAt", "updatedAt"))
    yield from values.times(activity, ("startTime", "endTime", *_STAMPS))
    yield from _one_of("events.field-types", activity, "type", ("timer", "checkin", "manual", "outside_app"))
    if activity.get("externalMappings"):
        yield from values.mappings("externalMappings", activity["externalMappings"], "externalId")


@record_check("signals", clauses=[*_SHAPE, "events.signal-shape", "events.signal-confidence"])
def signal_fields(signal: Record) -> Iterator[Problem]:
    yield from values.required(signal, ("id", "eventId", "type", "timestamp", "createdBy", "status"))
    if signal.get("content") != "":
        yield from values.required(signal, ["content"])
    yield from values.times(signal, ("timestamp", "reviewedAt", *_STAMPS))
    yield from _one_of("events.signal-shape", signal, "type", SIGNAL_TYPES)
    yield from _one_of("events.signal-shape", signal, "createdBy", ("user", "ai", "system"))
    yield from _one_of(
        "events.signal-shape", signal, "status", ("active", "confirmed", "rejected", "expired")
    )
    confidence = signal.get("confidence")
    if confidence is not None and not (isinstance(confidence, int | float) and 0 <= confidence <= 1):
        yield Problem("events.signal-confidence", "this is not between 0 and 1", "confidence", confidence)


# The other tables have no rule of their own but the form of their times.
TIMES = [
    record_check(table, clauses=["events.local-time"])(
        update_wrapper(partial(values.times, fields=(*_STAMPS, *fields)), values.times)
    )
    for table, fields in {
        "signal_embeddings": ["generatedAt"],
        "event_signal_index": ["lastSignalTime"],
        "event_tree": ["startTime", "endTime", "timelineAnchor"],
        "view_membership": [],
        "lib_store": [],
        "workspace_store": [],
        "sky_store": ["pinnedAt"],
    }.items()
]

RELATIONS = [
    Unique("events.unique-id", "activities"),
    Unique("events.unique-id", "signals"),
    Refers("events.activity-has-host", "activities", "hostEventId", to="events"),
    Refers("events.signal-has-event", "signals", "eventId", to="events", tombstone="deletedAt"),
    Refers("events.embedding-life-cycle", "signal_embeddings", "signalId", to="signals"),
    *(
        Refers("events.reference-has-event", table, "eventId", to="events", tombstone="deletedAt")
        for table in ("lib_store", "workspace_store", "sky_store")
    ),
]
