from datetime import datetime

from tests.faults.planting import fault


def with_payload(args, **properties):
    return args | {"payload": args["payload"] | properties}


def with_event(args, **fields):
    return args | {"event": args["event"] | fields}


def events(call, **filters):
    return call(filters, "events.search")


def items(call, container):
    return call({"containerId": container}, "events.remote_items")


def put(call, container, resource="calendar", **payload):
    call({"containerId": container, "resource": resource, "payload": payload}, "events.remote_put")


def update(call, event, writer, **changes):
    call({"id": event["id"], "changes": changes, "writer": writer}, "events.update")


@fault("events.graph-inbound-fields", "events.from_graph")
def splits_the_id_at_a_dash(call, args):
    return call(with_payload(args, id=args["payload"]["id"].split("-")[0]))


@fault("events.graph-inbound-fields", "events.from_graph")
def loses_an_inbound_reminder_of_zero(call, args):
    return {name: value for name, value in call(args).items() if name != "reminder" or value}


@fault("events.graph-body-text", "events.from_graph")
def takes_every_body_for_html(call, args):
    return call(with_payload(args, body=args["payload"]["body"] | {"contentType": "html"}))


@fault("events.graph-inbound-times", "events.from_graph")
def takes_an_unknown_windows_zone_for_utc(call, args):
    start = args["payload"].get("start", {})
    is_unknown = start.get("timeZone") == "India Standard Time"
    return call(with_payload(args, start=start | {"timeZone": "UTC"}) if is_unknown else args)


@fault("events.graph-inbound-times", "events.from_graph")
def ignores_the_time_zone(call, args):
    return call(with_payload(args, start={"dateTime": args["payload"]["start"]["dateTime"]}))


@fault("events.graph-all-day", "events.from_graph")
def converts_all_day_dates(call, args):
    return call(with_payload(args, isAllDay=False)) | {"isAllDay": True}


@fault("events.graph-all-day", "events.to_graph")
def sends_all_day_times_unchanged(call, args):
    return call(with_event(args, isAllDay=False)) | {"isAllDay": True}


@fault("events.graph-inbound-tasks", "events.from_graph")
def completes_whatever_was_started(call, args):
    return call(args) | {"isCompleted": args["payload"]["status"] != "notStarted"}


@fault("events.graph-outbound-fields", "events.to_graph")
def loses_an_outbound_reminder_of_zero(call, args):
    return call(with_event(args, reminder=args["event"].get("reminder") or None))


@fault("events.graph-outbound-fields", "events.to_graph")
def sends_slate_json_as_the_subject(call, args):
    title = args["event"].get("title")
    is_only_rich = isinstance(title, dict) and "colorTitle" in title and not title.get("simpleTitle")
    return call(args) | ({"subject": title["colorTitle"]} if is_only_rich else {})


@fault("events.graph-outbound-times", "events.to_graph")
def labels_a_deadline_utc(call, args):
    payload = call(args)
    return payload | {key: payload[key] | {"timeZone": "UTC"} for key in payload.keys() & {"dueDateTime"}}


@fault("events.graph-outbound-tasks", "events.to_graph")
def takes_the_end_for_a_deadline(call, args):
    return call(args | {"event": {"dueDateTime": args["event"].get("endTime")} | args["event"]})


@fault("events.graph-stand-in-time", "events.to_graph")
def makes_up_a_time_for_any_event(call, args):
    return call(with_event(args, source="local:library"))


@fault("events.graph-payload-is-closed", "events.to_graph")
def sends_tags_as_categories(call, args):
    return call(args) | {"categories": args["event"].get("tags", [])}


@fault("events.sync-follows-intent", "events.create")
def sends_everything_to_a_default_calendar(call, args):
    return call(args | {"event": {"calendarIds": ["default"]} | args["event"]})


@fault("events.sync-sends-changes", "events.sync")
def never_clears_a_deadline(call, args):
    before = [task for task in items(call, "chores") if "dueDateTime" in task]
    report = call(args)
    for old in before:
        if "dueDateTime" not in items(call, "chores")[0]:
            put(call, "chores", "todo", id=old["id"], dueDateTime=old["dueDateTime"])
    return report


@fault("events.sync-queue", "events.sync")
def calls_a_failure_synced(call, args):
    report = call(args)
    for event in events(call):
        update(call, event, "sync", syncStatus="synced")
    return report


@fault("events.sync-creates-once", "events.sync")
def sends_no_transaction_id(call, args):
    report = call(args)
    for item in items(call, "work"):
        put(call, "work", id=item["id"], transactionId=None)
    return report


@fault("events.sync-recovers-lost-answers", "events.sync")
def repeats_the_creation_of_a_task(call, args):
    report = call(args)
    if report["errors"]:
        for task in items(call, "chores"):
            again = {"resource": "todo", "containerId": "chores", "payload": {"title": task["title"]}}
            call(again, "events.remote_put")
    return report


@fault("events.sync-imports", "events.sync")
def matches_ids_in_any_case(call, args):
    for surplus in items(call, "work")[1:]:
        if surplus["id"].lower() == items(call, "work")[0]["id"].lower():
            call({"id": surplus["id"]}, "events.remote_delete")
    return call(args)


@fault("events.sync-protects-local-fields", "events.sync")
def replaces_the_record(call, args):
    report = call(args)
    for event in events(call) if report["received"] else []:
        update(call, event, "repair", tags=None)
    return report


@fault("events.sync-echo", "events.sync")
def stores_the_stand_in_time(call, args):
    report = call(args)
    for event, item in zip(events(call), items(call, "work"), strict=False):
        theirs = call({"payload": item, "resource": "calendar", "containerId": "work"}, "events.from_graph")
        update(call, event, "sync", startTime=theirs["startTime"], endTime=theirs["endTime"])
    return report


@fault("events.sync-last-writer-wins", "events.remote_put")
def reads_the_remote_time_as_local(call, args):
    stamp = datetime.fromisoformat(call(args)["lastModifiedDateTime"])
    return call(with_payload(args, lastModifiedDateTime=f"{stamp:%Y-%m-%dT%H:%M:%S}+08:00"))


@fault("events.sync-deletes-after-two-rounds", "events.sync")
def deletes_at_the_first_miss(call, args):
    call(args)
    return call(args)


@fault("events.sync-deletes-after-two-rounds", "events.remote_fail")
def takes_a_broken_listing_for_whole(call, args):
    return call({"requests": []})


@fault("events.sync-tombstone", "events.delete")
def deletes_only_locally(call, args):
    update(call, args, "editor", syncMode="local-only")
    return call(args)


@fault("events.sync-mappings", "events.create")
def uses_the_first_calendar_only(call, args):
    return call(with_event(args, calendarIds=args["event"]["calendarIds"][:1]))


@fault("events.sync-spares-remote", "events.delete")
def deletes_what_is_only_received(call, args):
    update(call, args, "editor", syncMode=None)
    return call(args)


@fault("events.sync-keeps-remote-detail", "events.sync")
def flattens_the_status(call, args):
    report = call(args)
    for task in items(call, "chores") if report["sent"] else []:
        put(call, "chores", "todo", id=task["id"], status="notStarted")
    return report


@fault("events.sync-keeps-ai-data-local", "events.create_signal")
def quotes_a_signal_in_the_description(call, args):
    update(call, {"id": args["signal"]["eventId"]}, "editor", description=args["signal"]["content"])
    return call(args)


@fault("events.sync-keeps-ai-data-local", "events.remote_writes")
def adds_the_manners_to_a_request(call, args):
    manners = call({"userId": "PRIVATE"}, "events.list_manners")
    return [write | {"payload": write["payload"] | {"extensions": manners}} for write in call(args)]


@fault("events.timer-is-not-synced", "events.save_timer")
def takes_a_save_for_a_stop(call, args):
    return call(args, "events.stop_timer")


@fault("events.activity-remote-blocks", "events.delete_activity")
def leaves_the_remote_block(call, args):
    call(args | {"changes": {"syncMode": "local-only"}}, "events.update_activity")
    return call(args)


@fault("events.activity-history-stays", "events.sync")
def rewrites_the_past(call, args):
    report = call(args)
    for item in items(call, "log"):
        put(call, "log", id=item["id"], subject=events(call)[0]["title"]["simpleTitle"])
    return report


@fault("events.one-way-modes", "events.create")
def knows_no_send_only(call, args):
    return call(with_event(args, syncMode=None))


@fault("events.sync-bookkeeping", "events.sync_queue")
def counts_no_attempts(call, args):
    return [entry | {"attempts": 0} for entry in call(args)]
