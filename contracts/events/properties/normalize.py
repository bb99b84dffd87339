"""What holds for every event that passes through `events.normalize`."""

from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

from hypothesis import strategies as st

from driftgate.verify import ABSENT, Target, expect, has, holds, like, one_of

from ..strategies import (
    CANONICAL,
    REQUIRED,
    Event,
    canonical_events,
    ids,
    stored,
    texts,
    words,
    zoned_instants,
)
from ..tags import CONTENT_FIELDS, only, signed

USES = ["events.normalize"]
LISTS = ("tags", "calendarIds", "todoListIds")
TIME_PLACES = (
    *("startTime", "endTime", "dueDateTime", "createdAt", "updatedAt", "deletedAt", "lastNonBlankAt"),
    *("checked", "unchecked", "timeSpec", "bestSnapshot"),
)

padded = st.builds("{}{}{}".format, st.sampled_from(["", " ", "\t"]), words, st.sampled_from(["", " ", "\n"]))
untidy_lists = st.lists(padded | st.sampled_from(["", " ", 0, 7, None, True]), max_size=4)
unset = st.sampled_from([None, ""])
intents = st.sampled_from([{}, {"intent": "user_clear"}])
untidy_events = st.fixed_dictionaries(
    REQUIRED,
    optional={name: values | unset for name, values in CANONICAL.items()}
    | dict.fromkeys(LISTS, untidy_lists | padded)
    | {
        "title": texts | st.fixed_dictionaries({"simpleTitle": texts}),
        "eventlog": texts | texts.map("<p>{}</p>".format),
        "location": texts | unset,
        "checkType": CANONICAL["checkType"] | st.sampled_from(["Once", "", None, True]),
        "externalId": st.builds(
            "{}{} ".format, st.sampled_from(["outlook-", "todo-", "outlook:todo:"]), words
        ),
    },
)


@holds("events.normalize-idempotent", uses=USES, event=untidy_events, intent=intents, examples=60)
def normalizing_twice_equals_once(target: Target, event: Event, intent: dict[str, str]) -> None:
    once = target.call("events.normalize", event=event, **intent)
    expect(target.call("events.normalize", event=once, **intent), once)


@holds(
    "events.normalize-preserves", "events.no-extra-keys", uses=USES, event=canonical_events, intent=intents
)
def a_canonical_event_is_unchanged(target: Target, event: Event, intent: dict[str, str]) -> None:
    result, wanted = target.call("events.normalize", event=event, **intent), {"checkType": "none"} | event
    description = {"description": signed(event["description"])} if "description" in event else {}
    expect(result, only(like(wanted) | description))
    with target.should("events.no-extra-keys"):
        expect(result, wanted)


@holds("events.no-empty-defaults", uses=USES, event=untidy_events, examples=60)
def no_default_is_injected(target: Target, event: Event) -> None:
    result = target.call("events.normalize", event=event)
    given = {name for name, value in event.items() if value not in (None, "", [])}
    if "eventlog" in given:
        given.add("description")
    for name, value in result.items():
        is_added = name in CONTENT_FIELDS and name not in given and name != "checkType"
        if is_added or value in (None, "", []):
            expect(result, has({name: one_of(ABSENT, None) if name == "deletedAt" else ABSENT}))


@holds("events.clean-lists", uses=USES, field=st.sampled_from(LISTS), items=untidy_lists, intent=intents)
def lists_keep_exactly_their_words(
    target: Target, field: str, items: list[Any], intent: dict[str, str]
) -> None:
    kept = [item.strip() for item in items if isinstance(item, str) and item.strip()]
    result = target.call("events.normalize", event=_event({field: items}), **intent)
    # Left open: whether repeats are merged, and whether a list that only cleaning empties counts as cleared.
    allowed: list[Any] = [kept, list(dict.fromkeys(kept))] if kept or intent else []
    if not kept and (items or not intent):
        allowed.append(ABSENT)
    expect(result, has({field: one_of(*allowed)}))


@holds("events.layered-title", uses=USES, text=texts | st.just("长😀" * 300), examples=30)
def a_title_keeps_its_text(target: Target, text: str) -> None:
    expect(target.call("events.normalize", event=_event({"title": text})), has(title=has(simpleTitle=text)))


@holds(
    "events.canonical-external-id",
    uses=USES,
    remote_id=ids,
    examples=30,
    form=st.sampled_from([("outlook-", "outlook:calendar:"), ("todo-", "outlook:todo:")]),
)
def a_remote_id_survives_its_upgrade(target: Target, remote_id: str, form: tuple[str, str]) -> None:
    legacy, canonical = form
    result = target.call("events.normalize", event=_event({"externalId": legacy + remote_id}))
    expect(result, has(externalId=canonical + remote_id))


@holds("events.local-time", uses=USES, when=zoned_instants, field=st.sampled_from(TIME_PLACES))
def there_is_no_iso_output(target: Target, when: tuple[str, datetime], field: str) -> None:
    """the result is what gets stored, so ISO input is converted to the user's zone, or refused"""
    iso, local = _both_forms(field, when)
    target.reset(tz=when[0])
    reply = target.attempt("events.normalize", event=_event({field: iso}))
    if reply.ok:
        expect(reply.result, has({field: like(local)}))


@holds("events.local-time", uses=["events.create"], when=zoned_instants, examples=5)
def iso_input_is_never_stored(target: Target, when: tuple[str, datetime]) -> None:
    """a write converts ISO input to the user's zone, or refuses it"""
    for field in ("startTime", "endTime", "dueDateTime", "checked", "unchecked", "timeSpec"):
        iso, local = _both_forms(field, when)
        target.reset(tz=when[0])
        reply = target.attempt("events.create", event={"id": "e1", field: iso})
        if reply.ok:
            expect(reply.result, has({field: like(local)}))


def _event(fields: Event) -> Event:
    time = "2026-01-05 09:00:00"
    return {"id": "e1", "source": "local:plan", "createdAt": time, "updatedAt": time} | fields


def _both_forms(field: str, when: tuple[str, datetime]) -> tuple[Any, Any]:
    zone, moment = when
    iso = moment.isoformat(timespec="milliseconds").replace("+00:00", "Z")
    return _holding(field, iso), _holding(field, stored(moment.astimezone(ZoneInfo(zone))))


def _holding(field: str, time: str) -> Any:
    nested = {"timeSpec": {"resolved": {"start": time}}, "bestSnapshot": {"capturedAt": time}}
    return [time] if field.endswith("checked") else nested.get(field, time)
