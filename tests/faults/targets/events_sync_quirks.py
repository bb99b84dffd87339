from tests.faults.planting import fault
from tests.faults.targets.events_sync import events, items, put, update


@fault("events.sync-spares-series", "events.delete")
def deletes_the_master(call, args):
    for item in items(call, "work"):
        if item.get("type") == "seriesMaster":
            call({"id": item["id"]}, "events.remote_delete")
    return call(args)


@fault("events.sync-shows-series-once", "events.sync")
def reads_no_series_master_id(call, args):
    for item in items(call, "work"):
        put(call, "work", id=item["id"], seriesMasterId=None)
    return call(args)


@fault("events.sync-checks-answers", "events.sync")
def takes_any_success_for_synced(call, args):
    report = call(args)
    for event in events(call):
        update(call, event, "sync", syncStatus="synced")
    return report


@fault("events.sync-checks-answers", "events.sync")
def repeats_a_declined_deadline(call, args):
    for event in events(call):
        if event.get("syncStatus") == "error":
            update(call, event, "plan", dueDateTime=event["dueDateTime"].replace("2026-01-2", "2026-02-2"))
    return call(args)
