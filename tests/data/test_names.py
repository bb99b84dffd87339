"""The names that an export gives its tables and fields."""

import json

import pytest

from tests.data.exports import STAMP, dexie, dumps, event, places, timer

LEGACY = [event("host"), timer()]


@pytest.fixture
def configured(write):
    def configure(columns, *records):
        write(
            "driftgate.toml", f'version = 1\n[[audit]]\nstore = "a.json"\n[audit.columns.events]\n{columns}'
        )
        return write("a.json", dumps(records))

    return configure


@pytest.mark.parametrize(
    ("events", "activities"),
    [
        ("shop-events", "shop-activities"),
        ("shopEvents", "shopActivities"),
        ("SHOP_EVENTS", "SHOP_ACTIVITIES"),
        ("shop.events.v2", "shop.activities.v2"),
        ("agenda", "activities"),
    ],
)
def test_a_new_key_is_named_like_its_neighbour(events, activities, gate, apply, write):
    path = write("a.json", dumps({events: dumps(LEGACY)}))
    assert apply(path).status == 0
    assert list(json.loads(path.read_bytes())) == [events, activities]
    assert gate("audit", path, "--format", "json").json["summary"]["tables"] == {"events": 1, "activities": 1}


def test_a_list_that_was_serialized_twice_stays_so(apply, write):
    path = write("a.json", dumps({"events": dumps(dumps(LEGACY))}))
    assert apply(path).status == 0
    tables = {key: json.loads(json.loads(text)) for key, text in json.loads(path.read_bytes()).items()}
    assert (tables["events"], len(tables["activities"])) == (LEGACY[:1], 1)


def test_pascal_case_keys_stay_pascal_case(apply, write):
    row = {"Id": "e", "Source": "local:sky", "CreatedAt": STAMP, "UpdatedAt": STAMP}
    path = write("a.json", dumps([row | {"IsTask": True}]))
    assert apply(path).status == 0
    assert json.loads(path.read_bytes()) == [row | {"CheckType": "once"}]


def test_configured_columns_are_read_and_written(configured, gate, apply):
    row = {"uid": "e", "name": "Walk", "made": "2025/1/1 8:00", "updatedAt": STAMP, "externalId": "order-7"}
    columns = (
        'id = "uid"\n"title.simpleTitle" = "name"\ncreatedAt = "made"\nexternalId = ""\nsource = "origin"'
    )
    path = configured(columns, row)
    run = apply(path)
    assert places(run, "error") == []
    assert path.read_text("utf-8") == dumps([row | {"made": STAMP, "origin": "local:event_edit"}])
    path.write_text(path.read_text("utf-8").replace("Walk", "Run"), "utf-8")
    assert gate("undo", path, "--merge").status == 0
    assert json.loads(path.read_bytes()) == [row | {"name": "Run"}]


def test_a_misspelt_key_is_refused(configured, gate):
    run = gate("audit", configured('startTime = "begins_at"', event(begin_at=STAMP)))
    assert run.status == 2 and "did you mean begin_at?" in run.err


def test_a_key_that_is_the_apps_own_is_never_overwritten(configured, apply):
    run = apply(configured('source = ""', event(source="newsletter", isNote=True)))
    assert run.status == 2 and "events.source must be written" in run.err


def test_the_report_ends_with_what_developers_must_know(gate, write):
    row = event("host", isTask=True, location="Park", endTime=1735689600000, tags=[], mood=1)
    export = dexie(events=[row | {"$types": {"endTime": "date"}}, timer(tags=["a"], description="kept")])
    export["data"]["tables"][0]["schema"] = "id,[isTask+source],*tags"
    run = gate("migrate", write("a.json", dumps(export)), "--tz", "UTC", "--format", "json")
    impact = {entry["name"]: entry for entry in run.json["summary"]["impact"]}
    kinds = {
        "activities": "added",
        "events.checkType": "added",
        "events.isTask": "emptied",
        "events.tags": "changed",
    }
    assert {name: impact[name]["change"] for name in kinds} == kinds
    assert impact["events"]["dependants"] == ["the undeclared field mood"]
    assert "no longer a Date" in impact["events.endTime"]["details"]
    assert ("table-is-declared", None, None) in places(run, "warning")
    text = gate("migrate", "a.json", "--tz", "UTC").out
    assert "  emptied events.isTask: 1 value removed; check the index [isTask+source]\n" in text
    assert "  changed events.location: 1 value turned from text into an object\n" in text
