"""The reference's own choices in sync, and what the protocol cannot show: restarts, audits and races."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from reference_impl import FixedClock, Refusal
from reference_impl.events import open_backend
from reference_impl.events.scratch import scratch_backend
from reference_impl.events.sync import Container
from reference_impl.events.sync.inbound import from_graph
from reference_impl.events.sync.outbound import to_graph
from reference_impl.events.sync.simulated import Outage, SimulatedGraph

WORK, HOME, CHORES = Container("calendar", "work"), Container("calendar", "home"), Container("todo", "chores")
BLOCK = {"startTime": "2026-01-11 09:00:00", "endTime": "2026-01-11 10:00:00"}
EVENT = {"id": "e", "title": "Review", "calendarIds": ["work"], **BLOCK}
SHANGHAI = ZoneInfo("Asia/Shanghai")


def hour_from(start):
    end = (datetime.fromisoformat(start) + timedelta(hours=1)).isoformat()
    return {"start": {"dateTime": start, "timeZone": "UTC"}, "end": {"dateTime": end, "timeZone": "UTC"}}


MEETING = {"id": "M", "subject": "Meeting", **hour_from("2026-01-11T01:00:00")}


@pytest.fixture
def clock():
    return FixedClock(datetime(2026, 1, 10, tzinfo=UTC), SHANGHAI)


@pytest.fixture
def remote(clock):
    return SimulatedGraph(clock)


@pytest.fixture
def app(clock):
    with scratch_backend(clock) as backend:
        yield backend


@pytest.fixture
def sync(app, remote, clock):
    """Runs rounds, and lets an hour pass after each."""

    def run(rounds=1, **options):
        for _ in range(rounds):
            report = app.sync.run(remote, **options)
            clock.instant += timedelta(hours=1)
        return report

    return run


@pytest.fixture
def sent(app, remote, sync):
    """Creates and sends an event, and gives its item in the first calendar."""

    def send(**fields):
        app.events.create(EVENT | fields, "editor")
        sync()
        remote.writes.clear()
        return remote.held_in("work")[0]

    return send


@pytest.mark.parametrize("database", ["sqlite", "postgres"])
def test_sync_goes_on_after_restarts_and_the_store_audits_clean(
    database, request, tmp_path, clock, remote, gate
):
    url = (
        request.getfixturevalue("postgres_url")
        if database == "postgres"
        else f"sqlite:///{tmp_path / 'a.db'}"
    )
    remote.put(
        WORK, MEETING | {"attendees": [{"emailAddress": {"name": "Room"}}], "body": {"content": "a\0\ud83d"}}
    )
    remote.put(WORK, MEETING | {"id": "gone"})
    remote.put(CHORES, {"title": "Report", "status": "deferred"})
    with open_backend(url, clock) as app:
        app.events.create(EVENT | {"calendarIds": ["work", "home"], "todoListIds": ["chores"]}, "editor")
        app.events.create({"eventlog": "Note", "calendarIds": ["work"]}, "library")
        app.activities.create({"hostEventId": "e", "type": "manual", "calendarIds": ["home"], **BLOCK})
        remote.outage = Outage(["create"], 504, applied=True, container_id="home")
        assert len(app.sync.run(remote).errors) == 2
    remote.outage = Outage()
    remote.remove("gone")
    for _ in range(2):
        clock.instant += timedelta(hours=1)
        with open_backend(url, clock) as app:
            assert app.sync.run(remote).errors == []
            state = len(app.events.find()), app.sync.queue.entries()
    assert state == (4, [])
    assert [len(remote.held_in(each)) for each in ("work", "home", "chores")] == [3, 2, 2]
    audit = gate("audit", url, "--contract", "events", "--format", "json")
    assert (audit.status, audit.findings) == (0, [])


def test_edits_of_different_fields_both_survive(app, remote, sync, sent, clock):
    item = sent()
    remote.put(WORK, {"id": item["id"], "location": {"displayName": "Room 4"}})
    clock.instant += timedelta(minutes=1)
    app.events.update("e", {"title": "Local"}, "editor")
    sync(container_ids=[])
    assert app.events.get("e")["location"] == {"displayName": "Room 4"}
    assert [write["payload"] for write in remote.writes] == [{"subject": "Local"}]


def test_a_tie_keeps_the_local_edit(app, remote, sync, sent):
    remote.put(WORK, {"id": sent()["id"], "subject": "Remote"})
    app.events.update("e", {"title": "Local"}, "editor")
    sync()
    assert remote.held_in("work")[0]["subject"] == "Local"


def test_edits_during_a_request_are_kept_on_both_sides(app, remote, sync, sent, monkeypatch):
    item, patch = sent(), remote.update

    def slow_patch(*arguments):
        monkeypatch.undo()
        app.events.update("e", {"title": "Second"}, "editor")
        remote.put(WORK, {"id": item["id"], "location": {"displayName": "Room 4"}})
        with pytest.raises(Refusal, match="is running"):
            sync()
        return patch(*arguments)

    app.events.update("e", {"title": "First"}, "editor")
    monkeypatch.setattr(remote, "update", slow_patch)
    sync()
    assert app.events.get("e")["syncStatus"] == "pending"
    sync()
    assert remote.held_in("work")[0]["subject"] == "Second"
    assert app.events.get("e")["location"] == {"displayName": "Room 4"}


def test_the_wait_doubles_up_to_a_limit(app, remote, clock):
    remote.outage = Outage(["create"])
    app.events.create(EVENT, "editor")
    for attempt, minutes in enumerate([1, 2, 4, 8, 16, 32, 64, 64], 1):
        app.sync.run(remote)
        clock.instant += timedelta(minutes=minutes, seconds=-1)
        app.sync.run(remote)
        assert len(remote.writes) == attempt
        clock.instant += timedelta(seconds=1)


def test_an_event_deleted_after_a_lost_creation_leaves_no_item(app, remote, sync):
    remote.outage = Outage(["create"], 504, applied=True)
    app.events.create(EVENT, "editor")
    sync()
    app.events.delete("e", "editor")
    sync()
    assert (remote.held_in("work"), app.events.find()) == ([], [])


def test_a_later_task_of_the_same_name_is_not_taken_for_a_lost_one(app, remote, sync):
    remote.outage = Outage(["create"])
    app.events.create({"id": "t", "title": "Milk", "todoListIds": ["chores"]}, "plan")
    sync()
    app.events.delete("t", "plan")
    remote.put(CHORES, {"id": "T", "title": "Milk"})
    sync()
    assert [event["externalId"] for event in app.events.find()] == ["outlook:todo:T"]


def test_an_item_moved_out_of_the_window_is_followed(app, remote, sync, sent):
    remote.put(WORK, {"id": sent()["id"], **hour_from("2027-01-11T01:00:00")})
    sync(3)
    assert app.events.get("e")["startTime"] == "2027-01-11 09:00:00"


def test_an_item_moved_to_another_calendar_is_followed(app, remote, sync, sent):
    remote.put(HOME, {"id": sent()["id"]})
    sync(3)
    (event,) = app.events.find()
    assert (event["calendarIds"], event["externalMappings"][0]["calendarId"]) == (["home"], "home")
    assert (event["updatedAt"], remote.writes) == (event["createdAt"], [])


def test_an_event_outlives_one_of_two_items(app, remote, sync, sent):
    remote.remove(sent(calendarIds=["work", "home"])["id"])
    sync(3)
    assert (app.events.get("e")["calendarIds"], remote.writes) == (["home"], [])


def test_another_account_deletes_nothing(app, clock, sent):
    sent()
    app.events.update("e", {"title": "Local"}, "editor")
    for _ in range(3):
        app.sync.run(SimulatedGraph(clock))
        app.sync.queue.rebuild()
    assert app.events.get("e")["externalId"]


def test_an_edit_does_not_bring_back_a_deleted_item(app, remote, sync, sent):
    remote.remove(sent()["id"])
    app.events.update("e", {"title": "Local"}, "editor")
    sync()
    assert app.events.get("e")["syncStatus"] == "pending"
    sync()
    assert (app.events.find(), remote.writes, app.sync.queue.entries()) == ([], [], [])


def test_a_send_only_event_replaces_its_deleted_item(app, remote, sync, sent):
    remote.remove(sent(syncMode="send-only")["id"])
    app.events.update("e", {"title": "Local"}, "editor")
    sync()
    assert [item["subject"] for item in remote.held_in("work")] == ["Local"]


def test_edits_that_were_not_received_arrive_once_the_mode_allows(app, remote, sync, sent):
    remote.put(WORK, {"id": sent(syncMode="send-only")["id"], "subject": "Remote"})
    sync()
    app.events.update("e", {"syncMode": None}, "editor")
    sync()
    assert app.events.get("e")["title"]["simpleTitle"] == "Remote"


def test_choosing_a_calendar_again_finds_the_meeting_that_was_let_go(app, remote, sync):
    remote.put(WORK, MEETING)
    sync()
    (event,) = app.events.find()
    for calendars in (None, ["work"]):
        app.events.update(event["id"], {"calendarIds": calendars}, "editor")
        sync()
    assert (app.events.get(event["id"])["externalId"], remote.writes) == ("outlook:calendar:M", [])


def test_a_cancelled_meeting_is_not_imported_and_a_known_one_stays(app, remote, sync):
    remote.put(WORK, MEETING)
    sync()
    for item_id in "MN":
        remote.put(WORK, MEETING | {"id": item_id, "isCancelled": True, "subject": "Canceled: Meeting"})
    sync(2)
    assert [event["title"]["simpleTitle"] for event in app.events.find()] == ["Canceled: Meeting"]


def test_a_note_takes_a_time_only_when_it_is_moved(app, remote, sync):
    app.events.create({"id": "n", "calendarIds": ["work"]}, "library")
    sync()
    (item,) = remote.held_in("work")
    remote.put(WORK, {"id": item["id"], "end": {"dateTime": "2026-01-10T02:00:00Z"}})
    sync()
    assert "endTime" not in app.events.get("n")
    remote.put(WORK, {"id": item["id"], **hour_from("2026-01-11T01:00:00")})
    sync()
    assert app.events.get("n").items() >= BLOCK.items()


def test_an_answer_keeps_what_only_the_app_knows_of_people(app, remote, sync, sent):
    item = sent(attendees=[{"email": "Li@example.com", "phone": "1"}, {"name": "Wu"}])
    answer = {"emailAddress": {"address": "li@example.com"}, "status": {"response": "accepted"}}
    remote.put(WORK, {"id": item["id"], "attendees": [answer]})
    sync(2)
    li = {"email": "li@example.com", "phone": "1", "status": "accepted"}
    assert (app.events.get("e")["attendees"], remote.writes) == ([li, {"name": "Wu"}], [])


def test_a_change_of_zone_moves_no_meeting(app, remote, sync, sent, clock):
    sent()
    clock.zone = ZoneInfo("Europe/Berlin")
    app.events.update("e", {"title": "Local"}, "editor")
    sync()
    assert [write["payload"] for write in remote.writes] == [{"subject": "Local"}]
    assert app.events.get("e")["startTime"] == "2026-01-11 02:00:00"


def test_an_imported_store_is_followed_without_a_write(app, remote, sync):
    remote.put(WORK, MEETING | {"location": {"displayName": "Room 4"}})
    remote.put(WORK, MEETING | {"id": "old"})
    remote.put(CHORES, {"id": "T", "title": "Report", "status": "deferred"})
    mapping = {"calendarId": "work", "remoteEventId": "M", "scope": "plan"}
    app.events.create(
        EVENT | {"title": "Meeting", "source": "local:plan", "externalMappings": [mapping]}, "repair"
    )
    app.events.create({"id": "t", "title": "Report", "source": "outlook:todo", "externalId": "T"}, "sync")
    app.events.create(
        {"source": "outlook:calendar", "externalId": "old", "deletedAt": BLOCK["endTime"]}, "sync"
    )
    google = app.events.create(EVENT | {"id": "g", "source": "google:calendar", "externalId": "G"}, "sync")
    app.sync.queue.rebuild()
    assert sync(3).errors == []
    event, untouched, task = app.events.find()
    assert (event["externalMappings"], event["location"]) == ([mapping], {"displayName": "Room 4"})
    assert (task["todoListIds"], untouched, remote.writes) == (["chores"], google, [])


def test_a_deletion_before_the_first_round_still_reaches_the_item(app, remote, sync):
    remote.put(WORK, MEETING)
    app.events.create(
        EVENT | {"source": "outlook:calendar", "externalId": "M", "syncStatus": "synced"}, "sync"
    )
    app.events.delete("e", "editor")
    sync()
    assert remote.held_in("work") == []


def test_an_unreadable_item_is_reported_and_not_missed(app, remote, sync, monkeypatch):
    remote.put(WORK, MEETING)
    sync()
    unreadable = MEETING | {
        "start": {"dateTime": "2026-01-11T01:00:00", "timeZone": "tzone://Microsoft/Custom"}
    }
    monkeypatch.setattr(remote, "items", lambda *_: [unreadable, MEETING | {"id": "N"}])
    assert "neither a Windows nor an IANA" in sync(3).errors[0]
    assert len(app.events.find()) == 2


@pytest.mark.parametrize(
    ("properties", "code"),
    [
        ({"id": None}, "INVALID_FIELD"),
        ({"id": " "}, "INVALID_EXTERNAL_ID"),
        ({"attendees": ["Li"]}, "INVALID_FIELD"),
        ({"start": {"dateTime": "2026-02-30T00:00:00"}}, "INVALID_TIME"),
        ({"start": {"dateTime": "9999-12-31T23:59:59Z"}}, "INVALID_TIME"),
        *(
            ({"start": {"dateTime": "2026-01-11T01:00:00", "timeZone": zone}}, "INVALID_TIME")
            for zone in ("Asia", "../x", "\0", "\ud83d")
        ),
    ],
)
def test_a_malformed_item_is_refused(properties, code):
    with pytest.raises(Refusal) as refused:
        from_graph(MEETING | properties, WORK, SHANGHAI)
    assert refused.value.code == code


def test_the_year_one_means_never():
    task = {
        "id": "T",
        "createdDateTime": "0001-01-01T00:00:00Z",
        "dueDateTime": {"dateTime": "0001-01-01T00:00:00"},
    }
    assert not from_graph(task, CHORES, ZoneInfo("America/New_York")).keys() & {"createdAt", "dueDateTime"}


@pytest.mark.parametrize(
    ("fields", "code"),
    [
        ({"reminder": "15"}, "INVALID_FIELD"),
        ({"attendees": "Li"}, "INVALID_FIELD"),
        ({"endTime": "soon"}, "INVALID_TIME"),
        ({"isAllDay": True, "endTime": "9999-12-31 12:00:00"}, "INVALID_TIME"),
    ],
)
def test_a_malformed_event_is_refused(fields, code):
    with pytest.raises(Refusal) as refused:
        to_graph(EVENT | fields, "calendar", SHANGHAI)
    assert refused.value.code == code


def test_an_event_that_cannot_be_sent_is_still_saved(app, sync):
    app.events.create(EVENT | {"isAllDay": True, "endTime": "9999-12-31 12:00:00"}, "editor")
    assert "9999" in sync().errors[0]
    assert app.events.get("e")["syncStatus"] == "error"


@pytest.mark.parametrize("applied", [True, False])
@pytest.mark.parametrize("outage", [[], ["list"]])
def test_a_revert_after_a_lost_answer_stays_beside_a_later_remote_edit(
    app, remote, sync, sent, clock, applied, outage
):
    item = sent()
    app.events.update("e", {"title": "Draft", "attendees": [{"email": "li@example.com"}]}, "editor")
    remote.outage = Outage(["update"], 504, applied=applied)
    sync()
    app.events.update("e", {"title": "Review", "attendees": None}, "editor")
    clock.instant += timedelta(hours=1)
    named = [{"emailAddress": {"address": "li@example.com", "name": "Li"}}] if applied else []
    remote.put(WORK, {"id": item["id"], "location": {"displayName": "Room 4"}, "attendees": named})
    remote.outage = Outage(outage)
    sync()
    event, (item,) = app.events.get("e"), remote.held_in("work")
    assert (event["title"]["simpleTitle"], event["location"]["displayName"]) == ("Review", "Room 4")
    assert (item["subject"], item["attendees"], app.sync.queue.entries()) == ("Review", [], [])


def test_notes_on_a_meeting_keep_its_agenda_until_the_description_is_set(app, remote, sync):
    remote.put(WORK, MEETING | {"body": {"contentType": "text", "content": "Agenda"}})
    sync()
    (meeting,) = app.events.find()
    for changes, body in [
        ({"eventlog": "Notes"}, "Notes\n\nAgenda"),
        ({"eventlog": None}, "Agenda"),
        ({"eventlog": "Agenda\nNotes"}, "Agenda\nNotes"),
        ({"eventlog": "Done", "description": "Over"}, "Over"),
    ]:
        app.events.update(meeting["id"], changes, "editor")
        sync()
        assert remote.held_in("work")[0]["body"]["content"] == body


def test_many_lines_that_only_begin_like_a_signature_are_sent():
    text = "Log\r\n---" + "\r\nSynced by 4DNote" * 200 + "\r\nEnd"
    assert to_graph({"description": text}, "todo", SHANGHAI)["body"]["content"] == text
