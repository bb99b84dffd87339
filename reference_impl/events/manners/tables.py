"""The tables of manners, of the log of their use, and of when they were last mined."""

from sqlalchemy import Index

from reference_impl.events.storage.store import record_table

user_manners = record_table(
    "user_manners",
    {
        **dict.fromkeys(["id", "userId", "name", "category"], "text"),
        "triggerPattern": "object",
        **dict.fromkeys(["decisionWeight", "confidence"], "number"),
        **dict.fromkeys(["status", "createdBy"], "text"),
    },
    Index("manners_by_user", "userId", "status"),
    Index("manners_by_category", "category"),
    Index("manners_by_weight", "decisionWeight"),
)
manner_applications = record_table(
    "manner_applications",
    {
        **dict.fromkeys(["id", "mannerId", "appliedTo", "service", "action", "userFeedback"], "text"),
        "score": "number",
        "timestamp": "text",
        "feedbackOrder": "count",
    },
    Index("applications_by_manner", "mannerId"),
    Index("applications_by_subject", "appliedTo"),
    Index("applications_by_time", "timestamp"),
)
mining_runs = record_table("manner_mining_runs", {"userId": "text", "minedAt": "text"}, key=("userId",))
