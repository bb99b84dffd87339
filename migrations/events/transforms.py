"""The legacy clean-up of stored events. It changes only what breaks a clause, and never guesses."""

from functools import partial
from itertools import filterfalse

from driftgate.migrate import Draft, Migration, Transform

from .declared import REGISTERED, TABLES, retired_by
from .fields import mend_shapes, mend_title
from .flags import TIMER_MARKS, is_set
from .provenance import LEGACY_MAPPINGS, mend_external_id, mend_mappings, mend_source
from .signals import extract_signals
from .survey import TIMELOG_BLOCKS, Facts, listed_children, survey
from .times import mend_event_times, mend_times
from .trajectories import extract_activity

# `content` and the old mappings go only when their own step has found a place for them.
_REMOVED_AFTER_USE = {
    field: clause
    for clause in ("events.no-legacy-flags", "events.no-legacy-fields", "events.no-virtual-time")
    for field in retired_by(clause)
    if field not in ("content", *LEGACY_MAPPINGS)
}
_OWNED = REGISTERED | _REMOVED_AFTER_USE.keys()
_OTHER_TIMES = {
    name: tuple(field.name for field in table.declared.values() if field.time)
    for name, table in TABLES.items()
    if name != "events"
}


def clean_event(draft: Draft, facts: Facts) -> None:
    """Each step may rely on those before it."""
    mend_shapes(draft)
    _apply_flags(draft, facts)
    mend_event_times(draft, facts.options)
    mend_title(draft)
    mend_source(draft)
    mend_external_id(draft)
    mend_mappings(draft)
    extract_signals(draft, facts)
    is_settled = extract_activity(draft, facts)
    if draft.removed:
        _warn_of_user_data(draft)
        return
    for field in filter(_REMOVED_AFTER_USE.__contains__, draft.original):
        if is_settled or field not in TIMER_MARKS:
            draft.unset(_REMOVED_AFTER_USE[field], field)


def _warn_of_user_data(draft: Draft) -> None:
    for field in filterfalse(_OWNED.__contains__, draft.record):
        if value := draft.record[field]:
            message = "this goes with the event, which became an activity; the journal keeps it"
            draft.leave("events.unregistered-data", message, field, value)


def _apply_flags(draft: Draft, facts: Facts) -> None:
    event = draft.record
    if is_set(event.get("_isVirtualTime")):
        draft.unset("events.no-virtual-time", "startTime")
        draft.unset("events.no-virtual-time", "endTime")
    is_task = is_set(event.get("isTask")) or is_set(event.get("isPlan"))
    if is_task and event.get("checkType", "none") == "none":
        draft.set("events.no-legacy-flags", "checkType", "once")
    if is_set(event.get("isDeadline")) and "dueDateTime" not in event:
        draft.leave("events.deadline-is-explicit", "endTime is not copied into dueDateTime", "isDeadline")
    if "childEventIds" in event:
        children = ((key, facts.events.get(key)) for key in listed_children(event))
        if strays := [key for key, child in children if not child or child.parent != draft.key]:
            message = "these are not made its children"
            draft.leave("events.parent-is-explicit", message, "childEventIds", strays)


def _clean_times(fields: tuple[str, ...], draft: Draft, facts: Facts) -> None:
    mend_times(draft, fields, facts.options)


MIGRATION = Migration(
    survey=survey,
    transforms=[
        Transform("events", clean_event, skip_valid="settled-event.json"),
        *(Transform(table, partial(_clean_times, fields)) for table, fields in _OTHER_TIMES.items()),
    ],
    options={TIMELOG_BLOCKS: "also make an activity of each time block whose source is local:timelog"},
    local_times=True,
    # A link or a card can be judged only once its JSON text is unwrapped and its fields are trimmed.
    outdates=["events.derived-equals-rebuild", "events.two-way-links", "events.cards-stay-local"],
    clauses=[
        *dict.fromkeys(_REMOVED_AFTER_USE.values()),
        "events.local-time",
        "events.no-signal-fields",
        "events.namespaced-source",
        "events.canonical-external-id",
        "events.no-empty-defaults",
        "events.stored-empty-list",
        "events.clean-lists",
        "events.field-types",
        "events.layered-title",
        "events.structured-eventlog",
        "events.structured-location",
        "events.no-trajectory-events",
        "events.timelog-block",
        "events.repeated-hour",
        "events.day-is-kept",
        "events.deadline-is-explicit",
        "events.parent-is-explicit",
    ],
    declared_steps=False,
)
