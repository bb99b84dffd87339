from driftgate.lint import DeclaredRule, Examples
from driftgate.lint.demands import Demand


class LegacyField(DeclaredRule):
    """Each of these fields has one successor, and two fields that hold the same fact come to disagree.

    `type`, `category`, `content` and `creator` are common names, so being called `event` is not
    enough to make their object one: DOM events are, too.
    """

    name = "legacy-field"
    clause = "events.no-legacy-fields"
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

    @classmethod
    def enforces(cls, demand: Demand) -> bool:
        """Stored data may keep the old remote ids, with a warning, but code has their successor to use."""
        is_superseded = demand.rule.clause == "events.unregistered-data" and demand.field.retired is not True
        return is_superseded or super().enforces(demand)
