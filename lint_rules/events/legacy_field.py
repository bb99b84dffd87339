from collections.abc import Iterator

from driftgate.lint import Breach, Examples, Rule, Source, fields

from ._events import EVIDENCE, GENERIC, uses_on_event
from ._registry import SUCCESSORS


class LegacyField(Rule):
    """Each of these fields has one successor, and two fields that hold the same fact come to disagree.

    `type`, `category`, `content` and `creator` are common names, so they count only on an object that is
    certainly an event. Being called `event` is not enough: DOM events are, too.
    """

    name = "legacy-field"
    clause = "events.no-legacy-fields"
    triggers = SUCCESSORS.keys()
    valid = Examples(
        typescript=[
            "function onKey(event: Event) { return event.type === 'keydown'; }",
            "const node = { type: 'paragraph', content: event.description };",
            "activities.add({ hostEventId: event.id, type: 'timer', startTime, calendarIds });",
        ],
        python=["if event.type == pygame.QUIT:\n    stop()", "body = {'content': event.description}"],
    )
    invalid = Examples(
        typescript=[
            "const children = item.childEventIds ?? [];",
            "EventService.createEvent({ title, type: 'todo' });",
            "const shown = item.checkType !== 'none' ? item.content : '';",
        ],
        python=["origin = row['page_origin']", "event = Event(id=key, title=title, category='work')"],
    )

    def check(self, source: Source) -> Iterator[Breach]:
        names = SUCCESSORS.keys() if source.has_any(EVIDENCE) else SUCCESSORS.keys() - GENERIC
        for field in uses_on_event(fields(source, names)):
            yield Breach(field.token, f"{field.name} is a retired field; use {SUCCESSORS[field.name]}")
