from collections.abc import Iterator

from driftgate.lint import Breach, Examples, Rule, Source, fields

from ._events import uses_on_event
from ._registry import SIGNAL_STATE


class SignalOnEvent(Rule):
    """Signals are private, and have their own life cycle. A copy on the event goes stale, and is synced."""

    name = "signal-on-event"
    clause = "events.no-signal-fields"
    triggers = SIGNAL_STATE
    valid = Examples(
        typescript=[
            "await SignalService.createSignal({ eventId: event.id, type: 'highlight', content });",
            "const badge = mail.isImportant ? star : null;",
        ],
        python=["summary = {'signal_count': len(signals)}"],
    )
    invalid = Examples(
        typescript=["event.isImportant = true;", "interface Event { id: string; signalCount?: number }"],
        python=["update_event(key, {'has_doubt': True})"],
    )

    def check(self, source: Source) -> Iterator[Breach]:
        for field in uses_on_event(fields(source, SIGNAL_STATE)):
            yield Breach(field.token, f"{field.name} keeps signal state on an event")
