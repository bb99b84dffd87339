"""Turns a button's label, where an older app stored it as the action, into the action."""

import re

from driftgate.audit import Index, Record, Store
from driftgate.fields import tables_beside
from driftgate.migrate import Draft, Migration, Options, Transform

_LABEL = "reminders.label-is-not-action"
_LABELS = tuple(tables_beside(__file__)["outbox"].declared["action"].map)
_LABEL_IN_ID = re.compile(rf"\|({'|'.join(_LABELS)})\|")


def survey(store: Store, options: Options) -> set[str]:
    """The taps that several entries would record once their labels are gone."""
    seen: Index[None] = Index()
    repeated = set()
    for entry in store.records("outbox"):
        if entry.get("actionExecutionId"):
            if (tap := _tap(entry)) in seen:
                repeated.add(tap)
            seen[tap] = None
    return repeated


def mend_action(draft: Draft, repeated: set[str]) -> None:
    entry = draft.record
    if entry.get("action") not in _LABELS:
        return
    draft.set(_LABEL, "action", "archive")
    if entry.get("targetStatus") in (None, "", "archived"):
        draft.set(_LABEL, "targetStatus", "archived")
    else:
        message = "the action is now archive, which this contradicts"
        draft.leave("reminders.target-status", message, "targetStatus", entry["targetStatus"])
    if (execution := entry.get("actionExecutionId")) is not None:
        _mend_execution_id(draft, str(execution), _tap(entry) in repeated)


def _mend_execution_id(draft: Draft, execution: str, is_repeated: bool) -> None:
    """The action is part of the id, and a repeat of the tap must still find this entry."""
    mended = _LABEL_IN_ID.sub("|archive|", execution)
    if not re.fullmatch(r"-?[0-9]+\|archive\|-?[0-9]{1,10}", mended):
        message = "this is not the id of an archive action"
    elif is_repeated and mended != execution:
        message = "this keeps its label, because another entry records the same tap"
    else:
        draft.set(_LABEL, "actionExecutionId", mended)
        return
    draft.leave("reminders.execution-id", message, "actionExecutionId", execution)


def _tap(entry: Record) -> str:
    return f"{_LABEL_IN_ID.sub('|archive|', str(entry['actionExecutionId']))} {entry.get('eventId')}"


MIGRATION = Migration(
    survey=survey,
    transforms=[Transform("outbox", mend_action)],
    clauses=[_LABEL],
    declared_steps=False,
)
