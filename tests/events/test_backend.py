"""What the protocol cannot show: real databases, restarts, threads and failing listeners."""

import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import pytest

from reference_impl import FixedClock, Refusal
from reference_impl.events import CalendarFilter, Turn, open_backend

BLOCK = {"startTime": "2026-01-11 09:00:00", "endTime": "2026-01-11 10:00:00"}


@pytest.fixture
def clock():
    return FixedClock(datetime(2026, 1, 10, tzinfo=UTC), ZoneInfo("Asia/Shanghai"))


@pytest.fixture
def file_url(tmp_path):
    return f"sqlite:///{tmp_path / 'events.db'}"


@pytest.fixture(params=["file_url", "postgres_url"])
def url(request):
    return request.getfixturevalue(request.param)


@pytest.fixture
def backend(clock):
    with open_backend("sqlite://", clock) as opened:
        yield opened


def fill(backend):
    events = backend.events
    backend.tags.create({"id": "work", "name": "Work"})
    events.create(
        {"id": "a", "title": "周报 \ud83d", "eventlog": "x\0y", "tags": ["work"], **BLOCK}, "workspace"
    )
    events.create({"id": "b", "parentEventId": "a", "reminder": 0, "checkType": "once"}, "sky")
    events.create({"id": "gone"}, "library")
    backend.tree.move("b", "a")
    backend.tree.link("a", "b")
    backend.check_ins.set_checked("b", True)
    root = backend.cards.create_root("a", Turn("Why?", "Because."))
    backend.cards.summarize(backend.cards.create_sprout("a", [root["id"]], "local:ai_inline")["id"])
    events.delete("gone", "editor")
    backend.activities.start_timer("a")
    backend.activities.save_timer()


def state(backend):
    return [
        backend.events.find(include_deleted=True),
        backend.activities.find(),
        backend.views.membership(),
        backend.tree_index.rows(),
        backend.history.of("a"),
        backend.shelves.entries("workspace"),
    ]


def test_everything_survives_a_restart_and_a_rebuild(url, clock):
    with open_backend(url, clock) as backend:
        fill(backend)
        before = state(backend)

    with open_backend(url, clock) as backend:
        backend.rebuild_indexes()
        assert state(backend) == before
        assert backend.events.get("a")["title"]["simpleTitle"] == "周报 \ud83d"
        assert backend.events.get("a")["eventlog"]["plainText"] == "x\0y"
        assert backend.events.get("b")["reminder"] == 0
        day = ("2026-01-11 00:00:00", "2026-01-12 00:00:00")
        assert [event["id"] for event in backend.views.list_view("timelog", *day)] == ["a"]
        assert [event["id"] for event in backend.views.calendar(CalendarFilter(local=True), *day)] == ["a"]
        assert backend.activities.stop_timer()["hostEventId"] == "a"


def test_the_audit_finds_nothing_in_a_used_store(gate, file_url, clock, tmp_path):
    with open_backend(file_url, clock) as backend:
        fill(backend)

    run = gate("audit", tmp_path / "events.db", "--format", "json")

    assert (run.status, run.findings) == (0, [])


def test_opposite_moves_on_two_connections_make_no_cycle(url, clock):
    def move(backend, child, parent):
        try:
            backend.tree.move(child, parent)
        except Refusal as refusal:
            return refusal.code
        return "moved"

    with open_backend(url, clock) as one, open_backend(url, clock) as two, ThreadPoolExecutor(2) as pool:
        for round_ in range(5):
            a, b = (one.events.create({"id": f"{name}{round_}"}, "plan")["id"] for name in "ab")
            assert sorted(pool.map(move, (one, two), (a, b), (b, a))) == ["CYCLE", "moved"]


def test_a_later_format_is_refused(file_url, clock, tmp_path):
    with open_backend(file_url, clock):
        pass
    with closing(sqlite3.connect(tmp_path / "events.db")) as database, database:
        database.execute("UPDATE reference_formats SET version = 2")

    with pytest.raises(Refusal, match="upgrade driftgate"), open_backend(file_url, clock):
        pass


def test_a_failing_listener_undoes_the_whole_cascade(backend):
    def fail_on_the_host(change):
        if change.id == "a":
            raise OSError("disk full")

    fill(backend)
    before, heard = state(backend), []
    backend.hub.subscribe(heard.append)
    backend.events.listeners.append(fail_on_the_host)

    with pytest.raises(OSError, match="disk full"):
        backend.events.delete("a", "editor")

    assert (state(backend), heard) == (before, [])


def test_a_refusal_inside_a_transaction_can_be_passed_over(backend):
    heard = []
    backend.hub.subscribe(lambda change: heard.append(change.id))

    with backend.store.transaction():
        backend.events.create({"id": "kept"}, "editor")
        with pytest.raises(Refusal):
            backend.events.create({"id": "lost", "parentEventId": "missing"}, "plan")
        assert heard == []

    assert [event["id"] for event in backend.events.find()] == heard == ["kept"]


def test_a_failing_subscriber_harms_nobody(backend, caplog):
    heard = []
    backend.hub.subscribe(lambda change: 1 / 0)
    backend.hub.subscribe(heard.append)

    event = backend.events.create({}, "editor")

    assert [change.after for change in heard] == [event]
    assert "ZeroDivisionError" in caplog.text


def test_deleting_a_sprout_keeps_its_conversation(backend):
    backend.events.create({"id": "host"}, "editor")
    root = backend.cards.create_root("host", Turn("Why? Tell me.", "Because. That is all."))
    sprout = backend.cards.summarize(backend.cards.create_sprout("host", [root["id"]])["id"])
    assert (sprout["title"]["simpleTitle"], sprout["description"]) == ("Why?", "Why? Because.")

    backend.events.delete(sprout["id"], "editor")

    assert [card["id"] for card in backend.cards.roots("host")] == [root["id"]]


def test_deleting_a_host_stops_its_timer_and_keeps_the_time(backend):
    backend.events.create({"id": "host"}, "editor")
    backend.activities.start_timer("host")

    backend.events.delete("host", "editor")

    assert backend.activities.running_timer() is None
    assert [block["endTime"] for block in backend.activities.find()] == ["2026-01-10 08:00:00"]


def test_a_pure_operation_loads_no_database_library(repository):
    code = (
        "import sys; from reference_impl.adapter import Adapter;"
        "Adapter()['events.route']({'event': {}}); sys.exit('sqlalchemy' in sys.modules)"
    )

    assert subprocess.run([sys.executable, "-c", code], cwd=repository, check=False).returncode == 0


def test_an_edit_of_a_deleted_record_is_refused_even_when_it_changes_nothing(file_url, clock):
    with open_backend(file_url, clock) as app:
        app.events.create({"id": "e", "reminder": 5}, "editor")
        block = app.activities.create({"hostEventId": "e", "type": "manual", **BLOCK})
        app.activities.delete(block["id"])
        app.events.delete("e", "editor")
        with pytest.raises(Refusal, match="is deleted"):
            app.events.update("e", {"reminder": 5}, "editor")
        with pytest.raises(Refusal, match="is deleted"):
            app.activities.update(block["id"], BLOCK)


def test_an_export_has_the_activities_of_its_events(file_url, clock):
    with open_backend(file_url, clock) as app:
        for key in "ab":
            app.events.create({"id": key}, "editor")
            app.activities.create({"id": f"in-{key}", "hostEventId": key, "type": "manual", **BLOCK})
        app.activities.delete("in-b")
        assert [each["id"] for each in app.export(["a"])["activities"]] == ["in-a"]
        assert [each["id"] for each in app.export()["activities"]] == ["in-a", "in-b"]
