"""Tells from where an object goes whether it is stored, or only logged, searched with, shown or sent."""

import re

from driftgate.lint import Field, Node, Shape, shape, values, vocabulary, words

from ._nouns import head, mentions, subject

_LOG_VERBS = vocabulary("log debug dbg trace print pprint warn")
_LOG_NOUNS = _LOG_VERBS | vocabulary("logger warning info error exception verbose alert toast echo")
_LOGGERS = vocabulary("console logger logging log structlog analytic telemetry")
_DIAGNOSTICS = vocabulary("debug diagnostic diagnostics metrics telemetry breadcrumb")
_SEARCHING = vocabulary(
    "find search query filter exclude where get list fetch count between load lookup select exists "
    "aggregate range read q urlencode params all history logs summarize stats statistics export"
)
_ASSERTING = vocabulary("equal equals assert called contain match")
_STORING = vocabulary(
    "put add save store insert upsert update patch create write persist set append push prepend unshift "
    "merge modify replace commit enqueue"
)
_CRITERIA = vocabulary("where filter query param criteria search condition range window overlap gap key")
_PAGING = vocabulary("limit orderBy sortBy pageSize perPage maxResults")
_DISPLAY = vocabulary("view display render virtual preview card payload ui")
_CLASS_LISTS = vocabulary("cx cn clsx classNames classnames")
_OUTBOUND = vocabulary("graph microsoft outbound")
# A sentence or a [tag], as a log call starts with, rather than an id, a key or SQL.
_PROSE = re.compile(r"(?is)(?!.*\b(?:insert\b.*\binto|update\b.*\bset)\b).*(?:\s|[^\x00-\x7f]|^\[|:$)")


def stores(call: Node) -> bool:
    return mentions([call.name], _STORING) and not logs(call) and head(call.name) not in _CRITERIA


def persists(call: Node) -> bool:
    """Whether a call stores in more than a component's state or a list."""
    return stores(call) and words(call.name)[0] not in ("set", "push", "append", "unshift")


def logs(call: Node) -> bool:
    """A logger may have any name, so a call with a message in first or second place counts as one."""
    name = words(call.name) or ("",)
    owners = {head(owner) for owner in call.path[:-1] if not _is_journal(words(owner))}
    if name[0] in _LOG_VERBS or mentions([call.name], _DIAGNOSTICS) or owners & _LOGGERS - {"log"}:
        return True
    if mentions([call.name], _STORING) or "event" in name or _is_journal(name):
        return False
    if name[-1] in _LOG_NOUNS or "log" in owners:
        return True
    return not call.name[:1].isupper() and _has_message(call)


def _has_message(call: Node) -> bool:
    given = [argument for argument in call.arguments if argument.name != "keywords"]
    # Nobody keeps a logger's result, and text after a copy of a record is the reason for a change.
    is_kept = call.role in ("value", "argument", "item") and call.parent.kind != "return"
    if len(given) < 2 or is_kept or any(item.kind == "spread" for item in given[0].children):
        return False
    texts = (piece.name for argument in given[:2] for piece in argument.pieces() if piece.kind == "text")
    return any(map(_PROSE.match, texts))


def searches(call: Node) -> bool:
    if mentions([call.name], _STORING):
        return head(call.name) in _CRITERIA
    pieces = [piece for first in call.arguments[:1] for node in values(first) for piece in node.pieces()]
    is_query = any(
        piece.kind == "text" and re.match(r"(?i)\s*(select|delete)\s", piece.name) for piece in pieces
    )
    return is_query or mentions([call.name], _SEARCHING)


def destinations(found: Shape) -> list[Node]:
    return [call for call in (*found.passed_to, *found.carried_to) if call.name not in ("stringify", "dumps")]


def is_only_logged(field: Field) -> bool:
    """Whether the field is written to an object that is made for a log, or for a list of CSS classes."""
    if not _is_made_here(field):
        return False
    found = shape(field.holder)
    calls = destinations(found)
    if not calls:
        return mentions(found.names | found.within, _DIAGNOSTICS) and "event" not in map(head, found.names)
    return all(logs(call) or call.name in _CLASS_LISTS for call in calls)


def is_transient(field: Field) -> bool:
    """Whether the field is written to a log, to the terms of a search, or to a payload for Graph."""
    found = shape(field.holder)
    calls = destinations(found)
    is_criteria = not _CRITERIA.isdisjoint(map(head, [*found.names, *found.types]))
    if (is_criteria or found.within & {"where", "filter", "filters"}) and not any(
        map(persists, found.passed_to)
    ):
        return True
    if found.keys & _PAGING or is_only_logged(field) or _is_outbound(found):
        return True
    # A whole record that is handed to a getter is a fixture rather than a search.
    is_record = "title" in found.keys or "event" in map(head, found.names)
    harmless = (
        logs(call) or mentions([call.name], _ASSERTING) or (searches(call) and not is_record)
        for call in calls
    )
    return _is_made_here(field) and bool(calls) and all(harmless)


def is_for_display(field: Field) -> bool:
    """Whether a literal is built for a view or a payload, and not handed to a store."""
    if field.holder.kind != "record" or field.table is not None:
        return False
    found = shape(field.holder)
    calls = destinations(found)
    names = [*found.names, *found.types, *(call.name for call in calls)]
    return not any(map(persists, calls)) and mentions(names, _DISPLAY)


def _is_journal(name: tuple[str, ...]) -> bool:
    """An eventlog and a time log are users' data."""
    return name[-2:] in (("event", "log"), ("time", "log"))


def _is_made_here(field: Field) -> bool:
    """What happens to an object that came from elsewhere cannot all be seen."""
    holder = field.holder
    is_literal = holder.kind == "record" or (
        holder.kind == "name" and any(node.kind == "record" for node in values(holder, is_local=True))
    )
    return field.access == "write" and is_literal


def _is_outbound(found: Shape) -> bool:
    def is_remote(names: list[str]) -> bool:
        return any(not _OUTBOUND.isdisjoint(subject(name)) for name in names)

    calls = [call for call in destinations(found) if not logs(call)]
    if any(stores(call) and not is_remote(call.path) for call in calls):
        return False
    return any(is_remote(call.path[:-1]) for call in calls) or (
        found.is_complete and is_remote([*found.names, *found.types])
    )
