"""Generated values. They reach the edges where implementations part: zero, empty, absent, beyond the BMP."""

from datetime import UTC, datetime, timedelta
from typing import Any

from hypothesis import strategies as st

from driftgate.fields import tables_beside

Event = dict[str, Any]

TABLES = tables_beside(__file__)
FIELDS = {name: field for name, field in TABLES["events"].declared.items() if not field.retired}
# The fields that each of these clauses forbids.
RETIRED = {
    clause: tuple(rule.path for rule in TABLES["events"].all_rules() if rule.clause == clause)
    for clause in ("events.no-legacy-flags", "events.no-legacy-fields", "events.no-signal-fields")
}
SOURCES = tuple(map(str, FIELDS["source"].enum))
REMOTE_SOURCES = tuple(source for source in SOURCES if not source.startswith("local:"))
SIGNAL_TYPES = tuple(map(str, TABLES["signals"].declared["type"].enum))
SCOPES = ("timelog", "library", "plan", "search", "timecalendar")
# Both sides of UTC and of the date line, both hemispheres' summer time, and offsets of 30 and 45 minutes.
ZONES = (
    *("UTC", "Asia/Shanghai", "America/New_York", "Europe/Berlin", "Asia/Kathmandu"),
    *("Australia/Lord_Howe", "America/Sao_Paulo", "Pacific/Kiritimati", "Pacific/Pago_Pago"),
)
CLOCK_CHANGES = (
    ("America/New_York", datetime(2025, 3, 9, 7, tzinfo=UTC)),
    ("America/New_York", datetime(2025, 11, 2, 6, tzinfo=UTC)),
    ("Europe/Berlin", datetime(2024, 3, 31, 1, tzinfo=UTC)),
    ("Europe/Berlin", datetime(2024, 10, 27, 1, tzinfo=UTC)),
    ("Australia/Lord_Howe", datetime(2024, 4, 6, 15, tzinfo=UTC)),
    ("America/Sao_Paulo", datetime(2017, 10, 15, 3, tzinfo=UTC)),
)


def stored(moment: datetime) -> str:
    return f"{moment:%Y-%m-%d %H:%M:%S}"


zones = st.sampled_from(ZONES)
# Past years only: every runtime's zone database agrees about those.
wall_clocks = st.datetimes(datetime(2000, 1, 1), datetime(2025, 12, 31))
instants = wall_clocks.map(lambda moment: moment.replace(tzinfo=UTC))
zoned_instants = st.tuples(zones, instants) | st.builds(
    lambda change, minutes: (change[0], change[1] + timedelta(minutes=minutes)),
    st.sampled_from(CLOCK_CHANGES),
    st.integers(-120, 120),
)
times = wall_clocks.map(stored) | st.sampled_from(
    ["1969-12-31 23:59:59", "2024-02-29 00:00:00", "2038-01-19 11:14:08", "2099-12-31 23:59:59"]
)

words = st.text("aZ09-_=é周𠮷😀", min_size=1, max_size=6)
texts = st.lists(words, min_size=1, max_size=3).map(" ".join)
ids = words | st.uuids(version=4).map(str) | st.just("AAMkAGI2-TG93_x" * 10 + "==")
id_lists = st.lists(ids, min_size=1, max_size=3, unique=True) | st.sampled_from(
    [["work", "Work"], [f"tag-{number}" for number in range(120)]]
)
check_types = st.sampled_from(FIELDS["checkType"].enum)
time_specs = st.fixed_dictionaries(
    {"rawText": texts}, optional={"resolved": times | st.fixed_dictionaries({"start": times, "end": times})}
)

REQUIRED = {"id": st.just("e1"), "source": st.sampled_from(SOURCES), "createdAt": times, "updatedAt": times}
# Values that are canonical as they are, so that no rule may touch them.
CANONICAL: dict[str, st.SearchStrategy[Any]] = {
    "description": texts,
    "startTime": times,
    "endTime": times,
    "isAllDay": st.booleans(),
    "timeSpec": time_specs,
    "dueDateTime": times,
    "deletedAt": times,
    "checkType": check_types,
    "checked": st.lists(times, min_size=1, max_size=3),
    "unchecked": st.lists(times, min_size=1, max_size=3),
    "isCompleted": st.booleans(),
    "tags": id_lists,
    "location": st.fixed_dictionaries({"displayName": texts}),
    "attendees": st.just([{"name": "Li", "email": "li@example.com"}]),
    "reminder": st.sampled_from([0, 15, 1440]),
    "syncMode": st.sampled_from(["bidirectional", "send-only", "receive-only", "local-only"]),
    "syncStatus": st.sampled_from(["pending", "synced", "error"]),
    "calendarIds": id_lists,
    "todoListIds": id_lists,
    "externalId": st.builds("{}:{}".format, st.sampled_from(REMOTE_SOURCES), ids),
    "parentEventId": ids,
    "position": st.sampled_from([0, 1, 2.5]),
}
canonical_events = st.fixed_dictionaries(REQUIRED, optional=CANONICAL)
