import json
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import httpx
import jsonschema
import msgspec
import pytest

from driftgate.verify.cases import read_cases
from reference_impl import FixedClock, Refusal
from reference_impl.adapter import Adapter
from reference_impl.database import IN_MEMORY, connect
from reference_impl.reminders import Device, HttpBackend, Payload, ScheduleItems
from tests.http.servers import Reply, scripted_server

NOW = datetime(2026, 1, 10, tzinfo=UTC)
CLOCK = FixedClock(NOW, ZoneInfo("UTC"))
ITEM = {"title": "Review", "start_at": "2026-01-10T09:00:00+08:00", "metadata": {"reminder_minutes": 15}}


@pytest.fixture(params=["sqlite", "postgresql"])
def open_engine(request, tmp_path):
    """Each call gives another engine on one database, as another process would have."""
    on_file = request.param == "sqlite"
    url = f"sqlite:///{tmp_path}/a.db" if on_file else request.getfixturevalue("postgres_url")
    engines = []
    yield lambda: engines.append(connect(url)) or engines[-1]
    for engine in engines:
        engine.dispose()


@pytest.fixture
def items():
    return ScheduleItems(connect(IN_MEMORY))


def archive(device, number, item):
    return device.act(number, "archive", NOW, Payload.announcing([item]))


def test_any_text_reaches_the_notification(open_engine, items):
    title = "半 \ud83d \0 😀"
    created = ScheduleItems(open_engine()).create(ITEM | {"title": title})
    items.create(ITEM | {"title": title})
    Device(open_engine(), items, CLOCK).rebuild()

    assert ScheduleItems(open_engine()).overlapping(NOW) == [created]
    assert [each.payload.title for each in Device(open_engine(), items, CLOCK).pending()] == [title]


def test_racing_processes_queue_once_and_replay_one_at_a_time(open_engine, items):
    created, log = [items.create(ITEM) for _ in range(4)], []

    class Slow:
        def patch(self, item_id, patch, key):
            log.append(item_id)
            time.sleep(0.01)
            log.append(item_id)

    def run(device):
        accepted = [archive(device, number, item) for number, item in enumerate(created)]
        device.replay()
        return sum(accepted)

    devices = [Device(open_engine(), Slow(), CLOCK) for _ in range(3)]
    with ThreadPoolExecutor(3) as pool:
        assert sum(pool.map(run, devices)) == 4

    assert log == [item.id for item in created for _ in range(2)]


def test_any_error_of_the_back_end_is_kept_until_the_configured_limit(open_engine, items):
    class Broken:
        def patch(self, *_):
            raise OSError("no \0 route \ud83d")

    device = Device(open_engine(), Broken(), CLOCK, max_retries=1)
    archive(device, 1, items.create(ITEM))

    assert [entry.state for _ in range(3) for entry in device.replay()] == ["pending", "dead"]
    assert device.outbox()[0].last_error == r"OSError: no \0 route \ud83d"


def test_a_later_format_is_refused(open_engine, items):
    engine = open_engine()
    Device(engine, items, CLOCK)
    with engine.begin() as connection:
        connection.exec_driver_sql("UPDATE reference_formats SET version = 2")

    with pytest.raises(Refusal, match="format 2"):
        Device(engine, items, CLOCK)


@pytest.mark.parametrize(
    "reply", [None, Reply(503), Reply(404), Reply(200, b"<p>Sign in to this Wi-Fi")], ids=str
)
def test_a_failed_request_leaves_the_entry_and_the_alarms(reply, items):
    engine, first, second = connect(IN_MEMORY), items.create(ITEM), items.create(ITEM)
    Device(engine, items, CLOCK).rebuild()

    with scripted_server(lambda call: reply) as url, httpx.Client(base_url=url, trust_env=False) as client:
        device = Device(engine, HttpBackend(client), CLOCK)
        archive(device, 1, first)
        (entry,) = device.replay()
        with pytest.raises(Refusal):
            device.rebuild()

    assert entry.state == "pending"
    assert entry.last_error.startswith("BACKEND_FAILED")
    assert [each.payload.members for each in device.pending()] == [[second.id]]


def test_an_id_in_capitals_rings_and_is_archived(items):
    listed = msgspec.to_builtins(items.create(ITEM)) | {"id": "3F2B8C1E-5A47-4D9B-8E21-7C6A0D4F9B13"}
    clock = FixedClock(NOW, ZoneInfo("UTC"))

    with (
        scripted_server(lambda _: Reply(200, [listed])) as url,
        httpx.Client(base_url=url, trust_env=False) as client,
    ):
        device = Device(connect(IN_MEMORY), HttpBackend(client), clock)
        device.rebuild()
        clock.instant = device.pending()[0].fire_at
        (alert,) = device.deliver()
        device.act(alert.notification_id, "archive", alert.fire_at, alert.payload)
        device.rebuild()

    assert device.pending() == []


def test_a_back_end_may_say_more_or_less_than_the_reference(items):
    item = items.create(ITEM)
    listed = msgspec.to_builtins(item) | {"owner_id": 7, "metadata": {"reminder_minutes": 15, "version": 1}}

    def respond(call):
        return Reply(200, [listed]) if call.method == "GET" else Reply(204)

    with scripted_server(respond) as url, httpx.Client(base_url=url, trust_env=False) as client:
        device = Device(connect(IN_MEMORY), HttpBackend(client), CLOCK)
        device.rebuild()
        assert [each.payload.members for each in device.pending()] == [[item.id]]
        archive(device, 1, item)
        assert [entry.state for entry in device.replay()] == ["done"]


@pytest.mark.parametrize(
    ("op", "args"),
    [
        ("next_fire", {"startAt": "2026-01-10T10:00:00", "reminderMinutes": 5, "now": "2026-01-10T00:00Z"}),
        ("next_fire", {"startAt": "2026-02-30T10:00Z", "reminderMinutes": 5, "now": "2026-01-10T00:00Z"}),
        (
            "next_fire",
            {"startAt": "2026-01-10T10:00Z", "reminderMinutes": 10**30, "now": "2026-01-10T00:00Z"},
        ),
        ("next_fire", {"startAt": "2026-01-10T10:00Z", "reminderMinutes": -1, "now": "2026-01-10T00:00Z"}),
        ("retry_delay", {"retryCount": -1}),
        ("retry_delay", {"retryCount": True}),
        (
            "execution_id",
            {"notificationId": "1|archive", "actionId": "archive", "fireAt": "2026-01-10T00:00Z"},
        ),
        ("create_item", {"item": ITEM | {"end_at": "2026-01-10T00:59:59Z"}}),
        ("create_item", {"item": ITEM | {"start_at": "0001-01-01T00:00:00Z"}}),
        ("create_item", {"item": ITEM | {"colour": "red"}}),
        ("create_item", {"item": ITEM | {"metadata": {"reminderMinutes": 5}}}),
        ("get_item", {"item_id": "\ud83d\0"}),
    ],
)
def test_malformed_arguments_are_refused(op, args):
    with pytest.raises(Refusal):
        Adapter()[f"reminders.{op}"](args)


@pytest.mark.parametrize(("kind", "schema"), [("payload", "payload"), ("entry", "outbox-entry")])
def test_the_schemas_agree_with_the_cases(kind, schema, repository):
    folder = repository / "contracts/reminders"
    validator = jsonschema.Draft202012Validator(
        json.loads((folder / f"schemas/{schema}.json").read_text("utf-8")),
        format_checker=jsonschema.FormatChecker(),
    )
    steps = [step for case in read_cases(folder / f"cases/{kind}.yaml") for step in case.written.steps]

    assert [step.args for step in steps if validator.is_valid(step.args[kind]) != (step.expect is True)] == []
