import json

from reference_impl import Refusal
from tests.faults.planting import fault


@fault("memory.record-shape", "memory.create")
def gives_evidence_as_text(call, args):
    memory = call(args)
    return memory | {"evidence": json.dumps(memory["evidence"])}


@fault("memory.iso-time", "memory.update")
def moves_the_creation_time(call, args):
    memory = call(args)
    return memory | {"createdAt": memory["updatedAt"]}


@fault("memory.confidence-bounds", "memory.create")
def takes_zero_for_missing(call, args):
    return call(args | {"confidence": args.get("confidence") or 1})


@fault("memory.confidence-bounds", "memory.update")
def checks_the_range_only_when_nothing_else_changes(call, args):
    if "content" not in args or "confidence" not in args:
        return call(args)
    return call(args | {"confidence": 1}) | {"confidence": args["confidence"]}


@fault("memory.refuses-bad-writes", "memory.update")
def clamps_on_update(call, args):
    return call(args | {"confidence": 1} if args.get("confidence") == 80 else args)


@fault("memory.error-codes", "memory.create")
def has_one_code_for_everything(call, args):
    try:
        return call(args)
    except Refusal as refusal:
        raise Refusal("REFUSED", refusal.message) from refusal


@fault("memory.as-documented", "memory.create")
def trims_the_content(call, args):
    return call(args | {"content": args["content"].strip()})


@fault("memory.revision", "memory.update")
def skips_an_update_that_changes_nothing(call, args):
    memory = call({"id": args["id"]}, "memory.get")
    return memory if args.items() <= memory.items() else call(args)


@fault("memory.stable-json", "memory.stable_json")
def sorts_keys_by_code_point(call, args):
    return json.dumps(args["value"], sort_keys=True, separators=(",", ":"), ensure_ascii=False)


@fault("memory.origin-from-id", "memory.origin")
def finds_the_prefix_anywhere(call, args):
    return "learned" if "learned:" in args["id"] else "manual"


@fault("memory.partial-update", "memory.update")
def ignores_empty_lists(call, args):
    return call({name: value for name, value in args.items() if value != []})


@fault("memory.revision", "memory.stored")
def does_not_count_the_deletion(call, args):
    row = call(args)
    return row | {"revision": row["revision"] - bool(row["deleted_at"])}


@fault("memory.stale-revision", "memory.delete")
def deletes_whatever_the_revision(call, args):
    return call({"id": args["id"]})


@fault("memory.soft-delete", "memory.stored")
def removes_the_row(call, args):
    if (row := call(args))["deleted_at"]:
        raise Refusal("NOT_FOUND", "no such row")
    return row


@fault("memory.soft-delete", "memory.delete")
def deletes_twice(call, args):
    return {"deleted": True} if call(args, "memory.stored")["deleted_at"] else call(args)


@fault("memory.tombstones-hidden", "memory.preview")
def injects_tombstones(call, args):
    row = call({"id": "m2"}, "memory.stored")
    return call(args) + ([row] if row["deleted_at"] else [])


@fault("memory.selection", "memory.list")
@fault("memory.scope", "memory.preview")
def forgets_the_global_memories(call, args):
    return [memory for memory in call(args) if memory.get("projectId") == args.get("projectId")]


@fault("memory.recall-skips-tombstones", "memory.recall")
def trusts_the_vector_index(call, args):
    row = call({"id": "m1"}, "memory.stored")
    return call(args) + ([row] if row["deleted_at"] and call({"id": "m1"}, "memory.has_vector") else [])


@fault("memory.vector-removed", "memory.delete")
def leaves_the_vector(call, args):
    deleted = call(args)
    call(args, "memory.plant_vector")
    return deleted
