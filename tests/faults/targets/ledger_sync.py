from contextlib import suppress

from reference_impl import Refusal
from tests.faults.planting import fault
from tests.ledger.faults import overriding

SVN, GIT = "ledger.sync_svn_revisions", "ledger.sync_gitlab_commits"


overriding("ledger.overlap", SVN, "ignores_overlap", overlap=0)
overriding("ledger.strict-mode", SVN, "is_never_strict", mode="best_effort")
overriding("ledger.commit-diffs", GIT, "fetches_no_diffs", fetch_diffs=False)
overriding("ledger.merge-requests", "ledger.sync_gitlab_mrs", "ignores_the_state", state="all")
overriding("ledger.backfill-keeps-watermark", SVN, "always_moves_it", update_watermark=True)
overriding("ledger.backfill-updates-watermark", GIT, "never_moves_it", update_watermark=False)
overriding("ledger.backfill-dry-run", SVN, "writes_anyway", dry_run=False)


@fault("ledger.watermarks", "ledger.set_kv")
def takes_zero_for_unset(call, args):
    return {"ok": True} if args["value_json"] == {"last_rev": 0} else call(args)


@fault("ledger.cursor-keys", "ledger.rows")
def calls_it_git_cursor(call, args):
    return [row | {"key": row["key"].replace("gitlab_cursor", "git_cursor")} for row in call(args)]


@fault("ledger.sync-batches", SVN)
def counts_numbers_instead_of_rows(call, args):
    reply = call(args)
    return reply | {"synced_count": reply["end_rev"] - reply["start_rev"] + 1}


@fault("ledger.sync-exactly-once", "ledger.script_gitlab")
def looks_only_past_the_watermark(call, args):
    cursors = call({"table": "logbook.kv"}, "ledger.rows")
    since = max((row["value_json"]["last_commit_ts"] for row in cursors), default="")
    return call(args | {"commits": [each for each in args["commits"] if each["committed_date"] >= since]})


@fault("ledger.sync-exactly-once", GIT)
def stops_after_one_batch(call, args):
    return call(args) | {"has_more": False}


@fault("ledger.best-effort-mode", SVN)
def forgets_what_failed(call, args):
    reply = call(args)
    call({"namespace": "scm.failed", "key": "svn:1", "value_json": []}, "ledger.set_kv")
    return reply


@fault("ledger.bulk-detection", "ledger.script_gitlab")
def counts_additions_alone(call, args):
    commits = [each | {"stats": each["stats"] | {"deletions": 0}} for each in args["commits"]]
    return call(args | {"commits": commits})


@fault("ledger.rev-num", "ledger.rows")
def writes_only_rev_id(call, args):
    return [row | {"rev_num": None} for row in call(args)]


@fault("ledger.commit-sha", "ledger.rows")
def writes_only_commit_id(call, args):
    return [row | {"commit_sha": None} for row in call(args)]


@fault("ledger.review-events", "ledger.script_gitlab")
def keys_state_events_by_updated_at(call, args):
    for request in args["merge_requests"]:
        for event in request.get("state_events", []):
            event["id"] = f"{event['state']}:{request['updated_at']}"
    return call(args)


@fault("ledger.backfill-range", SVN)
def leaves_out_the_end(call, args):
    return call(args | ({"end_rev": args["end_rev"] - 1} if "end_rev" in args else {}))


MATERIALIZE = "ledger.materialize_patch_blob"
overriding("ledger.materialize-stores-key", MATERIALIZE, "ignores_the_batch_size", batch_size=50)
overriding("ledger.materialize-retry", MATERIALIZE, "retries_nothing", retry_failed=False)


@fault("ledger.materialize-checksum-guard", MATERIALIZE)
def accepts_any_content(call, args):
    with suppress(Refusal):
        return call(args)
    return {"ok": True, "materialized": 1}


@fault("ledger.materialize-errors", MATERIALIZE)
def gives_codes_in_lower_case(call, args):
    try:
        return call(args)
    except Refusal as refusal:
        raise Refusal(refusal.code.lower(), refusal.message) from refusal


@fault("ledger.materialize-size-limit", MATERIALIZE)
def has_no_limit(call, args):
    return accepts_any_content(call, args)


@fault("ledger.patch-format", "ledger.script_gitlab")
def trusts_a_short_diff(call, args):
    return call(args | {"commits": [each | {"stats": None} for each in args["commits"]]})


@fault("ledger.sync-safeguards", GIT)
def takes_an_unknown_ref_for_an_empty_one(call, args):
    with suppress(Refusal):
        return call(args)
    return {"ok": True, "synced_count": 0, "has_more": False}


@fault("ledger.backfill-range", SVN)
def takes_no_location_for_no_revisions(call, args):
    return call(
        args | {"start_rev": 4} if args.get("end_rev") == 5 and args.get("update_watermark") else args
    )
