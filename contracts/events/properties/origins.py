"""The rules are the same for every event, whichever page made it and whichever side changes it."""

from driftgate.verify import ABSENT, Target, each, expect, has, includes, none_of

from ..invariants import FREE, SHELVES, Store
from .writes import BLOCK, FAR, furnished, watched


@watched("events.shelves", "shelve", "unshelve", "list_shelf")
def shelving_each_pages_event(target: Target) -> None:
    """an event joins and leaves one shelf at a time, also the shelves that it was created on"""
    store = Store(target)
    for page in SHELVES:
        store.create(page, {"title": "Notes"}, page)
        store.check()
        for shelf in SHELVES:
            for op, listed in (("unshelve", each(none_of(page))), ("shelve", includes(page))):
                store.write(f"events.{op}", {}, shelf=shelf, id=page)
                keys = [entry["eventId"] for entry in target.call("events.list_shelf", shelf=shelf)]
                expect(keys, listed, about=f"the {shelf}")


@watched("events.writes-are-normalized", "update", "set_time", "delete")
def editing_each_pages_event(target: Target) -> None:
    """an edit, a new time and a deletion do the same, whatever the event's source"""
    store = Store(target)
    pages = ("plan", "timecalendar", "timelog", *SHELVES, "sync")
    for page in pages:
        store.create(page, BLOCK | ({"source": "outlook:calendar"} if page == "sync" else {}), page)
    store.check()
    for op, args, effects in (
        ("update", {"changes": {"tags": ["work"]}}, {"tags": ["work"]}),
        ("set_time", {"time": FAR}, FAR | {"timeSpec": FREE, "isAllDay": FREE}),
        ("set_time", {"time": {}}, dict.fromkeys(FAR, ABSENT) | {"timeSpec": FREE, "isAllDay": FREE}),
        ("delete", {}, {"deletedAt": FREE}),
    ):
        for page in pages:
            target.call(f"events.{op}", id=page, **args)
            store.expects(page, **effects)
        store.check(f"events.{op}")


@watched("events.sync-deletes-after-two-rounds", "sync", "remote_items", "remote_put", "remote_delete")
def a_change_that_comes_from_outlook(target: Target) -> None:
    """a remote edit or deletion reaches views, shelves, cards, signals and links as a local one does"""
    store = furnished(target)

    def sync() -> None:
        target.call("events.sync")
        store.expects_anything()
        store.check("events.sync")

    sync()
    items = target.call("events.remote_items", containerId="home")
    expect(items, [has(subject="Report")], about="the calendar")
    times = {
        end: {"dateTime": f"2026-01-14T0{hour}:00:00", "timeZone": "UTC"}
        for hour, end in enumerate(["start", "end"])
    }
    target.given(
        "events.remote_put", containerId="home", payload={"id": items[0]["id"], "subject": "Q1"} | times
    )
    sync()
    target.given("events.remote_delete", id=items[0]["id"])
    sync()
    sync()
    expect("meeting" in store.live, False, about="whether the meeting is still there")
