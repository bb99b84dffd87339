"""One legacy export, in every shape."""

import json

import pytest

from tests.data.exports import SAMPLE, SHANGHAI, SHAPES, places, read_tables, snapshot

BEFORE = {record["id"]: record for record in SAMPLE}


def layers(text):
    slate = f'[{{"type":"paragraph","children":[{{"text":"{text}"}}]}}]'
    return {"fullTitle": slate, "colorTitle": slate, "simpleTitle": text}


def after(id, *removed, **changed):
    return {field: value for field, value in BEFORE[id].items() if field not in removed} | changed


EXPECTED = [
    BEFORE["clean"],
    after(
        *("plan", "isPlan", "isTask", "type", "tags", "description"),
        title=layers("写周报"),
        checkType="once",
        source="local:plan",
        createdAt="2025-11-06 00:30:00",
        updatedAt="2025-11-07 09:30:00",
        checked=["2025-11-07 09:30:00"],
    ),
    after(
        "meeting",
        source="outlook:calendar",
        externalId="outlook:calendar:AAMk-AD_x=",
        startTime="2025-12-01 10:00:00",
        endTime="2025-12-01 11:00:00",
        createdAt="2025-12-01 00:00:00",
        location={"displayName": "Room 4"},
    ),
    after(
        "holiday",
        startTime="2026-01-01 00:00:00",
        endTime="2026-01-02 00:00:00",
        externalId="outlook:calendar:AAMkBare",
    ),
    after(
        *("host", "isTask", "isImportant", "childEventIds", "syncedPlanCalendars"),
        externalMappings=[{"calendarId": "work", "remoteEventId": "r1", "scope": "plan"}],
    ),
    after("timer-with-note", "timerSessionId", "startTime", "endTime", source="local:timelog"),
    BEFORE["note"],
    after("virtual", "content", "_isVirtualTime", "startTime", "endTime", title=layers("Reading list")),
    after("undecidable", "isNote", createdAt="2025-03-01 10:00:00"),
]
TIMES = ("startTime", "endTime", "createdAt", "updatedAt")
# Stored data holds these ids, so they never change.
ACTIVITIES = [
    {"id": id, "hostEventId": "host", "type": "timer"} | {field: BEFORE[old][field] for field in TIMES}
    for old, id in {
        "timer": "a654868f-73e9-598b-9e56-b0f90bc0de4f",
        "timer-with-note": "24e56880-8c31-57c8-9434-95cc4bd9a5cb",
    }.items()
]
SIGNAL = {
    "id": "signal_s2pVcMTs7R63qcdViDBaK",
    "eventId": "host",
    "type": "highlight",
    "content": "Thesis",
    "timestamp": "2025-10-02 08:00:00",
    "createdBy": "system",
    "status": "active",
}
LEFT = [("canonical-external-id", "undecidable", "externalId"), ("local-time", "undecidable", "dueDateTime")]


@pytest.mark.parametrize("name", SHAPES)
def test_dry_run_apply_rerun_and_undo(name, gate, apply, write, tmp_path):
    path = write(name, SHAPES[name](SAMPLE))
    original = snapshot(tmp_path)
    assert gate("audit", path).status == 1
    dry = gate("migrate", path, *SHANGHAI, "--format", "json")
    assert snapshot(tmp_path) == original

    real = apply(path)
    tables = read_tables(path)
    assert (tables["events"], tables["activities"], tables["signals"]) == (EXPECTED, ACTIVITIES, [SIGNAL])
    assert (real.status, real.json["summary"]["changed"], places(real, "error")) == (1, 8, LEFT)
    assert (dry.status, dry.findings) == (real.status, real.findings)
    for figure in ("changed", "added", "removed", "mended", "samples"):
        assert dry.json["summary"][figure] == real.json["summary"][figure]
    audit = gate("audit", path, "--format", "json")
    assert (places(audit, "error"), audit.json["summary"]["records"]) == (LEFT, 12)

    migrated = snapshot(tmp_path)
    assert apply(path).json["summary"]["changed"] == 0
    assert snapshot(tmp_path) == migrated
    assert gate("undo", path).status == 0
    assert snapshot(tmp_path) == original
    assert list(tmp_path.iterdir()) == [path]


def test_the_dry_run_shows_counts_and_values(gate, write):
    out = gate("migrate", write("list.json", json.dumps(SAMPLE)), *SHANGHAI).out
    assert "events.local-time: 9 changes" in out
    assert 'events[plan].createdAt: "2025-11-05T16:30:00.999Z" -> "2025-11-06 00:30:00"' in out
    assert "would change 8 of 10 records" in out


def test_the_journal_holds_every_old_record_and_its_reasons(apply, write, tmp_path):
    summary = apply(write("list.json", json.dumps(SAMPLE))).json["summary"]
    header, *entries = map(json.loads, (tmp_path / summary["journal"]).read_text("utf-8").splitlines())
    assert header == {"version": 1, "contract": "events", "zone": "Asia/Shanghai", "options": {}}
    assert [entry["before"] for entry in entries if entry["before"]] == SAMPLE[1:7] + SAMPLE[8:]
    assert {"clause": "events.no-legacy-flags", "field": "isPlan"} in entries[0]["changes"]
    assert (tmp_path / summary["backup"]).read_text("utf-8") == json.dumps(SAMPLE)
