"""Sync's own tables. Neither holds anything that the user wrote and an event lacks."""

from sqlalchemy import Index

from reference_impl.events.storage.store import record_table

sync_queue = record_table(
    "sync_queue",
    {
        **dict.fromkeys(("ownerKind", "ownerId", "status", "updatedAt", "nextAttemptAt"), "text"),
        "attempts": "count",
        "lastError": "text",
    },
    Index("sync_queue_by_status", "status", "updatedAt"),
    key=("ownerKind", "ownerId"),
)
sync_copies = record_table(
    "sync_copies",
    {
        **dict.fromkeys(("ownerKind", "ownerId"), "text"),
        "number": "count",
        **dict.fromkeys(("resource", "containerId", "state", "remoteId"), "text"),
        **dict.fromkeys(("sent", "seen", "unanswered"), "object"),
        "misses": "count",
        "attemptedAt": "text",
    },
    Index("sync_copies_by_remote_id", "remoteId"),
    Index("sync_copies_by_container", "containerId", "state"),
    key=("ownerKind", "ownerId", "number"),
)
