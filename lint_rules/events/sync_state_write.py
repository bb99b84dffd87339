from driftgate.lint import DeclaredRule, Examples, Record


class SyncStateWrite(DeclaredRule):
    """Sync state records what the remote side has. Another's guess makes sync skip or duplicate an item.

    The rule runs where `sync` is set in [lint.owners]. Carrying a value over unchanged is not a write.
    """

    name = "sync-state-write"
    clause = "events.sync-owns-sync-state"
    valid = Examples(
        typescript=[
            "EventService.updateEvent(id, { calendarIds, syncMode: 'bidirectional' });",
            "const copy = { id, title, syncStatus: event.syncStatus };",
        ],
        python=["pending = repo.filter(sync_status='pending')"],
    )
    invalid = Examples(
        typescript=["EventService.updateEvent(id, { title, syncStatus: 'pending' });"],
        python=["event.external_id = remote_id"],
    )

    def goes_around(self, owner: str, record: Record) -> bool:
        """Not even a new event, or a call of sync's own, may bring sync state with it."""
        return record.is_kept
