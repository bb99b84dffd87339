"""Recognises the expressions that make a time, and tells which forms it may then have."""

import re
from itertools import pairwise
from typing import NamedTuple

from driftgate.lint.analysis.flow import Origin, origins, values
from driftgate.lint.analysis.idioms import RESHAPINGS
from driftgate.lint.analysis.types import types_of
from driftgate.lint.names import vocabulary, words
from driftgate.lint.source import Node

# Beside the forms that a field can be declared with, "naive" is ISO 8601 with no zone.
_ISO = vocabulary("utc offset naive")
_SQL = vocabulary("sql sql-offset")
# Text that was seen to have a T or an offset.
_MARKED = _ISO | {"sql-offset"}
_MAKERS = {
    "toISOString": vocabulary("utc"),
    "toJSON": vocabulary("utc"),
    "toISODate": vocabulary("date"),
    **dict.fromkeys(("toISO", "formatRFC3339", "to_iso8601_string", "to_rfc3339_string"), _ISO),
    "formatISO": _ISO | {"date"},
    **dict.fromkeys(("toLocaleString", "toLocaleDateString", "toDateString", "toUTCString"), frozenset()),
}
_CLOCKS = vocabulary("now getTime toMillis time timestamp unix")
# SQLite's first is in UTC, and so is not local.
_SQL_CLOCKS = {
    "datetime('now')": "sql",
    "datetime('now','localtime')": "local",
    "date('now')": "date",
    "unixepoch()": "epoch-s",
}
_LIBRARIES = vocabulary("dayjs moment arrow pendulum")
_PYTHON_CLOCKS = (["datetime", "now"], ["datetime", "utcnow"])
_MILLISECONDS = re.compile(r"Date\.now\(\)|\.(getTime|toMillis)\(\)")
_SECONDS = re.compile(r"\btime\.time\(\)|\.(timestamp|unix)\(\)")
_PLAIN_FORMATS = {
    "date": re.compile(r"%F|%Y-%m-%d|(?i:yyyy-MM-dd)"),
    "local": re.compile(r"(%F|%Y-%m-%d|(?i:yyyy-MM-dd)) (%[TX]|(%H|HH|\d\d):(%M|mm|\d\d):(%S|ss|\d\d))"),
    "sql": re.compile(r"(%F|%Y-%m-%d|(?i:yyyy-MM-dd)) (%[TX]|%H:%M:%S|HH:mm:ss)\.(%f|S+)"),
    # Any other pattern with a year in it gives none of the forms.
    "": re.compile(r"(?i).*(%[yF]|\byyyy).*"),
}
_FORMATTERS = vocabulary("format strftime toFormat formatInTimeZone lightFormat formatDate")
_ISO_FORMAT = re.compile(
    r"(?:[dD]|%F)['\[\\]?T['\]]?(?:[Hh]|%[HTXR])|(?:[sSmf]|%[MT]) ?(?:['\[]?Z|%:?z|[xX]{1,3}$|[+-]\d\d:?\d\d)"
)
# In a template's outline, # stands for an expression.
_ISO_OUTLINE = re.compile(
    r"(?:#|\d\d-\d\d)T(?:#|\d\d)|(?:#|:\d\d|\.\d+)(?:Z|[+-]\d\d:?\d\d|\+#:?(?:#|\d\d))$"
)
_ISO_TEXT = re.compile(r"\d{4}-\d\d-\d\d(?:T\d\d:\d\d.*| \d\d:\d\d[\d:.]*(?:Z|[+-]\d\d:?\d\d))")
_ISO_PATTERN = re.compile(r"[})d\]]T(?:\\d|\[0|\(|/|$)")


class Time(NamedTuple):
    """A time that an expression makes."""

    # What to call it in a message.
    what: str
    # Every form that it may have by the time that it is stored.
    forms: frozenset[str]


def time_made(origin: Origin) -> Time | None:
    """The time that this step of a value's way makes, if it makes one."""
    node = origin.node
    made = _by_method(origin) or _written_out(origin) or _counted(node)
    if made is None or not (changes := _reshapings(origin)):
        return made
    if made.forms.isdisjoint(_ISO):
        return None
    # Cutting the T and the Z from a time in UTC does not make it local.
    return made._replace(forms=frozenset({"date"}) if _cuts_to_date(changes) else _ISO | _SQL | {"date"})


def _by_method(origin: Origin) -> Time | None:
    call = origin.node
    if call.kind != "call":
        return None
    if call.name in _SQL_CLOCKS:
        return Time(f"the result of {call.name}", vocabulary(_SQL_CLOCKS[call.name]))
    if call.name == "isoformat":
        forms = _SQL | {"local"} if _is_local_isoformat(origin) else _isoformat_forms(call)
    elif call.name in _MAKERS and (_MAKERS[call.name] or not call.arguments):
        forms = _MAKERS[call.name]
    else:
        return None
    return Time(f"the result of {call.name}()", forms)


def _isoformat_forms(call: Node) -> frozenset[str]:
    """Python writes UTC as +00:00, so it never gives `utc`."""
    if _is_day(call.receiver or call):
        return vocabulary("date")
    if any(" " in _texts(each) for each in (call.entry("sep"), *call.arguments[:1]) if each):
        return _SQL | _ISO
    makers = [each for each in values(call.receiver or call) if each.kind == "call"]
    if makers and all(each.name in ("now", "utcnow") and each.path[-2:-1] == ["datetime"] for each in makers):
        return frozenset("offset" if each.arguments else "naive" for each in makers)
    return vocabulary("offset naive date")


def _is_day(moment: Node) -> bool:
    """Whether it is a Python `date`, by the calls that make it or by its annotation."""
    found = values(moment)
    made = [
        each.name == "date" or each.path[-2:] == ["date", "today"] for each in found if each.kind == "call"
    ]
    declared = [
        each.name == "date" for node in found if node.role == "target" for each in node.parent.each("type")
    ]
    return bool(made + declared) and all(made + declared)


def may_be_iso(origin: Origin) -> bool:
    made = time_made(origin)
    return made is not None and not made.forms.isdisjoint(_ISO)


def is_count(node: Node) -> bool:
    return _counted(node) is not None


def _counted(node: Node) -> Time | None:
    """A count since 1970, perhaps scaled, shifted or rounded."""
    is_arithmetic = node.kind == "other" or (node.kind == "call" and node.name in ("int", "round", "floor"))
    if not is_arithmetic and (node.kind != "call" or node.name not in _CLOCKS):
        return None
    code = node.code
    if _MILLISECONDS.search(code):
        is_milliseconds = not re.search(r"/\s*1(_?000|e3)\b", code)
    elif _SECONDS.search(code):
        is_milliseconds = bool(re.search(r"\*\s*1(_?000|e3)\b|\b1_?000\s*\*", code))
    else:
        return None
    return (
        Time("a count of milliseconds", vocabulary("epoch-ms"))
        if is_milliseconds
        else Time("a count of seconds", vocabulary("epoch-s"))
    )


def _reshapings(origin: Origin) -> list[Node]:
    """The steps after this one that change the text."""
    trail = origin.trail
    return [
        outer
        for inner, outer in pairwise(trail)
        if outer.kind == "template"
        or (outer.kind == "call" and outer.name in RESHAPINGS | {"sub"} and inner.kind != "list")
        or (outer.kind == "index" and ":" in outer.children[-1].code)
    ]


def _cuts_to_date(changes: list[Node]) -> bool:
    given = "".join(each.code for each in changes[0].each("argument", "value"))
    return len(changes) == 1 and bool(re.fullmatch(r"0?:?10|.T.", given))


def is_date_object(origin: Origin) -> bool:
    """Whether the value is this very `new Date()` or `datetime.now()`."""
    node = origin.node
    is_clock = node.kind == "call" and (node.path == ["Date"] or node.path[-2:] in _PYTHON_CLOCKS)
    return is_clock and origin.is_whole and not origin.calls


def plain_date_of(origin: Origin) -> Node | None:
    """The `d` of a `d.toISOString()` whose text goes straight into a field, so that nothing else sees it."""
    call, *way = origin.trail
    moment = call.receiver
    if moment is None or call.arguments or call.name not in ("toISOString", "isoformat") or "?." in call.code:
        return None
    is_direct = all(node.kind in ("choice", "list", "cast") for node in way)
    is_plain = not (_is_aware(moment) or _is_day(moment)) and (
        moment.name == "toDate" or not _is_moment(moment)
    )
    return (
        moment if is_direct and is_plain and all(each.name == "Date" for each in types_of(moment)) else None
    )


def _is_aware(moment: Node) -> bool:
    """Whether a Python datetime is seen to carry a zone, or to be in UTC."""
    if moment.kind != "call":
        inner = [node for node in values(moment) if node.kind == "call"]
        return any(map(_is_aware, inner or (moment.pieces() if moment.kind == "template" else [])))
    zone = moment.entry("tzinfo") or moment.entry("tz")
    if zone:
        return zone.name != "null"
    if moment.name in ("astimezone", "localize", "utcnow", "utcfromtimestamp") or moment.path[-2:] == [
        "timezone",
        "now",
    ]:
        return True
    if moment.name in ("now", "fromtimestamp"):
        return len(moment.arguments) > (moment.name == "fromtimestamp")
    return moment.name == "replace" and moment.receiver is not None and _is_aware(moment.receiver)


def _is_local_isoformat(origin: Origin) -> bool:
    call = origin.node
    given = [argument for argument in call.arguments if argument.kind != "record"]
    separator = call.entry("sep") or next(iter(given), None)
    precision = call.entry("timespec") or next(iter(given[1:]), None)
    if call.receiver is None or _is_aware(call.receiver):
        return False
    pieces = call.parent.pieces() if call.parent.kind == "template" else []
    if any(piece.kind == "text" and " " in piece.name for piece in pieces):
        return True  # A date's own isoformat(), which the template joins to a clock time.
    is_whole_seconds = "microsecond=0" in call.receiver.code.replace(" ", "") or (
        precision is not None and "seconds" in _texts(precision)
    )
    if separator is None or " " not in _texts(separator):
        return is_whole_seconds and _loses_separator(origin)
    # Only the clock is known to give a fraction; a slice cuts it off.
    has_fraction = precision is not None or any(node.name == "now" for node in values(call.receiver))
    return is_whole_seconds or not has_fraction or call.parent.kind == "index"


def _written_out(origin: Origin) -> Time | None:
    node = origin.node
    made = (
        _formatted(node) if node.kind == "call" else _joined(node) or (origin.calls and _passed_as_iso(node))
    )
    return made if made and not _loses_separator(origin) else None


def _joined(node: Node) -> Time | None:
    if node.kind == "text" and _ISO_TEXT.fullmatch(node.name):
        return Time("ISO text", _MARKED)
    if node.kind == "template" and node.parent.kind != "template":
        outline = "".join(map(_outline, node.pieces()))
        return Time("text with a T, a Z or an offset", _MARKED) if _ISO_OUTLINE.search(outline) else None
    return None


def _formatted(call: Node) -> Time | None:
    if call.name in ("replace", "join"):
        inserted = call.arguments[1:2] if call.name == "replace" else [*call.arguments, call.receiver]
        return Time("text with a T", _ISO) if any("T" in _texts(each) for each in inserted if each) else None
    if call.name not in _FORMATTERS:
        return None
    if call.name == "format" and not call.arguments and _is_moment(call.receiver):
        return Time("an ISO format", _ISO - {"naive"})
    for pattern in (text for each in (*call.arguments, call.receiver) if each for text in _texts(each)):
        if _ISO_FORMAT.search(pattern) or "}T{" in pattern:
            has_zone = re.search(r"[Zz]|[xX]{1,3}$|\d\d$|\}$", pattern)
            return Time("an ISO format", _MARKED - {"naive"} if has_zone else vocabulary("naive"))
        for form, plain in _PLAIN_FORMATS.items():
            if plain.fullmatch(pattern):
                return Time(f"text in the format {pattern}", vocabulary(form))
    return None


def _outline(piece: Node) -> str:
    if piece.kind == "text":
        return piece.name
    is_signed = piece.name == "format" and any(spec.name.startswith("+") for spec in piece.arguments[1:])
    return "+#" if is_signed else "#"


def _is_moment(node: Node | None) -> bool:
    """Whether it is a value of a date library. With no pattern, the `format()` of most gives ISO."""
    while node and node.kind == "call" and node.receiver:
        node = node.receiver
    return node is not None and any(not _LIBRARIES.isdisjoint(found.path[:1]) for found in values(node))


def _passed_as_iso(node: Node) -> Time | None:
    """A helper's argument that it returns unchanged after finding that it is ISO."""
    if (
        node.kind != "name"
        or node.role == "target"
        or not (node.role == "then" or node.parent.kind == "return")
    ):
        return None
    for arm in (node, *node.ancestors()):
        if arm.kind == "function":
            break
        if arm.role == "then" and (test := arm.parent.child("test")) and _tests_for_iso(test, node.name):
            return Time("text that was found to be ISO", _ISO)
    return None


def _tests_for_iso(test: Node, subject: str) -> bool:
    if test.kind == "choice":
        return any(_tests_for_iso(part, subject) for part in test.children)
    if test.kind == "member":
        return test.name == "T" and test.path[0] == subject
    parts = [*filter(None, [test.receiver]), *test.arguments]
    if test.kind != "call" or all(part.name != subject for part in parts):
        return False
    known = [found.node for part in parts if part.name != subject for found in origins(part)]
    patterns = [
        each.name for node in known for each in (node, *node.arguments) if each.kind in ("text", "constant")
    ]
    if patterns:
        return any(pattern == "T" or _ISO_PATTERN.search(pattern) for pattern in patterns)
    return any("iso" in words(name) for name in test.path if name != subject)


def _loses_separator(origin: Origin) -> bool:
    reshapings = [
        node
        for node in origin.trail[1:]
        if node.kind == "call" and node.name in ("replace", "split") and node.arguments
    ]
    return any(re.fullmatch(r"/?\[?TZ?\]?(/g?)?", call.arguments[0].name) for call in reshapings)


def _texts(node: Node) -> list[str]:
    return [found.name for found in values(node) if found.kind == "text"]
