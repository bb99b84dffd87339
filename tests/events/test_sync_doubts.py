"""Sync under each reading of what Graph may do: it deletes nothing on a doubt, and hides no gap."""

import sqlite3
from contextlib import closing
from datetime import UTC, datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

import pytest

from reference_impl import FixedClock
from reference_impl.events import open_backend
from reference_impl.events.scratch import scratch_backend
from reference_impl.events.sync import Container, GraphClient
from reference_impl.events.sync.simulated import Outage
from tests.events.graph_stand_in import TOKEN, Answer, StandIn
from tests.events.test_sync import CHORES, EVENT, HOME, MEETING, WORK, hour_from

TASK = {"id": "t", "title": "Report", "todoListIds": ["chores"], "dueDateTime": "2026-01-16 17:30:00"}
both_deletions = pytest.mark.parametrize("quirks", [[], ["deleted-events-answer"]], ids=["404", "200"])


@pytest.fixture
def clock():
    return FixedClock(datetime(2026, 1, 10, tzinfo=UTC), ZoneInfo("Asia/Shanghai"))


@pytest.fixture
def graph(clock):
    with StandIn(clock) as server:
        yield server


@pytest.fixture
def remote(graph):
    return graph.mailbox


@pytest.fixture
def client(graph):
    with GraphClient(lambda: TOKEN, graph.url, sleep=lambda seconds: None) as opened:
        yield opened


@pytest.fixture
def app(clock):
    with scratch_backend(clock) as backend:
        yield backend


@pytest.fixture
def sync(app, client, clock):
    """Runs rounds over HTTP, two hours apart, and gives the last one's errors."""

    def run(rounds=1, **options):
        for _ in range(rounds):
            report = app.sync.run(client, **options)
            clock.instant += timedelta(hours=2)
        return report.errors

    return run


@pytest.fixture
def sent(app, remote, sync):
    """Creates and sends a record, and gives the id of its item."""

    def send(fields=EVENT, **more):
        app.events.create(fields | more, "editor")
        sync()
        remote.writes.clear()
        return app.events.get(fields["id"])["externalId"].split(":")[2]

    return send


def make_series(remote, master_id, days=(11, 12), hour="01"):
    remote.put(WORK, MEETING | {"id": master_id, "subject": "Review", "type": "seriesMaster"})
    for day in days:
        fields = {"id": f"day{day}", "subject": "Review", "type": "occurrence", "seriesMasterId": master_id}
        remote.put(WORK, fields | hour_from(f"2026-01-{day}T{hour}:00:00"))


def written(remote):
    return [(write["request"], write.get("id")) for write in remote.writes]


def status(app, event_id="e"):
    return app.events.get(event_id, include_deleted=True).get("syncStatus")


@pytest.mark.parametrize(("hour", "start"), [("01", "09"), ("05", "13")])
def test_an_event_that_becomes_a_series_is_its_first_occurrence(app, remote, sync, sent, hour, start):
    make_series(remote, sent(tags=["mine"]), hour=hour)
    assert sync(2) == []
    event = app.events.get("e")
    assert (event["externalId"], event["tags"]) == ("outlook:calendar:day11", ["mine"])
    assert (event["startTime"], len(app.events.find())) == (f"2026-01-11 {start}:00:00", 2)
    app.events.delete("e", "editor")
    sync()
    assert written(remote) == [("delete", "day11")]


def test_an_imported_record_of_a_master_is_the_occurrence_of_its_day(app, remote, sync):
    make_series(remote, "M")
    block = {"startTime": "2026-01-12 09:00:00", "endTime": "2026-01-12 10:00:00"}
    app.events.create(EVENT | block | {"source": "outlook:calendar", "externalId": "M"}, "sync")
    assert sync(2) == []
    assert app.events.get("e").items() >= (block | {"externalId": "outlook:calendar:day12"}).items()
    assert (len(app.events.find()), remote.writes) == (2, [])


@both_deletions
@pytest.mark.parametrize("container_ids", [None, []])
def test_a_master_is_never_written_or_missed(app, remote, sync, sent, quirks, container_ids):
    remote.quirks = quirks
    make_series(remote, sent(), days=[12])
    app.events.update("e", {"title": "Local"}, "editor")
    assert "whole series" in sync(container_ids=container_ids)[0]
    sync(2)
    assert (status(app), app.events.get("e")["title"]["simpleTitle"]) == ("error", "Local")
    app.events.delete("e", "editor")
    assert "whole series" in sync(container_ids=container_ids)[0]
    assert (status(app), remote.writes) == (None, [])


@pytest.mark.parametrize("deleted", ["outlook:calendar:M", "outlook:calendar:day11"])
def test_either_twin_in_a_store_of_version_1_can_be_deleted(tmp_path, remote, client, clock, deleted):
    """Version 1.0 kept the record of a master beside that of its first occurrence."""
    dump = Path(__file__).with_name("series_twins.sql").read_text(encoding="utf-8")
    with closing(sqlite3.connect(tmp_path / "app.db")) as database:
        database.executescript(dump)
    make_series(remote, "M")
    with open_backend(f"sqlite:///{tmp_path / 'app.db'}", clock) as app:
        app.sync.run(client)
        assert (len(app.events.find()), status(app)) == (3, "error")
        app.events.delete(app.events.find(externalId=deleted)[0]["id"], "editor")
        for _ in range(2):
            app.sync.run(client)
        left = sorted((each["externalId"], each["syncStatus"]) for each in app.events.find())
    assert left == [("outlook:calendar:day11", "synced"), ("outlook:calendar:day12", "synced")]
    assert remote.writes == []


@pytest.mark.parametrize("mode", [None, "send-only"])
def test_an_event_of_a_shared_calendar_is_edited_and_deleted(app, graph, remote, sync, sent, mode):
    graph.shared = {"work"}
    item_id = sent(syncMode=mode)
    app.events.update("e", {"title": "Local"}, "editor")
    sync()
    assert [item["subject"] for item in remote.held_in("work")] == ["Local"]
    app.events.delete("e", "editor")
    sync()
    assert written(remote) == [("update", item_id), ("delete", item_id)]


@both_deletions
@pytest.mark.parametrize("home", [WORK, HOME], ids=["shared", "other"])
@pytest.mark.parametrize("ignores_the_calendar", [False, True])
def test_a_meeting_moved_out_of_the_window_is_followed(
    app, graph, remote, sync, sent, quirks, home, ignores_the_calendar
):
    remote.quirks, graph.ignores_the_calendar = quirks, ignores_the_calendar
    graph.shared = {"work"}
    remote.put(home, {"id": sent(), **hour_from("2027-01-11T01:00:00")})
    assert sync(2) == []
    event = app.events.get("e")
    assert (event["startTime"], event["calendarIds"]) == ("2027-01-11 09:00:00", [home.id])


@pytest.mark.parametrize(("day", "container_ids"), [("2027-01-11", None), ("2026-01-12", ["work"])])
def test_a_meeting_moved_between_shared_calendars_is_followed(
    app, graph, remote, sync, sent, day, container_ids
):
    graph.shared = {"work", "home"}
    remote.put(HOME, {"id": sent(), **hour_from(f"{day}T01:00:00")})
    assert sync(2, container_ids=container_ids) == []
    assert [(each["startTime"], each["calendarIds"]) for each in app.events.find()] == [
        (f"{day} 09:00:00", ["home"])
    ]


@both_deletions
@pytest.mark.parametrize("container_ids", [None, ["work"]])
def test_a_remote_deletion_arrives_and_is_not_edited(app, remote, sync, sent, quirks, container_ids):
    remote.quirks = quirks
    remote.remove(sent())
    remote.put(HOME, MEETING)
    sync(container_ids=container_ids)
    assert status(app) == "pending"
    app.events.update("e", {"title": "Local"}, "editor")
    assert sync(container_ids=container_ids) == []
    assert (app.events.find(id="e"), remote.writes) == ([], [])


@both_deletions
def test_a_deletion_whose_answer_is_lost_ends_as_done(app, graph, remote, sync, sent, quirks):
    remote.quirks = quirks
    sent()
    app.events.delete("e", "editor")
    graph.once("DELETE", lambda request: graph.answer(request) and Answer(504))
    assert (sync(), status(app), remote.held_in("work")) == ([], "synced", [])


@pytest.mark.parametrize("code", [403, 404])
def test_a_refused_deletion_is_not_called_done(app, remote, sync, sent, code):
    sent()
    app.events.delete("e", "editor")
    remote.outage = Outage(["delete"], code)
    assert str(code) in sync()[0]
    assert status(app) == "error"


@pytest.mark.parametrize("mode", [None, "send-only"])
def test_a_404_for_a_listed_item_is_no_deletion(app, remote, sync, sent, mode):
    sent(syncMode=mode)
    app.events.update("e", {"title": "Local"}, "editor")
    remote.outage = Outage(["get"], 404)
    sync(2)
    assert (status(app), remote.writes) == ("error", [])
    remote.outage = Outage()
    sync()
    assert [item["subject"] for item in remote.held_in("work")] == ["Local"]


@pytest.mark.parametrize(
    ("fields", "target"), [(EVENT, HOME), (TASK, Container("todo", "home"))], ids=["event", "task"]
)
def test_an_item_moved_to_an_unreadable_container_stays(app, remote, sync, sent, fields, target):
    remote.put(target, {"id": sent(fields)})
    remote.outage = Outage(["list"], 403, container_id="home")
    assert sync(3)
    assert [each["id"] for each in app.events.find()] == [fields["id"]]


@pytest.mark.parametrize(
    ("quirks", "outcome", "tasks"), [([], "synced", 1), (["recurring-tasks-split"], "error", 2)]
)
def test_a_new_deadline_of_a_recurring_task_is_sent_once(app, remote, sync, sent, quirks, outcome, tasks):
    remote.quirks = quirks
    remote.put(CHORES, {"id": sent(TASK), "recurrence": {"pattern": {"type": "weekly"}}})
    app.events.update("t", {"dueDateTime": "2026-01-20 09:00:00"}, "plan")
    assert ["dueDateTime" in error for error in sync()] == [True] * len(quirks)
    app.events.update("t", {"title": "Local"}, "plan")
    app.sync.queue.rebuild()
    sync(2)
    assert (status(app, "t"), app.events.get("t")["dueDateTime"]) == (outcome, "2026-01-20 09:00:00")
    app.events.update("t", {"dueDateTime": TASK["dueDateTime"]}, "plan")
    sync()
    assert (status(app, "t"), len(remote.held_in("chores"))) == ("synced", tasks)


@pytest.mark.parametrize("method", ["POST", "PATCH"])
@pytest.mark.parametrize(
    ("answered", "outcome"),
    [
        ({"subject": "Loc"}, "error"),
        ({"attendees": []}, "error"),
        ({"attendees": [{"emailAddress": {"address": "LI@example.com", "name": "Li"}}]}, "synced"),
        ({"body": {"contentType": "text", "content": "One\r\n\r\ntwo\r\n"}}, "synced"),
    ],
)
def test_an_answer_is_compared_with_what_was_sent(app, graph, sync, sent, method, answered, outcome):
    def alter(request):
        request.body |= answered
        return graph.answer(request)

    graph.once(method, alter)
    fields = {"title": "Local", "description": "One\ntwo", "attendees": [{"email": "li@example.com"}]}
    sent(**fields if method == "POST" else {})
    app.events.update("e", fields, "editor")
    sync(2)
    assert (status(app), app.events.get("e")["title"]["simpleTitle"]) == (outcome, "Local")


@pytest.mark.parametrize("fields", [{"syncMode": "receive-only"}, {"description": "Notes"}])
def test_an_edit_that_is_held_back_is_not_called_synced(app, remote, sync, sent, fields):
    remote.put(WORK, {"id": sent(), "isOnlineMeeting": True})
    app.events.update("e", fields | {"title": "Local"}, "editor")
    sync(2)
    assert status(app) == (None if "syncMode" in fields else "error")


@pytest.mark.parametrize("quirks", [[], ["changed-retries-fail"]])
def test_a_changed_retry_ends_as_one_item(app, remote, sync, quirks):
    remote.quirks, remote.outage = quirks, Outage(["create"], 504, applied=True)
    app.events.create(EVENT, "editor")
    sync()
    app.events.update("e", {"title": "Local"}, "editor")
    remote.outage = Outage()
    assert (sync(container_ids=[]), status(app)) == ([], "synced")
    assert [item["subject"] for item in remote.held_in("work")] == ["Local"]


def test_an_item_listed_under_another_form_of_its_id_is_not_missed(app, remote, sync, sent, monkeypatch):
    item = remote.put(WORK, {"id": sent(), "iCalUId": "uid"})
    monkeypatch.setattr(remote, "items", lambda *_: [item | {"id": "other-form"}])
    sync(2)
    assert status(app) == "synced"


def test_a_duplicate_that_is_not_named_waits_for_a_listing(app, graph, remote, sync):
    app.events.create(EVENT, "editor")
    refusal = Answer(400, {"error": {"code": "ErrorDuplicateTransactionId"}})
    graph.once("POST", lambda request: graph.answer(request) and refusal)
    sync(2)
    assert (len(app.events.find()), len(remote.held_in("work")), status(app)) == (1, 1, "synced")


def test_lists_of_either_form_are_read_once(graph, remote, client):
    for name in ("plain", "hidden"):
        remote.put(Container("todo", name), {"title": name})
    graph.delta_only = {"hidden"}
    assert [each.id for each in client.containers("todo")] == ["plain", "hidden"]
    for delta in (Answer(200, {"value": [{"id": "old", "@removed": {}}]}), Answer(400)):
        graph.once("GET", lambda request, delta=delta: delta, "delta")
        assert [each.id for each in client.containers("todo")] == ["plain"]


@pytest.mark.parametrize(
    "fields",
    [
        {"externalMappings": [{"calendarId": "work", "remoteEventId": "M", "scope": "actual"}]},
        {"externalId": "outlook:calendar:M", "syncMode": "send-only"},
    ],
)
def test_an_imported_record_that_never_chose_its_calendar_deletes_nothing(app, remote, sync, fields):
    remote.put(WORK, MEETING)
    app.events.create(EVENT | fields | {"source": "local:plan", "calendarIds": None}, "repair")
    app.sync.queue.rebuild()
    sync(2)
    assert (len(app.events.find()), remote.writes) == (1, [])


def test_a_task_typed_again_in_to_do_is_not_deleted_with_the_failed_one(app, remote, sync):
    remote.outage = Outage(["create"], 504)
    app.events.create(TASK, "plan")
    remote.put(CHORES, {"title": "Other"})
    sync()
    remote.put(CHORES, {"id": "T", "title": "Report", "createdDateTime": "2026-01-10T00:01:00Z"})
    app.events.delete("t", "plan")
    sync(2)
    assert "T" in [task["id"] for task in remote.held_in("chores")]


def test_an_event_with_an_unsent_task_outlives_its_meeting(app, remote, sync, sent):
    remote.outage = Outage(["create"], container_id="chores")
    remote.remove(sent(todoListIds=["chores"], checkType="once"))
    sync(2)
    assert app.events.get("e")["todoListIds"] == ["chores"]
