"""Faults in the reminders contract."""

from datetime import datetime, timedelta
from unittest.mock import patch

from sqlalchemy import delete, update

from benchmarks.blind_faults.planting import faults_of
from reference_impl.reminders import device, outbox, schedule, storage
from reference_impl.reminders.device import Device

fault = faults_of("reminders")
NINE = "2026-01-10T09:00:00+08:00"


def new(do, start=NINE, minutes=15, **fields):
    item = {"title": "Review", "start_at": start, "metadata": {"reminder_minutes": minutes}}
    return do.create_item(item=item | fields)["id"]


def ring(do):
    do.rebuild()
    do.wait(minutes=45)
    return do.deliver()[0]


def tap(do, alert, action="archive"):
    return do.act(actionId=action, **{key: alert[key] for key in ("notificationId", "fireAt", "payload")})


def fail_archive(do, times):
    do.fail_backend(eventIds=[new(do)])
    tap(do, ring(do))
    for _ in range(times):
        do.replay()


def run(app, statement):
    with app.state.device._store.transaction() as connection:
        connection.execute(statement)


def fetching_only(app, wanted):
    fetch = app.state.link.overlapping
    return patch.object(app.state.link, "overlapping", lambda start: list(filter(wanted, fetch(start))))


@fault("rebuild", "Normal schedule", lambda do: [new(do, minutes=0), do.rebuild(), do.pending()])
def reminder_at_the_start_is_not_scheduled(app):
    with fetching_only(app, lambda item: item.metadata.reminder_minutes):
        return app.proceed()


@fault(
    "rebuild",
    "Bootstrap 4: an event with no end is always made up",
    lambda do: [new(do, "2026-01-07T09:00:00+08:00"), do.rebuild(), do.pending()],
)
def open_event_is_dropped_after_a_day(app):
    with fetching_only(app, lambda item: item.end or item.start > app.now - timedelta(days=1)):
        return app.proceed()


@fault(
    "rebuild",
    "Uniqueness: a rebuild consults the outbox",
    lambda do: [fail_archive(do, 2), do.rebuild(), do.pending()],
)
def archive_that_waits_for_a_retry_rings_again(app):
    waiting = {each["eventId"] for each in app.outbox() if each["retryCount"] and each["state"] == "pending"}

    def rebuilt(items, alarms, being_archived, now):
        return schedule.rebuilt(items, alarms, being_archived - waiting, now)

    with patch.object(device, "rebuilt", rebuilt):
        return app.proceed()


@fault(
    "restart",
    "Outbox: an action that has run is acknowledged, with no effect",
    lambda do: [
        new(do),
        alert := ring(do),
        tap(do, alert, "snooze10m"),
        do.replay(),
        do.restart(),
        tap(do, alert, "snooze10m"),
    ],
)
def restart_forgets_finished_actions(app):
    run(app, delete(storage.outbox).filter_by(state="done"))
    return app.proceed()


@fault(
    "restart",
    "Outbox: entries survive a restart, and wait 1, 2, 4 minutes",
    lambda do: [fail_archive(do, 2), do.restart(), do.replay()],
)
def restart_cuts_the_backoff_short(app):
    waiting = (storage.outbox.c.state == "pending") & storage.outbox.c.nextRetryAt.is_not(None)
    run(app, update(storage.outbox).where(waiting).values(nextRetryAt=app.now.isoformat()))
    return app.proceed()


@fault(
    "replay",
    "Replay: entries run in the order of queueing",
    lambda do: [fail_archive(do, 1), new(do), tap(do, ring(do)), do.replay()],
)
def new_entries_go_before_retries(app):
    entries = sorted(enumerate(app.outbox()), key=lambda pair: pair[1]["nextRetryAt"] is not None)
    device = app.state.device
    with device._store.transaction() as connection:
        places = {row.opId: row.position for row in connection.execute(storage.outbox.select())}
    tried = filter(None, (device._attempt(places[entry["opId"]]) for _, entry in entries))
    return [{"opId": each.op_id, "eventId": each.event_id, "ack": each.state == "done"} for each in tried]


@fault(
    "replay",
    "Outbox: each retry waits its delay",
    lambda do: [fail_archive(do, 1), do.wait(hours=3), do.replay(), do.outbox()],
)
def backoff_counts_from_the_planned_time(app):
    failed = outbox.Entry.failed

    def from_the_plan(entry, error, now, limit):
        planned = datetime.fromisoformat(entry.next_retry_at) if entry.next_retry_at else now
        return failed(entry, error, planned, limit)

    with patch.object(outbox.Entry, "failed", from_the_plan):
        return app.proceed()


@fault(
    "act",
    "Outbox: the action is part of the idempotency key",
    lambda do: [new(do), alert := ring(do), tap(do, alert, "snooze10m"), tap(do, alert)],
)
def archive_after_a_snooze_is_a_duplicate(app):
    alert = (str(app.args["notificationId"]), app.args["fireAt"])
    if alert in app.memo:
        return {"duplicate": True}
    app.memo[alert] = reply = app.proceed()
    return reply


@fault(
    "act",
    "Actions: a snooze rings at now + 10 minutes",
    lambda do: [
        new(do),
        new(do),
        alert := ring(do),
        do.wait(minutes=4),
        tap(do, alert, "snooze10m"),
        do.pending(),
    ],
)
def aggregate_is_snoozed_from_its_fire_time(app):
    if app.args["actionId"] != "snooze10m" or app.args["payload"].get("mode") != "aggregate":
        return app.proceed()
    with patch.object(Device, "_now", lambda _: datetime.fromisoformat(app.args["fireAt"])):
        return app.proceed()


@fault(
    "pending deliver",
    "Overlap: an aggregate holds all of its members",
    lambda do: [[new(do) for _ in range(7)], do.rebuild(), do.pending()],
)
def aggregate_lists_five_members(app):
    alerts = app.proceed()
    for alert in alerts:
        alert["payload"]["aggregateIds"] = alert["payload"]["aggregateIds"][:5]
    return alerts


@fault(
    "pending deliver",
    "Payload: the zone is the event's",
    lambda do: [new(do, timezone="Europe/Paris"), do.rebuild(), do.pending()],
)
def payload_has_the_devices_zone(app):
    return [each | {"payload": each["payload"] | {"timezone": app.now.tzinfo.key}} for each in app.proceed()]


@fault(
    "overlapping",
    "Backend: start_at <= window_end, as instants",
    lambda do: [
        new(do),
        do.overlapping(window_start="2026-01-10T00:00:00Z", window_end="2026-01-10T02:00:00Z"),
    ],
)
def window_end_is_compared_as_text(app):
    app.proceed()
    end = app.args.get("window_end")
    return [each for each in app.proceed("window_end") if not end or each["start_at"][:19] <= end[:19]]
