from collections.abc import Iterator

from driftgate.lint import (
    Breach,
    Examples,
    Node,
    Origin,
    Rewrite,
    Rule,
    Source,
    origins,
    values,
    vocabulary,
    words,
    writes,
)

_STABLE = vocabulary("stable canonical canonicalize sort sorted deterministic jcs")


class UnstableJson(Rule):
    """Plain JSON follows the order in which keys were added, so equal values give different hashes."""

    name = "unstable-json"
    clause = "memory.stable-json"
    triggers = ("evidenceJson", "metadataJson", "stringify", "dumps")
    is_default = False
    valid = Examples(
        typescript=[
            "const row = { id, evidence_json: stableStringify(evidence) };",
            "const row = { id, metadata_json: JSON.stringify(sortKeys(metadata)) };",
        ],
        python=[
            "row = {'metadata_json': rfc8785.dumps(metadata).decode()}",
            "row.evidence_json = json.dumps(evidence, sort_keys=True, separators=(',', ':'))",
        ],
    )
    invalid = Examples(
        typescript=["db.prepare('UPDATE user_memory SET metadata_json = ?').run(JSON.stringify(data));"],
        python=["memory = UserMemory(id=key, evidence_json=json.dumps(evidence))"],
    )

    def check(self, source: Source) -> Iterator[Breach]:
        for field, value in writes(source, ["evidence_json", "metadata_json", "*"]):
            for origin in origins(value):
                if _is_unstable(origin) and self.record(field, "user_memory"):
                    call = origin.node
                    fix = Rewrite(call, call.arguments[0].code, in_helper=True)
                    is_safe = call is value and len(call.arguments) == 1
                    yield Breach.stored(origin, "JSON with unsorted keys", field, fix if is_safe else None)


def _is_unstable(origin: Origin) -> bool:
    call = origin.node
    if call.kind != "call" or not call.arguments or not _is_plain_serializer(call):
        return False
    # A stable serializer is itself built from plain JSON.
    if any(_is_called_stable(entered) for entered in origin.calls):
        return False
    data, *options = call.arguments
    if call.name == "dumps":
        is_sorted = (sort := call.entry("sort_keys")) is not None and sort.name != "false"
        is_sorted |= any("SORT_KEYS" in option.code or "**" in option.code for option in options)
    else:
        is_sorted = bool(options) and options[0].name != "null"
    is_constant = data.kind in ("list", "record") and not data.children
    return not (is_sorted or is_constant or any(map(_is_called_stable, values(data))))


def _is_plain_serializer(call: Node) -> bool:
    if call.receiver is None and call.name == "dumps":
        modules = [node.child("module") for callee in call.each("callee") for node in values(callee)]
        return any(module and module.name.endswith("json") for module in modules)
    return call.name in ("stringify", "dumps") and call.path[0].lower().endswith("json")


def _is_called_stable(call: Node) -> bool:
    return call.kind == "call" and not _STABLE.isdisjoint(words(call.name))
