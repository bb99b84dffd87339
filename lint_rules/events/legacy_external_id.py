from collections.abc import Iterator
from itertools import pairwise

from driftgate.lint import Breach, Examples, Origin, Rule, Source, origins, writes

from ._events import Kinship, is_stored

_PREFIXES = ("outlook-", "todo-")


class LegacyExternalId(Rule):
    """A remote id is unique only within one provider and resource, so it is stored as `provider:resource:id`.

    With the old `outlook-` and `todo-` prefixes, a match can update or delete the wrong remote item.
    """

    name = "legacy-external-id"
    clause = "events.canonical-external-id"
    triggers = ("externalId",)
    valid = Examples(
        typescript=[
            "event.externalId = `outlook:calendar:${remote.id}`;",
            "const remoteId = event.externalId.replace('outlook-', '');",
            "const found = await repo.find({ externalId: `outlook-${remote.id}` });",
        ],
        python=["event.external_id = old.replace('todo-', 'outlook:todo:')"],
    )
    invalid = Examples(
        typescript=["repo.put({ id, externalId: `outlook-${remote.id}` });"],
        python=["key = 'todo-' + task['id']\nevent['externalId'] = key"],
    )

    def check(self, source: Source) -> Iterator[Breach]:
        for field, value in writes(source, ["externalId"]):
            for origin in origins(value):
                if _is_prefixed(origin) and is_stored(field, Kinship.UNKNOWN):
                    yield Breach.stored(origin, "an id with a retired prefix", field)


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
