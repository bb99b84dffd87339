import json
from contextlib import suppress

from reference_impl import Refusal
from tests.faults.planting import fault


def without(fields, *names):
    return {name: value for name, value in fields.items() if name not in names}


def shows(clause, op, **fields):
    """The operation's result has these fields, whatever was stored."""

    def bend(call, args):
        return call(args) | fields

    bend.__name__ = f"shows_{'_and_'.join(fields)}"
    fault(clause, op)(bend)


shows("events.no-legacy-flags", "events.get", isTask=False)
shows("events.no-legacy-fields", "events.get", childEventIds=[])
shows("events.no-signal-fields", "events.get", signalCount=0)
shows("events.intent-follows-block", "events.set_time", displayHint="morning")
shows("events.immutable-source", "events.update", source="local:event_edit")
shows("events.no-parent-cycles", "events.get", parentEventId="b")
shows("events.cards-stay-local", "events.get", syncMode="bidirectional")
shows("events.field-types", "events.create", reminder="10080")
shows("events.no-extra-keys", "events.route", reason="because")
shows("events.tidy-input", "events.create", location={"displayName": ""})
shows("events.card-details", "events.summarize_sprout", conversationId="c")
shows("events.tag-bookkeeping", "events.update_tag", updatedAt="2026-01-10 08:00:00")
shows("events.activity-bookkeeping", "events.delete_activity", deletedAt=None)


@fault("events.error-codes", "events.get")
def has_a_code_of_its_own(call, args):
    try:
        return call(args)
    except Refusal as refusal:
        raise Refusal("MISSING", refusal.message) from refusal


@fault("events.refuses-bad-requests", "events.update")
def ignores_what_it_should_refuse(call, args):
    try:
        return call(args)
    except Refusal:
        return call({"id": args["id"]}, "events.get")


@fault("events.unique-id", "events.create")
def overwrites_an_event(call, args):
    try:
        return call(args)
    except Refusal:
        return call({"id": args["event"]["id"], "changes": {"title": None}}, "events.update")


@fault("events.one-mapping-per-calendar", "events.update")
def keeps_every_mapping(call, args):
    return call({"id": args["id"]}, "events.get") | args["changes"]


@fault("events.refusal-changes-nothing", "events.update")
def writes_field_by_field(call, args):
    return [call(args | {"changes": {field: value}}) for field, value in args["changes"].items()][-1]


@fault("events.no-empty-defaults", "events.update_many")
def takes_every_batch_for_a_clearing(call, args):
    return call(args if args.get("writer") == "sync" else args | {"intent": "user_clear"})


@fault("events.updated-at", "events.set_time")
def clears_the_time_before_setting_it(call, args):
    call({"id": args["id"], "time": {}})
    return call(args)


@fault("events.write-details", "events.update")
def derives_over_a_given_description(call, args):
    return call(args | {"changes": without(args["changes"], "description")})


@fault("events.quiet-subscriptions", "events.notifications")
def always_has_news(call, args):
    return call(args) or [{"type": "updated", "eventId": "e"}]


@fault("events.title-edits", "events.update")
def takes_an_echo_for_an_edit(call, args):
    return call(without(args, "writer"))


@fault("events.eventlog-forms", "events.create")
def drops_the_marks(call, args):
    event = call(args)
    return event | {"eventlog": {"slateJson": json.dumps([{"children": [{"text": event["description"]}]}])}}


@fault("events.registered-fields", "events.create")
def stores_a_kind(call, args):
    return args["event"] | call({"event": without(args["event"], "kind")})


@fault("events.date-range", "events.date_range")
def prefers_the_intent(call, args):
    return call({"event": without(args["event"], "startTime", "endTime")})


@fault("events.check-ins", "events.set_checked")
def forgets_earlier_ticks(call, args):
    call({"id": args["id"], "changes": {"checked": None}}, "events.update")
    return call(args)


@fault("events.links-are-live", "events.get")
def keeps_a_link_to_a_deleted_event(call, args):
    return {"backlinks": ["a"]} | call(args)


@fault("events.derived-lag", "events.tree_index")
def never_updates_the_index(call, args):
    return call.memory.setdefault("rows", call(args))


@fault("events.timer-has-host", "events.start_timer")
def times_a_missing_event(call, args):
    return {"id": "a", "type": "timer"} | args


@fault("events.required-fields", "events.create")
def leaves_out_updated_at(call, args):
    return without(call(args), "updatedAt")


@fault("events.single-writer", "events.update")
def lets_sync_write_tags(call, args):
    return call(args | {"writer": "editor"} if "tags" in args["changes"] else args)


@fault("events.sync-owns-sync-state", "events.update")
def lets_anyone_write_the_sync_time(call, args):
    return call(args | {"writer": "sync"} if "lastSyncTime" in args["changes"] else args)


@fault("events.writes-are-normalized", "events.update")
def takes_every_empty_list_for_a_clearing(call, args):
    return call(args if "writer" in args else args | {"intent": "user_clear"})


@fault("events.updated-at", "events.update")
def stamps_every_save(call, args):
    call({"id": args["id"], "changes": {"aiModel": "touched"}})
    call({"id": args["id"], "changes": {"aiModel": None}})
    return call(args)


@fault("events.passive-storage", "events.update")
def stamps_a_remote_change_with_the_present(call, args):
    return call(args | {"changes": without(args["changes"], "updatedAt")})


@fault("events.soft-delete", "events.get")
def reads_tombstones(call, args):
    return call(args | {"includeDeleted": True})


@fault("events.atomic-batch", "events.update_many")
def commits_one_by_one(call, args):
    return [call(update | {"writer": args["writer"]}, "events.update") for update in args["updates"]]


@fault("events.task-by-intent", "events.create")
def makes_every_listed_task_once(call, args):
    event = args["event"]
    return call(args | {"event": event | {"checkType": "once"}} if "todoListIds" in event else args)


@fault("events.subscriptions", "events.subscribe")
def tells_everyone_everything(call, args):
    return call({})


@fault("events.search", "events.search")
def finds_deleted_events(call, args):
    return call(args | {"includeDeleted": True})


@fault("events.history-records", "events.history")
def takes_sync_for_the_user(call, args):
    return [entry | {"source": "local"} for entry in call(args)]


@fault("events.history-ignores-noise", "events.history_fields")
def records_the_local_version(call, args):
    return call(args) + [name for name in args["after"] if name == "localVersion"]


@fault("events.title-layers-agree", "events.update")
def keeps_stale_layers(call, args):
    title = args["changes"].get("title")
    return call(args) | ({"title": title} if isinstance(title, dict) else {})


@fault("events.title-tags", "events.create")
def reads_no_mentions(call, args):
    event = call(args)
    return call({"id": event["id"], "changes": {"tags": args["event"].get("tags")}}, "events.update")


@fault("events.eventlog-conversion", "events.create")
def loses_the_underline(call, args):
    body = args["event"]["eventlog"]
    return call({"event": {"eventlog": body.replace("<u>", "")}} if isinstance(body, str) else args)


@fault("events.description-follows-eventlog", "events.update")
def leaves_the_description_stale(call, args):
    return call(args) | {"description": "One"}


@fault("events.display-title", "events.display_title")
def shows_tags_everywhere(call, args):
    return call(args | {"view": "plan"})


@fault("events.sync-title", "events.sync_title")
def reads_only_the_plain_layer(call, args):
    return args["event"].get("title", {}).get("simpleTitle", "")


@fault("events.time-intent", "events.set_time")
def merges_into_the_old_time(call, args):
    old = call({"id": args["id"]}, "events.get")
    return old | call(args)


@fault("events.check-in-state", "events.is_checked")
def compares_the_latest_times(call, args):
    task = call(args, "events.get")
    return max(task.get("checked", [""])) > max(task.get("unchecked", [""]))


@fault("events.sync-pickers", "events.sync_pickers")
def forgets_the_library(call, args):
    return call({"event": args["event"] | {"source": "local:plan"}})


@fault("events.shelves", "events.list_shelf")
def keeps_shortcuts_to_deleted_events(call, args):
    events = call({"includeDeleted": True}, "events.search")
    return call(args) + [{"eventId": event["id"]} for event in events if "deletedAt" in event]


@fault("events.view-membership", "events.views_of")
def keeps_children_out(call, args):
    return [] if "parentEventId" in args["event"] else call(args)


@fault("events.view-triggers", "events.affected_views")
def overlooks_the_end(call, args):
    return call({"fields": [field for field in args["fields"] if field != "endTime"]})


@fault("events.derived-equals-rebuild", "events.view_membership")
def never_leaves_plan(call, args):
    rows = call(args)
    call.memory |= {row["eventId"]: row for row in rows if row["viewId"] == "plan"}
    live = {row["eventId"] for row in rows}
    return [row for row in rows if row["viewId"] != "plan"] + [
        call.memory[each] for each in live & {*call.memory}
    ]


@fault("events.view-order", "events.list_view")
def sorts_by_creation(call, args):
    return sorted(call(args), key=lambda event: event["createdAt"])


@fault("events.calendar-filter", "events.list_calendar")
def loads_blocks_by_their_start(call, args):
    return [event for event in call(args) if event.get("startTime", args["start"]) >= args["start"]]


@fault("events.shelves", "events.shelve")
def records_the_group_on_the_event(call, args):
    call(args)
    call({"id": args["id"], "changes": {"tags": [args["shelf"]]}}, "events.update")


@fault("events.tree-index", "events.tree_index")
def takes_the_parent_for_the_root(call, args):
    return [row | {"rootEventId": row.get("parentEventId", row["id"])} for row in call(args)]


@fault("events.rebuild-changes-no-event", "events.rebuild_indexes")
def stores_the_anchor(call, args):
    for event in call({}, "events.search"):
        call({"id": event["id"], "time": {"startTime": event["createdAt"]}}, "events.set_time")


@fault("events.tag-dictionary", "events.delete_tag")
def strips_the_tag_from_events(call, args):
    call(args)
    for event in call({"tag": args["id"]}, "events.search"):
        call({"id": event["id"], "changes": {"tags": None}}, "events.update")


@fault("events.sibling-order", "events.children")
def rounds_the_positions(call, args):
    return sorted(call(args), key=lambda event: (round(event.get("position", 99), 6), event["id"]))


@fault("events.two-way-links", "events.get")
def keeps_no_backlinks(call, args):
    return without(call(args), "backlinks")


@fault("events.children-outlive-parent", "events.delete")
def deletes_the_children(call, args):
    for child in call(args, "events.children"):
        call({"id": child["id"]})
    return call(args)


@fault("events.root-card", "events.create_root")
def drops_the_token_counts(call, args):
    return call(without(args, "tokens"))


@fault("events.sprout-card", "events.create_sprout")
def always_inserts_a_mention(call, args):
    return call(args | {"source": "local:ai_inline"})


@fault("events.cards-stay-hidden", "events.children")
def shows_cards_in_the_tree(call, args):
    return call(args | {"includeCards": True})


@fault("events.cards-go-with-host", "events.delete")
def spares_the_sprouts(call, args):
    for card in call(args | {"includeCards": True}, "events.children"):
        if card.get("conversationType") == "sprout":
            call({"id": card["id"]}, "events.move")
    return call(args)


@fault("events.activity-shape", "events.create_activity")
def keeps_a_title(call, args):
    return args["activity"] | call({"activity": without(args["activity"], "title")})


@fault("events.activity-has-host", "events.create_activity")
def makes_up_a_host(call, args):
    with suppress(Refusal):
        call({"event": {"id": args["activity"]["hostEventId"]}}, "events.create")
    return call(args)


@fault("events.activity-spares-host", "events.delete_activity")
def deletes_the_host_too(call, args):
    activity = call(args)
    call({"id": activity["hostEventId"]}, "events.delete")
    return activity


@fault("events.activity-outlives-plan", "events.set_time")
def clears_the_activities_too(call, args):
    for activity in call({"hostEventId": args["id"]}, "events.list_activities"):
        call({"id": activity["id"]}, "events.delete_activity")
    return call(args)


@fault("events.activity-merge", "events.merge_activities")
def ends_with_the_last_to_start(call, args):
    blocks = [call({"id": each}, "events.get_activity") for each in args["ids"]]
    last = max(blocks, key=lambda block: block["startTime"])
    return call({"id": call(args)["id"], "changes": {"endTime": last["endTime"]}}, "events.update_activity")


@fault("events.timer", "events.save_timer")
def starts_a_new_block_on_each_save(call, args):
    stopped = call(args, "events.stop_timer")
    return call({"hostEventId": stopped["hostEventId"]}, "events.start_timer")


@fault("events.no-trajectory-events", "events.stop_timer")
def files_a_child_event(call, args):
    block = call(args)
    call({"event": {"parentEventId": block["hostEventId"], "startTime": block["startTime"]}}, "events.create")
    return block
