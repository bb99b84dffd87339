"""Every operation that writes, on one small store. Most writes are repeated, which must change nothing."""

import json
from collections.abc import Callable, Iterable
from itertools import product
from typing import Any

from driftgate.verify import ABSENT, ANYTHING, Target, expect, has, holds, includes, one_of, unordered

from ..invariants import CLAUSES, FREE, LOOKS, NEEDS, SHELVES, Store
from ..strategies import Event
from ..tags import body, lacking, only, signed, slate
from .signals import MARK

BLOCK = {"startTime": "2026-01-11 09:00:00", "endTime": "2026-01-11 10:00:00"}
FAR = {"startTime": "2099-12-31 23:00:00", "endTime": "2100-01-01 00:00:00"}
DUE = "2038-01-19 11:14:08"
LI, WU = ({"name": name, "email": f"{name.lower()}@example.com"} for name in ("Li", "Wu"))
MEETING = BLOCK | {
    "title": "Report",
    "eventlog": "Figures",
    "tags": ["work"],
    "location": "Room 4",
    "reminder": 15,
    "attendees": [LI],
    "parentEventId": "note",
    "position": 1,
    "calendarIds": ["home"],
    "dueDateTime": "2026-01-12 18:00:00",
    "recurringConfig": {"type": "weekly"},
}
TASK = {"title": "Call", "parentEventId": "project", "tags": ["home"], "dueDateTime": "2026-01-16 18:00:00"}
TURN = {"userQuestion": "Why?", "aiResponse": "Because."}
COMPANIONS = (
    "events.create_root",
    "events.create_signal",
    "events.create_activity",
    "events.shelve",
    "events.link",
)
MANY = [f"tag-{number}" for number in range(120)]
BOLD = json.dumps([{"type": "paragraph", "children": [{"text": "Totals", "bold": True}]}])


def _titled(text: str) -> Event:
    return {"title": has(simpleTitle=text, colorTitle=slate(text), fullTitle=slate(text))}


def _as_given(**changes: Any) -> tuple[Event, Event]:
    return changes, changes


# What a write asks for, and what it gives. They apply in turn to the meeting.
CONTENT_EDITS: list[tuple[Event, Event]] = [
    ({"title": "report"}, _titled("report")),
    ({"location": "Room 5", "reminder": 0}, {"location": has(displayName="Room 5"), "reminder": 0}),
    _as_given(attendees=[LI, WU]),
    ({"location": "", "reminder": None}, {"location": ABSENT, "reminder": ABSENT}),
    ({"attendees": []}, {"attendees": one_of(ABSENT, [LI, WU])}),
    _as_given(dueDateTime=DUE),
    ({"dueDateTime": None}, {"dueDateTime": ABSENT}),
]
USER_EDITS = [
    *CONTENT_EDITS,
    ({"eventlog": "<p>Totals</p>"}, {"eventlog": body("Totals"), "description": signed("Totals")}),
    ({"eventlog": BOLD}, {"eventlog": has(slateJson=includes("bold"))}),
    ({"tags": [" Work ", "", 7]}, {"tags": ["Work"]}),
    _as_given(tags=["Work", "work"]),
    ({"tags": ["work", "Work"]}, {"tags": unordered(["Work", "work"]), "updatedAt": ANYTHING}),
    ({"checked": [f" {DUE}", ""], "unchecked": []}, {"checked": [DUE]}),
    ({"subEventConfig": {"calendarIds": " c", "syncMode": ""}}, {"subEventConfig": {"calendarIds": ["c"]}}),
    ({"tags": MANY, "syncMode": " receive-only "}, {"tags": MANY, "syncMode": "receive-only"}),
    (
        {"tags": [], "calendarIds": [], "todoListIds": [" "]},
        {"tags": one_of(ABSENT, MANY), "calendarIds": one_of(ABSENT, ["home"])},
    ),
    ({"calendarIds": "work", "checkType": "daily"}, {"calendarIds": ["work"]}),
    ({"todoListIds": ["chores"]}, {"todoListIds": ["chores"], "checkType": "once"}),
    ({"todoListIds": None, "checkType": "none"}, {"todoListIds": ABSENT, "checkType": "none"}),
    ({"title": None, "syncMode": ""}, {"title": ABSENT, "syncMode": ABSENT}),
]
# None of these may give the note a title or a time.
NOTE_EDITS: list[tuple[Event, Event]] = [
    _as_given(dueDateTime=DUE),
    ({"description": "Theirs"}, {"description": signed("Theirs")}),
    ({"eventlog": "More"}, {"eventlog": body("More"), "description": includes("More")}),
    _as_given(checkType="once", tags=["work"], calendarIds=["work"]),
]
SYNC_EDITS = [
    *CONTENT_EDITS,
    _as_given(**FAR),
    ({"description": "Agenda", "updatedAt": DUE}, {"description": signed("Agenda"), "updatedAt": DUE}),
    ({"externalId": " outlook-AAMk-a= "}, {"externalId": "outlook:calendar:AAMk-a="}),
    ({"externalId": "todo-AAMk-a="}, {"externalId": "outlook:todo:AAMk-a="}),
    _as_given(syncStatus="synced", lastSyncTime=DUE),
]


def watched(
    clause: str, *operations: str, may_use: Iterable[str] = ()
) -> Callable[[Callable[..., None]], Any]:
    """A property that runs under the invariants, for a target that has these operations."""
    names = [f"events.{name}" for name in operations]
    optional = [*LOOKS, *COMPANIONS, *names, *may_use]
    return holds(*dict.fromkeys([clause, *CLAUSES]), uses=NEEDS, may_use=optional, only_with=names)


def furnished(target: Target) -> Store:
    """A bare note, a meeting under it, and a task under a project. Each has fields to lose or to gain."""
    store = Store(target)
    store.create("note", {"eventlog": "A thought"}, "library")
    store.create("meeting", MEETING)
    store.create("project", {}, "timelog")
    store.create("task", TASK, "plan")
    if target.offers("events.create_root"):
        store.expects(target.given("events.create_root", hostEventId="meeting", **TURN)["id"])
    store.check()
    for key in store.live[1:]:
        if target.offers("events.create_signal"):
            target.given("events.create_signal", signal=MARK | {"eventId": key})
        if target.offers("events.create_activity") and key == "meeting":
            target.given("events.create_activity", activity={"hostEventId": key, "type": "manual"} | BLOCK)
        for shelf in SHELVES if target.offers("events.shelve") else ():
            target.given("events.shelve", shelf=shelf, id=key)
    if target.offers("events.link"):
        target.given("events.link", **{"from": "meeting", "to": "project"})
        target.given("events.link", **{"from": "project", "to": "meeting"})
    store.expects_anything()
    store.check()
    return store


def _twice(store: Store, op: str, effects: dict[str, Event], /, **args: Any) -> None:
    store.write(f"events.{op}", effects, **args)
    store.write(f"events.{op}", {key: {} for key in effects}, **args)


def _edit(target: Target, update: Callable[..., None], edits: list[tuple[Event, Event]], writer: str) -> None:
    store = furnished(target)
    for changes, effects in edits:
        update(store, "meeting", changes, effects, writer=writer)
    for changes, effects in NOTE_EDITS if writer == "editor" else NOTE_EDITS[:2]:
        update(store, "note", changes, effects, writer=writer)
    if writer == "editor":
        cleared: Event = {"tags": [], "attendees": [], "calendarIds": [], "todoListIds": []}
        given = {"tags": ["a"], "attendees": [LI], "calendarIds": ["c"], "todoListIds": ["l"]}
        update(store, "task", {"tags": []}, {"tags": []}, intent="user_clear")
        update(store, "task", given, given, intent="user_edit")
        update(store, "task", cleared, cleared, intent="user_clear")
        update(store, "task", {"description": "Soon"}, {"description": signed("Soon")})
        update(store, "task", {"description": "", "checked": []}, {"description": ABSENT}, intent="user_edit")


def _update(store: Store, key: str, changes: Event, effects: Event, **args: Any) -> None:
    _twice(store, "update", {key: effects}, id=key, changes=changes, **args)


def _update_in_a_batch(store: Store, key: str, changes: Event, effects: Event, **args: Any) -> None:
    other = "note" if key != "note" else "task"
    updates = [{"id": other, "changes": {}}, {"id": key, "changes": changes}]
    _twice(store, "update_many", {other: {}, key: effects}, updates=updates, **args)


@watched("events.writes-are-normalized", "update")
def an_update_by_the_user(target: Target) -> None:
    """an update is normalized and changes only what it names"""
    _edit(target, _update, USER_EDITS, "editor")


@watched("events.writes-are-normalized", "update")
def an_update_by_sync(target: Target) -> None:
    """sync's update is normalized as the user's is, and keeps the remote time of change"""
    _edit(target, _update, SYNC_EDITS, "sync")


@watched("events.writes-are-normalized", "update_many")
def a_batch_by_the_user(target: Target) -> None:
    """each update of a batch follows the rules of a single one"""
    _edit(target, _update_in_a_batch, USER_EDITS, "editor")


@watched("events.writes-are-normalized", "update_many")
def a_batch_by_sync(target: Target) -> None:
    """each update of sync's batch follows the rules of a single one"""
    _edit(target, _update_in_a_batch, SYNC_EDITS, "sync")


@watched("events.writes-are-normalized")
def a_creation_by_each_page(target: Target) -> None:
    """whoever creates an event, it is normalized and gains no time, title or list"""
    store = Store(target)
    chosen = {"calendarIds": ["c"], "syncStatus": FREE}
    drafts: list[tuple[Event, Event]] = [
        ({"tags": [], "attendees": [], "description": ""}, {"syncMode": one_of(ABSENT, "local-only")}),
        ({"calendarIds": [" c ", ""]}, chosen),
        (BLOCK | {"title": "Report", "calendarIds": "c"}, BLOCK | _titled("Report") | chosen),
    ]
    for writer in ("editor", "plan", "timecalendar", "timelog", *SHELVES, "sync"):
        source = {"editor": "local:event_edit", "sync": "outlook:calendar"}.get(writer, f"local:{writer}")
        given = {"source": source} if writer == "sync" else {}
        made = {"id": ANYTHING, "source": source, "createdAt": store.now, "position": FREE}
        made["checkType"] = "once" if writer == "plan" else "none"
        for number, (draft, fields) in enumerate(drafts):
            store.create(f"{writer}-{number}", given | draft, writer)
            store.expects(f"{writer}-{number}", **only(made | fields))
    store.check()


@watched("events.time-intent", "set_time")
def setting_a_time(target: Target) -> None:
    """setting a time changes only the time, and setting the same time changes nothing"""
    store = furnished(target)
    intent = {"rawText": "Sunday", "resolved": {"start": BLOCK["startTime"], "end": BLOCK["endTime"]}}
    times: list[tuple[Event, Event]] = [
        _as_given(**BLOCK),
        _as_given(**BLOCK | {"endTime": DUE}),
        _as_given(**FAR, isAllDay=False),
        _as_given(**FAR, isAllDay=True),
        ({"timeSpec": intent}, BLOCK | {"timeSpec": has(rawText="Sunday")}),
        _as_given(startTime=DUE),
        _as_given(isAllDay=True),
        _as_given(timeSpec={"resolved": DUE}),
        ({}, {"timeSpec": ABSENT}),
    ]
    # The time hub may record an intent for a block that was given without one.
    unset = {"startTime": ABSENT, "endTime": ABSENT, "isAllDay": one_of(ABSENT, False), "timeSpec": FREE}
    for time, effects in times:
        _twice(store, "set_time", {"note": unset | effects}, id="note", time=time)
    for key, time in product(("task", "meeting"), (FAR, {})):
        _twice(store, "set_time", {key: unset | time}, id=key, time=time)


@watched("events.no-virtual-time", may_use=["events.set_time", "events.update", "events.update_many"])
def each_mix_of_time_fields(target: Target) -> None:
    """start, end and the all-day flag may be given in any combination, and no write completes it"""
    store = Store(target)
    days = {"startTime": "2026-01-11 00:00:00", "endTime": "2026-01-13 00:00:00"}
    entries = [name for name in ("set_time", "update", "update_many") if target.offers(f"events.{name}")]
    for number, (has_start, has_end, is_all_day) in enumerate(product([True, False], repeat=3)):
        is_given = {"startTime": has_start, "endTime": has_end, "isAllDay": is_all_day}
        time = {field: days.get(field, True) for field in is_given if is_given[field]}
        kept = dict.fromkeys(days, ABSENT) | {"isAllDay": one_of(ABSENT, False), "timeSpec": FREE} | time
        for entry in ("create", *entries):
            key = f"{entry}-{number}"
            store.create(key, time if entry == "create" else {"title": "Trip"})
            if entry == "set_time":
                target.call("events.set_time", id=key, time=time)
            elif entry == "update":
                target.call("events.update", id=key, changes=time, writer="sync")
            elif entry == "update_many":
                target.call("events.update_many", updates=[{"id": key, "changes": time}], writer="sync")
            store.expects(key, **kept)
    store.check()


@watched("events.check-ins", "set_checked")
def ticking_a_task(target: Target) -> None:
    """a tick changes only the check-ins and the completion"""
    store = furnished(target)
    ticks: dict[str, list[str]] = {"checked": [], "unchecked": []}
    for field in ("checked", "unchecked", "checked"):
        ticks[field].append(store.now)
        is_ticked = field == "checked"
        effects = {field: ticks[field], "isCompleted": is_ticked}
        store.write("events.set_checked", {"task": effects}, id="task", checked=is_ticked)


@watched("events.sibling-order", "move")
def moving_an_event(target: Target) -> None:
    """a move changes only the event's parent and its siblings' positions"""
    store = furnished(target)
    for key, parent in (("task", "meeting"), ("meeting", None), ("note", "task"), ("meeting", "project")):
        effects: dict[str, Event] = {other: {"position": FREE} for other in store.live}
        effects[key]["parentEventId"] = parent or ABSENT
        _twice(store, "move", effects, id=key, parentEventId=parent, index=0)


@watched("events.two-way-links", "link", "unlink")
def linking_events(target: Target) -> None:
    """a link changes only its two ends, and linking again changes nothing"""
    store, none = furnished(target), one_of(ABSENT, [])
    for op, start, end, links, backlinks in (
        ("link", "task", "note", ["note"], ["task"]),
        ("link", "meeting", "note", unordered(["project", "note"]), unordered(["task", "meeting"])),
        ("link", "note", "task", ["task"], ["note"]),
        ("unlink", "task", "note", none, ["meeting"]),
        ("unlink", "note", "task", none, none),
    ):
        effects = {start: {"linkedEventIds": links}, end: {"backlinks": backlinks}}
        _twice(store, op, effects, **{"from": start, "to": end})


@watched("events.shelves", "shelve", "unshelve", "reorder_shelf")
def keeping_a_shelf(target: Target) -> None:
    """a shelf changes no event and no other shelf"""
    store = furnished(target)
    for shelf in SHELVES:
        store.write("events.reorder_shelf", {}, shelf=shelf, id="task", index=0)
        store.write("events.unshelve", {}, shelf=shelf, id="meeting")
        group = {"group": "Work"} if shelf == "workspace" else {}
        store.write("events.shelve", {}, shelf=shelf, id="meeting", **group)
        if target.offers("events.list_shelf"):
            keys = [entry["eventId"] for entry in target.call("events.list_shelf", shelf=shelf)]
            expect([keys[0], keys[-1]], ["task", "meeting"], about=f"the ends of the {shelf}")


@watched("events.sprout-card", "create_root", "create_sprout", "summarize_sprout")
def making_cards(target: Target) -> None:
    """making a card changes only that card, its Roots and an inline card's host"""
    store = furnished(target)
    for source, host in (
        ("local:ai_chat_card", {}),
        ("local:ai_inline", {"eventlog": FREE, "description": FREE}),
    ):
        place = {"hostEventId": "meeting", "source": source}
        card = {"source": source, "parentEventId": "meeting", "startTime": ABSENT, "endTime": ABSENT}
        root = target.call("events.create_root", **place, **TURN)
        store.expects(root["id"], **card)
        store.expects("meeting", **host)
        store.check()
        sprout = target.call("events.create_sprout", **place, rootEventIds=[root["id"]])
        store.expects(sprout["id"], **card)
        store.expects(root["id"], parentEventId=sprout["id"], position=FREE)
        store.expects("meeting", **host)
        store.check()
    summary = {"title": ANYTHING, "eventlog": ANYTHING, "description": FREE, "aiModel": FREE}
    store.write("events.summarize_sprout", {sprout["id"]: summary}, id=sprout["id"])


@watched("events.soft-delete", "delete", "update")
def deleting_by_each_route(target: Target) -> None:
    """a deletion by the user or by sync leaves a tombstone, and takes cards, signals and shortcuts"""
    for op, writer in (("delete", "editor"), ("delete", "sync"), ("update", "sync")):
        target.reset()
        store = furnished(target)
        keys = [key for key in store.live if "meeting" in store.line(key)]
        gone: Event = {"deletedAt": store.now}
        links: Event = {"linkedEventIds": FREE, "backlinks": FREE}
        effects = dict.fromkeys(keys, gone | links) | {"project": links}
        changes = {"changes": gone} if op == "update" else {}
        store.write(f"events.{op}", effects, id="meeting", writer=writer, **changes)
        target.attempt("events.delete", id="meeting", writer=writer)
        if target.offers("events.shelve"):
            target.attempt("events.shelve", shelf="library", id="meeting")
        store.check()


@watched("events.rebuild-changes-no-event", "rebuild_indexes", "delete")
def rebuilding_the_indexes(target: Target) -> None:
    """a rebuild changes no event and no shelf, and leaves cards and deleted events out of the views"""
    store = furnished(target)
    store.create("child", {"parentEventId": "meeting", "dueDateTime": DUE}, "plan")
    store.create("gone", BLOCK, "library")
    target.given("events.delete", id="gone")
    store.check()
    _twice(store, "rebuild_indexes", {})


@watched("events.local-time", "update", "update_many", "set_time")
def iso_input_at_each_entry(target: Target) -> None:
    """a write converts an ISO time to the user's zone, or refuses it"""
    store = furnished(target)
    iso, local = "2026-02-01T20:30:00.000Z", "2026-02-02 04:30:00"
    fields: Event = {"dueDateTime": iso, "checked": [iso], "unchecked": [iso]}
    writes = [("editor", field, value) for field, value in fields.items()]
    writes += [("sync", field, iso) for field in ("endTime", "lastSyncTime", "updatedAt")]
    for writer, field, value in writes:
        changes = {field: value, "reminder": 5}
        batch = [{"id": "task", "changes": changes}]
        for key, reply in (
            ("meeting", target.attempt("events.update", id="meeting", changes=changes, writer=writer)),
            ("task", target.attempt("events.update_many", updates=batch, writer=writer)),
        ):
            if reply.ok:
                converted = lacking("T") if field == "updatedAt" else one_of(local, [local])
                expect(target.call("events.get", id=key), has({field: converted}))
    for time in ({"startTime": iso, "endTime": iso}, {"timeSpec": {"resolved": iso}}):
        if target.attempt("events.set_time", id="note", time=time).ok:
            expect(json.dumps(target.call("events.get", id="note")), includes(local))
    store.expects_anything()
    store.check()


# Calls that keep other records, in an order in which each can succeed.
_ASIDE: list[tuple[str, Event]] = [
    ("events.create_tag", {"tag": {"id": "home", "name": "Home", "calendarMapping": {"calendarId": "c"}}}),
    (
        "events.create_activity",
        {"activity": {"hostEventId": "task", "type": "manual", "calendarIds": ["c"]} | FAR},
    ),
    ("events.start_timer", {"hostEventId": "note", "calendarIds": ["c"], "syncMode": "bidirectional"}),
    ("events.save_timer", {}),
    ("events.stop_timer", {}),
    ("events.create_signal", {"signal": MARK | {"eventId": "note", "type": "action_item"}}),
    ("events.signal_node_removed", {"eventId": "note", "path": [0]}),
    ("events.compute_embeddings", {}),
    ("events.summarize_period", {"scope": "daily", "day": "2026-01-10"}),
    ("events.rebuild_sync_queue", {}),
]


@watched("events.single-writer", may_use=[op for op, _ in _ASIDE])
def keeping_other_records(target: Target) -> None:
    """tags, activities, signals, embeddings and summaries are written without changing an event"""
    store = furnished(target)
    for op, args in _ASIDE:
        if target.offers(op):
            store.write(op, {}, **args)
