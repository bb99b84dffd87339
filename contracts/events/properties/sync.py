"""Any sequence of edits on both sides, with outages, against a model that only remembers the latest edit."""

import json
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Any

from hypothesis import strategies as st
from hypothesis.stateful import initialize, precondition, rule

from driftgate.verify import Machine, Target, expect, has, holds, satisfying, unordered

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


@dataclass
class Entry:
    """`key` is in every title that the event ever has, and so finds its remote items."""

    key: str
    title: str
    calendars: list[str]


class BothSidesConverge(Machine):
    """once sync has caught up, each event has its latest title, its tag, and one item in each calendar"""

    clauses = ("events.sync-last-writer-wins", "events.sync-mappings", "events.sync-protects-local-fields")
    uses = (
        *("clock.set", "events.create", "events.update", "events.delete", "events.search", "events.sync"),
        *("events.remote_put", "events.remote_delete", "events.remote_items", "events.remote_fail"),
    )
    examples = 6
    steps = 16

    def __init__(self, target: Target) -> None:
        super().__init__(target)
        self.entries: list[Entry] = []
        self.hours = 0

    def wait(self) -> None:
        """Long enough for any back-off."""
        self.hours += 2
        self.target.call(
            "clock.set", now=(datetime(2026, 1, 10, tzinfo=UTC) + timedelta(hours=self.hours)).isoformat()
        )

    def pick(self, number: int) -> Entry:
        self.wait()
        return self.entries[number % len(self.entries)]

    def items_of(self, entry: Entry, calendar: str) -> list[Any]:
        items = self.target.call("events.remote_items", containerId=calendar)
        return [item for item in items if item["subject"].startswith(f"{entry.key} ")]

    @initialize(calendars=choices)
    def begin(self, calendars: list[str]) -> None:
        self.create(calendars)

    @rule(calendars=choices)
    def create(self, calendars: list[str]) -> None:
        self.wait()
        entry = Entry(f"e{self.hours}", f"e{self.hours} new", calendars)
        fields = {"id": entry.key, "title": entry.title, "tags": ["t"], "calendarIds": calendars}
        self.target.call("events.create", event=fields | BLOCK)
        self.entries.append(entry)

    @precondition(lambda self: self.entries)
    @rule(pick=picks)
    def edit_here(self, pick: int) -> None:
        entry = self.pick(pick)
        entry.title = f"{entry.key} here {self.hours}"
        self.target.call("events.update", id=entry.key, changes={"title": entry.title})

    @precondition(lambda self: self.entries)
    @rule(pick=picks)
    def edit_there(self, pick: int) -> None:
        entry = self.pick(pick)
        calendar = entry.calendars[pick % len(entry.calendars)]
        for item in self.items_of(entry, calendar):
            entry.title = f"{entry.key} there {self.hours}"
            self.target.call(
                "events.remote_put", containerId=calendar, payload={"id": item["id"], "subject": entry.title}
            )

    @precondition(lambda self: self.entries)
    @rule(pick=picks, calendars=choices)
    def choose_calendars(self, pick: int, calendars: list[str]) -> None:
        # The choice moves updatedAt, which would decide a conflict that is still open.
        self.catch_up()
        entry = self.pick(pick)
        entry.calendars = calendars
        self.target.call("events.update", id=entry.key, changes={"calendarIds": calendars})

    @precondition(lambda self: self.entries)
    @rule(pick=picks, remotely=st.booleans())
    def delete(self, pick: int, remotely: bool) -> None:
        entry = self.pick(pick)
        if remotely:
            self.catch_up()
            for calendar in entry.calendars:
                self.target.call("events.remote_delete", id=self.items_of(entry, calendar)[0]["id"])
        else:
            self.target.call("events.delete", id=entry.key)
        self.entries.remove(entry)

    @rule(outage=st.sampled_from(OUTAGES))
    def sync(self, outage: dict[str, Any]) -> None:
        self.wait()
        self.target.call("events.remote_fail", **outage)
        self.target.call("events.sync")

    @rule()
    def catch_up(self) -> None:
        self.sync(OUTAGES[0])
        self.sync(OUTAGES[0])
        events = self.target.call("events.search")
        expect(
            events, unordered([has(id=each.key, title=has(simpleTitle=each.title)) for each in self.entries])
        )
        expect(events, [has(tags=["t"])] * len(events), clause="events.sync-protects-local-fields")
        for calendar in CALENDARS:
            wanted = [has(subject=each.title) for each in self.entries if calendar in each.calendars]
            items = self.target.call("events.remote_items", containerId=calendar)
            expect(items, unordered(wanted), clause="events.sync-mappings")


@holds(
    "events.sync-keeps-ai-data-local",
    uses=[
        *("events.create", "events.update", "events.create_activity", "events.create_signal"),
        *("events.create_manner", "events.apply_manner", "events.sync", "events.remote_writes"),
    ],
    kind=st.sampled_from(["highlight", "question", "action_item", "user_copy", "dwell_time_event"]),
)
def no_request_holds_a_signal_or_a_manner(target: Target, kind: str) -> None:
    """whole requests are searched: creations and updates, of an event, a task and an activity"""
    target.call("events.create", event={"id": "e", "title": "Review", "calendarIds": ["work"]} | BLOCK)
    target.call("events.create", event={"id": "t", "title": "Report", "todoListIds": ["chores"]})
    target.call(
        "events.create_activity",
        activity={"hostEventId": "e", "type": "manual", "calendarIds": ["log"]} | BLOCK,
    )
    pattern = {
        "name": "PRIVATE",
        "category": "search_pattern",
        "triggerPattern": {"term": "PRIVATE"},
        "confidence": 0.9,
    }
    manner = target.call("events.create_manner", userId="PRIVATE", pattern=pattern)
    secrets = ["PRIVATE", manner["id"], kind]
    for key in "et":
        signal = {"eventId": key, "type": kind, "content": "PRIVATE", "createdBy": "user"}
        secrets.append(
            target.call("events.create_signal", signal=signal | {"behaviorMeta": {"nodeSummary": "PRIVATE"}})[
                "id"
            ]
        )
        target.call(
            "events.apply_manner",
            mannerId=manner["id"],
            appliedTo=key,
            service="chat-flow-agent",
            action="PRIVATE",
        )
    target.call("events.sync")
    for key in "et":
        target.call("events.update", id=key, changes={"eventlog": "Agenda"})
    target.call("events.sync")
    writes = target.call("events.remote_writes")
    reached = sorted({(write["containerId"], write["request"]) for write in writes})
    expect(
        [list(each) for each in reached],
        [[place, request] for place in ("chores", "log", "work") for request in WRITES[:2]],
    )
    # An id as short as "1" is in any payload.
    hidden = [secret for secret in secrets if len(str(secret)) > 6]
    expect(
        writes,
        satisfying(f"none of {hidden}", lambda sent: not any(each in json.dumps(sent) for each in hidden)),
    )
