import json
import uuid
from contextlib import suppress

from reference_impl import Refusal
from tests.faults.harmless import harmless

RECORDS = {"events.create": "event", "events.create_activity": "activity", "events.create_tag": "tag"}
UNORDERED = (
    *(
        "search",
        "list_calendar",
        "view_membership",
        "views_of",
        "affected_views",
        "list_tags",
        "list_signals",
    ),
    *("list_embeddings", "list_manners", "list_manner_applications", "list_summaries"),
)
SIGNATURE = "\n\n---\nMade with 4DNote"


def with_events(value, change):
    """The value, with each event in it passed through `change`."""
    if isinstance(value, list):
        return [with_events(item, change) for item in value]
    if not isinstance(value, dict):
        return value
    if "source" in value and "createdAt" in value:
        return change(value)
    return {key: with_events(item, change) for key, item in value.items()}


def with_writes(op, args, change):
    if op == "events.update_many":
        return args | {"updates": [each | {"changes": change(each["changes"])} for each in args["updates"]]}
    key = (
        "changes"
        if op == "events.update"
        else "event"
        if op in ("events.create", "events.normalize")
        else None
    )
    return args | {key: change(args[key])} if key else args


def without(record, *names):
    return {name: value for name, value in record.items() if name not in names}


@harmless("events")
def own_codes(call, op, args):
    try:
        return call(op, args)
    except Refusal as refusal:
        raise Refusal("UNSUPPORTED" if refusal.code == "UNSUPPORTED" else "REFUSED", "no") from refusal


@harmless("events")
def calendar_only(call, op, args):
    if args.get("resource") == "todo":
        raise Refusal("UNSUPPORTED", "there is no To Do")
    return call(op, args)


@harmless("events")
def own_ids(call, op, args):
    if key := RECORDS.get(op):
        call.memory["ids"] = number = call.memory.get("ids", 0) + 1
        args = args | {key: args[key] | {"id": str(uuid.uuid5(uuid.NAMESPACE_OID, str(number)))}}
    return call(op, args)


@harmless("events")
def adds_keys_of_its_own(call, op, args):
    result = call(op, with_writes(op, args, lambda event: without(event, "_schema")))
    if op in ("events.route", "events.sync_pickers", "events.tree_context", "events.date_range"):
        return result | {"reason": "because"}
    return with_events(result, lambda event: event | {"_schema": 2})


@harmless("events")
def spells_out_its_defaults(call, op, args):
    defaults = {"deletedAt": None, "syncStatus": "local-only"}
    return with_events(call(op, args), lambda event: defaults | event)


@harmless("events")
def lists_in_another_order(call, op, args):
    result = call(op, args)
    return result[::-1] if op.removeprefix("events.") in UNORDERED else result


@harmless("events")
def keeps_no_tombstone_of_an_activity(call, op, args):
    return call(op, without(args, "includeDeleted") if op == "events.get_activity" else args)


@harmless("events")
def records_no_reviewer(call, op, args):
    def unreviewed(value):
        if isinstance(value, list):
            return [unreviewed(item) for item in value]
        is_record = isinstance(value, dict)
        return (
            {key: unreviewed(item) for key, item in value.items() if not key.startswith("reviewed")}
            if is_record
            else value
        )

    return unreviewed(call(op, args))


def with_block_ids(event, block_id):
    def rewritten(text):
        with suppress(TypeError, ValueError, AttributeError):
            blocks = [
                without(block, "id") | ({"id": block_id} if block_id else {}) for block in json.loads(text)
            ]
            return json.dumps(blocks, ensure_ascii=False, separators=(",", ":"))
        return text

    layers = {"title": ("fullTitle", "colorTitle"), "eventlog": ("slateJson",)}
    return event | {
        field: event[field] | {name: rewritten(event[field][name]) for name in names if name in event[field]}
        for field, names in layers.items()
        if isinstance(event.get(field), dict)
    }


@harmless("events")
def gives_blocks_ids(call, op, args):
    result = call(op, with_writes(op, args, lambda event: with_block_ids(event, None)))
    return with_events(result, lambda event: with_block_ids(event, "block-1"))


@harmless("events")
def keeps_no_plain_text(call, op, args):
    def slate_only(event):
        is_slate = "slateJson" in event.get("eventlog", {})
        return event | {"eventlog": {"slateJson": event["eventlog"]["slateJson"]}} if is_slate else event

    result = call(op, args)
    return result if op == "events.normalize" else with_events(result, slate_only)


@harmless("events")
def signs_descriptions(call, op, args):
    def unsigned(event):
        text = event.get("description")
        return event | {"description": text.removesuffix(SIGNATURE)} if isinstance(text, str) else event

    def signed(event):
        return event | {"description": event["description"] + SIGNATURE} if "description" in event else event

    return with_events(call(op, with_writes(op, args, unsigned)), signed)


@harmless("events")
def applies_a_batch_one_by_one(call, op, args):
    if op != "events.update_many":
        return call(op, args)
    return [call("events.update", without(args, "updates") | update) for update in args["updates"]]


@harmless("events")
def leaves_out_what_it_may_not_write(call, op, args):
    reads = {"events.update": "events.get", "events.update_signal": "events.get_signal"}
    try:
        return call(op, args)
    except Refusal as refusal:
        if op not in reads or refusal.code == "NOT_FOUND":
            raise
    for field, value in args["changes"].items():
        with suppress(Refusal):
            call(op, args | {"changes": {field: value}})
    return call(reads[op], {"id": args["id"]})


@harmless("events")
def reads_iso_times_too(call, op, args):
    if op == "events.parse_time":
        args = {"text": call("events.format_time", {"instant": args["text"]})}
    return call(op, args)


@harmless("events")
def shows_tasks_in_the_calendar(call, op, args):
    views = call(op, args)
    return list({*views, "timecalendar"}) if op == "events.views_of" and "plan" in views else views


@harmless("events")
def lets_the_tree_index_lag(call, op, args):
    if op == "events.tree_index":
        return call.memory.get("tree", [])
    result = call(op, args)
    if op == "events.rebuild_indexes":
        call.memory["tree"] = call("events.tree_index", {})
    return result


@harmless("events")
def deletes_a_whole_subtree(call, op, args):
    if op == "events.delete":
        for child in call("events.children", {"id": args["id"], "includeCards": True}):
            deletes_a_whole_subtree(call, op, args | {"id": child["id"]})
    return call(op, args)


@harmless("events")
def starts_any_timer(call, op, args):
    if op == "events.start_timer":
        with suppress(Refusal):
            call("events.stop_timer", {})
        with suppress(Refusal):
            call("events.create", {"event": {"id": args["hostEventId"]}})
    return call(op, args)


@harmless("events")
def trims_a_signal_and_keeps_its_path(call, op, args):
    if op == "events.create_signal" and "content" in args["signal"]:
        args = {"signal": args["signal"] | {"content": args["signal"]["content"].strip()}}
    return None if op == "events.signal_node_inserted" else call(op, args)


@harmless("events")
def suggests_nothing(call, op, args):
    return [] if op == "events.suggest_signals" else call(op, args)


@harmless("events")
def rebuilds_manners_at_half_weight(call, op, args):
    result = call(op, args)
    return (
        [manner | {"decisionWeight": 0.5} for manner in result] if op == "events.rebuild_manners" else result
    )


@harmless("events")
def repeats_a_creation_whose_answer_was_lost(call, op, args):
    result = call(op, args)
    if op == "events.sync" and result["errors"]:
        for calendar in ("work", "home"):
            for item in call("events.remote_items", {"containerId": calendar}):
                if item.get("transactionId") and call.memory.get("is_lossy"):
                    copy = without(item, "id", "transactionId")
                    call("events.remote_put", {"containerId": calendar, "payload": copy})
    if op == "events.remote_fail":
        call.memory["is_lossy"] = args.get("applied") and "create" in args["requests"]
    return result
