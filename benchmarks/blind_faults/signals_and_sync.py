"""Faults in the events contract's signals, embeddings and sync."""

from unittest.mock import patch

from benchmarks.blind_faults.event_helpers import BLOCK, fault, new, root, unheard
from reference_impl.events.signals import node_paths
from reference_impl.events.sync.simulated import SimulatedGraph

MEETING = {
    "subject": "Review",
    "start": {"dateTime": "2026-01-12T01:00:00", "timeZone": "UTC"},
    "end": {"dateTime": "2026-01-12T02:00:00", "timeZone": "UTC"},
}


def mark(do, event="a", **fields):
    signal = {"eventId": event, "type": "highlight", "content": "the budget is late", "createdBy": "user"}
    return do.create_signal(signal=signal | fields)["id"]


def receive(do, payload=MEETING, resource="calendar"):
    """The ids of a new remote item and of its event."""
    item = do.remote_put(containerId="work", payload=payload, resource=resource)
    do.sync()
    return item["id"], do.search()[0]["id"]


def rounds(do):
    for _ in range(3):
        do.wait(minutes=5)
        do.sync()


@fault(
    "delete",
    "0.4.3: deleting an event deletes its signals",
    lambda do: [new(do), mark(do, root(do)), do.delete(id="a"), do.list_signals()],
)
def cards_deleted_with_their_host_keep_signals(app):
    events, cascade = app.state.events, app.state.signals._cascade

    def only_the_host(change):
        if change.id == app.args["id"]:
            cascade(change)

    listeners = [only_the_host if each == cascade else each for each in events.listeners]
    with patch.object(events, "listeners", listeners):
        return app.proceed()


@fault(
    "list_signals",
    "0.4.6: the filters apply together",
    lambda do: [new(do), mark(do), do.list_signals(eventId="a", types=["highlight"], createdBy="ai")],
)
def author_is_ignored_beside_types(app):
    return app.proceed("createdBy") if app.args.get("types") else app.proceed()


@fault(
    "signal_node_removed",
    "0.4.1: only the removed node's signals go",
    lambda do: [
        new(do),
        mark(do, slateNodePath=[12, 0]),
        do.signal_node_removed(eventId="a", path=[1]),
        do.list_signals(),
    ],
)
def node_paths_are_compared_as_text(app):
    def begins_with(place, path):
        return ".".join(map(str, place)).startswith(".".join(map(str, path)))

    with patch.object(node_paths, "is_within", begins_with):
        return app.proceed()


@fault(
    "sweep_signals",
    "0.4.1: an expired signal is in no aggregate",
    lambda do: [
        new(do),
        mark(do, createdBy="ai", confidence=0.8),
        do.wait(days=91),
        do.sweep_signals(),
        do.signal_index(eventId="a"),
    ],
)
def sweep_leaves_the_index_behind(app):
    with patch.object(app.state.signal_index, "_refresh"):
        return app.proceed()


@fault(
    "signal_text_changed",
    "0.4.2.1: a new content makes the embedding stale",
    lambda do: [
        new(do),
        signal := mark(do),
        do.compute_embeddings(),
        do.signal_text_changed(id=signal, text="the budget is later"),
        do.list_embeddings(entity="signal", id=signal),
    ],
)
def small_edit_keeps_the_embedding_valid(app):
    with unheard(app.state.signals, app.state.embeddings._follow_signal):
        return app.proceed()


@fault(
    "sync",
    "4.2.2.4: a deleted event leaves every store",
    lambda do: [
        ids := receive(do),
        do.shelve(shelf="library", id=ids[1]),
        do.remote_delete(id=ids[0]),
        rounds(do),
        do.list_shelf(shelf="library"),
    ],
)
def remote_deletion_leaves_the_shelves(app):
    with unheard(app.state.events, app.state.shelves.follow):
        return app.proceed()


@fault(
    "sync",
    "9.3: a task's status maps to isCompleted",
    lambda do: [
        ids := receive(do, {"title": "Report", "status": "completed"}, "todo"),
        do.wait(minutes=5),
        do.remote_put(containerId="work", resource="todo", payload={"id": ids[0], "status": "notStarted"}),
        do.sync(),
        do.get(id=ids[1]),
    ],
)
def task_reopened_remotely_stays_done(app):
    done = {each["id"] for each in app.search() if each.get("isCompleted")}
    report = app.proceed()
    with app.state.store.transaction():
        for event in app.search():
            if event["id"] in done and not event.get("isCompleted"):
                app.state.events._rows.replace(event | {"isCompleted": True})
    return report


@fault(
    "sync",
    "9.3, 9.9: a remote edit of the location is merged",
    lambda do: [
        ids := receive(do, MEETING | {"location": {"displayName": "Room 4"}}),
        do.wait(minutes=5),
        do.remote_put(containerId="work", payload={"id": ids[0], "location": {"displayName": ""}}),
        do.sync(),
        do.get(id=ids[1]),
    ],
)
def location_cleared_remotely_stays(app):
    places = {each["id"]: each["location"] for each in app.search() if "location" in each}
    report = app.proceed()
    with app.state.store.transaction():
        for event in app.search():
            if event["id"] in places and "location" not in event:
                app.state.events._rows.replace(event | {"location": places[event["id"]]})
    return report


@fault(
    "sync",
    "7 externalMappings: deleting an event deletes each of its items",
    lambda do: [
        new(do, calendarIds=["work", "home"], **BLOCK),
        do.sync(),
        do.delete(id="a"),
        do.sync(),
        do.remote_items(containerId="home"),
    ],
)
def deletion_reaches_only_the_main_calendar(app):
    spared = {
        mapping["remoteEventId"]
        for event in app.search(includeDeleted=True)
        if "deletedAt" in event
        for mapping in event.get("externalMappings", [])
        if not event.get("externalId", "").endswith(":" + mapping["remoteEventId"])
    }
    delete = SimulatedGraph.delete

    def unless_spared(graph, container, item_id):
        if item_id not in spared:
            delete(graph, container, item_id)

    with patch.object(SimulatedGraph, "delete", unless_spared):
        return app.proceed()


@fault(
    "to_graph",
    "8.2: a reminder that is set is sent",
    lambda do: do.to_graph(event={"title": "Review", "reminder": 0, **BLOCK}, resource="calendar"),
)
def reminder_at_the_start_is_not_sent(app):
    event = app.args["event"]
    return app.proceed(event={key: value for key, value in event.items() if (key, value) != ("reminder", 0)})
