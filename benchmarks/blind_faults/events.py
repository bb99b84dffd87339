"""Faults in events, views, the tree, cards and activities."""

from contextlib import contextmanager
from unittest.mock import patch

from benchmarks.blind_faults.planting import faults_of
from reference_impl.errors import Refusal
from reference_impl.events.rules import history

fault = faults_of("events")
BLOCK = {"startTime": "2026-01-12 09:00:00", "endTime": "2026-01-12 10:00:00"}
DAY = {"start": "2026-01-12 00:00:00", "end": "2026-01-13 00:00:00"}


def new(do, name="a", writer="editor", **fields):
    return do.create(event={"id": name, "title": name, **fields}, writer=writer)


def root(do, host="a"):
    return do.create_root(hostEventId=host, userQuestion="Why?", aiResponse="Because.")["id"]


def sprout(do, **options):
    return do.create_sprout(hostEventId="a", rootEventIds=[root(do)], **options)["id"]


def stamp(app):
    return f"{app.now:%Y-%m-%d %H:%M:%S}"


def write(app, event_id, **fields):
    """Store fields as they are, with no gate."""
    with app.state.store.transaction():
        return app.state.events.amend(app.state.events.get(event_id), fields, "editor")


def touch(app, event_id):
    with app.state.store.transaction():
        app.state.events._rows.replace(app.get(id=event_id) | {"updatedAt": stamp(app)})
    return app.get(id=event_id)


@contextmanager
def unheard(service, listener):
    """One of a service's listeners is not told of its writes."""
    with patch.object(service, "listeners", [each for each in service.listeners if each != listener]):
        yield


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


@fault(
    "list_calendar",
    "9.2: any one of the three conditions shows an event",
    lambda do: [new(do, tags=["x"], **BLOCK), do.list_calendar(**DAY, tags=["x"], calendarIds=["work"])],
)
def calendar_needs_both_tag_and_calendar(app):
    if not (app.args.get("tags") and app.args.get("calendarIds")):
        return app.proceed()
    by_tag = app.proceed("calendarIds")
    return [each for each in app.proceed("tags") if each in by_tag]


@fault(
    "list_calendar",
    "9.2, 6.1 A: the source alone makes an event local",
    lambda do: [new(do, calendarIds=["work"], **BLOCK), do.list_calendar(**DAY, local=True)],
)
def local_group_hides_events_with_a_calendar(app):
    events, ticked = app.proceed(), app.proceed("local")
    return [each for each in events if each in ticked or not each.get("calendarIds")]


@fault(
    "unshelve",
    "4.2.2.2: each store is changed alone",
    lambda do: [
        new(do, writer="workspace"),
        do.unshelve(shelf="workspace", id="a"),
        do.list_view(view="library"),
    ],
)
def leaving_the_workspace_leaves_the_library(app):
    app.proceed()
    if app.args["shelf"] == "workspace" and app.get(id=app.args["id"], includeDeleted=True)["source"] == (
        "local:workspace"
    ):
        app.proceed(shelf="library")


@fault(
    "rebuild_indexes",
    "7 view_membership, 9.13: a user may pin a card, and a rebuild loses nothing",
    lambda do: [new(do), do.shelve(shelf="sky", id=root(do)), do.rebuild_indexes(), do.list_view(view="sky")],
)
def rebuild_drops_shelved_cards(app):
    app.proceed()
    with app.state.store.transaction():
        for event in app.search():
            if "conversationType" in event:
                app.state.views._rows.remove(eventId=event["id"])


@fault(
    "reorder_shelf",
    "9.12: the order of shortcuts is not written to events",
    lambda do: [
        new(do, writer="workspace"),
        do.reorder_shelf(shelf="workspace", id="a", index=0),
        do.get(id="a"),
    ],
)
def workspace_order_is_written_to_the_event(app):
    app.proceed()
    if app.args["shelf"] == "workspace":
        write(app, app.args["id"], position=app.args["index"])


@fault(
    "children",
    "8.4.4, 9.4: only the library shows a card in the tree",
    lambda do: [new(do), do.shelve(shelf="sky", id=root(do)), do.children(id="a")],
)
def tree_shows_pinned_cards(app):
    shown = app.proceed()
    return [
        each
        for each in app.proceed(includeCards=True)
        if each in shown or app.state.shelves.holding(each["id"])
    ]


@fault(
    "unlink",
    "9.4: no link has one side",
    lambda do: [
        new(do),
        new(do, "b"),
        do.link(**{"from": "a", "to": "b"}),
        do.link(**{"from": "b", "to": "a"}),
        do.unlink(**{"from": "a", "to": "b"}),
        do.get(id="a"),
    ],
)
def unlink_drops_the_opposite_backlink(app):
    app.proceed()
    backlinks = app.get(id=app.args["from"]).get("backlinks", [])
    write(app, app.args["from"], backlinks=[each for each in backlinks if each != app.args["to"]] or None)


@fault(
    "move",
    "7 updatedAt: it moves only with a real change",
    lambda do: [
        new(do),
        new(do, "b"),
        do.move(id="b", parentEventId="a"),
        do.wait(hours=1),
        do.move(id="b", parentEventId="a"),
    ],
)
def move_to_the_same_place_is_stamped(app):
    before, event = app.get(id=app.args["id"]), app.proceed()
    return touch(app, event["id"]) if event == before else event


@fault(
    "update_tag",
    "9.7: a tag's mapping is only a default, and writes no event",
    lambda do: [
        do.create_tag(tag={"id": "x", "name": "Work"}),
        new(do, tags=["x"]),
        do.update_tag(id="x", changes={"calendarMapping": {"calendarId": "work"}}),
        do.get(id="a"),
    ],
)
def new_mapping_is_copied_to_tagged_events(app):
    tag = app.proceed()
    if app.args["changes"].get("calendarMapping"):
        for event in app.search(tag=tag["id"]):
            if "calendarIds" not in event:
                write(app, event["id"], calendarIds=[tag["calendarMapping"]["calendarId"]])
    return tag


@fault(
    "tag_usage",
    "9.7: statistics leave out AI cards",
    lambda do: [
        do.create_tag(tag={"id": "x", "name": "Work"}),
        new(do),
        do.update(id=sprout(do), changes={"tags": ["x"]}),
        do.tag_usage(),
    ],
)
def tag_usage_counts_sprouts(app):
    sprouts = [each for each in app.search() if each.get("conversationType") == "sprout"]
    return {
        tag: count + sum(tag in each.get("tags", []) for each in sprouts)
        for tag, count in app.proceed().items()
    }


@fault(
    "create_sprout",
    "8.4.2: the mention is inserted, and the rest of the body stays",
    lambda do: [
        new(do, eventlog="<p><b>Bold</b> words</p>"),
        sprout(do, source="local:ai_inline"),
        do.get(id="a"),
    ],
)
def inline_sprout_flattens_the_hosts_body(app):
    log = app.get(id=app.args["hostEventId"]).get("eventlog", {})
    if app.args.get("source") == "local:ai_inline" and log.get("plainText"):
        app.update(id=app.args["hostEventId"], changes={"eventlog": {"plainText": log["plainText"]}})
    return app.proceed()


@fault(
    "update_many",
    "8.4, 9.9: a card is always local-only",
    lambda do: [
        new(do),
        do.update_many(updates=[{"id": root(do), "changes": {"syncMode": "bidirectional"}}]),
    ],
)
def batch_lets_a_card_sync(app):
    cards = {each["id"] for each in app.search() if "conversationType" in each}
    updates = app.args["updates"]
    modes = {each["id"]: each["changes"].get("syncMode") for each in updates if each["id"] in cards}
    kept = [
        each | {"changes": each["changes"] | {"syncMode": "local-only"}} if modes.get(each["id"]) else each
        for each in updates
    ]
    return [
        write(app, each["id"], syncMode=modes[each["id"]]) if modes.get(each["id"]) else each
        for each in app.proceed(updates=kept)
    ]


@fault(
    "stop_timer",
    "9.6: stopping writes the final endTime",
    lambda do: [
        new(do),
        do.start_timer(hostEventId="a"),
        do.wait(minutes=5),
        do.save_timer(),
        do.wait(minutes=5),
        do.stop_timer(),
    ],
)
def stop_keeps_the_last_saved_end(app):
    running, stopped = app.state.activities.running_timer(), app.proceed()
    if "endTime" not in running:
        return stopped
    return app.update_activity(id=stopped["id"], changes={"endTime": running["endTime"]})


@fault(
    "start_timer",
    "2.4: an empty list is not stored without user_clear",
    lambda do: [new(do), do.start_timer(hostEventId="a", calendarIds=[])],
)
def timer_stores_an_empty_list(app):
    timer = app.proceed()
    if app.args.get("calendarIds") != []:
        return timer
    return app.update_activity(id=timer["id"], changes={"calendarIds": []}, intent="user_clear")


@fault(
    "update_activity",
    "2.6: no stored time is ISO",
    lambda do: [
        new(do),
        activity := do.create_activity(activity={"hostEventId": "a", "type": "manual", **BLOCK}),
        do.update_activity(id=activity["id"], changes={"endTime": "2026-01-12T11:00:00.000Z"}),
    ],
)
def resized_activity_keeps_an_iso_end(app):
    end = app.args["changes"].get("endTime")
    if not (isinstance(end, str) and "T" in end):
        return app.proceed()
    try:
        activity = app.proceed()
    except Refusal:
        activity = app.get_activity(id=app.args["id"])
    with app.state.store.transaction():
        app.state.activities._rows.replace(activity | {"endTime": end})
    return activity | {"endTime": end}
