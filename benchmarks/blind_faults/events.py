"""Faults in the writing of events."""

from unittest.mock import patch

from benchmarks.blind_faults.event_helpers import BLOCK, DAY, fault, new, stamp, touch, unheard, write
from reference_impl.events.rules import history


@fault(
    "update_many",
    "9.0, 9.3: only sync writes its state",
    lambda do: [new(do), do.update_many(updates=[{"id": "a", "changes": {"syncStatus": "synced"}}])],
)
def batch_writes_sync_state(app):
    owned = ("syncStatus", "lastSyncTime", "externalId")
    updates = app.args["updates"]
    rest = [
        each | {"changes": {field: value for field, value in each["changes"].items() if field not in owned}}
        for each in updates
    ]
    app.proceed(updates=rest)
    return [
        app.update(
            id=each["id"],
            changes={field: each["changes"][field] for field in owned if field in each["changes"]},
            writer="sync",
        )
        for each in updates
    ]


@fault(
    "update_many",
    "7 updatedAt: it moves only with a real change",
    lambda do: [
        new(do),
        new(do, "b"),
        do.wait(hours=1),
        do.update_many(
            updates=[{"id": "a", "changes": {"title": "x"}}, {"id": "b", "changes": {"title": "b"}}]
        ),
    ],
)
def batch_stamps_every_line_if_one_changed(app):
    before = {each["id"]: each for each in app.search()}
    events = app.proceed()
    if all(before.get(each["id"]) == each for each in events):
        return events
    return [each if "deletedAt" in each else touch(app, each["id"]) for each in events]


@fault(
    "update",
    "4.4.2: subEventConfig is normalized whenever it is present",
    lambda do: [new(do), do.update(id="a", changes={"subEventConfig": {"calendarIds": [" work ", ""]}})],
)
def update_keeps_raw_sub_event_config(app):
    event, given = app.proceed(), app.args["changes"].get("subEventConfig")
    return write(app, event["id"], subEventConfig=given) if given else event


@fault("create update", "4.4.2: tag ids are only trimmed", lambda do: new(do, tags=["tag_aB", "tag_Ab"]))
def tags_that_differ_in_case_are_one(app):
    name = "event" if app.operation == "create" else "changes"
    fields = app.args[name]
    if not isinstance(fields.get("tags"), list):
        return app.proceed()
    first = {}
    for tag in fields["tags"]:
        first.setdefault(str(tag).lower(), tag)
    tags = [tag for tag in fields["tags"] if first[str(tag).lower()] == tag]
    return app.proceed(**{name: fields | {"tags": tags}})


@fault(
    "update",
    "7 reminder: a number of minutes",
    lambda do: [new(do, reminder=15), do.update(id="a", changes={"reminder": 0})],
)
def update_unsets_a_reminder_of_zero(app):
    changes = app.args["changes"]
    return app.proceed(changes=changes | {"reminder": None} if changes.get("reminder") == 0 else changes)


@fault(
    "update update_many",
    "9.10: tags are compared sorted",
    lambda do: [
        new(do, tags=["x", "y"]),
        do.update(id="a", changes={"tags": ["y", "x"]}),
        do.history(id="a"),
    ],
)
def history_records_a_new_order_of_tags(app):
    meaningful = history.meaningful_fields

    def with_order(before, after):
        reordered = (before.get("tags") or []) != (after.get("tags") or [])
        return sorted({*meaningful(before, after), *["tags"] * reordered})

    with patch.object(history, "meaningful_fields", with_order):
        return app.proceed()


@fault(
    "set_time",
    "9.10: every meaningful change is recorded",
    lambda do: [new(do, **BLOCK), do.set_time(id="a", time={}), do.history(id="a")],
)
def clearing_the_time_leaves_no_history(app):
    if any(app.args["time"].values()):
        return app.proceed()
    with unheard(app.state.events, app.state.history.follow):
        return app.proceed()


@fault(
    "set_time",
    "2.3, 9.1: any combination of time fields is legal, and none is filled in",
    lambda do: [new(do), do.set_time(id="a", time={"startTime": "2026-01-12 00:00:00", "isAllDay": True})],
)
def all_day_start_gets_an_end(app):
    time = app.args["time"]
    if time.get("isAllDay") is True and isinstance(time.get("startTime"), str) and not time.get("endTime"):
        return app.proceed(time=time | {"endTime": time["startTime"][:10] + " 23:59:59"})
    return app.proceed()


@fault(
    "set_time",
    "9.6: activities outlive their host's block",
    lambda do: [
        new(do, **BLOCK),
        do.create_activity(activity={"hostEventId": "a", "type": "manual", **BLOCK}),
        do.set_time(id="a", time={}),
        do.list_activities(),
    ],
)
def clearing_the_block_deletes_coming_activities(app):
    before, event = app.get(id=app.args["id"]), app.proceed()
    if "startTime" in before and "startTime" not in event:
        for activity in app.list_activities(hostEventId=event["id"]):
            if activity["startTime"] > stamp(app):
                app.delete_activity(id=activity["id"])
    return event


@fault(
    "update",
    "5.2, 9.5: the deadline is an anchor of TimeLog",
    lambda do: [
        new(do, checkType="once"),
        do.update(id="a", changes={"dueDateTime": BLOCK["endTime"]}),
        do.list_view(view="timelog", **DAY),
    ],
)
def new_deadline_keeps_the_old_anchor(app):
    if set(app.args["changes"]) != {"dueDateTime"}:
        return app.proceed()
    with unheard(app.state.events, app.state.views.follow):
        return app.proceed()


@fault(
    "set_checked",
    "4.2.2.3, 9.8: subscribers hear of each change",
    lambda do: [
        new(do, checkType="once"),
        do.set_checked(id="a", checked=True),
        subscription := do.subscribe(),
        do.set_checked(id="a", checked=False),
        do.notifications(subscription=subscription),
    ],
)
def unticking_tells_no_subscriber(app):
    if app.args["checked"]:
        return app.proceed()
    with unheard(app.state.events, app.state.hub.follow):
        return app.proceed()
