from collections.abc import Iterator

from driftgate.lint import Breach, Examples, Rule, Source, vocabulary, words, writes

from ._conversions import converted_from

_RESOLVERS = vocabulary("resolveDisplayTitle resolveSyncTitle resolveTimelineAnchor resolveCalendarDateRange")
_SHOWN = vocabulary("title simpleTitle colorTitle fullTitle description startTime endTime dueDateTime")


class DerivedWriteback(Rule):
    """A stored fallback hides that the field is unset, and goes stale when its inputs change."""

    name = "derived-writeback"
    clause = "events.no-derived-writeback"
    triggers = _RESOLVERS
    valid = Examples(
        typescript=[
            "const row = { id: event.id, title: resolveDisplayTitle(event) };",
            "const shown = { ...event, title: resolveDisplayTitle(event) };",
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
        for field, value in writes(source, _SHOWN):
            for origin in converted_from(value):
                call = origin.node
                if call.kind == "call" and words(call.name) in map(words, _RESOLVERS):
                    record = self.record(field, "events")
                    if record and record.is_kept:
                        yield Breach.stored(origin, f"the result of {call.name}()", field)
