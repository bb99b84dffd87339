from datetime import datetime, timedelta

from reference_impl import Refusal
from tests.faults.harmless import harmless


@harmless("reminders")
def throws_plain_errors(call, op, args):
    try:
        return call(op, args)
    except Refusal as refusal:
        raise ValueError(refusal.message) from None


@harmless("reminders")
def purges_done_entries(call, op, args):
    result = call(op, args)
    return [entry for entry in result if entry["state"] != "done"] if op == "reminders.outbox" else result


@harmless("reminders")
def takes_the_label_for_its_action(call, op, args):
    return call(op, args | {"actionId": "archive"} if args.get("actionId") == "取消" else args)


@harmless("reminders")
def has_no_idempotency_keys(call, op, args):
    return call(op, {name: value for name, value in args.items() if name != "idempotency_key"})


@harmless("reminders")
def schedules_a_repeat_in_advance(call, op, args):
    if op != "reminders.pending":
        return call(op, args)
    pending = call(op, args)
    if len(pending) != 1:
        return pending
    payload = pending[0]["payload"]
    fire_at = (datetime.fromisoformat(pending[0]["fireAt"]) + timedelta(minutes=10)).isoformat()
    if payload["endAt"] and datetime.fromisoformat(payload["endAt"]) <= datetime.fromisoformat(fire_at):
        return pending
    key = call(
        "reminders.dedupe_key", {"eventId": payload["eventId"], "fireAt": fire_at, "mode": payload["mode"]}
    )
    return [*pending, {"notificationId": 1, "key": key, "fireAt": fire_at, "payload": payload}]


@harmless("reminders")
def has_keys_of_its_own(call, op, args):
    result = call(op, args)
    if op in ("reminders.pending", "reminders.deliver", "reminders.outbox"):
        return [each | {"channel": "alarms"} for each in result]
    return result
