"""What must hold of stored outbox entries and notification payloads."""

import re
from collections.abc import Iterator
from functools import cache
from zoneinfo import available_timezones

from driftgate.audit import Problem, Record, Unique, record_check

from .._stored import INSTANT, TEXT, Form, Rule, fields_check, matching, one_of, optional, whole_number

_ENTRY, _PAYLOAD, _TIME = "reminders.entry-shape", "reminders.payload-shape", "reminders.time-offset"
_LABEL, _KNOWN, _TARGET = "reminders.label-is-not-action", "reminders.known-action", "reminders.target-status"
_STATE, _RESTS = "reminders.outbox-state", "reminders.settled-entry-rests"
_EXECUTION, _MEMBERS = "reminders.execution-id", "reminders.aggregate-members"
_TARGETS = {"archive": "archived", "snooze10m": None}
_DEAD_AT = whole_number(8)
_UUID = matching("a UUID", "(?i)[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}")
_UUIDS = Form("a list of UUIDs", lambda ids: type(ids) is list and all(map(_UUID.holds, ids)))


@cache
def _zones() -> set[str]:
    return available_timezones() - {"localtime"}


_ZONE = Form("an IANA time zone", lambda name: type(name) is str and name in _zones())

CHECKS = [
    fields_check(
        "outbox",
        Rule(_ENTRY, "opId", _UUID),
        Rule(_ENTRY, "eventId", _UUID),
        Rule(_ENTRY, "action", TEXT),
        Rule(_ENTRY, "retryCount", whole_number(0)),
        optional(_ENTRY, "lastError", TEXT),
        Rule(_TIME, "occurredAt", INSTANT),
        optional(_TIME, "nextRetryAt", INSTANT),
        Rule(_STATE, "state", one_of("pending", "done", "dead")),
    ),
    Unique(_ENTRY, "outbox"),
    Unique("reminders.exactly-once", "outbox", "actionExecutionId", "eventId"),
    fields_check(
        "payloads",
        Rule(_PAYLOAD, "eventId", _UUID),
        Rule(_PAYLOAD, "title", TEXT),
        Rule(_PAYLOAD, "timezone", _ZONE),
        Rule(_PAYLOAD, "mode", one_of("single", "aggregate")),
        Rule(_PAYLOAD, "version", Form("1", lambda version: version == 1 and version is not True)),
        optional(_PAYLOAD, "location", TEXT),
        optional(_PAYLOAD, "notes", TEXT),
        optional(_PAYLOAD, "color", matching("#RRGGBB", "#[0-9A-Fa-f]{6}")),
        optional(_PAYLOAD, "aggregateIds", _UUIDS),
        Rule(_TIME, "startAt", INSTANT),
        optional(_TIME, "endAt", INSTANT),
    ),
]


@record_check("outbox", clauses=[_LABEL, _KNOWN, _TARGET, _EXECUTION])
def action_is_known(entry: Record) -> Iterator[Problem]:
    action = entry.get("action")
    if action in ("cancel", "取消"):
        yield Problem(_LABEL, "this is the button's label, and its action is archive", "action", action)
    elif action in tuple(_TARGETS):
        yield from _agrees_with(str(action), entry)
    elif type(action) is str:
        yield Problem(_KNOWN, "this should be archive or snooze10m", "action", action)


def _agrees_with(action: str, entry: Record) -> Iterator[Problem]:
    target, execution = entry.get("targetStatus"), entry.get("actionExecutionId")
    if target != _TARGETS[action]:
        yield Problem(_TARGET, f"{action} has {_TARGETS[action] or 'none'}", "targetStatus", target)
    if execution is not None and not re.fullmatch(rf"-?[0-9]+\|{action}\|-?[0-9]{{1,10}}", str(execution)):
        message = f"this should be notificationId|{action}|minutes since the epoch"
        yield Problem(_EXECUTION, message, "actionExecutionId", execution)


@record_check("outbox", clauses=[_STATE, _RESTS])
def state_fits_retries(entry: Record) -> Iterator[Problem]:
    state, retry_at = entry.get("state"), entry.get("nextRetryAt")
    if state == "pending" and _DEAD_AT.holds(entry.get("retryCount")):
        yield Problem(_STATE, f"after {entry['retryCount']} retries an entry is dead", "state", state)
    if state in ("done", "dead") and retry_at is not None:
        yield Problem(_RESTS, f"an entry that is {state} is not retried", "nextRetryAt", retry_at)


@record_check("payloads", clauses=[_MEMBERS])
def aggregate_has_members(payload: Record) -> Iterator[Problem]:
    ids = payload.get("aggregateIds")
    members = {str(each).lower() for each in ids} if type(ids) is list else set()
    if payload.get("mode") == "aggregate" and len(members) < 2:
        yield Problem(_MEMBERS, "this should list two or more different events", "aggregateIds", ids)
