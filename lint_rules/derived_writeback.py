from collections.abc import Iterator

from driftgate.lint import Breach, Examples, Field, Rule, Source, fields, origins, vocabulary, words

from ._events import Kinship, is_stored
from ._usage import is_for_display

_RESOLVERS = vocabulary("resolveDisplayTitle resolveSyncTitle resolveTimelineAnchor resolveCalendarDateRange")
_TITLE_LAYERS = vocabulary("simpleTitle colorTitle fullTitle")
_TIMES = vocabulary("startTime endTime dueDateTime")
_WRAPPERS = vocabulary("formatTimeForStorage format_time_for_storage normalizeTitle normalize_title")


class DerivedWriteback(Rule):
    """A stored fallback hides that the field is unset, and goes stale when its inputs change."""

    name = "derived-writeback"
    clause = "events.no-derived-writeback"
    triggers = _TITLE_LAYERS | _TIMES | {"title"}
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
        for field in fields(source, sorted(self.triggers)):
            found = origins(field.value) if field.value else []
            wrapped = [
                given for origin in found if origin.node.name in _WRAPPERS for given in origin.node.arguments
            ]
            for origin in found + [
                origin for given in wrapped if given.source is source for origin in origins(given)
            ]:
                call = origin.node
                if call.kind == "call" and words(call.name) in map(words, _RESOLVERS) and _is_kept(field):
                    yield Breach.stored(origin, f"the result of {call.name}()", field.name, field.token)


def _is_kept(field: Field) -> bool:
    needed = Kinship.LIKELY if field.name == "title" else Kinship.UNKNOWN
    return is_stored(field, needed) and not is_for_display(field)
