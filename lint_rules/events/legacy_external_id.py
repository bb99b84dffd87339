from collections.abc import Iterator
from itertools import pairwise

from driftgate.lint import Breach, DeclaredRule, Examples, Origin, Source, origins, words, writes

_PREFIXES = ("outlook-", "todo-")


class LegacyExternalId(DeclaredRule):
    """A remote id is unique only within one provider and resource, so it is stored as `provider:resource:id`.

    With a bare id, or the old `outlook-` and `todo-` prefixes, a match can update or delete the wrong
    remote item.
    """

    name = "legacy-external-id"
    clause = "events.canonical-external-id"
    valid = Examples(
        typescript=[
            "event.externalId = `outlook:calendar:${remote.id}`;",
            "const remoteId = event.externalId.replace('outlook-', '');",
            "const found = await repo.find({ externalId: `outlook-${remote.id}` });",
        ],
        python=["event.external_id = old.replace('todo-', 'outlook:todo:')"],
    )
    invalid = Examples(
        typescript=[
            "repo.put({ id, externalId: `outlook-${remote.id}` });",
            "event.externalId = created.id;",
        ],
        python=["key = 'todo-' + task['id']\nevent['externalId'] = key"],
    )

    def check(self, source: Source) -> Iterator[Breach]:
        yield from super().check(source)
        for field, value in writes(source, ["externalId"]):
            for origin in origins(value):
                is_prefixed = _is_prefixed(origin)
                record = self.record(field) if is_prefixed or _is_bare(origin) else None
                if record and not record.is_criteria:
                    yield Breach.stored(
                        origin, "an id with a retired prefix" if is_prefixed else "a bare id", field
                    )


def _is_prefixed(origin: Origin) -> bool:
    """Whether the value starts with a prefix, which nothing on the way strips or puts other text before."""
    text = origin.node
    if text.kind != "text" or not text.name.startswith(_PREFIXES):
        return False
    for inner, outer in pairwise(origin.trail):
        is_reshaped = outer.kind == "index" or outer.receiver is inner
        if is_reshaped or (outer.kind == "template" and outer.children[0] is not inner):
            return False
    return True


def _is_bare(origin: Origin) -> bool:
    """Whether the value is some object's own id, or what is left when a prefix is taken off."""
    node = origin.node
    if not origin.is_whole:
        return False
    if node.kind == "call" and node.name in ("replace", "removeprefix") and node.arguments:
        old, *new = node.arguments
        return any(prefix in old.code for prefix in _PREFIXES) and all(each.code[1:-1] == "" for each in new)
    if node.kind == "call" and words(node.name)[:1] in (("create",), ("sync",)):
        # What comes back from making the remote item, when the function is out of sight.
        is_last = all(each.towards is not origin for each in origins(origin.trail[-1]))
        return is_last and words(node.name)[-1] in ("event", "task", "calendar", "list")
    # A function that is handed the id is taken to make it canonical.
    is_converted = not origin.calls and any(each.kind == "call" for each in origin.trail)
    return node.kind == "member" and node.name == "id" and not is_converted
