"""What the clean-up of one event must know about the rest of the store."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import filterfalse
from typing import Any, NamedTuple

from driftgate.audit import Index, Record, Store, id_text
from driftgate.migrate import Options

from .declared import REGISTERED
from .fields import title_text
from .flags import SIGNAL_TYPES, TIMER_MARKS
from .serialized import unwrapped

TIMELOG_BLOCKS = "timelog-blocks"
_IN_MEMORY = 200_000
_MARKS = frozenset({*TIMER_MARKS, *SIGNAL_TYPES, "childEventIds"})
_RICH_TEXT = ("title", "eventlog")
# Any other field may hold an event's id, an unknown one included.
_NO_REFERENCES = (REGISTERED - {"parentEventId", "linkedEventIds", "backlinks"}) | {
    *_MARKS,
    *("type", "category", "content", "notes", "creator", "pageOrigin"),
}
_PLAIN = re.compile(r"[\w-]+", re.ASCII).fullmatch
_MENTION = re.compile(r'Id\\*"\s*:\s*\\*"([^"\\]+)')


class Summary(NamedTuple):
    title: str
    parent: str | None
    is_unique: bool


@dataclass(frozen=True)
class Facts:
    options: Options
    converts_timelog_blocks: bool
    # Only the events that the clean-up asks about.
    events: Index[Summary]
    # The events that may be tracked time and that nothing refers to.
    unreferenced: set[str]
    # The endTime of each stored activity, and the id of each stored signal.
    activities: Index[Any]
    signals: Index[None]


def survey(store: Store, options: Options) -> Facts:
    by_source = TIMELOG_BLOCKS in options.chosen
    facts = Facts(options, by_source, Index(_IN_MEMORY), set(), Index(_IN_MEMORY), Index(_IN_MEMORY))
    wanted: set[str] = set()
    events = store.records("events")
    for event in events if by_source else filterfalse(_MARKS.isdisjoint, events):
        by_option = by_source and (event.get("source") == "local:timelog" or "pageOrigin" in event)
        if by_option or not _MARKS.isdisjoint(event):
            key, parent = id_text(event.get("id")), id_text(event.get("parentEventId"))
            wanted.update(filter(None, [key, parent, *listed_children(event)]))
            if key and parent and (by_option or any(map(event.get, TIMER_MARKS))):
                facts.unreferenced.add(key)
    if wanted:
        _find_references(store, wanted, facts)
    return facts


def listed_children(event: Record) -> list[str]:
    children = unwrapped(event.get("childEventIds"))
    return list(filter(None, map(id_text, children))) if isinstance(children, list) else []


def _find_references(store: Store, wanted: set[str], facts: Facts) -> None:
    for event in store.records("events"):
        key = id_text(event.get("id"))
        if key and key in wanted:
            parent = id_text(event.get("parentEventId"))
            facts.events[key] = Summary(title_text(event), parent, key not in facts.events)
        if facts.unreferenced and (mentioned := _mentioned(event, key)):
            facts.unreferenced.difference_update(mentioned)
    if facts.unreferenced:
        facts.unreferenced.difference_update(store.referenced("events", facts.unreferenced))
    for activity in store.records("activities"):
        facts.activities[str(activity.get("id"))] = activity.get("endTime")
    for signal in store.records("signals"):
        facts.signals[str(signal.get("id"))] = None


def _mentioned(event: Record, own_key: str | None) -> list[str]:
    """The ids of other events that this one may name."""
    found: list[str] = []
    for field in filterfalse(_NO_REFERENCES.__contains__, event):
        value = event[field]
        # Most are a parent's id, which needs no closer look.
        found += (value,) if type(value) is str and _PLAIN(value) else _texts(value)
    for field in _RICH_TEXT:
        if not (value := event.get(field)):
            continue
        for document in value.values() if type(value) is dict else (value,):
            if type(document) is not str:
                found += _texts(document)
            elif "Id" in document:
                found += _MENTION.findall(document)
    return [text for text in found if text != own_key] if found else found


def _texts(value: Any) -> Iterator[str]:
    """Text may be one id, JSON that holds some, or several with commas."""
    if type(value) in (dict, list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _texts(item)
    elif text := id_text(value):
        yield text
        inner = unwrapped(value)
        yield from map(str.strip, text.split(",")) if inner is value else _texts(inner)
