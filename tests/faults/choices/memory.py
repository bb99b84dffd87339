import re

from reference_impl import Refusal
from tests.faults.harmless import harmless

WRITES = ("memory.create", "memory.update")


@harmless("memory")
def own_codes(call, op, args):
    try:
        return call(op, args)
    except Refusal as refusal:
        if refusal.code == "CONFLICT" or op == "memory.delete":
            raise
        raise ValueError(refusal.message) from refusal


@harmless("memory")
def trims_content(call, op, args):
    is_text = op in WRITES and isinstance(args.get("content"), str)
    return call(op, args | {"content": args["content"].strip()} if is_text else args)


@harmless("memory")
def clamps_confidence(call, op, args):
    is_number = op in WRITES and type(args.get("confidence")) in (int, float)
    return call(op, args | {"confidence": min(max(args["confidence"], 0), 1)} if is_number else args)


@harmless("memory")
def learns_with_less_confidence(call, op, args):
    return call(op, {"confidence": 0.6} | args if args.get("origin") == "learned" else args)


@harmless("memory")
def lists_a_project_without_the_global_memories(call, op, args):
    found = call(op, args)
    is_narrowed = op == "memory.list" and "projectId" in args
    return [memory for memory in found if "projectId" in memory] if is_narrowed else found


@harmless("memory")
def injects_only_what_it_trusts(call, op, args):
    found = call(op, args)
    return [memory for memory in found if memory["confidence"] > 0.2] if op == "memory.preview" else found


@harmless("memory")
def reads_a_tombstone_as_null(call, op, args):
    is_gone = op == "memory.get" and call("memory.stored", args)["deleted_at"]
    return None if is_gone else call(op, args)


@harmless("memory")
def has_its_own_form_of_a_memory(call, op, args):
    def reformed(value):
        if isinstance(value, list):
            return [reformed(item) for item in value]
        if not isinstance(value, dict) or "createdAt" not in value:
            return value
        times = {name: re.sub(r"\.\d+Z", "+00:00", value[name]) for name in ("createdAt", "updatedAt")}
        origin = value["origin"].replace("manual", "user")
        return {"projectId": None, "deletedAt": None, "pinned": False} | value | times | {"origin": origin}

    return reformed(call(op, args))
