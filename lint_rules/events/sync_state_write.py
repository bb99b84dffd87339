from collections.abc import Iterator

from driftgate.lint import Breach, Examples, Field, Node, Rule, Source, values, words, writes

from ._events import Kinship, is_stored, kinship
from ._registry import SYNC_STATE
from ._usage import is_for_display


class SyncStateWrite(Rule):
    """Sync state records what the remote side has. Another's guess makes sync skip or duplicate an item.

    The rule runs where `sync` is set in [lint.owners]. Carrying a value over unchanged is not a write.
    """

    name = "sync-state-write"
    clause = "events.sync-owns-sync-state"
    triggers = SYNC_STATE
    owners = ("sync",)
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

    def check(self, source: Source) -> Iterator[Breach]:
        for field, value in writes(source, SYNC_STATE) if self.is_outside("sync", source) else ():
            # Accounts and tags have an externalId and a lastSyncTime too.
            is_telling = field.name in ("syncStatus", "externalMappings") and field.holder.name not in (
                "this",
                "self",
            )
            is_event = kinship(field) >= Kinship.RELATIVE or is_telling
            if (
                is_event
                and is_stored(field, Kinship.UNKNOWN)
                and not _is_carried_over(field, value)
                and not is_for_display(field)
            ):
                yield Breach(field.token, f"{field.name} is written outside sync")


def _is_carried_over(field: Field, value: Node) -> bool:
    ends = [node for node in values(value) if node.kind in ("member", "text", "call")]
    return (
        bool(ends)
        and words(ends[0].name) == words(field.name)
        and not any(node.kind == "text" for node in ends)
    )
