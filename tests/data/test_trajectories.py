"""Tracked time that was stored as events."""

import pytest

from tests.data.exports import STAMP, dumps, event, timer

HOST = event("host", title={"simpleTitle": "Thesis"})
MENTION = dumps([{"children": [{"type": "eventMention", "eventId": "t", "children": []}]}])


def test_the_mark_decides_the_type(cleaned):
    marks = ("timerSessionId", "isTimer", "isTimeLog", "isOutsideApp")
    result = cleaned(HOST, *(timer(mark, **{"isTimer": False, mark: "1"}) for mark in marks))
    assert [activity["type"] for activity in result.activities] == ["timer", "timer", "manual", "outside_app"]
    assert (result.events, result.errors) == ([HOST], [])


def test_a_flag_names_the_type_of_a_session(cleaned):
    flags = ("isTimeLog", "isOutsideApp")
    result = cleaned(HOST, *(timer(flag, isTimer=..., timerSessionId="s", **{flag: True}) for flag in flags))
    assert [activity["type"] for activity in result.activities] == ["manual", "outside_app"]


def test_user_data_that_goes_with_a_removed_event_is_named(cleaned):
    result = cleaned(HOST, timer(emoji="⏱", isArchived=False, syncStatus="synced"))
    assert (result.events, result.warnings) == ([HOST], [("unregistered-data", "t", "emoji")])


@pytest.mark.parametrize("stays", [False, True])
def test_the_activity_takes_the_block_the_sync_and_the_tombstone(stays, cleaned):
    synced = [{"calendarId": "c", "remoteEventId": "r"}]
    sync = {"syncMode": "bidirectional", "calendarIds": ["c"], "deletedAt": STAMP}
    text = {"description": "d"} if stays else {}
    result = cleaned(
        HOST,
        timer(
            endTime=..., syncedActualCalendars=synced, externalId="outlook-r", source="local", **sync, **text
        ),
    )
    mapping = {
        "provider": "outlook",
        "resource": "calendar",
        "calendarId": "c",
        "externalId": "outlook:calendar:r",
    }
    assert result.activities[0] | {"id": "new"} == event(
        "new", source=..., hostEventId="host", type="timer", startTime="2025-02-01 09:00:00", **sync
    ) | {"externalMappings": [mapping]}
    kept = event("t", source="local:timelog", parentEventId="host", deletedAt=STAMP, **text)
    assert result.events[1:] == ([kept] if stays else [])


def test_a_remote_id_is_never_dropped_with_its_event(cleaned):
    known, unknown = (timer(id, source="local", externalId=f"outlook-{id}") for id in "ab")
    first, second = cleaned(HOST, known | {"calendarIds": ["c"]}, unknown).activities
    assert first["externalMappings"][0]["externalId"] == "outlook:calendar:a"
    assert second["externalId"] == "outlook:calendar:b"


@pytest.mark.parametrize(
    "fields", [{}, {"title": "Thesis"}, {"content": "Thesis", "eventlog": "", "type": "t"}]
)
def test_a_mere_time_block_is_removed(fields, cleaned):
    host = HOST | {"title": "Thesis", "childEventIds": ["t"], "tags": ["t"]}
    assert list(cleaned(timer(**fields), host).by_id) == ["host"]


@pytest.mark.parametrize(
    ("fields", "others", "tables"),
    [
        ({"title": "Chapter 2"}, [], {}),
        ({"eventlog": {"slateJson": "[]"}}, [], {}),
        ({"notes": "n"}, [], {}),
        ({"isImportant": True}, [], {}),
        ({"source": "local", "externalId": "todo-1"}, [], {}),
        ({}, [event(parentEventId="t")], {}),
        ({"linkedEventIds": ["e"]}, [event(backlinks=["t"])], {}),
        ({}, [event(blockedBy={"ids": ["t"]})], {}),
        ({}, [event(eventlog={"slateJson": MENTION})], {}),
        ({}, [], {"lib_store": [{"eventId": "t"}]}),
        ({}, [], {"attachments": [{"owner": "t"}]}),
        ({}, [], {"sync_queue": [{"id": "q", "data": {"id": "t"}}]}),
        ({}, [], {"pinned": '["t"]'}),
    ],
)
def test_text_or_a_reference_keeps_the_event_without_its_block(fields, others, tables, cleaned):
    result = cleaned(HOST, timer(**fields), *others, **tables)
    assert not {"startTime", "endTime", "isTimer"} & result.by_id["t"].keys()
    assert ([activity["hostEventId"] for activity in result.activities], result.errors) == (["host"], [])


@pytest.mark.parametrize("parent", [..., "gone", "t"])
def test_without_a_parent_the_event_is_its_own_host(parent, cleaned):
    result = cleaned(timer(parentEventId=parent))
    assert result.events == [event("t", source="local:timelog", parentEventId=parent)]
    assert result.activities[0]["hostEventId"] == "t"


def test_a_mark_without_a_start_makes_no_activity(cleaned):
    result = cleaned(HOST, timer(startTime=..., endTime=...), timer("v", _isVirtualTime=True))
    assert result.events[1:] == [event(id, source="local:timelog", parentEventId="host") for id in "tv"]
    assert result.activities == []


@pytest.mark.parametrize("timers", [[timer(startTime="Invalid Date")], [timer(id=...)], [timer(), timer()]])
def test_what_cannot_be_converted_keeps_its_marks(timers, cleaned):
    result = cleaned(HOST, *timers)
    assert result.events[1:] == [old | {"source": "local:timelog"} for old in timers]
    assert result.activities == [] and "no-trajectory-events" in [clause for clause, *_ in result.errors]


def test_a_source_alone_converts_only_on_request(cleaned):
    events = [HOST, timer(isTimer=..., source="local:timelog"), event("note", source="local:timelog")]
    result = cleaned(*events)
    assert (result.events, result.warnings) == (events, [("timelog-block", "t", "startTime")])
    result = cleaned(*events, options=["--option", "timelog-blocks"])
    assert (list(result.by_id), result.activities[0]["type"]) == (["host", "note"], "manual")


def test_a_row_that_an_old_client_writes_again_adds_nothing_twice(cleaned):
    legacy = [HOST | {"needsAction": True}, timer()]
    first = cleaned(*legacy)
    again = cleaned(*legacy, activities=first.activities, signals=first.signals)
    assert (again.events, again.activities, again.signals) == ([HOST], first.activities, first.signals)
    longer = cleaned(HOST, timer(endTime="2025-02-01 11:00:00"), activities=first.activities)
    assert longer.by_id["t"]["endTime"] == "2025-02-01 11:00:00"


def test_titles_are_compared_as_text_whatever_their_old_form(cleaned):
    slate = dumps([{"type": "paragraph", "children": [{"text": "Thesis"}]}])
    assert list(cleaned(event("host", title=slate), timer(title=slate)).by_id) == ["host"]
