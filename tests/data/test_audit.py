import json
import sys

import pytest

from driftgate import progress
from driftgate.audit.run import audit_configured
from driftgate.config import find_config
from driftgate.stores import scratch
from tests.data.exports import SAMPLE, SHAPES, STAMP, dumps, event, lines, places, snapshot

ACTIVITY = event("a", source=..., hostEventId="e", type="timer", startTime=STAMP)
SIGNAL = {"id": "s", "eventId": "e", "type": "objection", "content": "", "timestamp": STAMP}
SIGNAL |= {"createdBy": "user", "status": "active"}
MAPPING = {"calendarId": "c", "remoteEventId": "r"}


def test_each_fault_within_an_event_names_its_clause_and_field(audited):
    faults = [
        ("required-fields", "createdAt", ...),
        ("namespaced-source", "source", ...),
        ("namespaced-source", "source", "local"),
        ("local-time", "deletedAt", "2025-02-29 00:00:00"),
        ("local-time", "lastNonBlankAt", f"{STAMP}\n"),
        ("no-legacy-flags", "isNote", False),
        ("no-legacy-fields", "category", "c"),
        ("no-signal-fields", "signalCount", 0),
        ("no-virtual-time", "_isVirtualTime", True),
        ("no-empty-defaults", "description", ""),
        ("no-empty-defaults", "reminder", None),
        ("stored-empty-list", "tags", []),
        ("clean-lists", "tags", ["a "]),
        ("layered-title", "title", "T"),
        ("structured-location", "location", "L"),
        ("structured-eventlog", "eventlog", "text"),
        ("check-type", "checkType", "weekly"),
        ("field-types", "isAllDay", "false"),
        ("canonical-external-id", "externalId", "outlook-1"),
        ("unregistered-data", "mood", "fine"),
        ("suspect-virtual-time", "startTime", STAMP),
    ]
    found = audited(*(event(str(n), **{field: value}) for n, (_, field, value) in enumerate(faults)))
    assert found == [(clause, str(n), field) for n, (clause, field, _) in enumerate(faults)]


def test_nested_fields_are_dotted(audited):
    faulty = event(timeSpec={"resolved": {"end": 5}}, checked=[STAMP, "x"], externalMappings=[MAPPING] * 2)
    assert [field for *_, field in audited(faulty)] == [
        "timeSpec.resolved.end",
        "checked.1",
        "externalMappings.1",
    ]


def test_legal_oddities_are_clean(audited):
    mappings = [MAPPING, MAPPING | {"calendarId": "d"}]
    odd = event(
        endTime="2000-02-29 23:59:59", deletedAt=None, title={}, isAllDay=False, externalMappings=mappings
    )
    assert audited(odd, activities=[ACTIVITY], signals=[SIGNAL]) == []


@pytest.mark.parametrize("keys_in_memory", [2, 1000])
def test_faults_between_events(keys_in_memory, audited, monkeypatch):
    monkeypatch.setattr(scratch, "KEYS_IN_MEMORY", keys_in_memory)
    parents = {"tail": "a", "a": "b", "b": "a", "self": "self", "lost": "gone", "child": "late", "late": ...}
    assert audited(
        *(event(id, parentEventId=parent) for id, parent in parents.items()), event("late"), None, event(7)
    ) == [
        ("no-parent-cycles", "a", "parentEventId"),
        ("no-parent-cycles", "b", "parentEventId"),
        ("no-parent-cycles", "self", "parentEventId"),
        ("parent-exists", "lost", "parentEventId"),
        ("unique-id", "late", "id"),
        ("record-is-object", None, None),
        ("field-types", "7", "id"),
    ]


def test_an_index_keeps_its_meaning_on_disk():
    index = scratch.Index(in_memory=3)
    index.update({f"k{n}\ud83d": n for n in range(2000)})
    index["k1\ud83d"] = "new"
    assert (index.get("k1\ud83d"), index.get("k2\ud83d"), index.get("x", 0)) == ("new", 2, 0)
    assert index.missing(f"k{n}\ud83d" for n in range(2001)) == {"k2000\ud83d"}
    assert dict(index.items()) == {f"k{n}\ud83d": n for n in range(2000)} | {"k1\ud83d": "new"}


def test_orphans_and_faults_in_other_tables(audited):
    signals = [
        SIGNAL | {"eventId": "dead"},
        SIGNAL | {"id": "r", "eventId": "x", "status": "new", "confidence": 2},
    ]
    activities = [ACTIVITY | {"hostEventId": "x", "endTime": 1}]
    assert audited(
        event("dead", deletedAt=STAMP), activities=activities, signals=signals, lib_store=[{"eventId": "x"}]
    ) == [
        ("local-time", "a", "endTime"),
        ("activity-has-host", "a", "hostEventId"),
        ("signal-has-event", "s", "eventId"),
        ("signal-shape", "r", "status"),
        ("signal-confidence", "r", "confidence"),
        ("signal-has-event", "r", "eventId"),
        ("reference-has-event", "x", "eventId"),
    ]


def test_derived_stores_are_compared_with_a_rebuild(audited):
    def derived(view, count, root, anchor):
        return audited(
            event(checkType="once"),
            event("child", parentEventId="e", conversationType="root"),
            signals=[
                SIGNAL | {"type": "question"},
                SIGNAL | {"id": "r", "type": "question", "status": "expired"},
            ],
            event_signal_index=[{"eventId": "e", "questionCount": count, "lastSignalTime": anchor}],
            event_tree=[{"id": "e", "tags": []}, {"id": "child", "parentEventId": "e", "rootEventId": root}],
            view_membership=[
                {"viewId": view, "eventId": "e"},
                {"viewId": "timelog", "eventId": "e", "anchor": anchor},
            ],
        )

    assert derived("plan", 1, "e", STAMP) == []
    assert derived("timecalendar", 2, "child", "2020-01-01 00:00:00") == [
        ("derived-equals-rebuild", "e", "questionCount"),
        ("derived-equals-rebuild", "e", "lastSignalTime"),
        ("derived-lag", "child", "rootEventId"),
        ("derived-equals-rebuild", "timecalendar/e", None),
        ("derived-equals-rebuild", "timelog/e", "anchor"),
    ]


def test_a_finding_says_where_and_what(gate, write):
    write("a.jsonl", "\n" + lines([event("a"), event("b", endTime="soon")]))
    (finding,) = gate("audit", "a.jsonl", "--format", "json").findings
    place = {
        "path": "a.jsonl",
        "line": 3,
        "table": "events",
        "record": "b",
        "field": "endTime",
        "value": "soon",
    }
    assert place.items() <= finding.items()


def test_counts_are_complete_and_samples_are_capped(gate, write):
    path = write("a.jsonl", lines(event(str(n), isNote=True) for n in range(3000)))
    capped, full = (gate("audit", path, "--format", "json", *more) for more in ([], ["--all"]))
    assert (capped.json["summary"]["errors"], len(capped.findings)) == (3000, 20)
    assert [finding["line"] for finding in full.findings] == list(range(1, 3001))


def test_warnings_alone_pass(gate, write):
    assert gate("audit", write("a.json", dumps([event(tags=[])]))).status == 0


def test_a_baseline_accepts_every_finding_until_one_is_mended(gate, write):
    faulty = [event(str(n), isNote=True) for n in range(30)]
    path = write("a.jsonl", lines(faulty))
    assert gate("audit", path, "--update-baseline").status == 0
    write("a.jsonl", lines([event("new", isNote=True), *faulty[1:]]))
    found = places(gate("audit", path, "--format", "json"))
    assert found == [("no-legacy-flags", "new", "isNote"), ("stale-baseline", None, None)]


def test_the_report_never_overwrites_the_store(gate, write, tmp_path):
    path = write("a.json", dumps(SAMPLE))
    before = snapshot(tmp_path)
    assert (gate("audit", path, "--output", "a.json").status, snapshot(tmp_path)) == (2, before)


def test_the_configuration_lists_stores_and_says_how_to_read_them(gate, write, monkeypatch):
    write(
        "data/a.json",
        json.dumps({"one": [event(tags=["é"])], "two": SAMPLE[:1]}, ensure_ascii=False).encode("cp1252"),
    )
    write(
        "driftgate.toml",
        '[[audit]]\nstore = "${DATA}/a.json"\nencoding = "cp1252"\ntables = {events = "one"}\n',
    )
    monkeypatch.setenv("DATA", "data")
    (report,) = audit_configured(find_config(), list_all=False)
    assert (report.ok, report.summary["tables"], report.examined) == (True, {"events": 1}, {"data/a.json"})
    assert gate("audit", "data/a.json").status == 0


def test_progress_is_shown_on_a_terminal_only(gate, write, monkeypatch):
    path = write("list.json", SHAPES["list.json"](SAMPLE))
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
    assert gate("audit", path).err == ""
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert "Auditing events [########################] 10 of 10\r" in gate("audit", path).err
