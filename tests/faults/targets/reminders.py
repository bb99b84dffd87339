from datetime import datetime, timedelta

from tests.faults.planting import fault


def at(text):
    return datetime.fromisoformat(text)


def lenient(call, args, record, **mended):
    """Validates the record as if those fields were right."""
    return call({record: args[record] | mended})


def start_afresh(call, args):
    call({}, "reminders.reinstall")
    return call(args)


fault("reminders.compensate-once", "reminders.restart")(start_afresh)
fault("reminders.outbox-persists", "reminders.restart")(start_afresh)
fault("reminders.rebuild-reads-outbox", "reminders.rebuild")(start_afresh)


@fault("reminders.label-is-not-action", "reminders.action_for_label")
def translates_the_label(call, args):
    return "cancel"


@fault("reminders.known-action", "reminders.validate_entry")
def ignores_the_case_of_an_action(call, args):
    return lenient(call, args, "entry", action=args["entry"]["action"].lower())


@fault("reminders.payload-shape", "reminders.validate_payload")
def assumes_a_version(call, args):
    return lenient(call, args, "payload", version=1)


@fault("reminders.payload-shape", "reminders.pending")
def writes_colours_with_alpha(call, args):
    return [each | {"payload": each["payload"] | {"color": "#FFFF8800"}} for each in call(args)]


@fault("reminders.time-offset", "reminders.validate_payload")
def never_looks_at_the_end(call, args):
    return lenient(call, args, "payload", endAt=None)


@fault("reminders.aggregate-members", "reminders.validate_payload")
def takes_one_member_for_enough(call, args):
    return lenient(call, args, "payload", mode="single") if args["payload"]["aggregateIds"] else call(args)


@fault("reminders.entry-shape", "reminders.outbox")
def shares_an_op_id_among_members(call, args):
    entries = call(args)
    return [entry | {"opId": entries[0]["opId"]} for entry in entries]


@fault("reminders.target-status", "reminders.validate_entry")
def lets_a_snooze_archive(call, args):
    snoozes = args["entry"]["action"] == "snooze10m"
    return lenient(call, args, "entry", targetStatus=None) if snoozes else call(args)


@fault("reminders.outbox-state", "reminders.validate_entry")
def allows_a_ninth_retry(call, args):
    return lenient(call, args, "entry", retryCount=0)


@fault("reminders.settled-entry-rests", "reminders.outbox")
def keeps_the_last_retry_time(call, args):
    return [entry | {"nextRetryAt": entry["nextRetryAt"] or entry["occurredAt"]} for entry in call(args)]


@fault("reminders.execution-id", "reminders.execution_id")
def rounds_to_the_nearest_minute(call, args):
    return call(args | {"fireAt": (at(args["fireAt"]) + timedelta(seconds=30)).isoformat()})


@fault("reminders.exactly-once", "reminders.act")
def tells_a_number_from_its_text(call, args):
    return call(args | {"notificationId": 99} if isinstance(args["notificationId"], str) else args)


@fault("reminders.exactly-once", "reminders.replay")
def sends_done_entries_again(call, args):
    for entry in call({}, "reminders.outbox"):
        if entry["state"] == "done" and entry["targetStatus"]:
            call({"item_id": entry["eventId"], "patch": {"status": "archived"}}, "reminders.patch_item")
    return call(args)


@fault("reminders.archive-patches-status", "reminders.backend_requests")
def sends_a_colour_too(call, args):
    return [each | {"body": each["body"] | {"metadata": {"color": "#9E9E9E"}}} for each in call(args)]


@fault("reminders.snooze", "reminders.act")
def snoozes_from_the_fire_time(call, args):
    call({"now": args["fireAt"]}, "clock.set")
    return call(args)


@fault("reminders.replay-order", "reminders.backend_requests")
def replays_by_event_id(call, args):
    return sorted(call(args), key=lambda request: request["item_id"])


@fault("reminders.failure-does-not-block", "reminders.replay")
def tries_only_the_head(call, args):
    pending = [entry["eventId"] for entry in call({}, "reminders.outbox") if entry["state"] == "pending"]
    call({"eventIds": pending[1:]}, "reminders.fail_backend")
    return call(args)


@fault("reminders.ack-after-success", "reminders.replay")
def acknowledges_everything(call, args):
    return [outcome | {"ack": True} for outcome in call(args)]


@fault("reminders.retry-backoff", "reminders.retry_delay")
def takes_no_wait_for_no_retry(call, args):
    return call(args) or None


@fault("reminders.retry-backoff", "reminders.retry_delay")
def caps_the_wait_at_an_hour(call, args):
    return min(call(args), 60)


@fault("reminders.retry-limit", "reminders.retry_delay")
def dies_only_at_exactly_eight(call, args):
    return 64 if args["retryCount"] > 8 else call(args)


@fault("reminders.failed-entry-waits", "reminders.replay")
def retries_without_waiting(call, args):
    for entry in call({}, "reminders.outbox"):
        if entry["nextRetryAt"]:
            call({"now": entry["nextRetryAt"]}, "clock.set")
    return call(args)


@fault("reminders.aggregate-action", "reminders.act")
def acts_on_the_first_member(call, args):
    return call(args | {"payload": args["payload"] | {"mode": "single"}})


@fault("reminders.normal-schedule", "reminders.next_fire")
def takes_zero_for_no_reminder(call, args):
    return call(args) if args["reminderMinutes"] else None


@fault("reminders.normal-schedule", "reminders.next_fire")
def drops_the_offsets(call, args):
    return call(args | {name: args[name][:19] + "+08:00" for name in ("startAt", "now")})


@fault("reminders.compensation", "reminders.next_fire")
def is_on_time_at_remind_at(call, args):
    remind_at = at(args["startAt"]) - timedelta(minutes=args["reminderMinutes"])
    return args["now"] if at(args["now"]) == remind_at else call(args)


@fault("reminders.compensation", "reminders.next_fire")
def gives_up_at_the_start(call, args):
    return call(args | {"endAt": args["endAt"] and args["startAt"]})


@fault("reminders.no-reminder-after-end", "reminders.next_fire")
def includes_the_end(call, args):
    return call(args | {"endAt": (at(args["endAt"]) + timedelta(milliseconds=1)).isoformat()})


@fault("reminders.open-ended", "reminders.next_fire")
def assumes_a_day(call, args):
    return call(args | {"endAt": (at(args["startAt"]) + timedelta(days=1)).isoformat()})


@fault("reminders.rebuild", "reminders.rebuild")
def rebuilds_only_once(call, args):
    if "rebuilt" not in call.memory:
        call.memory["rebuilt"] = call(args)


@fault("reminders.cadence", "reminders.deliver")
def rings_only_once(call, args):
    shown = call(args)
    call({}, "reminders.reinstall")
    return shown


@fault("reminders.dedupe-key", "reminders.dedupe_key")
def leaves_the_mode_out(call, args):
    return call(args | {"mode": "single"})


@fault("reminders.upsert", "reminders.pending")
def never_cancels(call, args):
    call.memory["scheduled"] = call.memory.get("scheduled", []) + call(args)
    return call.memory["scheduled"]


@fault("reminders.same-minute-aggregate", "reminders.pending")
def lists_only_the_other_members(call, args):
    pending = call(args)
    for each in pending:
        each["payload"]["aggregateIds"] = each["payload"]["aggregateIds"][1:]
    return pending


@fault("reminders.archived-is-grey", "reminders.display_color")
def prefers_the_own_colour(call, args):
    return args["item"]["metadata"]["color"] or call(args)


@fault("reminders.archive-keeps-color", "reminders.patch_item")
def stores_the_grey(call, args):
    return call(args | {"patch": args["patch"] | {"metadata": {"color": "#9E9E9E"}}})


@fault("reminders.overlap-query", "reminders.overlapping")
def loses_open_ended_events(call, args):
    return [item for item in call(args) if item["end_at"]]


@fault("reminders.rebuild", "reminders.pending")
def looks_thirty_days_ahead(call, args):
    return [each for each in call(args) if at(each["fireAt"]) < at("2026-02-09T00:00:00Z")]


@fault("reminders.archive-patches-status", "reminders.act")
def takes_another_devices_tap_for_a_repeat(call, args):
    key = (args["notificationId"], args["actionId"], args["fireAt"])
    is_repeat, call.memory[key] = key in call.memory, True
    return {"duplicate": True} if is_repeat else call(args)


@fault("reminders.no-needless-alert", "reminders.rebuild")
def cancels_nothing_that_has_ended(call, args):
    if not call({}, "reminders.pending"):
        call(args)


@fault("reminders.strict-validation", "reminders.validate_entry")
def reads_a_count_from_text(call, args):
    return lenient(call, args, "entry", retryCount=0) if args["entry"]["retryCount"] == "0" else call(args)


@fault("reminders.server-drops-repeats", "reminders.patch_item")
def ignores_the_key(call, args):
    return call(args | {"idempotency_key": None})
