"""What the clean-up of one event must know about the rest of the store."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import compress, filterfalse
from typing import Any, NamedTuple

from driftgate.audit import Index, Record, Store, id_text
from driftgate.migrate import Options
from driftgate.stores.scratch import Spool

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


class _Outline(NamedTuple):
    """Of one batch of events. Which of them are asked about is known only after the last batch."""

    keys: list[str | None]
    # The text, or what it must be made from. That is slow, and few titles are asked for.
    titles: list[str | Record]
    parents: list[str | None]
    # The ids that its events may name.
    mentioned: list[str]


def survey(store: Store, options: Options) -> Facts:
    by_source = TIMELOG_BLOCKS in options.chosen
    facts = Facts(options, by_source, Index(_IN_MEMORY), set(), Index(_IN_MEMORY), Index(_IN_MEMORY))
    if not any(_marked(by_source, store.records("events"))):
        return facts
    wanted: set[str] = set()
    outlines: Spool[_Outline] = Spool(in_memory=1)
    for asked_about, tracked, outline in store.mapped("events", partial(_glance, by_source), "Reading"):
        wanted.update(asked_about)
        facts.unreferenced.update(tracked)
        outlines.extend([outline])
    for keys, titles, parents, mentioned in outlines:
        for key, title, parent in compress(
            zip(keys, titles, parents, strict=True), map(wanted.__contains__, keys)
        ):
            text = title if isinstance(title, str) else title_text(title)
            facts.events[str(key)] = Summary(text, parent, str(key) not in facts.events)
        facts.unreferenced.difference_update(mentioned)
    if facts.unreferenced:
        facts.unreferenced.difference_update(store.referenced("events", facts.unreferenced))
    for activity in store.records("activities"):
        facts.activities[str(activity.get("id"))] = activity.get("endTime")
    for signal in store.records("signals"):
        facts.signals[str(signal.get("id"))] = None
    return facts


def _marked(by_source: bool, events: Iterable[Record]) -> Iterator[Record]:
    """Those whose clean-up depends on other records."""
    if by_source:
        return (event for event in events if _may_be_timelog(event) or not _MARKS.isdisjoint(event))
    return filterfalse(_MARKS.isdisjoint, events)


def _may_be_timelog(event: Record) -> bool:
    return event.get("source") == "local:timelog" or "pageOrigin" in event


def _glance(by_source: bool, values: list[Any]) -> tuple[list[str], list[str], _Outline]:
    """The keys that the clean-up will ask about, those that may be tracked time, and the outline."""
    events = [value for value in values if type(value) is dict]
    asked_about: list[str] = []
    tracked = []
    for event in _marked(by_source, events):
        key, parent = id_text(event.get("id")), id_text(event.get("parentEventId"))
        asked_about += filter(None, [key, parent, *listed_children(event)])
        if key and parent and (any(map(event.get, TIMER_MARKS)) or (by_source and _may_be_timelog(event))):
            tracked.append(key)
    keys, parents = ([id_text(event.get(field)) for event in events] for field in ("id", "parentEventId"))
    return asked_about, tracked, _Outline(keys, list(map(_title, events)), parents, _mentioned(events, keys))


def _title(event: Record) -> str | Record:
    title = event.get("title")
    text = title.get("simpleTitle") if type(title) is dict else None
    return text if text and type(text) is str else {"title": title, "content": event.get("content")}


def listed_children(event: Record) -> list[str]:
    children = unwrapped(event.get("childEventIds"))
    return list(filter(None, map(id_text, children))) if isinstance(children, list) else []


def _mentioned(events: list[Record], keys: list[str | None]) -> list[str]:
    """The ids that these events may name, other than their own."""
    found: list[tuple[str | None, Iterable[str]]] = []
    for field in set().union(*events) - _NO_REFERENCES:
        for key, event in zip(keys, events, strict=True):
            if field in event:
                # Most are a parent's id, which needs no closer look.
                is_plain = type(value := event[field]) is str and _PLAIN(value)
                found.append((key, [value] if is_plain else _texts(value)))
    for field in _RICH_TEXT:
        for key, event in zip(keys, events, strict=True):
            if value := event.get(field):
                for document in value.values() if type(value) is dict else (value,):
                    if type(document) is not str:
                        found.append((key, _texts(document)))
                    elif "Id" in document:
                        found.append((key, _MENTION.findall(document)))
    return [text for key, texts in found for text in texts if text != key]


def _texts(value: Any) -> Iterator[str]:
    """Text may be one id, JSON that holds some, or several with commas."""
    if type(value) in (dict, list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _texts(item)
    elif text := id_text(value):
        yield text
        inner = unwrapped(value)
        yield from map(str.strip, text.split(",")) if inner is value else _texts(inner)
