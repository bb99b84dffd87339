"""The shapes that the rules share."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

# Fields have their wire names, and an unset field is an absent key.
Record = dict[str, Any]
Event = Record
Activity = Record
Intent = Literal["user_edit", "user_clear", "external_sync"]
Scope = Literal["timelog", "library", "plan", "search", "timecalendar"]
Writer = Literal[
    "editor",
    "plan",
    "timecalendar",
    "timelog",
    "library",
    "workspace",
    "sky",
    "ai-chat",
    "time-hub",
    "event-tree",
    "timer",
    "tag-service",
    "sync",
    "repair",
]
# Takes the kind of record, such as "event" or "signal".
NewId = Callable[[str], str]


@dataclass(frozen=True)
class Change:
    """One write of an event or an activity. `before` is empty when the write created it."""

    before: Record
    after: Record
    writer: Writer

    @property
    def id(self) -> str:
        return str(self.after["id"])

    @cached_property
    def fields(self) -> frozenset[str]:
        return frozenset(changed_fields(self.before, self.after))

    @property
    def deletes(self) -> bool:
        return "deletedAt" in self.after and "deletedAt" not in self.before


Listener = Callable[[Change], None]


def set_fields(record: Record) -> Record:
    return {field: value for field, value in record.items() if value is not None}


def changed_fields(before: Record, after: Record) -> set[str]:
    return {field for field in before | after if before.get(field) != after.get(field)}
