"""Any sequence of edits on both sides, with outages, against a model that only remembers the latest edit."""

from dataclasses import dataclass
from typing import Any

from hypothesis import strategies as st
from hypothesis.stateful import initialize, precondition, rule

from driftgate.verify import Target, expect, has, holds, includes, unordered

from ..invariants import CLAUSES, NEEDS, Watched
from ..tags import lacking

CALENDARS = ("work", "home")
BLOCK = {"startTime": "2026-01-20 09:00:00", "endTime": "2026-01-20 10:00:00"}
WRITES = ["create", "update", "delete"]
OUTAGES: list[dict[str, Any]] = [
    {"requests": []},
    {"requests": ["list"], "after": 1},
    {"requests": ["list", "get", *WRITES]},
    {"requests": WRITES, "status": 429},
    {"requests": WRITES, "status": 504, "applied": True},
]
picks = st.integers(0, 5)
choices = st.sampled_from([["work"], ["home"], ["work", "home"]])
any_entry = precondition(lambda self: self.entries)


@dataclass
class Entry:
    """`key` is in every title that the event ever has, and so finds its remote items."""

    key: str
    title: str
    calendars: list[str]


class BothSidesConverge(Watched):
    """once sync has caught up, each event has its latest title, its tag, and one item in each calendar"""

    clauses = (
        *("events.sync-last-writer-wins", "events.sync-mappings", "events.sync-protects-local-fields"),
        *("events.sync-creates-once", *CLAUSES),
    )
    uses = (
        *(*NEEDS, "events.update", "events.delete", "events.search", "events.sync"),
        *("events.remote_put", "events.remote_delete", "events.remote_items", "events.remote_fail"),
    )
    examples = 6
    steps = 16

    def __init__(self, target: Target) -> None:
        super().__init__(target)
        self.entries: list[Entry] = []
        self.has_lost_an_answer = False

    def pick(self, number: int) -> Entry:
        return self.entries[number % len(self.entries)]

    def items_of(self, entry: Entry, calendar: str) -> list[Any]:
        items = self.target.call("events.remote_items", containerId=calendar)
        return [item for item in items if item["subject"].startswith(f"{entry.key} ")]

    @initialize(calendars=choices)
    def begin(self, calendars: list[str]) -> None:
        self.create(calendars)

    @rule(calendars=choices)
    def create(self, calendars: list[str]) -> None:
        key = f"e{len(self.store.events)}"
        self.entries.append(Entry(key, f"{key} new", calendars))
        self.store.create(key, {"title": f"{key} new", "tags": ["t"], "calendarIds": calendars} | BLOCK)

    @any_entry
    @rule(pick=picks)
    def edit_here(self, pick: int) -> None:
        entry = self.pick(pick)
        entry.title = f"{entry.key} here {self.store.now}"
        self.target.call("events.update", id=entry.key, changes={"title": entry.title})
        self.store.expects(entry.key, title=has(simpleTitle=entry.title))

    @any_entry
    @rule(pick=picks)
    def edit_there(self, pick: int) -> None:
        entry = self.pick(pick)
        calendar = entry.calendars[pick % len(entry.calendars)]
        for item in self.items_of(entry, calendar):
            entry.title = f"{entry.key} there {self.store.now}"
            self.target.call(
                "events.remote_put", containerId=calendar, payload={"id": item["id"], "subject": entry.title}
            )

    @any_entry
    @rule(pick=picks, calendars=choices)
    def choose_calendars(self, pick: int, calendars: list[str]) -> None:
        # The choice moves updatedAt, which would decide a conflict that is still open.
        self.catch_up()
        entry = self.pick(pick)
        entry.calendars = calendars
        self.target.call("events.update", id=entry.key, changes={"calendarIds": calendars})

    @any_entry
    @rule(pick=picks, remotely=st.booleans())
    def delete(self, pick: int, remotely: bool) -> None:
        entry = self.pick(pick)
        if remotely:
            self.catch_up()
            for calendar in entry.calendars:
                self.target.call("events.remote_delete", id=self.items_of(entry, calendar)[0]["id"])
        else:
            self.target.call("events.delete", id=entry.key)
            self.store.expects(entry.key, deletedAt=self.store.now)
        self.entries.remove(entry)

    @rule(outage=st.sampled_from(OUTAGES))
    def sync(self, outage: dict[str, Any]) -> None:
        # Long enough for any back-off.
        self.store.wait(hours=2)
        self.store.expects_anything()
        self.has_lost_an_answer |= "applied" in outage
        self.target.call("events.remote_fail", **outage)
        self.target.call("events.sync")

    @rule()
    def catch_up(self) -> None:
        self.sync(OUTAGES[0])
        self.sync(OUTAGES[0])
        # Recovering from a lost answer is not demanded, and any difference may stem from one.
        excuse = "events.sync-creates-once" if self.has_lost_an_answer else None
        events = self.target.call("events.search")
        titles = [has(id=each.key, title=has(simpleTitle=each.title)) for each in self.entries]
        expect(events, unordered(titles), clause=excuse)
        expect(events, [has(tags=["t"])] * len(events), clause="events.sync-protects-local-fields")
        for calendar in CALENDARS:
            wanted = [has(subject=each.title) for each in self.entries if calendar in each.calendars]
            items = self.target.call("events.remote_items", containerId=calendar)
            expect(items, unordered(wanted), clause=excuse or "events.sync-mappings")


@holds("events.sync-imports", uses=["events.remote_put", "events.sync", "events.search"])
def a_full_calendar_arrives_whole(target: Target) -> None:
    """meetings that differ in nothing but their id are each imported once, beyond any first page"""
    ids = [f"AAMk-{number}=" for number in range(26)]
    times = {
        end: {"dateTime": f"2026-01-20T0{hour}:00:00", "timeZone": "UTC"}
        for hour, end in enumerate(["start", "end"])
    }
    for key in ids:
        target.given(
            "events.remote_put", containerId="work", payload={"id": key, "subject": "Stand-up"} | times
        )
    target.call("events.sync")
    target.call("events.sync")
    expect(
        target.call("events.search"), unordered([has(externalId=f"outlook:calendar:{key}") for key in ids])
    )


@holds(
    "events.sync-keeps-ai-data-local",
    uses=["events.create", "events.update", "events.create_signal", "events.sync", "events.remote_writes"],
    may_use=["events.create_activity", "events.create_manner", "events.apply_manner"],
    shape=st.sampled_from(
        [BLOCK | {"calendarIds": ["work"]}, {"checkType": "once", "todoListIds": ["chores"]}]
    ),
)
def no_request_holds_a_signal_or_a_manner(target: Target, shape: dict[str, Any]) -> None:
    """whole requests are searched: creations and updates, of an event, a task and an activity"""
    target.given("events.create", event={"id": "e", "title": "Review"} | shape)
    secrets = ["PRIVATE", "highlight", "question", "action_item", "user_copy"]
    for kind in secrets[1:]:
        signal = {"eventId": "e", "type": kind, "content": "PRIVATE", "createdBy": "user"}
        made = target.given(
            "events.create_signal", signal=signal | {"behaviorMeta": {"nodeSummary": "PRIVATE"}}
        )
        secrets.append(made["id"])
    if target.offers("events.create_activity"):
        block = {"hostEventId": "e", "type": "manual", "calendarIds": ["log"]}
        target.given("events.create_activity", activity=block | BLOCK)
    if target.offers("events.create_manner", "events.apply_manner"):
        pattern = dict.fromkeys(("name", "triggerPattern"), "PRIVATE") | {"category": "search_pattern"}
        manner = target.given("events.create_manner", userId="PRIVATE", pattern=pattern | {"confidence": 0.9})
        use = {"appliedTo": "e", "service": "chat-flow-agent", "action": "PRIVATE"}
        target.given("events.apply_manner", mannerId=manner["id"], **use)
        secrets.append(manner["id"])
    target.call("events.sync")
    target.call("events.update", id="e", changes={"eventlog": "Agenda"})
    target.call("events.sync")
    writes = target.call("events.remote_writes")
    expect(writes, includes(has(request="create"), has(request="update")))
    # An id as short as "1" is in any payload.
    for secret in (each for each in secrets if len(str(each)) > 6):
        expect(writes, lacking(secret))
