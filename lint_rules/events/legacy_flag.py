from collections.abc import Iterator

from driftgate.lint import Breach, Examples, Field, Rule, Source, fields, shape

from ._events import Kinship, is_foreign, kinship
from ._registry import FLAGS, REGISTERED
from ._usage import is_only_logged, searches, stores


class LegacyFlag(Rule):
    """An event has several roles at once. A flag caches one, and drifts from the fields that decide it.

    The names are distinctive, so a field with one of them counts unless its object is seen to be something
    else. A variable, a parameter or a component's property of the same name is fine.
    """

    name = "legacy-flag"
    clause = "events.no-legacy-flags"
    triggers = FLAGS
    valid = Examples(
        typescript=[
            "const isTask = event.checkType !== 'none';",
            "const caret = { row: 0, isNote: false };",
            "const Row = ({ isTask }: RowProps) => <Icon isTask={isTask} />;",
        ],
        python=["is_task = event.check_type != 'none'", "render_row(label, is_task=True)"],
    )
    invalid = Examples(
        typescript=[
            "const chores = agenda.filter(item => item.isTask);",
            "repo.patch(event.id, { isNote });",
            "interface Event { isPlan?: boolean }",
        ],
        python=["if row.get('isTask'):\n    pin(row)", "event = Event(id=key, is_plan=False)"],
    )

    def check(self, source: Source) -> Iterator[Breach]:
        for field in fields(source, FLAGS):
            # Code that deletes a flag is cleaning up.
            if field.access != "delete" and _is_on_event(field):
                yield Breach(field.token, f"{field.name} is a retired flag of an event")


def _is_on_event(field: Field) -> bool:
    kin = kinship(field)
    if field.table is not None:
        return kin >= Kinship.UNKNOWN
    holder, found = field.holder, shape(field.holder)
    is_method = field.value is not None and field.value.kind == "function"
    if kin is Kinship.OTHER or is_method or _is_props(field) or is_only_logged(field):
        return False
    if kin is not Kinship.UNKNOWN or len(found.keys & FLAGS) > 1 or {"id", "title"} <= found.keys:
        return True
    if holder.name == "keywords":
        return bool(found.keys & REGISTERED) or stores(holder.parent) or searches(holder.parent)
    if field.access == "declare" or holder.name in ("this", "self"):
        return len(found.keys & REGISTERED) > 1 and not is_foreign(field)
    return not is_foreign(field)


def _is_props(field: Field) -> bool:
    """Whether the field is destructured in the parameters of a component, whose name has a capital."""
    parameter = field.holder.parent
    if parameter.kind != "parameter":
        return False
    owner = next(
        node
        for node in parameter.ancestors()
        if node.kind in ("assign", "module", "block") or (node.kind == "function" and node.name)
    )
    return (owner.child("target") or owner).name[:1].isupper()
