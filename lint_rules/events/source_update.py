from driftgate.lint import DeclaredRule, Examples


class SourceUpdate(DeclaredRule):
    """The source says where an event was first made. Sync and the views rely on it staying so.

    Carrying the value over unchanged, or filling it in when it is missing, is not a change.
    """

    name = "source-update"
    clause = "events.immutable-source"
    valid = Examples(
        typescript=[
            "EventService.createEvent({ title, source: 'local:plan' });",
            "EventService.updateEvent(id, { title, source: event.source });",
            "EventService.updateEvent(id, changes, true, { source: 'external-sync' });",
        ],
        python=["update_event(key, {'source': event.source or 'local:plan'})"],
    )
    invalid = Examples(
        typescript=["EventService.updateEvent(id, { source: 'outlook:calendar' });"],
        python=["db.execute('UPDATE events SET source = ? WHERE id = ?', (origin, key))"],
    )
