"""The tables of signals and of their index."""

from sqlalchemy import Index

from reference_impl.events.storage.store import record_table

signals = record_table(
    "signals",
    {
        **dict.fromkeys(["id", "eventId", "type", "content", "timestamp", "createdBy", "status"], "text"),
        "slateNodePath": "list",
        "textRange": "object",
        "behaviorMeta": "object",
        "confidence": "number",
        **dict.fromkeys(["updatedAt", "reviewedAt", "reviewedBy"], "text"),
    },
    Index("signals_by_event", "eventId", "type"),
    Index("signals_by_time", "timestamp"),
    Index("signals_by_status", "status"),
    Index("signals_by_author", "createdBy"),
)
event_signal_index = record_table(
    "event_signal_index",
    {
        "eventId": "text",
        **dict.fromkeys(["highlightCount", "questionCount", "actionItemCount"], "count"),
        **dict.fromkeys(["hasHighlight", "hasQuestion", "hasActionItem"], "flag"),
        **dict.fromkeys(["lastSignalTime", "updatedAt"], "text"),
    },
    key=("eventId",),
)
