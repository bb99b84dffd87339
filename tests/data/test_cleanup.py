"""The rules of the legacy clean-up, apart from tracked time."""

import pytest

from driftgate import GateError
from driftgate.zones import zone_named
from tests.data.exports import STAMP, dumps, event, snapshot, timer

SHANGHAI_TIMES = {
    "2025-11-05T16:30:00.999Z": "2025-11-06 00:30:00",
    "2025-11-05T16:30:59.9999999Z": "2025-11-06 00:30:59",
    "2025-11-05 16:30:00+00": "2025-11-06 00:30:00",
    "2025-11-05T11:30-05:00": "2025-11-06 00:30:00",
    "2025-11-05T22:00:00+0530": "2025-11-06 00:30:00",
    "Wed Nov 05 2025 08:30:00 GMT-0800 (Pacific Standard Time)": "2025-11-06 00:30:00",
    "Thu Nov 06 2025 00:30:00 GMT+0800 (中国标准时间)": "2025-11-06 00:30:00",
    "Wed, 05 Nov 2025 16:30:00 GMT": "2025-11-06 00:30:00",
    1762360200999: "2025-11-06 00:30:00",
    "1762360200000": "2025-11-06 00:30:00",
    "2025-11-05T16:30:00.1234567": "2025-11-05 16:30:00",
    "2025/1/5 9:03": "2025-01-05 09:03:00",
    "2025/1/5 下午3:00:00": "2025-01-05 15:00:00",
    "2025-01-05, 12:10 AM": "2025-01-05 00:10:00",
    "Jan 5, 2025, 3:00:00\u202fPM": "2025-01-05 15:00:00",
    "Sunday, January 5, 2025 at 3:00 p.m.": "2025-01-05 15:00:00",
    "2025-11-05T17:30:00+01:00[Europe/Paris]": "2025-11-06 00:30:00",
    "2024-02-29": "2024-02-29 00:00:00",
    " 2025-01-05 09:00:00\n": "2025-01-05 09:00:00",
}
UNDECIDABLE_TIMES = [
    *("03/04/2025", "13/04/2025", "Invalid Date", "2025-02-30 10:00:00", "2025-02-30T10:00:00Z"),
    *("2100-02-29 00:00:00", "2025-01-05 24:00:00", "２０２５-01-05 09:00:00", "9999-12-31T23:59:59Z"),
    *("2025-01-05 09:00:00 CST", "20250105", 1762360200, 0, True, 10**400, {"dateTime": STAMP}),
    *("2026-01-10 15:22 (UTC+01:00)", "2026-01-10T15:22:00[Europe/Paris]", "2026-01-10 09:00-10:00"),
    *({"$date": "soon"}, {"$date": True}, {"$date": 0, "note": "mine"}),
]


def test_times_are_converted_or_keep_their_wall_clock(cleaned):
    result = cleaned(*(event(str(n), updatedAt=old) for n, old in enumerate(SHANGHAI_TIMES)))
    assert [record["updatedAt"] for record in result.events] == list(SHANGHAI_TIMES.values())
    assert result.errors == []


@pytest.mark.parametrize(
    "date",
    [
        *(
            {"$date": each}
            for each in ("2025-01-01T00:00:00Z", 1735689600000, {"$numberLong": "1735689600000"})
        ),
        {"$$date": 1735689600000},
        {"$numberDouble": "1735689600000.0"},
    ],
)
def test_a_date_in_extended_json_is_an_instant(cleaned, date):
    def with_times(time):
        return event(createdAt=time, checked=[time], timeSpec={"resolved": time})

    assert cleaned(with_times(date)).event == with_times(STAMP)
    assert cleaned(event(timeSpec={"resolved": date})).event == event(timeSpec={"resolved": STAMP})


def test_an_undecidable_time_is_left_and_the_rest_is_cleaned(cleaned):
    result = cleaned(*(event(str(n), dueDateTime=old, isNote=1) for n, old in enumerate(UNDECIDABLE_TIMES)))
    assert result.events == [event(str(n), dueDateTime=old) for n, old in enumerate(UNDECIDABLE_TIMES)]
    assert result.errors == [("local-time", str(n), "dueDateTime") for n in range(len(UNDECIDABLE_TIMES))]


def test_nested_times_are_converted_and_content_is_not(cleaned):
    def with_times(time):
        return event(
            unchecked=[time],
            timeSpec={"rawText": "2025/1/5", "start": time, "end": None, "resolved": {"start": time}},
            eventlog={
                "slateJson": [{"createdAt": 1762360200000}],
                "versions": [{"createdAt": time}],
                "end": 4,
            },
            bestSnapshot={"capturedAt": time, "timeSpec": {"resolved": time}},
            organizer={"createdAt": "2025-01-01T00:00:00Z"},
        )

    assert cleaned(with_times("2025-01-01T00:00:00Z")).event == with_times(STAMP)


def test_only_an_all_day_block_keeps_the_date_of_utc_midnight(cleaned):
    midnight = "2026-01-01T00:00:00.000Z"
    result = cleaned(
        event("all-day", isAllDay=1, startTime=midnight, endTime="2026-01-01T16:00:00Z", updatedAt=midnight),
        event("timed", startTime=midnight),
    )
    assert result.events == [
        event(
            "all-day",
            isAllDay=True,
            startTime="2026-01-01 00:00:00",
            endTime="2026-01-02 00:00:00",
            updatedAt="2026-01-01 08:00:00",
        ),
        event("timed", startTime="2026-01-01 08:00:00"),
    ]


def test_landing_in_a_repeated_hour_is_a_warning(cleaned):
    hours = {"before": "04:59", "first": "05:30", "second": "06:30", "after": "07:00"}
    events = (event(id, endTime=f"2025-11-02T{clock}Z") for id, clock in hours.items())
    result = cleaned(*events, options=["--tz", "America/New_York"])
    assert [record["endTime"][11:16] for record in result.events] == ["00:59", "01:30", "01:30", "02:00"]
    assert result.warnings == [("repeated-hour", "first", "endTime"), ("repeated-hour", "second", "endTime")]


def test_an_instant_needs_a_zone_and_a_wall_clock_does_not(gate, write, tmp_path):
    path = write("a.json", dumps([event("a", isNote=True), event("b", checked=[1762360200000])]))
    before = snapshot(tmp_path)
    run = gate("migrate", path, "--apply")
    assert (run.status, snapshot(tmp_path)) == (2, before)
    assert "events[b].checked.0" in run.err and "--tz" in run.err
    assert gate("migrate", write("b.json", dumps([event(endTime="2025-01-05T09:00")])), "--apply").status == 0


@pytest.mark.parametrize("zone", ["Asia/Shangai", "localtime", "", "../etc", "Asia"])
def test_an_unknown_zone_is_refused(zone, gate, write):
    run = gate("migrate", write("a.json", dumps([event()])), "--tz", zone)
    assert run.status == 2 and "no time zone" in run.err


@pytest.mark.parametrize("zone", ["China Standard Time", "china standard time", "asia/shanghai"])
def test_a_zone_may_have_its_windows_name_or_another_case(zone, cleaned):
    assert cleaned(event(createdAt="2025-01-01T00:00:00Z"), options=["--tz", zone]).event == event()


@pytest.mark.parametrize(
    ("zone", "offered"),
    [
        *((zone, "Etc/GMT-8") for zone in ("UTC+8", "+08:00", "GMT+0800")),
        ("Asia/Shangai", "did you mean Asia/Shanghai"),
        ("new york", "did you mean America/New_York"),
        *((zone, None) for zone in ("UTC+5:30", "CST", "PST", "Asia/Beijing", "America/Paris", "Etc/GMT+15")),
    ],
)
def test_no_zone_with_another_offset_is_suggested(zone, offered):
    with pytest.raises(GateError) as refused:
        zone_named(zone)
    hint = refused.value.hint
    assert offered in hint if offered else "did you mean" not in hint and "Etc/" not in hint


@pytest.mark.parametrize("times", [1, 2, 3])
def test_json_text_in_place_of_a_list_or_an_object_is_unwrapped(cleaned, times):
    fields = {
        "tags": ["work", "home"],
        "checked": [STAMP],
        "title": {"simpleTitle": "A"},
        "location": {"displayName": "Park"},
        "eventlog": {"slateJson": "[]"},
        "timeSpec": {"start": STAMP},
        "attendees": [{"name": "Robin"}],
        "subEventConfig": {"calendarIds": ["c"]},
    }
    texts = fields | {"calendarIds": []}
    for _ in range(times):
        texts = {field: dumps(value) for field, value in texts.items()}
    result = cleaned(event(**texts))
    assert (result.event, result.errors) == (event(**fields), [])


@pytest.mark.parametrize(
    "tags", ["work,home", "工作，家", '["work"', "{work}", '{"a": 1}', "[" * 300 + "]" * 300]
)
def test_text_that_may_be_several_items_is_left(cleaned, tags):
    result = cleaned(event(tags=tags, isNote=True))
    assert (result.event, result.errors) == (event(tags=tags), [("clean-lists", "e", "tags")])


def test_an_error_that_json_text_hid_is_reported_and_stops_nothing(cleaned):
    mappings = [{"calendarId": "c", "remoteEventId": remote} for remote in "12"]
    result = cleaned(event(externalMappings=dumps(mappings)))
    assert result.event == event(externalMappings=mappings)
    assert result.errors == [("one-mapping-per-calendar", "e", "externalMappings.1")]


@pytest.mark.parametrize("links", ['["t"]', '"[\\"t\\"]"', "a, t"])
def test_an_event_that_serialized_links_name_is_not_removed(cleaned, links):
    assert "t" in cleaned(event("host", linkedEventIds=links), timer()).by_id


def test_task_flags_decide_the_check_type(cleaned):
    flags = [True, 1, "true", "1", False, 0, "false", "yes", 2, None]
    result = cleaned(
        *(event(str(n), isTask=flag) for n, flag in enumerate(flags)),
        *(event(kind, isPlan=True, checkType=kind) for kind in ("none", "recurring", "weekly")),
    )
    kinds = ["once"] * 4 + [None] * 6 + ["once", "recurring", "weekly"]
    assert [record.get("checkType") for record in result.events] == kinds
    assert result.errors == [("check-type", "weekly", "checkType")]


SOURCES = [
    ({"source": "local:sky", "isPlan": True, "externalId": "outlook-1"}, "local:sky"),
    ({"source": "local:unheard-of"}, "local:unheard-of"),
    ({"source": "outlook", "isPlan": True, "fourDNoteSource": True}, "outlook:calendar"),
    ({"source": "outlook", "externalId": "todo-1"}, "outlook:todo"),
    ({"source": "outlook", "todoListIds": ["l"]}, "outlook:todo"),
    ({"externalId": "outlook-1", "isTimer": True}, "outlook:calendar"),
    ({"sourceCalendarId": "c"}, "outlook:calendar"),
    ({"externalId": "outlook-1", "fourDNoteSource": True}, "local:event_edit"),
    ({"source": "local", "externalId": "outlook-1"}, "local:event_edit"),
    ({"timerSessionId": "s", "isPlan": True}, "local:timelog"),
    ({"isPlan": "1", "isTimeCalendar": True}, "local:plan"),
    ({"isTimeCalendar": True, "pageOrigin": "library"}, "local:timecalendar"),
    ({"source": "", "pageOrigin": "TimeLog"}, "local:timelog"),
    ({"pageOrigin": "somewhere", "isPlan": False}, "local:event_edit"),
    ({"source": "google"}, "google"),
    ({"externalId": "google:calendar:1"}, "google:calendar"),
]


def test_the_source_is_the_first_match(cleaned):
    result = cleaned(*(event(str(n), **{"source": ..., **fields}) for n, (fields, _) in enumerate(SOURCES)))
    assert [record["source"] for record in result.events] == [source for _, source in SOURCES]
    assert result.errors == [("namespaced-source", "1", "source"), ("namespaced-source", "14", "source")]


def test_a_bare_remote_id_is_upgraded_only_on_evidence(cleaned):
    result = cleaned(
        event("prefixed", externalId=" outlook-A-b= "),
        event("listed", externalId="x", todoListIds=["l"]),
        event("sourced", externalId="x", source="google:calendar", todoListIds=["l"]),
        event("both", externalId="x", todoListIds=["l"], calendarIds=["c"]),
    )
    ids = ["outlook:calendar:A-b=", "outlook:todo:x", "google:calendar:x", "x"]
    assert [record["externalId"] for record in result.events] == ids
    assert result.errors == [("canonical-external-id", "both", "externalId")]


def test_legacy_fields_and_empty_values_go_and_users_data_stays(cleaned):
    own = {"emoji": "🎓", "color": "", "notes": "n", "mine": [], "deletedAt": None, "reminder": 0}
    legacy = {"type": "t", "category": "c", "creator": "me", "isNote": False, "_isVirtualTime": False}
    result = cleaned(event(attendees=[], description="", organizer=None, **legacy, **own))
    assert (result.event, result.errors) == (event(**own), [])
    assert [field for _, _, field in result.warnings] == ["emoji", "color", "notes", "mine"]


def test_shapes_with_one_reading_are_mended(cleaned):
    config = {"calendarIds": " c ", "syncMode": "", "other": ""}
    result = cleaned(event(tags=[" a", "", 7], calendarIds="c", subEventConfig=config, eventlog="Hi"))
    slate = '[{"type":"paragraph","children":[{"text":"Hi"}]}]'
    assert result.event.pop("eventlog")["slateJson"] == slate
    assert result.event == event(
        tags=["a", 7],
        calendarIds=["c"],
        subEventConfig={"calendarIds": ["c"], "other": ""},
    )
    assert result.errors == [("clean-lists", "e", "tags")]


def test_content_becomes_the_title_or_goes_or_stays(cleaned):
    result = cleaned(
        event("none", content="A", title={"simpleTitle": ""}),
        event("equal", content="A", title="A"),
        event("other", content="B", title={"simpleTitle": "A"}),
    )
    assert [(e["title"]["simpleTitle"], e.get("content")) for e in result.events] == [("A", None)] * 2 + [
        ("A", "B")
    ]
    assert result.errors == [("no-legacy-fields", "other", "content")]


def test_deadlines_and_parents_are_never_inferred(cleaned):
    result = cleaned(
        event("a", isDeadline=True, endTime=STAMP, childEventIds=["b"]),
        event("b", isDeadline=True, dueDateTime=STAMP, childEventIds=["c"]),
        event("c", parentEventId="b"),
    )
    assert result.events == [
        event("a", endTime=STAMP),
        event("b", dueDateTime=STAMP),
        event("c", parentEventId="b"),
    ]
    assert result.warnings == [
        ("deadline-is-explicit", "a", "isDeadline"),
        ("parent-is-explicit", "a", "childEventIds"),
    ]


def test_only_a_marked_time_is_virtual(cleaned):
    result = cleaned(
        event("a", _isVirtualTime="true", startTime="junk", endTime=1), event("b", startTime=STAMP)
    )
    assert result.events == [event("a"), event("b", startTime=STAMP)]
    assert (result.errors, result.warnings) == ([], [("suspect-virtual-time", "b", "startTime")])


def test_signal_flags_give_one_signal_per_type(cleaned):
    flags = dict.fromkeys(("isImportant", "isHighlight", "hasDoubt", "hasQuestions", "needsAction"), True)
    result = cleaned(
        event(title="T", updatedAt="2025-01-02T00:00:00Z", **flags), event("off", isImportant=False)
    )
    assert [signal["type"] for signal in result.signals] == ["highlight", "question", "action_item"]
    facts = {(s["eventId"], s["content"], s["timestamp"], s["createdBy"]) for s in result.signals}
    assert (facts, result.errors) == ({("e", "T", "2025-01-02 08:00:00", "system")}, [])


def test_a_signal_is_deleted_with_its_event_and_never_invented(cleaned):
    waiting = [
        event("a", hasDoubt=True, updatedAt="?"),
        event("b", signalCount=2),
        *[event("c", hasDoubt=1)] * 2,
    ]
    result = cleaned(event(hasDoubt=True, deletedAt=STAMP), *waiting)
    assert [(signal["eventId"], signal["deletedAt"]) for signal in result.signals] == [("e", STAMP)]
    assert result.events[1:] == waiting


def test_synced_calendars_become_mappings_unless_they_conflict(cleaned):
    def remote(calendar, id, **more):
        return {"calendarId": calendar, "remoteEventId": id, **more}

    result = cleaned(
        event(
            externalMappings=[remote("a", "1")],
            syncedPlanCalendars=[remote("a", "1"), remote("b", "2", etag="x")],
            syncedActualCalendars=[remote("b", "3"), remote("c", "4")],
        )
    )
    mappings = [remote("a", "1"), remote("b", "2", etag="x", scope="plan"), remote("c", "4", scope="actual")]
    assert result.event == event(externalMappings=mappings, syncedActualCalendars=[remote("b", "3")])
    assert result.errors == [("no-legacy-fields", "e", "syncedActualCalendars")]


def test_the_times_of_other_tables_are_converted(cleaned):
    result = cleaned(event(), sky_store=[{"eventId": "e", "pinnedAt": 1735689600000}])
    assert (result.sky_store, result.errors) == ([{"eventId": "e", "pinnedAt": STAMP}], [])


def test_a_derived_store_that_the_migration_outdates_is_reported(cleaned):
    result = cleaned(
        event(isImportant=True), signals=[], event_signal_index=[{"eventId": "e", "highlightCount": 0}]
    )
    assert (len(result.signals), result.errors) == (1, [("derived-equals-rebuild", "e", "highlightCount")])


def test_an_object_that_was_serialized_once_too_often_does_not_become_text(cleaned):
    objects = {"title": {"simpleTitle": "Plan"}, "eventlog": {"slateJson": "[]", "updatedAt": STAMP}}
    result = cleaned(
        event(**{field: dumps(value) for field, value in objects.items()}), event("f", title="{}")
    )
    assert (result.event, result.by_id["f"]["title"]["simpleTitle"]) == (event(**objects), "{}")


def test_empty_values_leave_the_sub_event_configuration(cleaned, audited):
    old = event(subEventConfig={"calendarIds": [], "syncMode": None, "own": []})
    assert audited(old) == [
        ("stored-empty-list", "e", "subEventConfig.calendarIds"),
        ("no-empty-defaults", "e", "subEventConfig.syncMode"),
    ]
    assert cleaned(old).event == event(subEventConfig={"own": []})


def test_a_value_of_the_wrong_shape_is_left_whole_and_stops_nothing(cleaned):
    odd = {"checked": {"doneAt": "2025-11-05T16:30:00Z"}}
    result = cleaned(event(isNote=True, **odd), event("f", title='{"simpleTitle": "x", "fullTitle": 4}'))
    assert result.events == [event(**odd), event("f", title={"simpleTitle": "x", "fullTitle": 4})]
    assert [error[:2] for error in result.errors] == [("clean-lists", "e"), ("layered-title", "f")]
