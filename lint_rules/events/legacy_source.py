from collections.abc import Iterator

from driftgate.lint import Breach, Examples, Rule, Source, values, vocabulary, writes

from ._events import Kinship, is_stored

_SOURCES = vocabulary(
    "local:plan local:timecalendar local:timelog local:library local:workspace local:sky local:event_edit "
    "local:ai_chat_card local:ai_inline outlook:calendar outlook:todo google:calendar icloud:calendar"
)
_PROVIDERS = {source.partition(":")[0] for source in _SOURCES}


class LegacySource(Rule):
    """A bare `local` or `outlook` hides which page or resource made the event, which routing needs.

    A queued sync action has a `source` of its own, which may be bare.
    """

    name = "legacy-source"
    clause = "events.namespaced-source"
    triggers = _PROVIDERS
    valid = Examples(
        typescript=[
            "const event = { id, title, source: 'local:plan' };",
            "queue.push({ entityType: 'event', entityId: event.id, source: 'local' });",
            "EventService.updateEvent(id, changes, true, { source: 'outlook' });",
        ],
        python=["event.source = 'outlook:todo'", "config = load_config(source='local')"],
    )
    invalid = Examples(
        typescript=[
            "const item = { id, checkType: 'once', source: metadata.source || 'local' };",
            "event.source = 'local:planner';",
        ],
        python=["event = Event(id=key, source='outlook')"],
    )

    def check(self, source: Source) -> Iterator[Breach]:
        for field, value in writes(source, ["source"]):
            for text in values(value):
                is_wrong = text.kind == "text" and text.name not in _SOURCES
                if (
                    is_wrong
                    and text.name.partition(":")[0] in _PROVIDERS
                    and is_stored(field, Kinship.LIKELY)
                ):
                    place = text if field.token.parent.parent.contains(text) else field.token
                    yield Breach(place, f"{text.name!r} is not one of the namespaced sources")
