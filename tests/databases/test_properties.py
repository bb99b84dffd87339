"""For generated legacy stores, migrating twice equals migrating once, and undo gives the original."""

import json
import re

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tests.databases.stores import STAMP, quoted
from tests.effort import affordable

IDS = ["a", "b", "c", "d", "é 1"]
TIMES = [STAMP, "2025-11-05T16:30:00.000Z", "2025/3/4 9:05", "03/04/2025", "1761955200000", ""]
FLAGS = [True, False]
VALUES = {
    **dict.fromkeys(("startTime", "endTime", "deletedAt"), TIMES),
    **dict.fromkeys(("isPlan", "isTimer", "isAllDay", "isImportant", "_isVirtualTime"), FLAGS),
    "title": ["Tea", "2025", "[x", "", {"simpleTitle": "Tea"}],
    "content": ["Tea", "other", ""],
    "source": ["local", "outlook", "local:plan", "google"],
    "tags": [[], [" a", ""], ["a"], "a"],
    "location": ["Room 4", {"displayName": "Room 4"}, " "],
    "externalId": ["outlook-AAMk=", "bare", ""],
    "parentEventId": [*IDS, "gone"],
    "syncedPlanCalendars": [[], [{"calendarId": "c", "remoteEventId": "r"}]],
    "mood": ["fine", ""],
}


@st.composite
def stores(draw):
    fields = draw(st.lists(st.sampled_from(sorted(VALUES)), unique=True, min_size=4))
    required = {"createdAt": TIMES, "updatedAt": TIMES[:3]}
    required |= {field: VALUES[field] for field in fields if draw(st.integers(0, 3)) == 0}
    key = draw(st.sampled_from(["PRIMARY KEY", "PRIMARY KEY", ""]))
    record = st.fixed_dictionaries(
        {field: st.sampled_from(values) for field, values in {"id": IDS, **required}.items()},
        optional={field: st.sampled_from(VALUES[field]) for field in fields if field not in required},
    )
    records = draw(
        st.lists(record, min_size=2, max_size=5, unique_by=(lambda each: each["id"]) if key else None)
    )
    style = draw(st.sampled_from(["snake_case", "camelCase", "json"]))
    if style == "json":
        return [f"id TEXT {key}", "data TEXT"], [
            {"id": each["id"], "data": json.dumps(each)} for each in records
        ]

    def name(field):
        return re.sub("([A-Z])", r"_\1", field).lower() if style == "snake_case" else field

    columns = [f"id TEXT {key}"] + [
        f"{quoted(name(field))} {'BOOLEAN' if VALUES.get(field) is FLAGS else 'TEXT'}"
        + " NOT NULL" * (field in required)
        for field in draw(st.permutations([*fields, "createdAt", "updatedAt"]))
    ]
    return columns, [
        {
            name(field): json.dumps(value) if isinstance(value, dict | list) else value
            for field, value in each.items()
        }
        for each in records
    ]


def test_twice_equals_once_and_undo_gives_the_original(db):
    examples = affordable(40 if db.kind == "sqlite" else 10)

    @settings(max_examples=examples, suppress_health_check=list(HealthCheck))
    @given(stores(), st.sampled_from([(), ("--drop-columns",)]))
    def holds(store, options):
        columns, rows = store
        db.run("".join(f"DROP TABLE {table};" for table in db.tables()))
        db.run(f"CREATE TABLE events ({', '.join(columns)})")
        db.insert("events", *rows)
        original = db.state()
        first = db.rehearse("--apply", *options)
        assert first.status < 2, first.err
        once = db.state()
        assert db.migrate(*options, status=first.status).json["summary"]["changed"] == 0
        assert db.state() == once
        db.undo()
        assert db.state() == original

    holds()
