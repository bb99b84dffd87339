import json

import pytest

from tests.stored.exports import breaches
from tests.stored.legacy import REMINDERS, TIME, uuid

ARCHIVE = {"action": "archive", "targetStatus": "archived"}


def entry(number=1, **fields):
    rest = {"occurredAt": TIME, "retryCount": 0, "nextRetryAt": None, "state": "pending"}
    return (
        {"opId": uuid(number), "eventId": uuid(9), "action": "cancel", "targetStatus": None} | rest | fields
    )


def test_labels_become_the_action(db):
    db.run(REMINDERS)
    db.migrate()
    assert db.query("SELECT action, target_status, state FROM reminder_outbox ORDER BY op_id") == [
        ("archive", "archived", "pending"),
        ("archive", "archived", "done"),
        ("snooze10m", None, "pending"),
    ]


def test_an_outbox_among_an_apps_preferences(export):
    store = export({"flutter.theme": "dark", "flutter.reminder_queue_v1": json.dumps([entry(action="取消")])})
    assert json.loads(store.migrated()["flutter.reminder_queue_v1"]) == [entry(**ARCHIVE)]


def test_a_file_of_one_line(export):
    assert export(entry(), "queue.jsonl").migrated() == entry(**ARCHIVE)


@pytest.mark.parametrize(
    ("fields", "mended", "left"),
    [
        ({"action": "Cancel"}, {}, ("known-action", "action")),
        ({"targetStatus": "active"}, {"action": "archive"}, ("target-status", "targetStatus")),
        ({"occurredAt": "2026-01-10T09:00:00"}, ARCHIVE, ("time-offset", "occurredAt")),
        ({"nextRetryAt": "2026-02-30T09:00:00Z"}, ARCHIVE, ("time-offset", "nextRetryAt")),
        ({"state": "failed"}, ARCHIVE, ("outbox-state", "state")),
        ({"actionExecutionId": "7-cancel"}, ARCHIVE, ("execution-id", "actionExecutionId")),
    ],
)
def test_what_cannot_be_decided_is_left(export, fields, mended, left):
    store = export([entry(**fields)])
    assert (store.migrated(), breaches(store.report)) == ([entry(**fields) | mended], [left])


def test_an_execution_id_keeps_its_label_where_the_new_one_is_taken(export):
    old = [entry(1, actionExecutionId="7|cancel|5"), entry(2, actionExecutionId="8|cancel|5")]
    store = export([*old, entry(3, actionExecutionId="8|archive|5", **ARCHIVE)])
    assert [each["actionExecutionId"] for each in store.migrated()] == [
        "7|archive|5",
        "8|cancel|5",
        "8|archive|5",
    ]
    assert breaches(store.report) == [("execution-id", "actionExecutionId")]


@pytest.mark.parametrize(
    ("fields", "found"),
    [
        ({"mode": "aggregate", "aggregateIds": [uuid(1), uuid(2)], "color": "#aaBB00", "endAt": None}, []),
        ({"mode": "aggregate", "aggregateIds": [uuid(1)] * 2}, [("aggregate-members", "aggregateIds")]),
        ({"version": True, "color": "red"}, [("payload-shape", "version"), ("payload-shape", "color")]),
        ({"timezone": "+08:00"}, [("payload-shape", "timezone")]),
    ],
)
def test_payloads(export, fields, found):
    payload = {
        "eventId": uuid(1),
        "title": "",
        "startAt": TIME,
        "timezone": "Asia/Shanghai",
        "mode": "single",
    }
    assert export([payload | {"version": 1} | fields]).breaches() == found
