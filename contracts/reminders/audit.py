"""What must hold of stored outbox entries and notification payloads."""

import re
from collections.abc import Iterator
from functools import cache
from zoneinfo import available_timezones

from driftgate.audit import Problem, Record, record_check

_PAYLOAD, _TARGET = "reminders.payload-shape", "reminders.target-status"
_STATE, _RESTS = "reminders.outbox-state", "reminders.settled-entry-rests"
_EXECUTION, _MEMBERS = "reminders.execution-id", "reminders.aggregate-members"
_TARGETS = {"archive": "archived", "snooze10m": None}
_DEAD_AT = 8


@record_check("outbox", clauses=[_TARGET, _EXECUTION])
def entry_agrees_with_its_action(entry: Record) -> Iterator[Problem]:
    action, target, execution = map(entry.get, ("action", "targetStatus", "actionExecutionId"))
    if type(action) is not str or action not in _TARGETS:
        return
    if target != _TARGETS[action]:
        yield Problem(_TARGET, f"{action} has {_TARGETS[action] or 'none'}", "targetStatus", target)
    if execution is not None and not re.fullmatch(rf"-?[0-9]+\|{action}\|-?[0-9]{{1,10}}", str(execution)):
        message = f"this should be notificationId|{action}|minutes since the epoch"
        yield Problem(_EXECUTION, message, "actionExecutionId", execution)


@record_check("outbox", clauses=[_STATE, _RESTS])
def state_fits_retries(entry: Record) -> Iterator[Problem]:
    state, retries, retry_at = map(entry.get, ("state", "retryCount", "nextRetryAt"))
    if state == "pending" and isinstance(retries, int | float) and retries >= _DEAD_AT:
        yield Problem(_STATE, f"after {retries} retries an entry is dead", "state", state)
    if state in ("done", "dead") and retry_at is not None:
        yield Problem(_RESTS, f"an entry that is {state} is not retried", "nextRetryAt", retry_at)


@record_check("payloads", clauses=[_MEMBERS])
def aggregate_has_members(payload: Record) -> Iterator[Problem]:
    ids = payload.get("aggregateIds")
    members = {str(each).lower() for each in ids} if type(ids) is list else set()
    if payload.get("mode") == "aggregate" and len(members) < 2:
        yield Problem(_MEMBERS, "this should list two or more different events", "aggregateIds", ids)


@record_check("payloads", clauses=[_PAYLOAD])
def zone_is_known(payload: Record) -> Iterator[Problem]:
    if type(zone := payload.get("timezone")) is str and zone not in _zones():
        yield Problem(_PAYLOAD, "this should be an IANA time zone", "timezone", zone)


@cache
def _zones() -> set[str]:
    return available_timezones() - {"localtime"}
