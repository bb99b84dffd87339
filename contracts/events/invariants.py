"""What holds after every write, whichever operation made it.

A `Store` reads all events after each step and compares them with those before. It needs no model of
the operations: a step only says which fields it expects to change.
"""

from collections.abc import Container, Iterator
from datetime import UTC, datetime, timedelta
from typing import Any
from zoneinfo import ZoneInfo

from hypothesis.stateful import invariant

from driftgate.verify import (
    ABSENT,
    ANYTHING,
    Machine,
    Target,
    blames,
    each,
    expect,
    has,
    includes,
    matching,
    none_of,
    one_of,
    unordered,
)

from .strategies import FIELDS, RETIRED, SOURCES, Event, stored
from .tags import CONTENT_FIELDS, slate_text

NEEDS = ("clock.set", "events.create", "events.get")
# Each of these adds invariants, for a target that has it.
LOOKS = (
    *("events.search", "events.history", "events.subscribe", "events.notifications", "events.list_shelf"),
    *("events.view_membership", "events.tree_index", "events.list_signals", "events.list_activities"),
)
CLAUSES = (
    *("events.writes-are-normalized", "events.local-time", "events.no-empty-defaults"),
    *("events.no-virtual-time", "events.no-derived-writeback", "events.sync-owns-sync-state"),
    *("events.no-legacy-flags", "events.no-legacy-fields", "events.no-signal-fields"),
    *("events.immutable-source", "events.soft-delete", "events.updated-at", "events.signal-has-event"),
    *("events.history-records", "events.history-ignores-noise"),
    *("events.subscriptions", "events.quiet-subscriptions"),
    *("events.derived-equals-rebuild", "events.shelves", "events.tree-index", "events.derived-lag"),
    *("events.no-parent-cycles", "events.two-way-links", "events.links-are-live"),
    *("events.cards-stay-local", "events.cards-go-with-host", "events.activity-outlives-plan"),
)
SHELVES = ("library", "workspace", "sky")
FREE = one_of(ABSENT, ANYTHING)

_TIME = matching(r"\d{4}-\d\d-\d\d \d\d:\d\d:\d\d")
_REMOTE_IDS = ("externalId", "externalMappings")
# A field that changes unasked breaks its own rule, if it has one.
_GUARDED = {
    **dict.fromkeys(("startTime", "endTime", "isAllDay"), "events.no-virtual-time"),
    "title": "events.no-derived-writeback",
    "source": "events.immutable-source",
    **dict.fromkeys(_REMOTE_IDS, "events.sync-owns-sync-state"),
}
# A neighbour's move or link changes these, which may count as an edit or not.
_NUDGED = {"position", "backlinks"}


class Store:
    """The target's events, and a clock that moves a minute with each step."""

    def __init__(self, target: Target) -> None:
        self.target = target
        self.events: dict[str, Event] = {}
        self._clock = datetime(2026, 1, 10, tzinfo=UTC)
        self._histories: dict[str, int] = {}
        self._subscription = None
        self._shelves: dict[str, list[str]] = {}
        self._records: dict[str, list[Event]] = {}
        self._indexes_calendar = False
        self._begin_step()
        if target.offers("events.subscribe", "events.notifications"):
            self._subscription = target.given("events.subscribe")

    @property
    def now(self) -> str:
        return stored(self._clock.astimezone(ZoneInfo("Asia/Shanghai")))

    @property
    def live(self) -> list[str]:
        return [key for key, event in self.events.items() if not event.get("deletedAt")]

    def wait(self, **duration: int) -> None:
        self._clock += timedelta(**duration)
        self.target.given("clock.set", now=self._clock.isoformat())

    def create(self, key: str, fields: Event, writer: str = "editor") -> None:
        self.target.given("events.create", event={"id": key} | fields, writer=writer)
        self.expects(key)

    def expects(self, key: str, /, **fields: Any) -> None:
        """The present step gives these fields of this event these values, and changes no others."""
        self._effects.setdefault(key, {}).update(fields)

    def expects_anything(self) -> None:
        """The present step, such as a round of sync, may create and change events at will."""
        self._is_open = True

    def write(self, op: str, effects: dict[str, Event], /, **args: Any) -> Any:
        """Make one call as a step of its own. `effects` has what it changes, by event."""
        result = self.target.call(op, **args)
        for key, fields in effects.items():
            self.expects(key, **fields)
        self.check(op, args)
        return result

    def check(self, op: str = "", args: dict[str, Any] | None = None) -> None:
        """End the present step, and check every invariant."""
        args = args or {}
        before, self.events = self.events, self._read()
        touched = {
            key: (before.get(key, {}), event)
            for key, event in self.events.items()
            if event != before.get(key) or key in self._effects
        }
        for key, (old, new) in touched.items():
            _check_form(old, new, may_clear=self._is_open or args.get("intent") == "user_clear")
            self._check_effects(key, old, new)
            self._check_stamp(old, new)
            if self.target.offers("events.history"):
                self._check_history(key, old, new, args.get("writer"))
        self._check_structure()
        if self._subscription is not None:
            self._check_notifications(touched)
        if self.target.offers("events.list_shelf"):
            self._check_shelves([args.get("shelf")] if op else SHELVES)
        if self.target.offers("events.view_membership"):
            self._check_membership()
        if self.target.offers("events.tree_index"):
            self._check_tree_index(is_rebuilt=op == "events.rebuild_indexes")
        # A signal may follow its event's text, and any record may go with its event.
        spared = [key for key in self.live if op and _is_same_text(before.get(key, {}), self.events[key])]
        if self.target.offers("events.list_signals"):
            signals = self._check_kept("events.list_signals", "eventId", spared, "events.signal-has-event")
            expect(signals, each(has(eventId=one_of(*self.live))), clause="events.signal-has-event")
        if self.target.offers("events.list_activities"):
            hosts = self.live if op else []
            self._check_kept("events.list_activities", "hostEventId", hosts, "events.activity-outlives-plan")
        self._begin_step()
        self.wait(minutes=1)

    def line(self, key: str | None) -> list[str]:
        """The event and its ancestors, nearest first."""
        found: list[str] = []
        while key in self.events:
            expect(key, none_of(*found), clause="events.no-parent-cycles", about="an ancestor")
            found.append(key)
            key = self.events[key].get("parentEventId")
        return found

    def _begin_step(self) -> None:
        self._effects: dict[str, Event] = {}
        self._is_open = False

    @blames("events.soft-delete")
    def _read(self) -> dict[str, Event]:
        can_search = self.target.offers("events.search")
        listed = self.target.call("events.search", includeDeleted=True) if can_search else []
        found = {event["id"]: event for event in listed}
        # In the order of creation, since the order of a target's own ids may differ from run to run.
        known = {
            key: found.get(key) or self.target.call("events.get", id=key, includeDeleted=True)
            for key in self.events | self._effects
        }
        return known | found

    def _check_effects(self, key: str, old: Event, new: Event) -> None:
        expect(new, has(self._effects.get(key, {})), about=f"the event {key}")
        if not (old or self._is_open):
            expect(key, one_of(*self._effects), about="a new event")
        if old.get("deletedAt"):
            expect(new, has(deletedAt=old["deletedAt"]), clause="events.soft-delete")
        for field in (*_edited(old, new), *_REMOTE_IDS) if old else ():
            if field not in self._effects.get(key, {}) and (field == "source" or not self._is_open):
                unchanged = has({field: old.get(field, ABSENT)})
                expect(new, unchanged, clause=_GUARDED.get(field), about=f"the event {key}")

    @blames("events.updated-at")
    def _check_stamp(self, old: Event, new: Event) -> None:
        edited = _edited(old, new)
        if not edited:
            expect(new, has(updatedAt=old["updatedAt"]), about=f"the unchanged event {new['id']}")
        elif not self._is_open and "updatedAt" not in self._effects.get(new["id"], {}):
            stamp = self.now if set(edited) - _NUDGED else one_of(self.now, old["updatedAt"])
            expect(new, has(updatedAt=stamp), about=f"the event {new['id']} with a new {edited[0]}")

    @blames("events.history-records")
    def _check_history(self, key: str, old: Event, new: Event, writer: str | None) -> None:
        entries = self.target.call("events.history", id=key)
        added, self._histories[key] = entries[self._histories.get(key, 0) :], len(entries)
        edited = set(_edited(old, new))
        if set(old.get("tags", [])) == set(new.get("tags", [])) and old.get("tags"):
            edited.discard("tags")
        if edited - _NUDGED - ({"description", "eventlog"} if _is_same_text(old, new) else set()):
            source = {"sync": "external-sync", None: ANYTHING}.get(writer, "local")
            wanted = has(timestamp=ANYTHING if self._is_open else new["updatedAt"], source=source)
            expect(added, includes(wanted), about=f"the new history of {key}")
        elif edited <= {"position"} and old.get("externalMappings") == new.get("externalMappings"):
            expect(added, [], clause="events.history-ignores-noise", about=f"the new history of {key}")

    @blames("events.subscriptions")
    def _check_notifications(self, touched: dict[str, tuple[Event, Event]]) -> None:
        notices = self.target.call("events.notifications", subscription=self._subscription)
        heard = [notice["eventId"] for notice in notices]
        edited = [key for key, (old, new) in touched.items() if set(_edited(old, new)) - _NUDGED]
        expect(heard, includes(*edited), about="the events that a subscriber heard of")
        if not self._is_open:
            with self.target.should("events.quiet-subscriptions"):
                expect(heard, each(one_of(*(key for key, (old, new) in touched.items() if old != new))))

    def _check_structure(self) -> None:
        live = {key: self.events[key] for key in self.live}
        for key, event in live.items():
            self.line(key)
            for own, others in (("linkedEventIds", "backlinks"), ("backlinks", "linkedEventIds")):
                for other in event.get(own, []):
                    if other in live:
                        expect(live[other], has({others: includes(key)}), clause="events.two-way-links")
                with self.target.should("events.links-are-live"):
                    expect(event.get(own, []), each(one_of(*live)), about=f"{own} of {key}")
            if event.get("conversationType"):
                expect(event, has(syncMode="local-only"), clause="events.cards-stay-local")
                hosts = (self.events[each] for each in self.line(key))
                host = next((each for each in hosts if not each.get("conversationType")), {})
                expect(host.get("deletedAt"), None, clause="events.cards-go-with-host", about="a card's host")

    def _check_kept(self, listing: str, owner: str, spared: list[str], clause: str) -> list[Event]:
        """The records of these events are all still there."""
        kept = [has(id=record["id"]) for record in self._records.get(listing, []) if record[owner] in spared]
        self._records[listing] = self.target.call(listing)
        expect(self._records[listing], includes(*kept), clause=clause, about=listing)
        return self._records[listing]

    @blames("events.shelves")
    def _check_shelves(self, written: Container[str | None]) -> None:
        for shelf in SHELVES:
            kept = [key for key in self._shelves.get(shelf, []) if key in self.live]
            keys = [entry["eventId"] for entry in self.target.call("events.list_shelf", shelf=shelf)]
            expect(keys, each(one_of(*self.live)) if shelf in written else kept, about=f"the {shelf}")
            self._shelves[shelf] = keys

    @blames("events.derived-equals-rebuild")
    def _check_membership(self) -> None:
        rows = self.target.call("events.view_membership")
        self._indexes_calendar |= any(
            row["viewId"] == "timecalendar" and not _is_task(self.events[row["eventId"]]) for row in rows
        )
        # A task may be a member of TimeCalendar or not.
        tasks = [key for key in self.live if _is_task(self.events[key]) and not _is_card(self.events[key])]
        found = [row for row in rows if row["viewId"] != "timecalendar" or row["eventId"] not in tasks]
        wanted = [row for key in self.live for row in self._membership(key, self.events[key])]
        wanted += [has(viewId=shelf, eventId=key) for shelf, keys in self._shelves.items() for key in keys]
        if not self._shelves:
            found = [row for row in found if row["viewId"] not in SHELVES]
        expect(found, unordered(wanted), about="view_membership")

    def _membership(self, key: str, event: Event) -> Iterator[Any]:
        if _is_card(event):
            return
        resolved = event.get("timeSpec", {}).get("resolved")
        intended = resolved["start"] if isinstance(resolved, dict) else resolved
        anchor = event.get("startTime") or intended or event.get("dueDateTime") or event["createdAt"]
        yield has(viewId="timelog", eventId=key, anchor=one_of(anchor, ABSENT), updatedAt=_TIME)
        if _is_task(event):
            yield has(viewId="plan", eventId=key)
        elif self._indexes_calendar and "startTime" in event and "endTime" in event:
            yield has(viewId="timecalendar", eventId=key)

    @blames("events.tree-index")
    def _check_tree_index(self, *, is_rebuilt: bool) -> None:
        rows = self.target.call("events.tree_index")
        wanted = [self._tree_row(key, self.events[key]) for key in self.live]
        if is_rebuilt:
            expect(rows, includes(*wanted), about="event_tree")
        with self.target.should("events.derived-lag"):
            expect(rows, unordered(wanted), about="event_tree")

    def _tree_row(self, key: str, event: Event) -> Any:
        unset = one_of(ABSENT, None, "", [])
        copied = ("parentEventId", "tags", "calendarIds", "startTime", "endTime")
        root = one_of(self.line(key)[-1], ABSENT)
        return has({field: event.get(field) or unset for field in copied}, id=key, rootEventId=root)


class Watched(Machine):
    """A machine whose every step is followed by the invariants. Its clauses end with `CLAUSES`."""

    may_use = LOOKS

    def __init__(self, target: Target) -> None:
        super().__init__(target)
        self.store = Store(target)

    @invariant()
    def the_invariants_hold(self) -> None:
        self.store.check()


def _check_form(old: Event, new: Event, *, may_clear: bool) -> None:
    expect(new, has(source=one_of(*SOURCES)), clause="events.immutable-source")
    for clause, fields in RETIRED.items():
        expect(new, has(dict.fromkeys(fields, ABSENT)), clause=clause)
    times = {name: _TIME for name in new if new[name] and name in FIELDS and FIELDS[name].time}
    times |= {field: each(_TIME) for field in ("checked", "unchecked") if field in new}
    expect(new, has(times), clause="events.local-time")
    for field in _edited(old, new):
        is_cleared = new.get(field) == [] and (may_clear or field in ("linkedEventIds", "backlinks"))
        if new.get(field, ABSENT) in (None, "", []) and not is_cleared:
            expect(new, has({field: ABSENT}), clause="events.no-empty-defaults")


def _edited(old: Event, new: Event) -> list[str]:
    return [field for field in CONTENT_FIELDS if old.get(field) != new.get(field)]


def _is_same_text(old: Event, new: Event) -> bool:
    before, after = (slate_text(each.get("eventlog", {}).get("slateJson", [])) for each in (old, new))
    return before == after


def _is_task(event: Event) -> bool:
    return event.get("checkType") in ("once", "recurring")


def _is_card(event: Event) -> bool:
    return bool(event.get("conversationType"))
