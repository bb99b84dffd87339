"""Zones: day boundaries, named zones, and `--assume-tz`."""

import json
import shutil

import pytest

from tests.data.exports import STAMP, dumps, event, timer

FROM_UTC = ("--assume-tz", "UTC")
EVERY_TIME = (*FROM_UTC, "--option", "all-times")
LOS_ANGELES = ["--tz", "America/Los_Angeles"]


def starts(path):
    return [record["startTime"] for record in json.loads(path.read_text("utf-8"))["events"]]


def edit(path, change):
    store = json.loads(path.read_text("utf-8"))
    change(store["events"])
    path.write_text(dumps(store), "utf-8")


@pytest.mark.parametrize("zone", ["Asia/Shanghai", "America/Los_Angeles", "Pacific/Kiritimati"])
def test_an_all_day_event_keeps_its_days_in_every_zone(cleaned, zone):
    result = cleaned(
        event("utc", isAllDay=True, startTime="2026-01-16T00:00:00.000Z", endTime="2026-01-16T23:59:59.999Z"),
        event("tokyo", isAllDay=True, startTime="2026-01-16T00:00+09:00", endTime="2026-01-17T00:00+09:00"),
        event("epoch", isAllDay=True, startTime=1768521600000, endTime=1768607999999),
        options=["--tz", zone],
    )
    assert [(record["startTime"], record["endTime"]) for record in result.events] == [
        ("2026-01-16 00:00:00", "2026-01-16 23:59:59"),
        ("2026-01-16 00:00:00", "2026-01-17 00:00:00"),
        ("2026-01-16 00:00:00", "2026-01-16 23:59:59"),
    ]


def test_a_deadline_at_utc_midnight_gets_a_warning_only_when_its_day_changes(cleaned):
    due = event(dueDateTime="2026-01-16T00:00:00.000Z")
    west = cleaned(due, event("noon", dueDateTime="2026-01-16T01:00:00Z"), options=LOS_ANGELES)
    assert west.event["dueDateTime"] == "2026-01-15 16:00:00"
    assert west.warnings == [("day-is-kept", "e", "dueDateTime")]
    assert cleaned(due).warnings == []


def test_utc_midnight_in_another_offset_gets_the_warning_on_an_all_day_event_too(cleaned):
    result = cleaned(event(isAllDay=True, startTime="2026-01-15T16:00:00-08:00"), options=LOS_ANGELES)
    assert result.warnings == [("day-is-kept", "e", "startTime")]


def test_times_are_converted_from_the_assumed_zone(cleaned):
    result = cleaned(
        event(
            startTime="2026-01-10T01:00:00", endTime="2026-01-10T03:00:00+01:00", checked=["2026/1/10 2:00"]
        ),
        event("day", isAllDay=True, startTime="2026-01-10"),
        options=FROM_UTC,
    )
    assert result.events == [
        event(
            startTime="2026-01-10 09:00:00", endTime="2026-01-10 10:00:00", checked=["2026-01-10 10:00:00"]
        ),
        event("day", isAllDay=True, startTime="2026-01-10 00:00:00"),
    ]
    assert result.warnings == [("known-zone", None, None)]


def test_a_copy_without_its_journal_is_not_converted_again(apply, write, tmp_path):
    path = write("a.json", dumps({"events": [event(startTime="2026-01-10T01:00:00")]}))
    apply(path, *FROM_UTC)
    copy = shutil.copy(path, tmp_path / "b.json")
    edit(copy, lambda events: events.append(event("new", startTime="2026-01-10T02:00:00")))
    apply(copy, *FROM_UTC)
    assert starts(copy) == ["2026-01-10 09:00:00", "2026-01-10 10:00:00"]


def test_local_text_is_converted_once_on_request(gate, apply, write):
    path = write("a.json", dumps({"events": [event(startTime="2026-01-10 01:00:00")]}))
    assert apply(path, *EVERY_TIME).findings == []
    assert apply(path, *EVERY_TIME).json["summary"]["changed"] == 0
    edit(path, lambda events: events.append(event("new", startTime="2026-01-10 09:00:00")))
    apply(path, *EVERY_TIME)
    assert starts(path) == ["2026-01-10 09:00:00", "2026-01-10 17:00:00"]
    gate("undo", path)
    apply(path, *EVERY_TIME)
    assert starts(path) == ["2026-01-10 09:00:00", "2026-01-10 17:00:00"]


def test_a_converted_time_that_the_app_writes_back_in_another_form_stays(apply, write):
    path = write("a.json", dumps({"events": [event(startTime="2026-01-10T01:00:00")]}))
    apply(path, *FROM_UTC)
    edit(path, lambda events: events[0].update(startTime="2026-01-10T09:00:00"))
    apply(path, *FROM_UTC)
    assert starts(path) == ["2026-01-10 09:00:00"]


def test_a_zone_that_is_assumed_late_spares_what_was_converted_from_an_instant(apply, write):
    tracked = timer(startTime="2026-01-10T01:00:00Z", endTime="2026-01-10T02:00:00")
    path = write("a.json", dumps({"events": [event("host", startTime="2026-01-10T01:00:00"), tracked]}))
    apply(path)
    apply(path, *EVERY_TIME)
    (activity,) = json.loads(path.read_text("utf-8"))["activities"]
    assert (activity["startTime"], activity["endTime"]) == ("2026-01-10 09:00:00", "2026-01-10 10:00:00")
    assert starts(path) == ["2026-01-10 09:00:00"]


def test_nothing_changes_for_a_clause_that_is_off(gate, write):
    write("driftgate.toml", 'version = 1\n[clauses]\n"events.local-time" = "off"\n')
    tracked = timer(parentEventId="e", updatedAt="2026-01-10T01:00:00Z")
    path = write("a.json", dumps([event(startTime="2026-01-10T01:00:00Z", isNote=True), tracked]))
    run = gate("migrate", path, "--apply", "--format", "json")
    assert run.status == 0, run.err
    assert json.loads(path.read_text("utf-8")) == [event(startTime="2026-01-10T01:00:00Z", updatedAt=STAMP)]
    assert "events.local-time" in [entry["what"] for entry in run.json["summary"]["skipped"]]
