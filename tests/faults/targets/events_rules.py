from reference_impl import Refusal
from tests.faults.planting import fault


def with_event(args, **fields):
    return args | {"event": args["event"] | fields}


@fault("events.time-format", "events.format_time")
def trims_utc_text(call, args):
    return args["instant"][:19].replace("T", " ")


@fault("events.local-time", "events.normalize")
def trims_a_snapshot_time(call, args):
    time = args["event"].get("bestSnapshot", {}).get("capturedAt")
    return call(with_event(args, bestSnapshot=time and {"capturedAt": time.removesuffix("Z")}))


@fault("events.local-time", "events.normalize")
def passes_a_tombstone_through(call, args):
    return call(args) | {name: value for name, value in args["event"].items() if name == "deletedAt"}


@fault("events.local-time", "events.create")
def stores_an_iso_intent(call, args):
    return call(args) | {name: value for name, value in args["event"].items() if name == "timeSpec"}


@fault("events.normalize-idempotent", "events.normalize")
def reverses_the_tags(call, args):
    event = call(args)
    return event | ({"tags": event["tags"][::-1]} if "tags" in event else {})


@fault("events.normalize-preserves", "events.normalize")
def drops_falsy_values(call, args):
    return {name: value for name, value in call(args).items() if value}


@fault("events.no-empty-defaults", "events.normalize")
def defaults_the_tags(call, args):
    return {"tags": []} | call(args)


@fault("events.no-virtual-time", "events.normalize")
def starts_at_creation(call, args):
    return {"startTime": args["event"]["createdAt"]} | call(args)


@fault("events.no-derived-writeback", "events.normalize")
def stores_the_display_title(call, args):
    return {"title": {"simpleTitle": args["event"].get("description", "Untitled")}} | call(args)


@fault("events.clean-lists", "events.normalize")
def sorts_the_tags(call, args):
    event = call(args)
    return event | ({"tags": sorted(event["tags"])} if "tags" in event else {})


@fault("events.check-type", "events.normalize")
def keeps_any_check_type(call, args):
    return call(args) | {"checkType": args["event"].get("checkType", "none")}


@fault("events.layered-title", "events.normalize")
def fills_one_layer_only(call, args):
    return call(args) | {"title": {"simpleTitle": args["event"].get("title")}}


@fault("events.structured-location", "events.normalize")
def keeps_a_string_location(call, args):
    return call(args) | {"location": args["event"].get("location")}


@fault("events.structured-eventlog", "events.normalize")
def stores_the_input_as_slate_json(call, args):
    return call(args) | {"eventlog": {"slateJson": args["event"].get("eventlog")}}


@fault("events.canonical-external-id", "events.normalize")
def guesses_that_a_bare_id_is_a_calendar_item(call, args):
    try:
        return call(args)
    except Refusal:
        return call(with_event(args, externalId=f"outlook-{args['event']['externalId']}"))


@fault("events.namespaced-source", "events.normalize")
def downgrades_the_source(call, args):
    return call(args) | {"source": args["event"]["source"].split(":")[0]}


@fault("events.routing", "events.route")
def prefers_the_calendar(call, args):
    route = call(args)
    return route | {"target": ["none", *route["targets"]][-1]}


@fault("events.never-pushed", "events.route")
def pushes_ai_cards(call, args):
    return call(with_event(args, conversationType=None))


@fault("events.timeline-anchor", "events.timeline_anchor")
def ignores_the_scope(call, args):
    return call(args | {"scope": "timelog"})


@fault("events.calendar-zones", "events.calendar_zones")
def infers_all_day_from_midnight(call, args):
    at_midnight = args["event"].get("startTime", "").endswith("00:00:00")
    return call(with_event(args, isAllDay=True) if at_midnight else args)
