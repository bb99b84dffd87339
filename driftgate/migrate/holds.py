"""Fields that a store cannot let change, such as a column that a view computes with."""

from collections.abc import Callable, Mapping

from driftgate.findings import ABSENT
from driftgate.migrate.draft import Draft
from driftgate.values import Record, same

# By table and top-level field, why the field must stay as it is.
Holds = Mapping[str, Mapping[str, str]]


def hold_back(draft: Draft, reasons: Mapping[str, str], transformed: Callable[[Record], Record]) -> None:
    """Takes back the draft's changes to these fields, and reports them.

    The record's other changes stand if a later run could still finish the job. If they would remove what
    such a field's new value is made from, the whole record is left.
    """
    original, wanted = draft.original, draft.record
    held = [field for field in reasons if not same(original.get(field, ABSENT), wanted.get(field, ABSENT))]
    if draft.removed or not held:
        return
    others = []
    for change in draft.changes:
        clause, path, before, _ = change
        if (field := str(path).partition(".")[0]) in held:
            draft.leave(clause, f"this is left, because {reasons[field]}", path, before)
        else:
            others.append(change)
    partial = {field: value for field, value in wanted.items() if field not in held}
    partial |= {field: original[field] for field in held if field in original}
    finished = transformed(partial)
    if all(same(finished.get(field, ABSENT), wanted.get(field, ABSENT)) for field in held):
        draft.record, draft.changes = partial, others
    else:
        draft.record, draft.changes, draft.added = dict(original), [], []
