"""The columns and tables that take over from the legacy flags."""

from sqlalchemy import Boolean, Column, Double, Text

from driftgate.migrate.sql import Schema

revision = "0001"
down_revision = None
schema = Schema(revision)

retired = {
    "events": (
        *(
            "isPlan",
            "isTask",
            "isTimeCalendar",
            "isTimer",
            "isTimeLog",
            "isOutsideApp",
            "isDeadline",
            "isNote",
        ),
        *("type", "category", "content", "creator", "pageOrigin", "fourDNoteSource", "childEventIds"),
        *("timerSessionId", "syncedPlanCalendars", "syncedActualCalendars", "_isVirtualTime"),
        *("isImportant", "isHighlight", "hasDoubt", "hasQuestions", "needsAction"),
        *("signalCount", "importanceLevel"),
    )
}


def upgrade() -> None:
    schema.ensure_columns("events", *_texts("source", "checkType"))
    if schema.ensure_table(
        "activities",
        Column("id", Text, primary_key=True),
        *_texts("hostEventId", "type", "startTime", "endTime"),
        Column("running", Boolean),
        *_texts("syncMode", "calendarIds", "externalMappings", "syncStatus", "lastSyncTime"),
        *_texts("createdAt", "updatedAt", "deletedAt"),
    ):
        schema.ensure_index("activities", "activities_by_host", "hostEventId")
        schema.ensure_index("activities", "activities_by_start", "startTime")
    if schema.ensure_table(
        "signals",
        Column("id", Text, primary_key=True),
        *_texts("eventId", "type", "content", "timestamp", "createdBy", "status"),
        *_texts("slateNodePath", "textRange", "behaviorMeta"),
        Column("confidence", Double),
        *_texts("updatedAt", "reviewedAt", "reviewedBy"),
    ):
        schema.ensure_index("signals", "signals_by_event", "eventId", "type")
        schema.ensure_index("signals", "signals_by_time", "timestamp")
        schema.ensure_index("signals", "signals_by_status", "status")
        schema.ensure_index("signals", "signals_by_author", "createdBy")


def downgrade() -> None:
    schema.revert()


def _texts(*fields: str) -> list[Column[str]]:
    return [Column(field, Text) for field in fields]
