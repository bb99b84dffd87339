from contextlib import suppress

from reference_impl import Refusal
from tests.faults.planting import fault
from tests.ledger.faults import overriding, without

WRITE, GC, MIGRATE = "ledger.artifact_write", "ledger.artifact_gc", "ledger.artifact_migrate"

overriding("ledger.artifact-backends", "ledger.artifact_delete", "deletes_as_s3_does", force=True)
overriding("ledger.artifact-create-only", WRITE, "always_overwrites", overwrite=True)
overriding("ledger.artifact-checksum", WRITE, "ignores_the_expected_hash", expected_sha256=None)
overriding("ledger.artifact-verify", "ledger.artifact_verify", "always_recurses", recursive=True)
overriding("ledger.migrate-to-keys", MIGRATE, "keeps_physical_uris", normalize_to_artifact_key=False)
overriding("ledger.migrate-loses-nothing", MIGRATE, "always_deletes", delete_source=True)
overriding("ledger.file-flags", "ledger.artifact_write_file", "always_overwrites_from_a_file", overwrite=True)


@fault("ledger.artifact-checksum", "ledger.artifact_read")
def verifies_only_by_path(call, args):
    return call(without(args, "verify_sha256") if "uri" in args else args)


@fault("ledger.lenient-addresses", "ledger.artifact_read")
def reads_no_evidence_uri(call, args):
    return call({"path": "nowhere"} if args.get("uri", "").startswith("memory:") else args)


@fault("ledger.gc-own-database", GC)
def believes_any_database(call, args):
    with suppress(Refusal):
        return call(args)
    for path in (reply := call({}))["orphans"]["paths"]:
        call({"path": path}, "ledger.artifact_delete")
    return reply


@fault("ledger.migrate-safeguards", MIGRATE)
def passes_over_a_conflict(call, args):
    with suppress(Refusal):
        return call(args)
    return {"ok": True, "skipped": 1}


@fault("ledger.no-path-traversal", WRITE)
def looks_only_for_slashes(call, args):
    return call(args | {"path": args["path"].replace("\\", "_")})


@fault("ledger.artifact-limits", "ledger.configure")
def checks_the_first_prefix_only(call, args):
    return call(args | {"allowed_prefixes": args.get("allowed_prefixes", [""])[:1]})


@fault("ledger.gc-finds-garbage", GC)
def takes_zero_days_for_the_default(call, args):
    return call({name: value for name, value in args.items() if value})


@fault("ledger.gc-keeps-referenced", "ledger.insert_row")
def knows_bare_keys_only(call, args):
    return None if "://" in args["row"].get("uri", "") else call(args)
