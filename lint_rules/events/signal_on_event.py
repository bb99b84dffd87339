from driftgate.lint import DeclaredRule, Examples


class SignalOnEvent(DeclaredRule):
    """Signals are private, and have their own life cycle. A copy on the event goes stale, and is synced."""

    name = "signal-on-event"
    clause = "events.no-signal-fields"
    valid = Examples(
        typescript=[
            "await SignalService.createSignal({ eventId: event.id, type: 'highlight', content });",
            "const badge = (mail) => (mail.isImportant ? star : null);",
        ],
        python=["summary = {'signal_count': len(signals)}"],
    )
    invalid = Examples(
        typescript=["event.isImportant = true;", "interface Event { id: string; signalCount?: number }"],
        python=["update_event(key, {'has_doubt': True})"],
    )
