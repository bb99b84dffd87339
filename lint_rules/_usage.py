"""Tells, from where an object goes, whether it is stored or only logged, searched with or sent away."""

import re
from collections.abc import Iterable

from driftgate.lint import Field, Node, Shape, shape, values, vocabulary, words

_LOGGING = vocabulary(
    "log logger logging console debug dbg trace print pprint warn warning info error exception verbose "
    "alert toast telemetry analytics metrics breadcrumb diag diagnostics echo"
)
_SEARCHING = vocabulary(
    "find search query filter filters exclude where get list fetch count between load lookup select exists "
    "aggregate range overlaps match matches q urlencode params expect equal assert called contain"
)
_STORING = vocabulary(
    "put add save store insert upsert update patch create write persist set append push prepend unshift "
    "merge modify replace commit enqueue"
)
_CRITERIA = vocabulary("where filter filters query params criteria search conditions condition range window")
_DIAGNOSTICS = vocabulary("debug diagnostic diagnostics stats metrics telemetry report")
_DISPLAY = vocabulary("view display render virtual preview row card payload ui")
_OUTBOUND = vocabulary("graph microsoft outbound")
_CONVERSIONS = vocabulary("stringify dumps")
# A sentence or a [tag], as a log call starts with, rather than an id, a key or SQL.
_PROSE = re.compile(
    r"(?is)(?!\s*(?:insert|update|replace|with)\b.*\b(?:into|set)\b).*(?:\s|[^\x00-\x7f]|^\[|:$)"
)


def head(name: str) -> str:
    """The noun that a name is about: `updatedEvents`, `eventData` and `eventToSave` all give "event"."""
    parts = list(words(name))
    for index, word in enumerate(parts):
        if index and word in ("to", "for", "from", "by", "with", "in", "of"):
            parts = (
                parts[index + 1 :]
                if word == "to" and parts[0] in ("convert", "map", "row")
                else parts[:index]
            )
            break
    while len(parts) > 1 and (parts[-1] in _FILLERS or parts[-1].isdigit()):
        parts.pop()
    last = parts[-1] if parts else ""
    return (
        last[:-3] + "y"
        if last.endswith("ies")
        else last
        if last.endswith(("ss", "us"))
        else last.removesuffix("s")
    )


_FILLERS = vocabulary(
    "data obj object dict list array map ref row rows record copy draft patch update updates changes input "
    "fields model table store service repo repository payload json sql v"
)


def mentions(names: Iterable[str], wanted: frozenset[str]) -> bool:
    return any(not wanted.isdisjoint(words(name)) for name in names)


def stores(call: Node) -> bool:
    return mentions([call.name], _STORING) and not logs(call)


def logs(call: Node) -> bool:
    """A logger may have any name, so a call that starts with a message counts as one."""
    if mentions([call.name], _STORING):
        return call.path[0] in ("console", "logger", "logging") or "breadcrumb" in words(call.name)
    if mentions([call.name], _LOGGING) and words(call.name)[-2:] not in (("event", "log"), ("time", "log")):
        return True
    if any(head(name) in ("console", "logger", "logging", "log") for name in call.path[:-1]):
        return True
    leading = call.arguments[:-1][:2]
    texts = [piece for argument in leading for node in values(argument) for piece in node.pieces()]
    return "event" not in words(call.name) and any(
        piece.kind == "text" and _PROSE.match(piece.name) for piece in texts
    )


def searches(call: Node) -> bool:
    if mentions([call.name], _STORING):
        return False
    texts = [
        piece.name
        for argument in call.arguments[:1]
        for node in values(argument)
        for piece in node.pieces()
        if piece.kind == "text"
    ]
    return (
        mentions([call.name], _SEARCHING)
        or call.name == "all"
        or any(re.match(r"(?i)\s*(select|delete)\s", text) for text in texts)
    )


def destinations(found: Shape) -> list[Node]:
    return [call for call in (*found.passed_to, *found.carried_to) if call.name not in _CONVERSIONS]


def is_only_logged(found: Shape) -> bool:
    calls = destinations(found)
    return all(map(logs, calls)) if calls else mentions(found.names | found.within, _DIAGNOSTICS)


def is_transient(found: Shape) -> bool:
    """Whether an object that is being built only goes to a log or serves as the terms of a search."""
    if "where" in found.within or not _CRITERIA.isdisjoint(map(head, [*found.names, *found.types])):
        return True
    if found.made_by and not found.is_complete:
        return False
    calls = destinations(found)
    return is_only_logged(found) or (bool(calls) and all(logs(call) or searches(call) for call in calls))


def is_for_display(field: Field) -> bool:
    """Whether a literal is built for a view or for an outbound payload, and not handed to a store."""
    if field.holder.kind != "record" or field.table is not None:
        return False
    found = shape(field.holder)
    calls = destinations(found)
    is_saved = any(stores(call) and words(call.name)[0] not in ("set", "push", "append") for call in calls)
    names = [*found.names, *found.types, *(name for call in calls for name in call.path[:-1])]
    return mentions(names, _OUTBOUND) or (
        not is_saved and mentions([*names, *(call.name for call in calls)], _DISPLAY)
    )
