"""A device on a real file and the server on a real socket, with the power cut at every step."""

import shutil
from datetime import UTC, datetime, timedelta
from itertools import count
from zoneinfo import ZoneInfo

import httpx
import pytest
from sqlalchemy import event

from reference_impl import FixedClock
from reference_impl.database import IN_MEMORY, connect
from reference_impl.reminders import Device, HttpBackend
from tests.http.servers import reference_server

START = datetime(2026, 1, 10, tzinfo=UTC)
MINUTE = timedelta(minutes=1)


class PowerCut(BaseException):
    pass


class Phone:
    """One run of the app. Each statement, commit, request and response is a step."""

    def __init__(self, folder, client, now, last_step=None):
        self.folder, self.last_step, self.steps = folder, last_step, []
        self.clock = FixedClock(now, ZoneInfo("UTC"))
        self.engine = connect(f"sqlite:///{folder}/phone.db")
        self.device = Device(self.engine, HttpBackend(client), self.clock)
        self.client = client

    def __enter__(self):
        event.listen(self.engine, "before_cursor_execute", lambda _, __, sql, *___: self.step(sql.split()[0]))
        event.listen(self.engine, "commit", lambda _: self.step("COMMIT"))
        self.client.event_hooks = {
            "request": [lambda request: self.step(request.method)],
            "response": [lambda response: response.read() and self.step("response")],
        }
        return self

    def __exit__(self, kind, *_):
        self.client.event_hooks = {}
        self.engine.dispose()
        return kind is PowerCut

    def step(self, name):
        self.steps.append(name)
        if len(self.steps) == self.last_step:
            # The next run starts from the files as they are now, journal and all, and not as cleaned up.
            shutil.copytree(self.folder, self.folder.with_suffix(".cut"))
            raise PowerCut


@pytest.fixture
def server():
    """A client of the server, and the ids of the items that it has written to, once for each write."""
    engine, written = connect(IN_MEMORY), []

    @event.listens_for(engine, "before_cursor_execute")
    def note(connection, cursor, sql, parameters, *_):
        if sql.startswith("UPDATE schedule_items"):
            written.append(parameters[0])

    with reference_server(engine) as url, httpx.Client(base_url=url, trust_env=False) as client:
        yield client, written


def ring(folder, client):
    """Two events ring together, and a third a minute later. Gives the two alerts."""
    for minutes in (1, 1, 2):
        times = {"start_at": (START + minutes * MINUTE).isoformat(), "end_at": None}
        client.post("/schedule-items", json={"title": "Review", **times, "metadata": {"reminder_minutes": 0}})
    folder.mkdir()
    with Phone(folder, client, START) as phone:
        phone.device.rebuild()
        phone.clock.instant += 2 * MINUTE
        return phone.device.deliver()


def handle(phone, both, third):
    """What the app does at a start: the system hands it the taps, perhaps not for the first time."""
    phone.device.act(both.notification_id, "archive", both.fire_at, both.payload)
    phone.device.act(third.notification_id, "snooze10m", third.fire_at, third.payload)
    phone.device.replay()
    phone.device.rebuild()


def test_each_action_takes_effect_once_whatever_step_is_the_last(server, tmp_path):
    client, written = server
    resent = 0
    for last_step in count(1):
        folder = tmp_path / str(last_step)
        both, third = ring(folder, client)
        written.clear()
        with Phone(folder, client, START + 3 * MINUTE, last_step) as first:
            handle(first, both, third)
        if len(first.steps) < last_step:
            break
        archived = list(written)

        with Phone(folder.with_suffix(".cut"), client, START + 5 * MINUTE) as second:
            snoozed_before = any(entry.action == "snooze10m" for entry in second.device.outbox())
            handle(second, both, third)
            entries, (pending,) = second.device.outbox(), second.device.pending()

        at = f"cut at step {last_step}, after {first.steps[-3:]}"
        assert written == both.payload.members, at
        assert [(each.event_id, each.state) for each in entries] == [
            (event_id, "done") for event_id in [*both.payload.members, third.payload.event_id]
        ], at
        assert pending.payload.members == third.payload.members, at
        assert pending.fire_at == START + (13 if snoozed_before else 15) * MINUTE, at
        resent += len(archived) + second.steps.count("PATCH") - 2
        client.patch(f"/schedule-items/{third.payload.event_id}", json={"status": "archived"})

    assert {"INSERT", "DELETE", "UPDATE", "COMMIT", "PATCH", "GET", "response"} <= set(first.steps)
    assert resent >= 2, "no cut fell between the server's write and the device's record of it"


def test_an_event_restored_while_the_phone_was_off_is_not_archived_again(server, tmp_path):
    client, _ = server
    folder = tmp_path / "phone"
    both, third = ring(folder, client)
    restored, other = both.payload.members

    with Phone(folder, client, START + 3 * MINUTE) as phone:
        phone.device.act(both.notification_id, "archive", both.fire_at, both.payload)
        client.event_hooks = {"response": [cut_power]}
        phone.device.replay()
    assert client.get(f"/schedule-items/{restored}").json()["status"] == "archived"
    client.patch(f"/schedule-items/{restored}", json={"status": "active"})
    with Phone(folder, client, START + 5 * MINUTE) as phone:
        handle(phone, both, third)

    statuses = [client.get(f"/schedule-items/{each}").json()["status"] for each in (restored, other)]
    assert statuses == ["active", "archived"]


def cut_power(response):
    raise PowerCut
