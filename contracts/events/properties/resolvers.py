"""Routing, zones and anchors. The fields that decide them are few, so every combination is tried."""

from collections.abc import Iterator
from itertools import product
from typing import Any

from driftgate.verify import ABSENT, Target, expect, has, holds, one_of

from ..strategies import SCOPES, Event, canonical_events

START, END, DUE, INTENDED = (f"2026-01-{day} 08:00:00" for day in (14, 15, 11, 12))
TIMES = {"startTime": [START], "endTime": [END], "dueDateTime": [DUE]}
CHECK_TYPES = {"checkType": ["none", "once", "recurring"]}


def _combinations(base: Event, choices: dict[str, list[Any]]) -> Iterator[Event]:
    """The base event with each of these fields absent, and with each of its values."""
    rest = {name: value for name, value in base.items() if name not in choices}
    for values in product(*([ABSENT, *options] for options in choices.values())):
        yield rest | {name: value for name, value in zip(choices, values, strict=True) if value is not ABSENT}


def _expect_route(target: Target, event: Event) -> None:
    times = ("startTime" in event) + ("endTime" in event)
    fits = {
        "todo": event.get("checkType", "none") != "none" or "dueDateTime" in event,
        "calendar": times == 2 or (times == 0 and event["source"] == "local:library"),
    }
    chosen = {"todo": event.get("todoListIds"), "calendar": event.get("calendarIds")}
    blocked = event.get("syncMode") in ("receive-only", "local-only")
    targets = [name for name in ("todo", "calendar") if fits[name] and chosen[name] and not blocked]
    expect(
        target.call("events.route", event=event),
        has(targets=targets, target=[*targets, "none"][0]),
        clause="events.never-pushed" if blocked else "events.routing",
    )


def _expect_zones(target: Target, event: Event) -> None:
    timed, all_day = "startTime" in event and "endTime" in event, event.get("isAllDay", False)
    applies = {
        "all-day": all_day,
        "block": timed and not all_day,
        "task-bar": event.get("checkType", "none") != "none" and not timed,
        "deadline": "dueDateTime" in event,
    }
    zones: Any = [zone for zone, does in applies.items() if does]
    if all_day and applies["task-bar"]:
        zones = one_of(zones, [zone for zone in zones if zone != "task-bar"])
    expect(target.call("events.calendar_zones", event=event), zones)


def _expect_anchors(target: Target, event: Event) -> None:
    resolved = event.get("timeSpec", {}).get("resolved")
    intended = resolved["start"] if isinstance(resolved, dict) else resolved
    for scope in SCOPES:
        deadline = event.get("dueDateTime") if scope != "library" else None
        anchor = next(filter(None, [event.get("startTime"), intended, deadline, event["createdAt"]]))
        expect(target.call("events.timeline_anchor", event=event, scope=scope), anchor)


BASE = {
    "id": "e1",
    "source": "local:plan",
    "createdAt": "2026-01-05 09:00:00",
    "updatedAt": "2026-01-06 09:00:00",
}


@holds("events.routing", uses=["events.route"])
def every_combination_is_routed(target: Target) -> None:
    containers: dict[str, list[Any]] = {"todoListIds": [[], ["l"]], "calendarIds": [[], ["c"]]}
    for source in ("local:plan", "local:library"):
        for event in _combinations(BASE | {"source": source}, TIMES | CHECK_TYPES | containers):
            target.reset()
            _expect_route(target, event)


@holds("events.routing", "events.never-pushed", uses=["events.route"], examples=60, event=canonical_events)
def no_other_field_changes_the_route(target: Target, event: Event) -> None:
    # Whether a tombstone still has a route, to carry its deletion, is left open.
    live = {name: value for name, value in event.items() if name != "deletedAt"}
    if not live["source"].startswith("local:ai_"):
        _expect_route(target, live)
        _expect_route(target, live | {"todoListIds": ["l"], "calendarIds": ["c", "d"]})


@holds("events.calendar-zones", uses=["events.calendar_zones"])
def every_combination_has_its_zones(target: Target) -> None:
    for event in _combinations(BASE, TIMES | CHECK_TYPES | {"isAllDay": [True, False]}):
        target.reset()
        _expect_zones(target, event)


@holds("events.calendar-zones", uses=["events.calendar_zones"], examples=50, event=canonical_events)
def no_other_field_changes_the_zones(target: Target, event: Event) -> None:
    _expect_zones(target, {name: value for name, value in event.items() if name != "deletedAt"})


@holds("events.timeline-anchor", uses=["events.timeline_anchor"])
def every_combination_has_its_anchor(target: Target) -> None:
    intents = [{}, {"resolved": INTENDED}, {"resolved": {"start": INTENDED, "end": END}}]
    for event in _combinations(BASE, TIMES | {"timeSpec": intents}):
        target.reset()
        _expect_anchors(target, event)


@holds("events.timeline-anchor", uses=["events.timeline_anchor"], examples=50, event=canonical_events)
def no_other_field_changes_the_anchor(target: Target, event: Event) -> None:
    _expect_anchors(target, event)
