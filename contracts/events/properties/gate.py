"""The write gate against the registry: every field, with every writer."""

from typing import Any

from hypothesis import strategies as st

from driftgate.verify import ABSENT, Target, expect, has, holds, one_of

from ..strategies import Event
from ..vocabulary import LEGACY_FIELDS, LEGACY_FLAGS, REGISTRY, SIGNAL_FIELDS

WRITERS = (
    *("editor", "plan", "timecalendar", "timelog", "library", "workspace", "sky", "ai-chat"),
    *("time-hub", "event-tree", "timer", "tag-service", "sync"),
)
SYNC_STATE = ("syncStatus", "lastSyncTime", "externalId", "externalMappings")
TIME = "2026-01-03 04:05:06"
WRITES = ["events.create", "events.update", "events.get"]


def _each(value: Any, fields: str) -> Event:
    return dict.fromkeys(fields.split(), value)


# For each registered field, a canonical value that a new event does not have.
SAMPLES = {
    **_each(TIME, "createdAt updatedAt deletedAt startTime endTime dueDateTime lastSyncTime lastNonBlankAt"),
    **_each([TIME], "checked unchecked"),
    **_each("other", "id parentEventId description userQuestion aiResponse aiModel displayHint"),
    **_each("other", "fuzzyTimeName _originalTempId"),
    **_each(["other"], "tags calendarIds todoListIds linkedEventIds backlinks"),
    **_each(False, "isAllDay isFuzzyDate isFuzzyTime isCompleted hasCustomSyncConfig _isTempId"),
    **_each(0, "position reminder localVersion"),
    **_each({"syncMode": "send-only"}, "subEventConfig planSyncConfig actualSyncConfig"),
    "source": "local:sky",
    "conversationType": "root",
    "title": {"simpleTitle": "Other"},
    "eventlog": {"slateJson": '[{"type":"paragraph","children":[{"text":"Other"}]}]'},
    "tokens": {"prompt": 1, "completion": 2, "total": 3},
    "timeSpec": {"resolved": TIME},
    "timeFieldState": [1, 0, 0, 0],
    "checkType": "recurring",
    "recurringConfig": {"type": "daily"},
    "syncMode": "send-only",
    "syncStatus": "error",
    "externalId": "outlook:calendar:1",
    "externalMappings": [{"calendarId": "c", "remoteEventId": "1"}],
    "bestSnapshot": {"capturedAt": TIME},
    "location": {"displayName": "Room 4"},
    "organizer": {"email": "li@example.com"},
    "attendees": [{"email": "li@example.com"}],
}


def _granted(domain: dict[str, Any], key: str, writer: str) -> list[str]:
    fields: list[str] | str = domain.get(key, {}).get(writer, [])
    return list(domain["fields"] if fields == "all" else fields)


def _start(target: Target) -> Any:
    target.reset()
    target.call("events.create", event={"id": "other"})
    return target.call("events.create", event={"id": "e"})


@holds("events.single-writer", uses=WRITES)
def each_writer_writes_its_own_fields(target: Target) -> None:
    for writer in (*WRITERS, "repair"):
        _start(target)
        for field in (each for domain in REGISTRY.values() for each in _granted(domain, "writers", writer)):
            value = SAMPLES[field]
            written = target.call("events.update", id="e", changes={field: value}, writer=writer)
            expect(written, has({field: has(value) if isinstance(value, dict) else value}))


@holds("events.single-writer", "events.sync-owns-sync-state", uses=WRITES)
def no_writer_writes_any_other_field(target: Target) -> None:
    for writer in WRITERS:
        event = _start(target)
        for domain in REGISTRY.values():
            allowed = _granted(domain, "writers", writer) + _granted(domain, "tolerated", writer)
            for field in (each for each in domain["fields"] if each not in allowed):
                reply = target.attempt(
                    "events.update", id="e", changes={field: SAMPLES[field]}, writer=writer
                )
                clause = "events.sync-owns-sync-state" if field in SYNC_STATE else None
                expect(reply.code, one_of("FIELD_NOT_OWNED", "IMMUTABLE_FIELD"), clause=clause, about=field)
        expect(target.call("events.get", id="e"), event)


def _expect_refused(target: Target, code: str, fields: tuple[str, ...]) -> None:
    target.call("events.create", event={"id": "e"})
    for field in fields:
        target.refuses(code, "events.create", event={field: True})
        target.refuses(code, "events.update", id="e", changes={field: True}, writer="sync")


@holds("events.no-legacy-flags", uses=WRITES[:2])
def every_legacy_flag_is_refused(target: Target) -> None:
    _expect_refused(target, "LEGACY_FIELD", LEGACY_FLAGS)


@holds("events.no-legacy-fields", uses=WRITES[:2])
def every_legacy_field_is_refused(target: Target) -> None:
    _expect_refused(target, "LEGACY_FIELD", LEGACY_FIELDS)


@holds("events.no-signal-fields", uses=WRITES[:2])
def every_signal_field_is_refused(target: Target) -> None:
    _expect_refused(target, "SIGNAL_FIELD", SIGNAL_FIELDS)


@holds("events.history-ignores-noise", uses=["events.history_fields"])
def history_ignores_exactly_its_list(target: Target) -> None:
    ignored = "updatedAt localVersion lastSyncTime lastNonBlankAt syncStatus externalId position bestSnapshot"
    for field, value in SAMPLES.items():
        recorded: Any = [] if field in ignored.split() or field.startswith("_") else [field]
        if field in ("description", "externalMappings"):
            recorded = one_of([], [field])
        expect(target.call("events.history_fields", before={}, after={field: value}), recorded)
        expect(target.call("events.history_fields", before={field: value}, after={field: value}), [])


@holds(
    "events.passive-storage",
    uses=["events.create", "events.get"],
    examples=30,
    text=st.lists(st.sampled_from([*"a'\"\\%\0é周😀", "\ud83d"]), min_size=1, max_size=4).map("".join),
    field=st.sampled_from(["aiModel", "location"]),
)
def text_is_kept_or_refused(target: Target, text: str, field: str) -> None:
    value = {"displayName": text} if field == "location" else text
    reply = target.attempt("events.create", event={"id": "e", field: value})
    if reply.ok:
        expect(target.call("events.get", id="e"), has({field: value, "deletedAt": one_of(ABSENT, None)}))
    else:
        expect(reply.code, "INVALID_FIELD" if "\0" in text or "\ud83d" in text else None)
        target.refuses("NOT_FOUND", "events.get", id="e")
