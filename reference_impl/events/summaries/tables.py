"""The summaries, and how far their schedule has run."""

from sqlalchemy import Index

from reference_impl.events.storage.store import record_table

summaries = record_table(
    "summaries",
    {
        "id": "text",
        "scope": "text",
        "eventId": "text",
        "text": "text",
        "sources": "list",
        "generatedAt": "text",
    },
    Index("summaries_by_scope", "scope"),
)
progress = record_table("summary_progress", {"ranUntil": "text"}, key=("ranUntil",))
