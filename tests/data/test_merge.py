"""`undo --merge`."""

import json

import pytest

from driftgate.migrate.merge import Merge
from tests.data.exports import (
    SAMPLE,
    SHAPES,
    STAMP,
    dexie,
    dumps,
    event,
    places,
    snapshot,
    timer,
)

# The record before the migration, after it and now; what it should become; and the paths that conflict.
MERGES = {
    "untouched": ({"a": 1, "b": 1}, {"a": 2, "c": 2}, {"a": 2, "c": 2}, {"a": 1, "b": 1}, []),
    "other field": ({"a": 1, "b": 1}, {"a": 2, "b": 1}, {"a": 2, "b": 3}, {"a": 1, "b": 3}, []),
    "abridged": ({"a": 1}, {"a": 2}, {"a": 2, "b": 3}, {"a": 1, "b": 3}, []),
    "same field": ({"a": 1, "b": 1}, {"a": 2}, {"a": 3}, {"a": 3, "b": 1}, [("a",)]),
    "changed back": ({"a": 1}, {"a": 2}, {"a": 1}, {"a": 1}, []),
    "field deleted": ({"a": 1}, {"a": 2}, {}, {}, [("a",)]),
    "true is not 1": ({"a": "1"}, {"a": True}, {"a": 1}, {"a": 1}, [("a",)]),
    "nested": ({"a": {"x": 1}}, {"a": {"x": 2}}, {"a": {"x": 2, "y": 3}}, {"a": {"x": 1, "y": 3}}, []),
    "nested conflict": ({"a": {"x": 1}}, {"a": {"x": 2}}, {"a": {"x": 3}}, {"a": {"x": 3}}, [("a", "x")]),
    "reshaped": ({"a": "x"}, {"a": {"x": 1}}, {"a": {"x": 1, "y": 2}}, {"a": {"x": 1, "y": 2}}, [("a",)]),
    "list": ({"a": [1]}, {"a": [2]}, {"a": [2, 3]}, {"a": [2, 3]}, [("a",)]),
    "added": (None, {"a": 1}, {"a": 1}, None, []),
    "added and changed": (None, {"a": 1}, {"a": 2}, {"a": 2}, [()]),
    "added and deleted": (None, {"a": 1}, None, None, []),
    "removed": ({"a": 1}, None, None, {"a": 1}, []),
    "removed and replaced": ({"a": 1}, None, {"a": 2}, {"a": 2}, [()]),
    "changed and deleted": ({"a": 1}, {"a": 2}, None, None, [()]),
}


@pytest.mark.parametrize("name", MERGES)
def test_only_the_migrations_own_changes_are_reverted(name):
    before, after, now, wanted, paths = MERGES[name]
    merge = Merge()
    assert merge.revert("events", "e", before, after, now) == wanted
    assert [conflict.path for conflict in merge.conflicts] == paths


def edited(path, old, new):
    assert old.encode() in path.read_bytes()
    path.write_bytes(path.read_bytes().replace(old.encode(), new.encode()))


@pytest.mark.parametrize("name", SHAPES)
def test_a_later_write_stays_and_all_else_is_as_before(name, gate, apply, write):
    original = SHAPES[name]([timer("first"), *SAMPLE, event("mine", description="draft"), timer("last")])
    path = write(name, original)
    apply(path)
    edited(path, "draft", "final")
    run = gate("undo", path, "--merge", "--format", "json")
    assert (run.status, run.findings) == (0, [])
    assert list(path.parent.glob(f"{path.stem}.*{path.suffix}")) == []
    # The white space around a record that is put back is the usual one, which need not be the old one.
    assert "".join(path.read_text("utf-8").split()) == "".join(original.replace("draft", "final").split())
    assert "no migration to undo" in gate("undo", path, "--merge").err


def test_conflicts_keep_the_apps_value_and_are_listed(gate, apply, write):
    host = event("host", startTime="2025-01-01T01:00:00Z", isImportant=True)
    path = write("a.json", dumps({"events": [host, event("gone", isNote=True), timer()]}))
    apply(path)
    store = json.loads(path.read_bytes())
    store["events"] = [store["events"][0] | {"startTime": "2025-03-03 10:00:00"}, event("new")]
    store["activities"][0]["endTime"] = "2025-02-01 11:00:00"
    signal = store["signals"][0]["id"]
    store["signal_embeddings"] = [{"signalId": signal, "modelVersion": "v1"}]
    write("a.json", dumps(store))
    run = gate("undo", path, "--merge", "--format", "json")
    events = [host | {"startTime": "2025-03-03 10:00:00"}, event("new"), timer()]
    assert (run.status, json.loads(path.read_bytes())) == (0, store | {"events": events})
    assert {place[1:] for place in places(run, "warning")} == {
        ("host", "startTime"),
        ("gone", None),
        (store["activities"][0]["id"], None),
        (signal, None),
    }


def test_a_time_that_stays_converted_is_not_converted_again(gate, apply, write):
    every_time = ("--assume-tz", "UTC", "--option", "all-times")
    path = write("a.json", dumps([event(checked=["2026-01-10 01:00:00"])]))
    apply(path, *every_time)
    edited(path, '09:00:00"', '09:00:00", "2026-01-11 01:00:00"')
    gate("undo", path, "--merge")
    apply(path, *every_time)
    (record,) = json.loads(path.read_bytes())
    assert record["checked"] == ["2026-01-10 09:00:00", "2026-01-11 09:00:00"]
    assert record["createdAt"] == "2025-01-01 16:00:00"


def test_dates_and_digits_come_back_from_the_backup(gate, apply, write):
    row = event(createdAt=1735689600000, endTime=1735693200000) | {
        "$types": {"createdAt": "date", "endTime": "date"}
    }
    export = dumps(dexie(events=[row, event("n", isNote="?")])).replace('"?"', "1.000000000000000000001")
    path = write("a.json", export)
    apply(path)
    edited(path, "09:00:00", "12:00:00")
    gate("undo", path, "--merge")
    assert "1.000000000000000000001" in path.read_text("utf-8")
    (table,) = json.loads(path.read_bytes())["data"]["data"]
    assert table["rows"][0] == row | {"endTime": "2025-01-01 12:00:00", "$types": {"createdAt": "date"}}


def test_records_with_no_key_or_the_same_key_are_told_apart(gate, apply, write):
    records = [
        event(..., isNote=1),
        event(..., isPlan=0),
        event("twin", isNote=1),
        event("twin", endTime=STAMP),
    ]
    path = write("a.json", dumps(records))
    apply(path)
    write("a.json", dumps([event("new"), *json.loads(path.read_bytes())]))
    assert gate("undo", path, "--merge").status == 0
    assert json.loads(path.read_bytes()) == [event("new"), *records]


def test_merges_take_back_one_migration_each(gate, apply, write, tmp_path):
    path = write("a.json", dumps([event("a", isNote=1)]))
    original = snapshot(tmp_path)
    apply(path)
    assert (gate("undo", path, "--merge").status, snapshot(tmp_path)) == (0, original)
    for key in "bc":
        apply(path)
        write("a.json", dumps([*json.loads(path.read_bytes()), event(key, isNote=1)]))
    for flags in ([False, True, True], [True, True, True]):
        assert gate("undo", path, "--merge").status == 0
        assert ["isNote" in record for record in json.loads(path.read_bytes())] == flags
