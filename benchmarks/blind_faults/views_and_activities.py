"""Faults in the events contract's views, tree, tags, cards and activities."""

from benchmarks.blind_faults.event_helpers import BLOCK, DAY, fault, new, root, sprout, touch, write
from reference_impl.errors import Refusal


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
