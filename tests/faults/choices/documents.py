import difflib

from reference_impl import Refusal
from tests.faults.harmless import harmless


@harmless("documents")
def own_codes(call, op, args):
    try:
        return call(op, args)
    except Refusal as refusal:
        is_specified = (op, refusal.code) == (
            "documents.apply",
            "CONFLICT",
        ) or refusal.code == "ENCODING_FAILED"
        raise Refusal(refusal.code if is_specified else "bad-request", refusal.message) from None


@harmless("documents")
def adds_default_attributes(call, op, args):
    def with_defaults(node):
        if (
            not isinstance(node, dict)
            or node.get("type") == "text"
            or not isinstance(node.get("content", []), list)
        ):
            return node
        content = {"content": list(map(with_defaults, node["content"]))} if "content" in node else {}
        return node | content | {"attrs": {"dir": None} | node.get("attrs", {})}

    return call(
        op, args | {"contentJson": with_defaults(args["contentJson"])} if "contentJson" in args else args
    )


@harmless("documents")
def skips_an_unchanged_restore(call, op, args):
    if op == "documents.restore":
        current = call("documents.get", {"id": args["id"]})
        history = call("documents.versions", {"id": args["id"]})
        if len(history) > 1 and call("documents.version", args)["contentHash"] == current["contentHash"]:
            return current
    return call(op, args)


@harmless("documents")
def orders_by_time_alone_and_gives_few_reasons(call, op, args):
    """Versions of one millisecond come oldest first."""
    if op != "documents.versions":
        return call(op, args)
    history = [
        each if each["actor"] == "ai" else each | {"reason": None} for each in reversed(call(op, args))
    ]
    return sorted(history, key=lambda version: -version["createdAt"])


@harmless("documents")
def diffs_the_markdown(call, op, args):
    if op != "documents.version":
        return call(op, args)
    version, history = call(op, args), [each["id"] for each in call("documents.versions", {"id": args["id"]})]
    older = history[history.index(version["id"]) + 1 :]
    before = call(op, args | {"versionId": older[0]})["contentMd"] if older else ""
    lines = difflib.unified_diff(before.split("\n"), version["contentMd"].split("\n"), lineterm="")
    return version | {"diffText": "\n".join(lines)}


@harmless("documents")
def matches_case_and_whole_words(call, op, args):
    if op != "documents.search":
        return call(op, args)
    texts = {hit["id"]: call("documents.get", {"id": hit["id"]})["contentText"] for hit in call(op, args)}
    return [{"id": id} for id, text in texts.items() if args["query"] in text.split()]


@harmless("documents")
def patches_no_json(call, op, args):
    if op == "documents.apply_patch":
        raise Refusal("INVALID_ARGUMENT", "only text files can be patched")
    return call(op, args)
