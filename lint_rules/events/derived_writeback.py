from collections.abc import Iterator

from driftgate.lint import (
    Breach,
    Examples,
    Field,
    Node,
    Origin,
    Rule,
    Source,
    origins,
    vocabulary,
    words,
    writes,
)

from ._events import Kinship, is_stored
from ._usage import is_for_display

_RESOLVERS = vocabulary("resolveDisplayTitle resolveSyncTitle resolveTimelineAnchor resolveCalendarDateRange")
_FIELDS = vocabulary("title simpleTitle colorTitle fullTitle startTime endTime dueDateTime")
_WRAPPERS = vocabulary("formatTimeForStorage format_time_for_storage normalizeTitle normalize_title")


class DerivedWriteback(Rule):
    """A stored fallback hides that the field is unset, and goes stale when its inputs change."""

    name = "derived-writeback"
    clause = "events.no-derived-writeback"
    triggers = _RESOLVERS
    valid = Examples(
        typescript=[
            "const row = { id: event.id, title: resolveDisplayTitle(event) };",
            "graph.createTask({ title: resolveSyncTitle(event), status: 'notStarted' });",
        ],
        python=["payload = {'subject': resolve_sync_title(event)}"],
    )
    invalid = Examples(
        typescript=[
            "event.title.simpleTitle = resolveDisplayTitle(event);",
            "const at = resolveTimelineAnchor(note, 'timelog');\nrepo.patch(note.id, { startTime: at });",
        ],
        python=["event.title = resolve_display_title(event)"],
    )

    def check(self, source: Source) -> Iterator[Breach]:
        for field, value in writes(source, _FIELDS):
            for origin in _computed_from(value):
                call = origin.node
                if call.kind == "call" and words(call.name) in map(words, _RESOLVERS) and _is_kept(field):
                    yield Breach.stored(origin, f"the result of {call.name}()", field)


def _computed_from(value: Node) -> Iterator[Origin]:
    """The value's origins, and those of what it is formatted from or is one field of."""
    pending, seen = [value], set()
    while pending:
        for origin in origins(pending.pop()):
            node = origin.node
            if node not in seen:
                seen.add(node)
                yield origin
                if node.source is value.source:
                    pending += node.arguments if node.name in _WRAPPERS else node.each("object")
                    pending += (
                        [node.parent.parent] if node.role == "target" and node.parent.kind == "entry" else []
                    )


def _is_kept(field: Field) -> bool:
    needed = Kinship.LIKELY if field.name == "title" else Kinship.UNKNOWN
    return is_stored(field, needed) and not is_for_display(field)
