from driftgate.lint import DeclaredRule, Examples


class LegacySource(DeclaredRule):
    """A bare `local` or `outlook` hides which page or resource made the event, which routing needs.

    A queued sync action has a `source` of its own, which may be bare.
    """

    name = "legacy-source"
    clause = "events.namespaced-source"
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
            "const isMine = event.checkType && event.source === 'local';",
        ],
        python=["event = Event(id=key, source='outlook')"],
    )
