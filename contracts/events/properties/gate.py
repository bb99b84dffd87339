"""The write gate against the registry: every field, with every writer."""

from collections.abc import Iterator
from typing import Any

from hypothesis import strategies as st

from driftgate.verify import ABSENT, Target, expect, has, holds, like, one_of

from ..strategies import FIELDS, RETIRED, Event
from ..tags import SYNC_STATE, body, signed

WRITERS = (
    *("editor", "plan", "timecalendar", "timelog", "library", "workspace", "sky", "ai-chat"),
    *("time-hub", "event-tree", "timer", "tag-service", "sync"),
)
TIME = "2026-01-03 04:05:06"
WRITES = ["events.create", "events.update", "events.get"]
BATCH = ["events.update_many"]
BAD_REQUESTS = "events.refuses-bad-requests"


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
STORED = {"eventlog": body("Other"), "description": signed("other")}
# The specification deletes through an update, lets a caller pass updatedAt, and does not fix a card's kind.
UNGUARDED = ("deletedAt", "updatedAt", "conversationType")


def _granted(key: str, writer: str) -> list[str]:
    return [name for name, field in FIELDS.items() if writer in field.extensions.get(key, ())]


def _start(target: Target) -> Any:
    target.reset()
    target.given("events.create", event={"id": "other"})
    return target.given("events.create", event={"id": "e"})


def _updates(target: Target, changes: Event, writer: str) -> Iterator[tuple[str, Event]]:
    """The same update, through each operation that the target has for it."""
    yield "events.update", {"id": "e", "changes": changes, "writer": writer}
    if writer in ("editor", "plan", "sync") and target.offers("events.update_many"):
        yield "events.update_many", {"updates": [{"id": "e", "changes": changes}], "writer": writer}


def _is_accepted(target: Target, code: Any, op: str, args: Event) -> bool:
    reply = target.attempt(op, **args)
    with target.should(BAD_REQUESTS):
        target.expect_code(reply, code)
    return reply.ok


@holds("events.single-writer", uses=WRITES)
def each_writer_writes_its_own_fields(target: Target) -> None:
    for writer in (*WRITERS, "repair"):
        _start(target)
        for field in _granted("writers", writer):
            written = target.call("events.update", id="e", changes={field: SAMPLES[field]}, writer=writer)
            expect(written, has({field: STORED.get(field, like(SAMPLES[field]))}))


@holds(
    *("events.single-writer", "events.sync-owns-sync-state", "events.immutable-source", BAD_REQUESTS),
    uses=WRITES,
    may_use=BATCH,
)
def no_writer_writes_any_other_field(target: Target) -> None:
    """such a write is refused, or leaves the field as it was"""
    blamed = dict.fromkeys(SYNC_STATE, "events.sync-owns-sync-state") | {"source": "events.immutable-source"}
    for writer in WRITERS:
        event = _start(target)
        allowed = _granted("writers", writer) + _granted("tolerated", writer)
        for field in (each for each in FIELDS if each not in allowed):
            for op, args in _updates(target, {field: SAMPLES[field]}, writer):
                if _is_accepted(target, one_of("FIELD_NOT_OWNED", "IMMUTABLE_FIELD"), op, args):
                    found = target.call("events.get", id="e", includeDeleted=True)
                    kept = has({} if field in UNGUARDED else {field: event.get(field, ABSENT)})
                    expect(found, kept, clause=blamed.get(field), about=f"after a write by {writer}")
                    event = _start(target) if field in UNGUARDED else event


@holds("events.sync-protects-local-fields", BAD_REQUESTS, uses=WRITES, may_use=BATCH)
def a_merge_spares_local_fields(target: Target) -> None:
    """sync neither replaces nor removes one, also beside a field that it may write"""
    local = {"tags": ["own"], "parentEventId": "other", "position": 3, "checked": [TIME]}
    target.given("events.create", event={"id": "other"})
    target.given("events.create", event={"id": "e"} | local, writer="plan")
    attempts: list[Event] = [*({field: None} for field in local), {"tags": []}, {"tags": ["remote"]}]
    for changes in attempts:
        for op, args in _updates(target, changes | {"title": "Remote"}, "sync"):
            _is_accepted(target, "FIELD_NOT_OWNED", op, args | {"intent": "external_sync"})
            expect(target.call("events.get", id="e"), has(local))


@holds("events.refusal-changes-nothing", uses=WRITES)
def a_refused_write_stores_no_part(target: Target) -> None:
    for bad in (
        {"source": "local:sky"},
        {"parentEventId": "e"},
        {"dueDateTime": "soon"},
        {"syncStatus": "synced"},
    ):
        event = _start(target)
        if not target.attempt("events.update", id="e", changes={"tags": ["a"]} | bad, writer="plan").ok:
            expect(target.call("events.get", id="e"), event)


@holds("events.two-way-links", BAD_REQUESTS, uses=WRITES)
def an_update_makes_no_link_with_one_end(target: Target) -> None:
    for own, others in (("linkedEventIds", "backlinks"), ("backlinks", "linkedEventIds")):
        _start(target)
        args = {"id": "e", "changes": {own: ["other"]}, "writer": "event-tree"}
        if _is_accepted(target, "FIELD_NOT_OWNED", "events.update", args):
            is_linked = target.call("events.get", id="e").get(own)
            expect(target.call("events.get", id="other"), has({others: ["e"] if is_linked else ABSENT}))


def _expect_never_stored(target: Target, code: str, fields: tuple[str, ...]) -> None:
    target.given("events.create", event={"id": "e"})
    for field in fields:
        for value, writer in ((True, "editor"), (False, "sync")):
            reply = target.attempt("events.create", event={field: value})
            with target.should(BAD_REQUESTS):
                target.expect_code(reply, code)
            expect(reply.result or {}, has({field: ABSENT}))
            for op, args in _updates(target, {field: value}, writer):
                _is_accepted(target, code, op, args)
                expect(target.call("events.get", id="e"), has({field: ABSENT}))


@holds("events.no-legacy-flags", BAD_REQUESTS, uses=WRITES, may_use=BATCH)
def no_legacy_flag_is_stored(target: Target) -> None:
    _expect_never_stored(target, "LEGACY_FIELD", RETIRED["events.no-legacy-flags"])


@holds("events.no-legacy-fields", BAD_REQUESTS, uses=WRITES, may_use=BATCH)
def no_legacy_field_is_stored(target: Target) -> None:
    _expect_never_stored(target, "LEGACY_FIELD", RETIRED["events.no-legacy-fields"])


@holds("events.no-signal-fields", BAD_REQUESTS, uses=WRITES, may_use=BATCH)
def no_signal_field_is_stored(target: Target) -> None:
    _expect_never_stored(target, "SIGNAL_FIELD", RETIRED["events.no-signal-fields"])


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
        expect(target.call("events.get", id="e"), has({field: like(value)}))
    else:
        target.expect_code(reply, "INVALID_FIELD" if "\0" in text or "\ud83d" in text else None)
        target.refuses("NOT_FOUND", "events.get", id="e")
