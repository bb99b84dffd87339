"""Decides whether the object that has a field is an event."""

import re
from collections.abc import Iterable, Iterator
from enum import IntEnum

from driftgate.lint import Field, Node, Shape, shape, vocabulary, words

from ._nouns import head
from ._registry import DISTINCTIVE, LEFT_OVER, REGISTERED, RETIRED, TELLING
from ._usage import is_only_logged, is_transient, persists, stores

_EVENT_NOUNS = vocabulary("event ev evt appt appointment meeting")
# Stores of the contract that are not events, but hold its times.
_RELATIVE_NOUNS = vocabulary("activity signal eventlog timeblock")
# The last word of a class whose own attributes are no event's.
_MACHINERY = vocabulary("service manager monitor logger client controller hub handler tracker component")
_OTHER_NOUNS = vocabulary(
    "prop option opt arg config setting tag contact person people account user profile span trace metric "
    "facet count legend"
)
# These may be an event under another name, so they settle only the fields that any record may have.
_OTHER_RECORDS = _OTHER_NOUNS | vocabulary(
    "job queue action outbox history audit attachment session token stat request response message "
    "notification file folder project comment order invoice customer memory document reminder preference "
    "run detail status report summary"
)
_EVENT_TYPE = re.compile(
    r"(Calendar|Storage|Stored|Local|Mock|New|Db)?Event"
    r"(Row|Record|Model|Entity|Draft|Patch|Updates?|Create|Input|Dict|Dto|DTO|Schema|Fields)?"
)
_EVENT_CALL = re.compile(
    r"(create|update|save|put|patch|upsert|insert|store|persist|normalize|get|load|find)"
    r"( all| local| stored| calendar)? events?( by \w+| batch| from .*)?"
)
_EVENT_STORES = vocabulary("EventService eventService event_service EventHub Event")
_OTHER_EVENT_MODULES = re.compile(
    r"(threading|asyncio|multiprocessing|trio|anyio|gevent|tkinter|pygame|watchdog|electron|@sentry|sentry_sdk"
    r"|react|vscode)($|[./])"
)
_DOM_KEYS = vocabulary(
    "target currentTarget clientX clientY keyCode nativeEvent detail shiftKey ctrlKey dataTransfer"
)
# Keys of an activity or a signal, and of a queued action or a payload for Graph.
_RELATIVE_KEYS = vocabulary("hostEventId createdBy")
_OTHER_KEYS = vocabulary("entityType entityId subject dateTime")
_SELF_EVIDENT = DISTINCTIVE | TELLING | {"endTime"}
_FAMILIAR = (
    REGISTERED | RETIRED | LEFT_OVER | vocabulary("start end allDay eventId calendarId tagId priority")
)
_REGISTERED_WORDS = set(map(words, REGISTERED - {"id", "position"}))
GENERIC = vocabulary("type category content creator")
# Code in which a generic name belongs to an event has one of these words.
EVIDENCE = (
    DISTINCTIVE
    | TELLING
    | vocabulary(
        "CalendarEvent StorageEvent StoredEvent EventRow EventRecord EventModel EventService EventHub Event "
        "events createEvent updateEvent saveEvent getEvent getEventById normalizeEvent"
    )
)


class Kinship(IntEnum):
    """How surely an object is an event. Each rule asks for as much as its field's name leaves open."""

    OTHER = 0
    UNKNOWN = 1
    # An activity, a signal or an eventlog.
    RELATIVE = 2
    # It is called an event, as DOM events are too.
    LIKELY = 3
    CERTAIN = 4


def kinship(field: Field) -> Kinship:
    if field.table is not None:
        return _of_table(field.table)
    found = shape(field.holder)
    keys = found.keys - {field.name}
    nouns = _nouns(found)
    is_named = bool(nouns & _EVENT_NOUNS)
    if _is_machinery(field, found) or ("prop" in nouns and not is_named):
        return Kinship.OTHER
    has_relative_keys = keys & _RELATIVE_KEYS and keys & DISTINCTIVE <= {"calendarIds"}
    if has_relative_keys or (nouns & _RELATIVE_NOUNS and not is_named):
        return Kinship.RELATIVE
    if keys & DISTINCTIVE or ("title" in keys and len(found.keys & TELLING) > 2):
        return Kinship.CERTAIN
    others = _OTHER_NOUNS if field.name in _SELF_EVIDENT or len(keys & TELLING) > 1 else _OTHER_RECORDS
    if (nouns & others and not is_named) or _is_another_kind_of_event(field, found):
        return Kinship.OTHER
    if _is_certain(field, found, keys, is_named):
        return Kinship.CERTAIN
    if is_named:
        return Kinship.LIKELY
    takers = [call for call in found.passed_to if stores(call)]
    is_kept_elsewhere = takers and all(not others.isdisjoint(map(head, call.path[-2:])) for call in takers)
    return Kinship.OTHER if is_kept_elsewhere else Kinship.UNKNOWN


def is_foreign(field: Field) -> bool:
    """Whether all the object's keys are known, and most of them are not an event's."""
    found = shape(field.holder)
    margin = any(map(persists, found.passed_to))
    return found.is_complete and _strangeness(found.keys - {field.name}) > margin


def is_measurement(field: Field) -> bool:
    """Whether a literal has no identity, is not stored, and is mostly made of keys that no event has."""
    found = shape(field.holder)
    is_record = bool(found.keys & {"id", "title"}) or any(map(persists, found.passed_to))
    return field.holder.kind == "record" and not is_record and _strangeness(found.keys - {field.name}) > 1


def is_stored(field: Field, at_least: Kinship) -> bool:
    """Whether this writes to what is surely enough an event, and not just to a log or a search."""
    if field.access != "write" or kinship(field) < at_least:
        return False
    return field.table is not None or not is_transient(field)


def uses_on_event(found: Iterable[Field]) -> Iterator[Field]:
    """The uses of retired fields whose object is an event, with as much evidence as each name needs."""
    for field in found:
        needed = Kinship.UNKNOWN if field.name in DISTINCTIVE else Kinship.LIKELY
        if field.name in GENERIC:
            needed = Kinship.CERTAIN
            if not _has_evidence_nearby(field):
                continue
        # Code that deletes such a field is cleaning up.
        if field.access != "delete" and kinship(field) >= needed and not is_only_logged(field):
            yield field


def _has_evidence_nearby(field: Field) -> bool:
    """A quick test that spares the many uses of a common name the full one."""
    holder = field.holder
    if holder.kind == "member":
        return head(holder.name) in _EVENT_NOUNS
    if holder.kind == "record" and holder.role != "target":
        has_company = any(
            item.kind == "spread" or words(item.name) in _REGISTERED_WORDS for item in holder.children
        )
        return has_company or holder.source.has_any(EVIDENCE, holder.parent)
    functions = [node for node in holder.ancestors() if node.kind == "function"]
    return holder.source.has_any(
        EVIDENCE, next((node for node in functions if node.role != "argument"), None)
    )


def is_serialized(field: Field) -> bool:
    found = shape(field.holder)
    return any(call.name in ("stringify", "dumps", "dump") for call in (*found.passed_to, *found.carried_to))


def _nouns(found: Shape) -> set[str]:
    """What an object is called. One without a name is known by the call that makes it."""
    return set(map(head, [*found.names, *found.types] or [call.name for call in found.made_by]))


def _of_table(table: str) -> Kinship:
    name = table.rpartition(".")[2]
    if head(name) in _EVENT_NOUNS:
        return Kinship.CERTAIN
    if head(name) in _RELATIVE_NOUNS or name in ("event_tree", "view_membership") or name.endswith("_store"):
        return Kinship.RELATIVE
    return Kinship.UNKNOWN if name == "*" else Kinship.OTHER


def _strangeness(keys: set[str]) -> int:
    return len(keys - _FAMILIAR) - len(keys & _FAMILIAR)


def _is_certain(field: Field, found: Shape, keys: set[str], is_named: bool) -> bool:
    telling = len(keys & TELLING) + ({"title", "endTime"} <= keys)
    if telling >= 2 or (telling and is_named and _strangeness(keys) < 0):
        return True
    if _strangeness(keys) > 0:
        return False
    # The DOM's Event is built in, and nobody writes it as a literal.
    is_own = found.is_complete or field.holder.kind == "record" or bool(keys & REGISTERED)
    if any(
        _EVENT_TYPE.fullmatch(name) and (is_own or module is not None) for name, module in found.types.items()
    ):
        return True
    takers = [call for call in found.passed_to if _is_subject(field.holder, call)]
    return any(map(_handles_events, (*found.made_by, *takers)))


def _is_subject(holder: Node, call: Node) -> bool:
    """In `update(id, changes, options)`, the options are not the event."""
    return holder.parent is not call or call.arguments.index(holder) < 2 or holder.name == "keywords"


def _handles_events(call: Node) -> bool:
    owners = call.path[:-1]
    if "document" in owners:
        return False
    if _EVENT_CALL.fullmatch(" ".join(words(call.name))):
        return True
    is_table = owners[-2:] in (["db", "events"], ["database", "events"])
    return (is_table or not _EVENT_STORES.isdisjoint(owners)) and (
        stores(call) or call.name in ("get", "filter")
    )


def _is_machinery(field: Field, found: Shape) -> bool:
    """A service's own attributes are no event's, although it may be named after events."""
    is_own = field.holder.kind == "class" or field.holder.name in ("this", "self")
    return is_own and any(not _MACHINERY.isdisjoint(words(name)[-1:]) for name in found.types)


def _is_another_kind_of_event(field: Field, found: Shape) -> bool:
    """A library's event, a DOM event, a queued action or a payload for Graph."""
    if any(
        _OTHER_EVENT_MODULES.match(module or "") for name, module in found.types.items() if "Event" in name
    ):
        return True
    if field.name in _SELF_EVIDENT:
        return found.is_complete and bool(found.keys & _OTHER_KEYS)
    return bool(found.keys & (_DOM_KEYS | _OTHER_KEYS))
