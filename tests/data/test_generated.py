"""Properties over generated legacy stores, whose fields hold sensible values and nonsense alike."""

import json
from pathlib import Path
from tempfile import TemporaryDirectory
from zoneinfo import ZoneInfo

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from driftgate.audit import Index
from driftgate.audit.checks import RecordCheck
from driftgate.audit.loading import applicable_checks
from driftgate.audit.schemas import sieve
from driftgate.catalog import Catalog
from driftgate.migrate import Draft, Options
from migrations.events.survey import Facts
from migrations.events.transforms import clean_event
from tests.data.exports import SHAPES, STAMP, event, read_tables, snapshot
from tests.effort import affordable

CONTRACT = Catalog().contract("events")
REGISTERED = [field.name for field in CONTRACT.tables["events"].declared.values() if not field.retired]
IDS = ["a", "b", "c", "d", "e", "f", 7]
TIMES = [
    STAMP,
    "2025-02-01 09:00:00",
    "2025-03-01T00:00:00Z",
    "2025/3/1",
    1762360200000,
    {"$date": 1762360200000},
    "2025-02-30 00:00:00",
]
REMOTES = [{"calendarId": calendar, "remoteEventId": id} for calendar, id in ("c1", "c2", "d1")]
NONSENSE = [
    None,
    "",
    " ",
    [],
    {},
    0,
    1.5,
    True,
    "x\ud83d",
    "[1]",
    '{"a": 1}',
    [None],
    [[]],
    {"a": {"b": None}},
    10**30,
]
VALUES = {
    ("id", "parentEventId"): IDS,
    ("startTime", "endTime", "dueDateTime", "createdAt", "updatedAt", "deletedAt"): TIMES,
    ("checked",): [TIMES, ["", STAMP], STAMP],
    ("timeSpec", "bestSnapshot"): [
        {"resolved": time, "x": [{"capturedAt": time}], "checked": [time]} for time in TIMES
    ],
    ("isTimer", "isTimeLog", "isPlan", "isAllDay", "isDeadline", "isImportant", "hasDoubt"): [
        True,
        "1",
        False,
    ],
    ("_isVirtualTime", "fourDNoteSource", "signalCount", "timerSessionId"): [True, False],
    ("title", "content", "location", "eventlog", "description"): [
        "T",
        "写",
        {"simpleTitle": "T"},
        {"fullTitle": 1},
    ],
    ("source", "pageOrigin"): ["local", "outlook", "google", "timelog", "local:timelog", "google:calendar"],
    ("externalId",): ["outlook-1", "todo-1", "bare", "outlook-", "google:calendar:1", "outlook:x"],
    ("calendarIds", "todoListIds", "tags", "childEventIds", "linkedEventIds"): [
        ["a"],
        [" b", ""],
        ["c\u3000"],
        "c",
    ],
    ("checkType", "syncMode"): ["none", "once", " weekly"],
    ("subEventConfig",): [{"calendarIds": [""], "syncMode": " x"}, {"calendarIds": [], "syncMode": None}],
    ("syncedPlanCalendars", "syncedActualCalendars", "externalMappings"): [REMOTES[:1], REMOTES[1:], REMOTES],
    ("mine", "emoji"): [{"when": "2025-03-01T00:00:00Z"}],
}
SENSIBLE = [(field, value) for fields, values in VALUES.items() for field in fields for value in values]
SERIALIZED = [(field, json.dumps(value)) for field, value in SENSIBLE if type(value) in (dict, list)]
FIELDS = st.lists(
    st.sampled_from(
        SENSIBLE * 10 + SERIALIZED * 3 + [(field, value) for field in dict(SENSIBLE) for value in NONSENSE]
    ),
    max_size=8,
).map(dict)
BASES = [event(), {}, event(source=..., isTimer=True, startTime=TIMES[1], parentEventId="a")]
STORES = st.lists(st.tuples(st.sampled_from(BASES), FIELDS), min_size=1, max_size=6).map(
    lambda drawn: (
        [event("root")] + [base | {"id": id} | fields for id, (base, fields) in zip(IDS, drawn, strict=False)]
    )
)
OPTIONS = [[], ["--option", "timelog-blocks"], ["--assume-tz", "UTC", "--option", "all-times"]]


@settings(max_examples=affordable(60), suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(STORES, st.sampled_from(sorted(SHAPES)), st.sampled_from(OPTIONS), st.booleans())
def test_twice_equals_once_and_undo_gives_the_original(gate, apply, events, name, options, is_written):
    with TemporaryDirectory() as scratch:
        path = Path(scratch) / name
        path.write_bytes(SHAPES[name](events).encode())
        original, old_tables = snapshot(path.parent), read_tables(path)
        first = apply(path, *options)
        assert first.status in (0, 1), first.err
        once, tables = snapshot(path.parent), read_tables(path)
        assert len(events) - len(tables["events"]) <= len(tables.get("activities", []))
        assert (apply(path, *options).status, snapshot(path.parent)) == (first.status, once)
        if is_written and first.json["summary"]["changed"]:
            path.write_bytes(path.read_bytes() + b"\n")
            run = gate("undo", path, "--merge", "--format", "json")
            assert (run.status, run.findings) == (0, []), run.err
            assert read_tables(path) == old_tables
        else:
            assert gate("undo", path).status == (0 if first.json["summary"]["changed"] else 2)
            assert snapshot(path.parent) == original


def test_the_schema_skips_only_what_is_clean_and_the_migration_changes_only_what_is_not():
    rejected = sieve(CONTRACT, "settled-event.json")
    facts = Facts(Options(ZoneInfo("UTC")), False, Index(), set(), Index(), Index())
    values = [value for values in VALUES.values() for value in values] + NONSENSE
    checks = [each for each in applicable_checks(CONTRACT, ["events"]) if isinstance(each, RecordCheck)]
    skipped = 0
    for record in (event(**{field: value}) for field in REGISTERED for value in values):
        problems = [problem for check in checks for problem in check.function(record)]
        problems = [problem for problem in problems if problem.clause != "events.suspect-virtual-time"]
        skipped += not rejected([record])
        assert not problems or rejected([record]), record
        # JSON text is unwrapped also in a field whose type is not checked.
        if not problems and not any(value in ("[1]", '{"a": 1}') for value in record.values()):
            clean_event(draft := Draft("events", "e", record), facts)
            assert (draft.changes, draft.left) == ([], []), record
    assert skipped > 1000
