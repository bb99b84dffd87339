import re

from reference_impl import Refusal
from reference_impl.ledger import BatchFailure
from tests.faults.harmless import harmless
from tests.ledger.faults import without

SPECIFIED = ("ledger.artifact_write", "ledger.artifact_read", "ledger.materialize")
OUR_COLUMNS = ("author_raw", "actor_raw", "message", "ts", "display_name", "is_active", "state", "profile")


@harmless("ledger")
def owners_exist(call, op, args):
    """A foreign key to identity.users."""
    user = args.get("owner_user_id") or args.get("actor_user_id")
    if user and user not in [row["user_id"] for row in call("ledger.rows", {"table": "identity.users"})]:
        raise Refusal("VALIDATION_ERROR", "no such user")
    return call(op, args)


@harmless("ledger")
def own_codes(call, op, args):
    if op == "ledger.exit_status":
        return 1 if call.memory.get("failed") else call(op, args)
    call.memory["failed"] = False
    try:
        return call(op, args)
    except Refusal as refusal:
        if op.startswith(SPECIFIED):
            raise
        call.memory["failed"] = True
        raise Refusal("REFUSED", refusal.message) from refusal


@harmless("ledger")
def own_columns(call, op, args):
    result = call(op, args)
    if op != "ledger.rows":
        return result
    return [
        without(row, *OUR_COLUMNS, "author_user_id", "reviewer_user_id")
        | {"details": {name: row[name] for name in OUR_COLUMNS if name in row}}
        for row in reversed(result)
    ]


@harmless("ledger")
def only_the_documented_keys(call, op, args):
    result = call(op, args)
    if op == "ledger.artifact_verify":
        return without(result, "skipped", "has_more")
    if not op.startswith("ledger.sync"):
        return result
    errors = [{"rev": next(iter(each.values())), "error": each["error"]} for each in result.get("errors", [])]
    return without(result, "incomplete_count", "remaining", "dry_run") | {"errors": errors}


@harmless("ledger")
def counts_every_upsert(call, op, args):
    result = call(op, args)
    if op == "ledger.identity_sync":
        stats = result["stats"]
        stats["users_updated"] = max(len(args["users"]) - stats["users_inserted"], 0)
        result["summary"] = "users {} {}, accounts {} {}, profiles {} {}".format(*stats.values())
    return result


@harmless("ledger")
def takes_an_empty_title(call, op, args):
    return call(op, args | {"title": "(untitled)"} if args.get("title") == "" else args)


@harmless("ledger")
def leaves_formulas_and_markup(call, op, args):
    text = call(op, args)
    is_hostile = op == "ledger.read_view" and re.search(r"word|=1\+1", text)
    return text.replace("'=", "=").replace("\\", "") if is_hostile else text


@harmless("ledger")
def believes_any_database(call, op, args):
    try:
        return call(op, args)
    except Refusal as refusal:
        if op != "ledger.artifact_gc" or "names none" not in refusal.message:
            raise
    for path in (reply := call(op, {}))["orphans"]["paths"]:
        call("ledger.artifact_delete", {"path": path})
    return reply


@harmless("ledger")
def migrates_only_when_the_dry_run_is_off(call, op, args):
    return call(op, {"dry_run": True} | args if op == "ledger.artifact_migrate" else args)


@harmless("ledger")
def reports_a_failed_batch_in_its_counts(call, op, args):
    try:
        return call(op, args)
    except BatchFailure as failure:
        if "blob_id" in args or op == "ledger.artifact_gc":
            raise
        call("ledger.artifact_exists", {"path": "exits-with-0"})
        return {"ok": True, **failure.reply}


@harmless("ledger")
def has_nothing_to_do_for_an_unknown_blob_or_ref(call, op, args):
    try:
        return call(op, args)
    except Refusal as refusal:
        if refusal.code != "NOT_FOUND" or not {"blob_id", "ref_name"} & args.keys():
            raise
    return {"ok": True, "total": 0, "synced_count": 0}


@harmless("ledger")
def records_reviewers_but_no_assignees(call, op, args):
    def is_kept(note):
        return not (note.get("system") and note["body"].startswith("assigned to"))

    if requests := args.get("merge_requests"):
        kept = [each | {"notes": list(filter(is_kept, each.get("notes", [])))} for each in requests]
        args = args | {"merge_requests": kept}
    return call(op, args)


@harmless("ledger")
def logs_each_creation(call, op, args):
    result = call(op, args)
    if op == "ledger.create_item":
        call("ledger.add_event", {"item_id": result["item_id"], "event_type": "created"})
    return result


@harmless("ledger")
def adds_its_own_metadata(call, op, args):
    name = {"ledger.attach": "meta_json", "ledger.add_event": "payload_json"}.get(op)
    return call(op, args | {name: args.get(name, {}) | {"client": "cli"}} if name else args)


@harmless("ledger")
def compares_hashes_only_for_a_table(call, op, args):
    result = call(op, args)
    if op != "ledger.artifact_verify" or "db_table" in args:
        return result
    details = [each | {"status": each["status"].replace("corrupted", "valid")} for each in result["details"]]
    return result | {"valid": result["valid"] + result["corrupted"], "corrupted": 0, "details": details}
