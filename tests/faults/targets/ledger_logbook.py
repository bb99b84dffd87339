from contextlib import suppress

from reference_impl import Refusal
from tests.faults.planting import fault
from tests.ledger.faults import without


@fault("ledger.provenance", "ledger.add_event")
def forgets_the_source(call, args):
    return call(without(args, "source"))


@fault("ledger.idempotency-keys", "ledger.ensure_repo")
def keys_a_repository_by_its_project_too(call, args):
    return call(args | {"url": f"{args['url']}#{args['project_key']}"})


@fault("ledger.error-codes", "ledger.exit_status")
def exits_with_one_for_every_failure(call, args):
    return min(call(args), 1)


@fault("ledger.json-replies", "ledger.set_kv")
def leaves_out_upserted(call, args):
    return without(call(args), "upserted")


@fault("ledger.no-secrets", "ledger.sync_gitlab_mrs")
def keeps_its_arguments_for_the_next_run(call, args):
    call({"namespace": "jobs", "key": "last", "value_json": args}, "ledger.set_kv")
    return call(args)


@fault("ledger.identity-sync", "ledger.identity_sync")
def keeps_one_alias(call, args):
    def first_names(user):
        return user | {"accounts": {kind: names[:1] for kind, names in user.get("accounts", {}).items()}}

    return call(args | {"users": [first_names(user) for user in args["users"]]})


@fault("ledger.identity-overrides", "ledger.identity_sync")
def ignores_a_false_override(call, args):
    local = [{key: value for key, value in user.items() if value} for user in args["local_users"]]
    return call(args | {"local_users": local})


@fault("ledger.items", "ledger.create_item")
def reuses_an_item_with_that_title(call, args):
    return call.memory.setdefault(args["title"], call(args))


@fault("ledger.append-only-events", "ledger.add_event")
def keeps_one_event_of_a_type(call, args):
    if args["event_type"] not in call.memory:
        call.memory[args["event_type"]] = call(args)
    return call.memory[args["event_type"]]


@fault("ledger.event-sets-status", "ledger.add_event")
def reopens_on_a_plain_event(call, args):
    return call({"status_to": "open"} | args) | {"status_updated": "status_to" in args}


@fault("ledger.attachments", "ledger.attach")
def takes_size_zero_for_none(call, args):
    return call(args if args.get("size_bytes") else without(args, "size_bytes"))


@fault("ledger.kv-upsert", "ledger.set_kv")
def merges_objects(call, args):
    value, place = args["value_json"], (args["namespace"], args["key"])
    if isinstance(value, dict):
        value = call.memory[place] = call.memory.get(place, {}) | value
    return call(args | {"value_json": value})


@fault("ledger.views", "ledger.render_views")
def ignores_the_limit(call, args):
    return call(without(args, "limit"))


@fault("ledger.titles-stay-text", "ledger.read_view")
def leaves_formulas(call, args):
    return call(args).replace("'@", "@")


@fault("ledger.titles-stay-text", "ledger.read_view")
def leaves_pipes(call, args):
    return call(args).replace("\\|", "|")


@fault("ledger.uri-well-formed", "ledger.attach")
def cuts_off_the_query(call, args):
    return call(args | {"uri": args["uri"].partition("?")[0]})


@fault("ledger.input-validation", "ledger.attach")
def stores_any_uri(call, args):
    with suppress(Refusal):
        return call(args)
    return call({"table": "logbook.attachments", "row": args}, "ledger.insert_row")


@fault("ledger.artifact-keys", "ledger.artifact_exists")
def replies_with_the_address_as_given(call, args):
    return call(args) | {"path": args.get("uri")}


@fault("ledger.attachments", "ledger.attach")
def keeps_the_uri_as_given(call, args):
    return call(args) | {"uri": args["uri"]}


@fault("ledger.views", "ledger.render_views")
def ignores_the_status_beside_a_type(call, args):
    return call(without(args, "status") if "item_type" in args else args)


@fault("ledger.other-error-codes", "ledger.create_item")
def has_one_code(call, args):
    try:
        return call(args)
    except Refusal as refusal:
        raise Refusal("ERROR", refusal.message) from refusal


@fault("ledger.row-columns", "ledger.rows")
def calls_it_author(call, args):
    return [without(row, "author_raw") | {"author": row.get("author_raw")} for row in call(args)]


@fault("ledger.exact-replies", "ledger.identity_sync")
def counts_every_known_user_as_updated(call, args):
    stats = (reply := call(args))["stats"]
    return reply | {"stats": stats | {"users_updated": len(args["users"]) - stats["users_inserted"]}}
