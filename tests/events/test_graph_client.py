"""The real client over a socket, with the whole sync running through it."""

import json
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from reference_impl import FixedClock, Refusal
from reference_impl.events.manners import Pattern
from reference_impl.events.scratch import scratch_backend
from reference_impl.events.sync import Container, GraphClient, RemoteError
from tests.events.graph_stand_in import TOKEN, Answer, StandIn

WORK, CHORES = Container("calendar", "work="), Container("todo", "chores=")
BLOCK = {"startTime": "2026-01-11 09:00:00", "endTime": "2026-01-11 10:00:00"}
EVENT = {"id": "e", "title": "Review", "calendarIds": [WORK.id], **BLOCK}
TASK = {"id": "t", "title": "Report", "todoListIds": [CHORES.id], "dueDateTime": "2026-01-16 17:30:00"}
MEETING = {
    "subject": "Meeting",
    "start": {"dateTime": "2026-01-11T01:00:00", "timeZone": "UTC"},
    "end": {"dateTime": "2026-01-11T02:00:00", "timeZone": "UTC"},
}


@pytest.fixture
def clock():
    # A zone that Graph does not know by this name.
    return FixedClock(datetime(2026, 1, 10, tzinfo=UTC), ZoneInfo("Asia/Kathmandu"))


@pytest.fixture
def graph(clock):
    with StandIn(clock) as server:
        yield server


@pytest.fixture
def sleeps():
    return []


@pytest.fixture
def client(graph, sleeps):
    with GraphClient(lambda: TOKEN, graph.url, sleep=sleeps.append) as opened:
        yield opened


@pytest.fixture
def app(clock):
    with scratch_backend(clock) as backend:
        yield backend


def titles(app):
    return sorted(event["title"]["simpleTitle"] for event in app.events.find())


def test_both_directions_from_creation_to_deletion(app, graph, client, clock):
    mailbox = graph.mailbox
    app.events.create(EVENT | {"title": "周会 \ud83d", "eventlog": "a < b\n  c"}, "editor")
    app.events.create(TASK, "plan")
    mailbox.put(
        WORK, MEETING | {"id": "AAMk-in_=", "body": {"contentType": "html", "content": "<p>R&amp;D</p>"}}
    )
    report = app.sync.run(client)
    assert (report.received, report.sent, report.errors) == (1, 2, [])
    _, sent = mailbox.held_in(WORK.id)
    assert (sent["subject"], sent["start"]["dateTime"]) == ("周会 \ud83d", "2026-01-11T03:15:00.0000000")
    (task,) = mailbox.held_in(CHORES.id)
    assert task["dueDateTime"]["dateTime"] == "2026-01-15T18:15:00.0000000"
    (meeting,) = app.events.find(externalId="outlook:calendar:AAMk-in_=")
    assert (meeting["startTime"], meeting["description"]) == ("2026-01-11 06:45:00", "R&D")

    clock.instant += timedelta(hours=1)
    mailbox.put(WORK, {"id": sent["id"], "subject": "Renamed"})
    app.check_ins.set_checked("t", True)
    app.events.delete(meeting["id"], "editor")
    assert app.sync.run(client).errors == []
    assert titles(app) == ["Renamed", "Report"]
    assert app.history.of("e")[-1]["source"] == "external-sync"
    assert app.events.get("e")["description"] == "a < b\n  c"
    assert app.events.get("t")["dueDateTime"] == TASK["dueDateTime"]
    assert [request.body for request in graph.requests if request.method == "PATCH"] == [
        {"status": "completed"}
    ]
    assert [item["id"] for item in mailbox.held_in(WORK.id)] == [sent["id"]]

    mailbox.remove(task["id"])
    app.sync.run(client)
    app.sync.run(client)
    assert titles(app) == ["Renamed"]


def test_every_page_is_read_with_the_same_preferences(app, graph, client):
    ids = {graph.mailbox.put(WORK, MEETING)["id"] for _ in range(21)}
    assert app.sync.run(client).errors == []
    assert {event["externalId"].removeprefix("outlook:calendar:") for event in app.events.find()} == ids
    assert sum("skiptoken" in request.target for request in graph.requests) == 3


def test_the_window_is_three_months_each_way_in_utc(app, graph, client):
    graph.mailbox.put(WORK, MEETING)
    app.sync.run(client)
    (view,) = (request.target for request in graph.requests if "calendarView" in request.target)
    assert "startDateTime=2025-10-10T00%3A00%3A00Z&endDateTime=2026-04-12T00%3A00%3A00Z" in view


@pytest.mark.parametrize(
    "page",
    [
        Answer(500),
        Answer(200, "<html>Sign in</html>"),
        Answer(200, {}),
        Answer(200, {"value": [1]}),
        Answer(0),
    ],
    ids=["error", "html", "no-items", "not-items", "hang-up"],
)
def test_a_listing_that_breaks_off_deletes_nothing(app, graph, client, page):
    first, _ = (graph.mailbox.put(WORK, MEETING) for _ in range(2))
    app.sync.run(client)
    graph.mailbox.remove(first["id"])
    graph.intercept = lambda request: page if "skiptoken" in request.target else None
    assert all(app.sync.run(client).errors for _ in range(2))
    assert len(titles(app)) == 2


@pytest.mark.parametrize(
    "link",
    [
        "{other}/me/calendars",
        "//{other_host}/v1.0",
        "http://localhost:{port}/v1.0",
        "https://{host}/v1.0",
        "http://{host}@{other_host}/v1.0",
        "http://name:word@{host}/v1.0",
        "http://[",
        "me/calendars",
    ],
)
def test_the_token_follows_no_link_to_another_origin(graph, client, clock, link):
    with StandIn(clock) as other:
        host, other_host = (f"127.0.0.1:{server.server_port}" for server in (graph, other))
        link = link.format(other=other.url, other_host=other_host, host=host, port=graph.server_port)
        graph.once("GET", lambda request: Answer(200, {"value": [], "@odata.nextLink": link}))
        with pytest.raises(RemoteError, match="next page"):
            client.containers("calendar")
        assert (len(graph.requests), other.requests) == (1, [])


def test_the_token_follows_no_redirect_and_no_proxy_in_the_clear(graph, clock, monkeypatch):
    with StandIn(clock) as other:
        monkeypatch.setenv("http_proxy", other.url.removesuffix("/v1.0"))
        monkeypatch.setenv("no_proxy", "")
        graph.once("GET", lambda request: Answer(307, headers=[("Location", other.url)]))
        with GraphClient(lambda: TOKEN, graph.url) as client, pytest.raises(RemoteError, match="307"):
            client.containers("calendar")
        assert other.requests == []


def test_plain_http_is_for_loopback_only():
    with pytest.raises(Refusal, match="use https"):
        GraphClient(lambda: TOKEN, "http://graph.invalid/v1.0")


def test_pages_in_a_circle_end(graph, client):
    graph.intercept = lambda request: Answer(200, {"value": [], "@odata.nextLink": f"{graph.url}/again"})
    with pytest.raises(RemoteError, match="circle"):
        client.containers("todo")


@pytest.mark.parametrize(
    ("retry_after", "waits"),
    [("2.128", [2.128] * 3), (None, [1, 2, 4]), ("soon", [1, 2, 4]), ("nan", [1, 2, 4]), ("-1", [1, 2, 4])],
)
def test_throttling_is_waited_out(app, graph, client, sleeps, retry_after, waits):
    headers = [("Retry-After", retry_after)] if retry_after else []
    graph.intercept = lambda request: (
        Answer(429, headers=headers) if request.body and len(sleeps) < 3 else None
    )
    app.events.create(TASK, "plan")
    assert app.sync.run(client).errors == []
    assert sleeps == waits
    assert len(graph.mailbox.held_in(CHORES.id)) == 1


def test_long_throttling_stops_all_requests_until_it_is_over(app, graph, client, sleeps, clock):
    app.events.create(EVENT, "editor")
    app.events.create(TASK, "plan")
    graph.once("POST", lambda request: Answer(429, headers=[("Retry-After", "600")]))
    assert "429" in app.sync.run(client).errors[0]
    assert (sleeps, graph.mailbox.writes) == ([], [])
    graph.requests.clear()
    clock.instant += timedelta(seconds=599)
    assert app.sync.run(client).errors == ["throttled until 2026-01-10 05:55:00"]
    assert graph.requests == []
    clock.instant += timedelta(seconds=1)
    assert app.sync.run(client).sent == 2


@pytest.mark.parametrize(("fields", "container"), [(EVENT, WORK), (TASK, CHORES)], ids=["event", "task"])
def test_a_creation_that_times_out_is_not_doubled(app, graph, clock, sleeps, fields, container):
    app.events.create(fields, "editor")
    graph.once("POST", lambda request: graph.answer(request) and graph.stall())
    with GraphClient(lambda: TOKEN, graph.url, timeout=1, sleep=sleeps.append) as impatient:
        app.sync.run(impatient)
        clock.instant += timedelta(hours=1)
        assert app.sync.run(impatient, container_ids=[]).errors == []
    (item,) = graph.mailbox.held_in(container.id)
    assert [event["externalId"] for event in app.events.find()] == [
        f"outlook:{container.resource}:{item['id']}"
    ]


def test_an_expired_token_stops_the_round_and_is_not_reported(app, graph):
    tokens = ["expired-dummy"]
    app.events.create(EVENT, "editor")
    with GraphClient(lambda: tokens[-1], graph.url) as client:
        (error,) = app.sync.run(client).errors
        assert "401" in error
        assert "expired-dummy" not in error
        assert len(graph.requests) == 1
        tokens.append(TOKEN)
        assert app.sync.run(client).sent == 1


def test_an_exchange_id_is_replaced_and_its_item_not_imported(app, graph, client):
    graph.mailbox.put(WORK, MEETING | {"id": "AA-b_c="})
    app.events.create({"source": "outlook:calendar", "externalId": "outlook-AA/b+c=", **BLOCK}, "sync")
    assert app.sync.run(client).errors == []
    assert [(each["externalId"], each["calendarIds"]) for each in app.events.find()] == [
        ("outlook:calendar:AA-b_c=", [WORK.id])
    ]


def test_too_many_attendees_is_an_error_that_waits_for_an_edit(app, graph, client, clock):
    crowd = [{"email": f"{number}@example.com"} for number in range(501)]
    app.events.create(EVENT | {"attendees": crowd}, "editor")
    assert "500 attendees" in app.sync.run(client).errors[0]
    clock.instant += timedelta(days=1)
    assert app.sync.run(client).errors == []
    assert [entry["status"] for entry in app.sync.queue.entries()] == ["dead"]
    app.events.update("e", {"attendees": crowd[:500]}, "editor")
    assert app.sync.run(client).sent == 1


def test_no_byte_of_a_signal_or_a_manner_is_on_the_wire(app, graph, client):
    app.events.create(EVENT, "editor")
    signal = app.signals.create(
        {"eventId": "e", "type": "question", "content": "PRIVATE", "createdBy": "user"}
    )
    pattern = {"name": "PRIVATE", "category": "search_pattern", "triggerPattern": {"a": 1}, "confidence": 0.9}
    manner = app.manners.create("PRIVATE", Pattern.read(pattern), "manner-agent")
    app.manners.apply(manner.id, "e", "chat-flow-agent", "PRIVATE")
    app.embeddings.compute_pending()
    app.sync.run(client)
    wire = json.dumps([vars(request) for request in graph.requests])
    assert "Review" in wire
    assert not any(secret in wire for secret in ("PRIVATE", signal.id, manner.id, "question"))
