"""Recognises the expressions that make ISO 8601 text."""

import re

from driftgate.lint import Node, Origin, origins, values, vocabulary, words

MAKERS = vocabulary(
    "toISOString toJSON toISO formatISO formatRFC3339 to_iso8601_string to_rfc3339_string isoformat"
)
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


def iso_maker(origin: Origin) -> str | None:
    """What to call this step of a value's way, if it is the one that makes the value ISO."""
    node = origin.node
    if node.kind == "call" and node.name in MAKERS:
        is_local = node.name == "isoformat" and _is_local_isoformat(origin)
        return None if is_local else f"the result of {node.name}()"
    what = _written_out(node) or (origin.calls and _passed_as_iso(node))
    return what if what and not _loses_separator(origin) else None


def is_aware(moment: Node) -> bool:
    """Whether a Python datetime is seen to carry a zone, or to be in UTC."""
    if moment.kind != "call":
        inner = [node for node in values(moment) if node.kind == "call"]
        return any(map(is_aware, inner or (moment.pieces() if moment.kind == "template" else [])))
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
    return moment.name == "replace" and moment.receiver is not None and is_aware(moment.receiver)


def _is_local_isoformat(origin: Origin) -> bool:
    call = origin.node
    given = [argument for argument in call.arguments if argument.kind != "record"]
    separator = call.entry("sep") or next(iter(given), None)
    precision = call.entry("timespec") or next(iter(given[1:]), None)
    if call.receiver is None or is_aware(call.receiver):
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


def _written_out(node: Node) -> str | None:
    if node.kind == "text" and _ISO_TEXT.fullmatch(node.name):
        return "ISO text"
    if node.kind == "template" and node.parent.kind != "template":
        outline = "".join(map(_outline, node.pieces()))
        return "text with a T, a Z or an offset" if _ISO_OUTLINE.search(outline) else None
    if node.kind != "call":
        return None
    given = (
        [text for argument in node.arguments for text in _texts(argument)]
        if node.name in _FORMATTERS | {"replace", "join"}
        else []
    )
    if node.name in _FORMATTERS:
        is_default = node.name == "format" and not node.arguments and is_moment(node.receiver)
        templates = _texts(node.receiver) if node.receiver else []
        is_iso = any(map(_ISO_FORMAT.search, given)) or any(
            _ISO_FORMAT.search(text) or "}T{" in text for text in templates
        )
        return "an ISO format" if is_default or is_iso else None
    joins = node.name == "join" and "T" in (*given, node.receiver and node.receiver.name)
    return (
        "text with a T"
        if joins or (node.name == "replace" and node.arguments[1:] and "T" in _texts(node.arguments[1]))
        else None
    )


def _outline(piece: Node) -> str:
    if piece.kind == "text":
        return piece.name
    is_signed = piece.name == "format" and any(spec.name.startswith("+") for spec in piece.arguments[1:])
    return "+#" if is_signed else "#"


def is_moment(node: Node | None) -> bool:
    """Whether it is a value of dayjs or moment, whose `format()` with no pattern gives ISO."""
    while node and node.kind == "call" and node.receiver:
        node = node.receiver
    return node is not None and any(found.path[:1] in (["dayjs"], ["moment"]) for found in values(node))


def _passed_as_iso(node: Node) -> str | None:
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
            return "text that was found to be ISO"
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
