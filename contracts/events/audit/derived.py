"""Compares each derived store with a rebuild. A false row is an error; a missing one only lags."""

import json
from collections.abc import Iterator
from typing import Any

from driftgate.audit import Index, Problem, Record, Store, id_text, store_check
from driftgate.fields import is_time

_FALSE, _LAG = "events.derived-equals-rebuild", "events.derived-lag"
_SHORTCUTS = {"library": "lib_store", "workspace": "workspace_store", "sky": "sky_store"}
_FACET_VIEWS = ("plan", "timecalendar", "timelog")
_COUNTED = {
    "highlight": ("highlightCount", "hasHighlight"),
    "question": ("questionCount", "hasQuestion"),
    "action_item": ("actionItemCount", "hasActionItem"),
}
_NO_SIGNALS = {
    **{count: 0 for count, _ in _COUNTED.values()},
    **{flag: False for _, flag in _COUNTED.values()},
    "lastSignalTime": "",
}
_COPIED_TO_TREE = ("parentEventId", "tags", "calendarIds", "startTime", "endTime", "source")
_IN_MEMORY = 100_000


def _keyed(store: Store, table: str, field: str) -> Iterator[tuple[str, Record]]:
    return ((key, record) for record in store.records(table) if (key := id_text(record.get(field))))


def _views(event: Record) -> list[str]:
    """Those that the event joins by its own fields."""
    if event.get("conversationType") in ("sprout", "root"):
        return []
    is_task = event.get("checkType") not in (None, "", "none")
    joins = (is_task, event.get("startTime") and event.get("endTime"), True)
    return [view for view, is_member in zip(_FACET_VIEWS, joins, strict=True) if is_member]


def _anchor(event: Record) -> Any:
    spec = event.get("timeSpec")
    resolved = spec.get("resolved") if isinstance(spec, dict) else None
    intended = resolved.get("start") if isinstance(resolved, dict) else resolved
    return event.get("startTime") or intended or event.get("dueDateTime") or event.get("createdAt")


@store_check("view_membership", "events", clauses=[_FALSE, _LAG])
def view_membership_is_current(store: Store) -> Iterator[Problem]:
    expected: Index[Any] = Index(_IN_MEMORY)
    live: Index[None] = Index()
    for key, event in _keyed(store, "events", "id"):
        if not event.get("deletedAt"):
            live[key] = None
            expected.update({f"{view}/{key}": _anchor(event) for view in _views(event)})
    shortcuts = {view: table for view, table in _SHORTCUTS.items() if table in store.tables}
    for view, table in shortcuts.items():
        for key, _ in _keyed(store, table, "eventId"):
            expected.update({f"{view}/{key}": None} if key in live else {})
    present: Index[None] = Index()
    kept_views = set()
    for key, row in _keyed(store, "view_membership", "eventId"):
        view, anchor = str(row.get("viewId")), row.get("anchor")
        name = f"{view}/{key}"
        if key not in live or view not in (*_FACET_VIEWS, *shortcuts):
            continue
        present[name] = None
        kept_views.add(view)
        if name not in expected:
            yield Problem(_FALSE, f"the event does not belong to {view}", record=name)
        elif view == "timelog" and is_time(anchor, "local") and anchor != expected.get(name):
            yield Problem(_FALSE, f"a rebuild gives {expected.get(name)}", "anchor", anchor, record=name)
    # An app need not keep every view in this table.
    for name, _ in expected.items():
        if name.partition("/")[0] in kept_views and name not in present:
            yield Problem(_LAG, "a rebuild adds this row", record=name)


@store_check("event_signal_index", "signals", clauses=[_FALSE, _LAG])
def signal_index_is_current(store: Store) -> Iterator[Problem]:
    rebuilt: Index[Record] = Index(_IN_MEMORY)
    for key, signal in _keyed(store, "signals", "eventId"):
        if not signal.get("deletedAt") and signal.get("status") not in ("rejected", "expired"):
            rebuilt[key] = _counted(rebuilt.get(key, _NO_SIGNALS), signal)
    present: Index[None] = Index()
    for key, row in _keyed(store, "event_signal_index", "eventId"):
        present[key] = None
        for field, value in rebuilt.get(key, _NO_SIGNALS).items():
            if row.get(field) not in (None, value):
                yield Problem(_FALSE, f"a rebuild gives {json.dumps(value)}", field, row[field], record=key)
    for key, row in rebuilt.items():
        if key not in present and any(row[count] for count, _ in _COUNTED.values()):
            yield Problem(_LAG, "a rebuild adds this row", record=key)


def _counted(row: Record, signal: Record) -> Record:
    row = row | {"lastSignalTime": max(row["lastSignalTime"], str(signal.get("timestamp")))}
    if fields := _COUNTED.get(str(signal.get("type"))):
        row |= {fields[0]: row[fields[0]] + 1, fields[1]: True}
    return row


@store_check("event_tree", "events", clauses=[_LAG])
def event_tree_is_current(store: Store) -> Iterator[Problem]:
    rows: Index[Record] = Index(_IN_MEMORY)
    parents: Index[str] = Index()
    for key, row in _keyed(store, "event_tree", "id"):
        rows[key] = row
    for key, event in _keyed(store, "events", "id"):
        if parent := id_text(event.get("parentEventId")):
            parents[key] = parent
        if key not in rows:
            if not event.get("deletedAt"):
                yield Problem(_LAG, "a rebuild adds this row", record=key)
            continue
        row = rows.get(key)
        for field in _COPIED_TO_TREE:
            if (row.get(field) or None) != (event.get(field) or None) and (field in row or field != "source"):
                yield Problem(_LAG, "the event has another value", field, row.get(field), record=key)
    for key, row in rows.items():
        if row.get("rootEventId") and id_text(row["rootEventId"]) != (root := _root(key, parents)):
            yield Problem(_LAG, f"a rebuild gives {root}", "rootEventId", row["rootEventId"], record=key)


def _root(key: str, parents: Index[str]) -> str:
    trail = {key}
    while (parent := parents.get(key)) and parent not in trail:
        trail.add(key := parent)
    return key
